"""Branch and cut on the formulation in `cuts`. Floating point guides the search and never decides it.

A subproblem is dropped only on a bound or a proof of infeasibility that `relaxation` has worked out in
integers. Where the numbers have more digits than the solver can tell apart, a whole-numbered optimum may
leave a small gap. Then a row that every cheaper path satisfies excludes it.
"""

import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count
from random import Random
from typing import Any

from ...heuristics.median_path.annealing import anneal, depth_first_path
from ...heuristics.median_path.coverage import anchor
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ..run import Run
from .cuts import TINY, CutModel, Point
from .kernel import Kernel
from .relaxation import MOST_COST, Relaxation, TooLarge, np

_NOISE = 1000
"""A scaled gain that is no more than rounding."""
_MOST_TIES = 300
"""How many paths too close to call are excluded one by one before the search leaves the gap open."""


def solve(problem: MedianPath, run: Run[Any]) -> None:
    network, ends, start = problem.network, problem.terminals, anchor(problem)
    if not network.neighbours[start] or (ends and ends[0] == ends[1]):
        run.prove_none_better(run.offer(NodePath.of(network, [start])))
        return
    kernel = Kernel(problem)
    any_path = kernel.extend(depth_first_path(kernel.problem, lambda _, u: u))
    for path in (any_path, *kernel.paths_within_trees()):
        run.offer(NodePath.of(network, path))
    try:
        BranchAndCut(problem, kernel, run).explore()
    except TooLarge:
        run.reason = "branch-cut has run out of room for rows"


@dataclass(frozen=True, order=True, slots=True)
class Subproblem:
    """The paths of `parent` that also give the columns in `zeros` and `ones` those values."""

    bound: int
    order: int
    parent: "Subproblem | None" = field(default=None, compare=False)
    zeros: Any = field(default=(), compare=False)
    ones: Any = field(default=(), compare=False)


class BranchAndCut:
    """Bounds are in the model's whole units and without its constant, unless they are called scaled."""

    def __init__(self, problem: MedianPath, kernel: Kernel, run: Run[Any]) -> None:
        self.problem, self.kernel, self.run = problem, kernel, run
        self.model, self.lp = CutModel(kernel), Relaxation()
        self.random = Random(run.settings.seed)
        self.scale = Fraction(0)
        self.effects: dict[int, tuple[float, float]] = {}
        self.uppers = self.model.uppers()
        self.lp.add_columns(self.uppers)
        self.lp.add_rows(list(self.model.degrees()))
        self._widen(None)
        self._rescale()
        self.waiting: list[Subproblem] = []
        self.undecided = self.incumbent
        self.ties = self.solves = self.blind_choices = 0

    @property
    def incumbent(self) -> int:
        assert self.run.value is not None
        return self.run.value // self.kernel.unit - self.model.constant

    def explore(self) -> None:
        """Dive while the bound stays near the least, and then take up the subproblem with the least."""
        order = count(0, -1)
        task: Subproblem | None = Subproblem(0, next(order))
        for done in count(1):
            if task is None and self.waiting and self.waiting[0].bound < self.incumbent:
                task = heapq.heappop(self.waiting)
            if task is None:
                break
            self.run.details["subproblems"] = done
            found, task = self._tighten(task), None
            if found is not None:
                parent, point = found
                j = self._branching_column(point)
                other, task = (
                    Subproblem(parent.bound, next(order), parent, [j] * (1 - value), [j] * value)
                    for value in ((0, 1) if point[j] >= 0.5 - TINY else (1, 0))
                )
                heapq.heappush(self.waiting, other)
                if 4 * (task.bound - self.waiting[0].bound) > self.incumbent - self.waiting[0].bound:
                    heapq.heappush(self.waiting, task)
                    task = None
        self._report(self.incumbent)
        if not self.run.closed:
            self.run.reason = "the numbers have too many digits for branch-cut to close the gap"

    def _report(self, bound: int) -> None:
        """Pass on the least bound of all that is still open, given that of the subproblem in hand."""
        least = min(bound, self.undecided, self.incumbent, *(task.bound for task in self.waiting[:1]))
        self.run.prove_bound((least + self.model.constant) * self.kernel.unit)

    def _restrict(self, task: Subproblem | None) -> None:
        lower, upper = np.zeros_like(self.lp.lower), np.ones_like(self.lp.upper)
        upper[: len(self.uppers)] = self.uppers
        while task is not None and task.parent is not None:
            upper[task.zeros], lower[task.ones] = 0, 1
            task = task.parent
        self.lp.set_bounds(lower, upper)

    def _widen(self, point: Point | None) -> bool:
        dearer, rows = self.model.widen(point)
        if rows:
            self.lp.add_columns([1] * len(rows))
            self.lp.add_rows(rows)
        self._price(dearer)
        return bool(dearer)

    def _price(self, columns: Iterable[int]) -> None:
        for column in columns:
            self.lp.set_cost(column, math.floor(self.model.costs[column] * self.scale))

    def _rescale(self) -> bool:
        """Spend the solver's digits on costs up to the incumbent's, if that has fallen by far."""
        scale = Fraction(MOST_COST, max(1, min(self.model.dearest, self.incumbent)))
        if scale < 64 * self.scale:
            return False
        self.scale = scale
        self._price(self.model.costs)
        self.effects.clear()
        return True

    def _tighten(self, task: Subproblem) -> tuple[Subproblem, Point] | None:
        """Add balls and rows while they help. Gives what is left to split, or None if nothing is."""
        lp, model, bound = self.lp, self.model, task.bound
        history: list[int] = []
        self._restrict(task)
        while (point := lp.solve()) is not None:
            scaled, reduced = lp.bound()
            history.append(scaled)
            bound = max(bound, math.ceil(scaled / self.scale))
            self._report(bound)
            whole = all(x < TINY or x > 1 - TINY for x in point[: model.miss(model.root)])
            if bound < self.incumbent:
                self._round(point, whole=whole)
            if bound >= self.incumbent:
                return None
            if self._rescale():
                history.clear()
                continue
            if whole or not self._stalled(history, rounds=3 if task.parent else 20):
                lp.drop_idle_rows()
                if rows := [*model.connections(point), *model.parities(point)]:
                    lp.add_rows(rows)
                if self._widen(point) or rows:
                    continue
            if not whole:
                return Subproblem(bound, 0, task, *self._forced(scaled, reduced)), point
            self.ties += 1
            if self.ties > _MOST_TIES:
                break
            lp.add_rows([model.improvement(model.path(point))])
        if not lp.proves_infeasible():
            self.undecided = min(self.undecided, bound)
        return None

    def _stalled(self, history: list[int], rounds: int) -> bool:
        """Whether the last rounds gained little beside the gap, which a poor incumbent overstates."""
        gap = min(self.incumbent * self.scale - history[-1], history[-1] // 10)
        return len(history) > rounds and 30 * (history[-1] - history[-1 - rounds]) <= gap

    def _forced(self, scaled: int, reduced: Any) -> tuple[Any, Any]:
        """The columns that are 0, and those that are 1, in every cheaper path of the subproblem."""
        room = min(math.floor((self.incumbent - 1) * self.scale) - scaled, 2**63 - 1)
        free = self.lp.lower < self.lp.upper
        return np.flatnonzero(free & (reduced > room)), np.flatnonzero(free & (-reduced > room))

    def _branching_column(self, point: Point) -> int:
        """The fractional column that raises the bound most both ways, as probed now or before.

        Where no probe moves the bound, what is lacking is a path: the next few choices just round up an edge.
        """
        edges, nodes = len(self.model.edges), self.model.root
        fractional = [j for j in range(edges + nodes) if TINY <= point[j] <= 1 - TINY]
        if self.blind_choices:
            self.blind_choices -= 1
            return max(fractional, key=lambda j: (j < edges, point[j]))
        fractional.sort(key=lambda j: abs(point[j] - 0.5) - 0.1 * (j >= edges - nodes))
        self.lp.solve()
        here, _ = self.lp.bound()

        def score(j: int) -> float:
            down, up = self.effects[j]
            return (down * point[j] + _NOISE) * (up * (1 - point[j]) + _NOISE)

        known = sorted((j for j in fractional if j in self.effects), key=score, reverse=True)
        chosen = [j for j in fractional if j not in self.effects][:6] + known[:2]
        for j in chosen:
            down, up = (min(max(0, self.lp.probe(j, value) - here), MOST_COST / 10) for value in (0, 1))
            self.effects[j] = down / point[j], up / (1 - point[j])
        if all(min(self.effects[j]) < _NOISE for j in chosen):
            self.blind_choices = 8
        return max(chosen, key=score)

    def _round(self, point: Point, *, whole: bool) -> None:
        """Offer the path in a whole point. Now and then, follow the edges most used and polish the result."""
        network, model = self.problem.network, self.model
        if whole:
            self.run.offer(NodePath.of(network, self.kernel.extend(model.path(point))))
        self.solves += 1
        if self.solves in (10, 30, 60) or self.solves % 150 == 0:
            support = model.support(point)
            start = max(support[model.root], key=support[model.root].__getitem__)
            path = depth_first_path(model.problem, lambda v, u: -support[v].get(u, 0), start)
            moves = min(5 * network.n, 5000)
            path = anneal(self.problem, self.kernel.extend(path), moves, self.random, heat=0.05)
            self.run.offer(NodePath.of(network, path))
