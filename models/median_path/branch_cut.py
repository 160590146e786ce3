"""Branch and cut on the formulation in `cuts`. Floating point guides the search and never decides it.

A subproblem is dropped only on a bound or a proof of infeasibility that `relaxation` has worked out in
integers. Where the numbers have more digits than the solver can tell apart, a whole-numbered optimum may
leave a small gap. Then a row demands a node off that path, which every better path must have.
"""

import heapq
import math
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from random import Random
from typing import Any

from ...heuristics.median_path.annealing import anneal, depth_first_path
from ...heuristics.median_path.coverage import anchor
from ...instances.problems.median_path import MedianPath, NodePath
from ..run import Run
from .cuts import TINY, CutModel, Point
from .relaxation import MOST_COST, Relaxation, Row, TooLarge, np

_MOST_TIES = 300
"""How many paths too close to call are excluded one by one before the search leaves the gap open."""


def solve(problem: MedianPath, run: Run[Any]) -> None:
    network, ends, start = problem.network, problem.terminals, anchor(problem)
    if not network.neighbours[start] or (ends and ends[0] == ends[1]):
        run.prove_none_better(run.offer(NodePath.of(network, [start])))
        return
    try:
        _Search(problem, run).explore()
    except TooLarge:
        run.reason = "branch-cut has run out of room for rows"


@dataclass(frozen=True, order=True)
class _Subproblem:
    bound: int
    order: int
    fixed: tuple[tuple[int, int], ...] = field(compare=False)


class _Search:
    """Bounds are in the model's whole units, except where they are called scaled."""

    def __init__(self, problem: MedianPath, run: Run[Any]) -> None:
        self.problem, self.run = problem, run
        self.model, self.lp = CutModel(problem), Relaxation()
        self.random = Random(run.settings.seed)
        self.scale = Fraction(MOST_COST, max(1, min(self.model.dearest, self._incumbent())))
        self.lp.add_columns(self.model.uppers())
        self.lower, self.upper = self.lp.lower.copy(), self.lp.upper.copy()
        self.lp.add_rows(list(self.model.degrees()))
        self._widen(None)
        self.waiting: list[_Subproblem] = []
        self.undecided = math.inf
        self.ties = 0
        self.effects: dict[int, list[float]] = {}

    def _incumbent(self) -> Any:
        return math.inf if self.run.value is None else self.run.value // self.model.unit

    def explore(self) -> None:
        """Take the subproblem of least bound, the newest among equals."""
        order = count(0, -1)
        self.waiting.append(_Subproblem(0, next(order), ()))
        for done in count(1):
            if not self.waiting or self.waiting[0].bound >= self._incumbent():
                break
            self.run.details["subproblems"] = done
            task = heapq.heappop(self.waiting)
            self._restrict(task.fixed)
            if (found := self._tighten(task)) is None:
                continue
            bound, point, fixed = found
            if done & (done - 1) == 0 or done % 50 == 0:
                self._round(point)
            column = self._branching_column(point)
            for value in (0, 1) if point[column] > 0.5 else (1, 0):
                heapq.heappush(self.waiting, _Subproblem(bound, next(order), (*fixed, (column, value))))
        if self.undecided < self._incumbent():
            self._report(self.undecided)
            self.run.reason = "the numbers have too many digits for branch-cut to close the gap"
        else:
            self.run.prove_none_better(self.run.value)

    def _report(self, bound: Any) -> None:
        """Pass on the least bound of all that is still open, given that of the subproblem in hand."""
        least = min(bound, self.undecided, self._incumbent(), *(task.bound for task in self.waiting[:1]))
        self.run.prove_bound(least * self.model.unit)

    def _restrict(self, fixed: tuple[tuple[int, int], ...]) -> None:
        lower, upper = np.zeros_like(self.lp.lower), np.ones_like(self.lp.upper)
        upper[: len(self.upper)] = self.upper
        for column, value in fixed:
            lower[column] = upper[column] = value
        self.lp.set_bounds(lower, upper)

    def _widen(self, point: Point | None) -> bool:
        dearer, rows = self.model.widen(point)
        if rows:
            self.lp.add_columns([1] * len(rows))
            self.lp.add_rows(rows)
        for column in dearer:
            self.lp.set_cost(column, math.floor(self.model.costs[column] * self.scale))
        return bool(dearer)

    def _tighten(self, task: _Subproblem) -> tuple[int, Point, tuple[tuple[int, int], ...]] | None:
        """Add balls and rows while they help. Gives what is needed to branch, or None if that is needless."""
        lp, model, bound = self.lp, self.model, task.bound
        history: list[int] = []
        while True:
            point = lp.solve()
            if point is None:
                if not lp.proves_infeasible():
                    self.undecided = min(self.undecided, bound)
                return None
            scaled, reduced = lp.bound()
            bound = max(bound, math.ceil(scaled / self.scale))
            self._report(bound)
            if bound >= self._incumbent():
                return None
            history.append(scaled)
            whole = all(x < TINY or x > 1 - TINY for x in point[: model.miss(model.root)])
            if whole:
                self.run.offer(NodePath.of(self.problem.network, model.path(point)))
                if bound >= self._incumbent():
                    return None
            elif self._stalled(history, root=not task.fixed):
                return bound, point, task.fixed + self._forced(scaled, reduced)
            rows = [*model.connections(point), *model.parities(point)]
            lp.drop_idle_rows()
            if rows:
                lp.add_rows(rows)
            if self._widen(point) or rows:
                continue
            if not whole:
                return bound, point, task.fixed + self._forced(scaled, reduced)
            if not self._exclude(model.path(point)):
                self.undecided = min(self.undecided, bound)
                return None

    def _stalled(self, history: list[int], *, root: bool) -> bool:
        rounds = 25 if root else 3
        if len(history) <= rounds:
            return False
        goal = history[-1] * 2 if self.run.value is None else self._incumbent() * self.scale
        return (history[-1] - history[-1 - rounds]) * 20 <= goal - history[-1]

    def _forced(self, scaled: int, reduced: Any) -> tuple[tuple[int, int], ...]:
        """The columns that no better path can move off their bound."""
        if self.run.value is None:
            return ()
        room = min(math.floor((self._incumbent() - 1) * self.scale) - scaled, 2**62)
        columns = np.flatnonzero((np.abs(reduced) > room) & (self.lp.lower < self.lp.upper))
        return tuple((j, int(reduced[j] < 0)) for j in columns.tolist())

    def _exclude(self, path: list[int]) -> bool:
        self.ties += 1
        others = set(range(self.model.root)).difference(path)
        if self.ties <= _MOST_TIES:
            self.lp.add_rows([Row({self.model.miss(v): -1 for v in others}, 1 - len(others))])
        return self.ties <= _MOST_TIES

    def _branching_column(self, point: Point) -> int:
        """The fractional column that raises the bound most both ways, as probed now or before."""
        last = self.model.miss(self.model.root)
        fractional = [j for j in range(last) if TINY <= point[j] <= 1 - TINY]
        fractional.sort(key=lambda j: abs(point[j] - 0.5) - 0.1 * (j >= len(self.model.edges)))
        self.lp.solve()
        here, _ = self.lp.bound()

        def score(j: int) -> float:
            down, up = self.effects[j]
            return (down * point[j] + 1000) * (up * (1 - point[j]) + 1000)

        known = sorted((j for j in fractional if j in self.effects), key=score, reverse=True)[:2]
        chosen = [j for j in fractional if j not in self.effects][:6] + known
        for j in chosen:
            down, up = (min(max(0, self.lp.probe(j, value) - here), MOST_COST / 10) for value in (0, 1))
            self.effects[j] = [down / point[j], up / (1 - point[j])]
        return max(chosen, key=score)

    def _round(self, point: Point) -> None:
        """Follow the edges that the relaxation uses most, and polish that path."""
        support = self.model.support(point)
        path = depth_first_path(self.problem, lambda v, u: -support[v].get(u, 0))
        path = anneal(self.problem, path, 10 * self.model.root, self.random, heat=0.1)
        self.run.offer(NodePath.of(self.problem.network, path))
