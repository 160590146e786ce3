"""The flow search once more, with the goal known, writing down each step.

The search's kernels only make suggestions here. A branch changes through the checker's own rules alone, so
what is written is what the checker will see.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ....instances.support.clock import checkpoint
from ....models.flow_search.arrays import Scratch
from ....models.flow_search.bounding import MOST_TOTAL_WEIGHT, certain_cut, certify
from ....models.flow_search.branching import choose, distinct_parts, learn
from ....models.flow_search.instance import Instance
from ....models.flow_search.primal_dual import improve
from ....models.flow_search.propagation import propagate
from ....models.flow_search.relaxation import Relaxation, Rounding
from .checker import MOST_PLACES, Array, Case, Contracted, amount_type, require
from .rounding import coarsen
from .writer import Writer

_MOST_ROUNDS = 30
_WORTH_WRITING = 0.1
"""Flows that do not close a branch are written if they forbid this share of the places that are open."""
_GRAINS = 2**6, 2**14, 2**30
"""Amounts are written in one of few grains, so that the same bytes recur."""
_PRECISION = 16
"""Prices are rounded so that they move the bound by about the goal over 2 to this power."""


def instance_of(case: Case) -> Instance:
    return Instance(case.weights, case.edges, case.costs, case.low, case.high, case.fixed, case.connected)


class _Point(NamedTuple):
    """Where the relaxation stands."""

    share: Array
    flow: Array
    price: Array


class _Branching(NamedTuple):
    """A branching's children to come, and what they start from. `guess` is each one's expected rise."""

    children: Iterator[Array]
    point: _Point
    node: int
    estimate: float
    guess: list[float]


class LoggedSearch:
    """Closes the branches of one contracted graph.

    `report` hears of a partition that seems to meet the goal, and of whether the case surely admits it.
    """

    def __init__(self, rules: Contracted, writer: Writer, report: Callable[[list[int], bool], None]) -> None:
        self._rules, self._writer, self._report, case = rules, writer, report, rules.case
        rounding = Rounding(instance_of(case), case.goal + 1)
        self._relaxation = Relaxation(rounding)
        self._graph, self._guide = self._relaxation.graph, self._relaxation.guide
        ceiling = rounding.down(case.goal + 1)
        self._goal = rounding.down(case.goal) + (ceiling >> (_PRECISION - 2))
        self._price_unit = ceiling * (rules.total_weight // MOST_TOTAL_WEIGHT + 1)
        position = {edge: e for e, edge in enumerate(case.edges)}
        self._positions = np.array([position[u, v] for u, v in self._graph.ends.tolist()], np.int64)
        self._scratch = Scratch.empty(len(case.low), len(case.weights), len(self._positions))
        self._amounts: Array = np.empty((rules.rows, len(self._positions)), np.int64)

    def close(self, node_limit: float = math.inf) -> bool:
        """Write a whole tree, unless the node limit comes first."""
        root = self._relaxation.root()
        start = _Point(root.share[0], root.flow[0], root.price[0])
        stack, visits = [_Branching(iter([self._rules.root]), start, -1, 0.0, [])], 0
        while stack and visits <= node_limit:
            parent = stack[-1]
            if (child := next(parent.children, None)) is None:
                stack.pop()
                continue
            visits += 1
            point = _Point(*(array.copy() for array in parent.point))
            allowed, estimate = self._bound(child, point)
            closed = _is_closed(allowed)
            if parent.node >= 0:
                guess = parent.guess[int(child[:, parent.node].argmax())]
                learn(self._guide, parent.node, guess, estimate - parent.estimate, closed)
            if not closed:
                kept = allowed.size + 2**11 + point.share.nbytes + point.flow.nbytes
                require((len(stack) + 1) * kept <= MOST_PLACES, "it is too deep")
                stack.append(self._branch(allowed, point, estimate))
        return not stack

    def _bound(self, allowed: Array, point: _Point) -> tuple[Array, float]:
        """What is left of the branch, and the relaxation's value, roughly."""
        graph, goal, scratch = self._graph, self._goal, self._scratch
        allowed = self._propagate(allowed)
        if _is_closed(allowed):
            return allowed, float(goal)
        bound, above = 0, 0.0
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            checkpoint()
            above, hoped = improve(graph, self._guide, allowed, *point, scratch), allowed.copy()
            bound = certify(graph, hoped, point.flow, point.price, goal, scratch.charge)
            last = not rounds_left or (bound <= goal and above - bound < 3 * (goal - above))
            places = np.count_nonzero(allowed)
            forbidden = places - np.count_nonzero(hoped)
            if bound > goal or (last and forbidden > _WORTH_WRITING * (places - allowed.shape[1])):
                most_places = 0 if bound > goal else places - forbidden + forbidden // 5
                allowed = self._propagate(self._write_flows(allowed, point, int(most_places)))
                if _is_closed(allowed):
                    return allowed, float(goal)
            if last:
                break
        if bound > 0.99 * goal or np.count_nonzero(allowed) == allowed.shape[1]:
            allowed = self._write_certain_cut(allowed)
        return allowed, (above + bound) / 2

    def _write_flows(self, allowed: Array, point: _Point, most_places: int) -> Array:
        rules = self._rules
        grain = coarsen(self._graph, allowed, point.flow, point.price, self._goal, most_places, self._amounts)
        if not (grain and np.isfinite(point.price).all()):
            return allowed
        amounts = np.zeros((rules.rows, len(rules.cost)), np.int64)
        common = next(common for common in _GRAINS if common >= grain)
        amounts[:, self._positions], grain = self._amounts * (common // grain), common
        ceiling = rules.case.goal + 1
        scale = 1 + (rules.total_weight << _PRECISION) // (ceiling * grain)
        prices = [int(p) * 2 * grain * scale * ceiling // self._price_unit for p in point.price.tolist()]
        return self._write(allowed, grain, scale, prices, amounts)

    def _write_certain_cut(self, allowed: Array) -> Array:
        """Flows that fill the edges whose ends have no part in common. Being exact, they settle ties."""
        rules = self._rules
        tail, head = allowed[:, rules.ends[0]], allowed[:, rules.ends[1]]
        apart = ~(tail & head).any(axis=0)
        if rules.cost[apart].sum() <= rules.case.goal:
            return allowed
        amounts = (tail.astype(np.int64) - head)[: rules.rows] * apart
        return self._write(allowed, 1, 1, [0] * len(allowed), amounts)

    def _write(self, allowed: Array, grain: int, scale: int, prices: list[int], amounts: Array) -> Array:
        left = self._rules.flows(allowed, grain, scale, prices, amounts)
        if np.count_nonzero(left) < np.count_nonzero(allowed):
            self._writer.step(
                "flows", grain, scale, *prices, data=amounts.astype(amount_type(grain)).tobytes()
            )
        return left

    def _propagate(self, allowed: Array) -> Array:
        """Apply the rules of weight and contiguity to the end. The kernel says which are worth trying."""
        rules = self._rules
        while not _is_closed(allowed):
            hoped, places = allowed.copy(), np.count_nonzero(allowed)
            undecided = propagate(self._graph, hoped, self._scratch) and places > allowed.shape[1]
            if undecided and np.count_nonzero(hoped) == places:
                break
            steps: list[tuple[Callable[[Array], Array], str, list[int]]] = [(rules.weigh, "weigh", [])]
            if rules.case.connected:
                changed: list[bool] = (hoped != allowed).any(axis=1).tolist()
                parts = [p for p in range(len(allowed)) if changed[p] or not undecided]
                steps += [(partial(rules.connect, part=p), "connect", [p]) for p in parts]
            before = places
            for rule, word, numbers in steps:
                if np.count_nonzero(allowed := rule(allowed)) < places:
                    self._writer.step(word, *numbers)
                    places = np.count_nonzero(allowed)
                    if _is_closed(allowed):
                        break
            if places == before:
                break
        return allowed

    def _branch(self, allowed: Array, point: _Point, estimate: float) -> _Branching:
        graph, scratch, parts = self._graph, self._scratch, np.arange(len(allowed))
        likeliest = np.where(allowed, point.share, -1).argmax(axis=0)
        rounded, decided = parts[:, None] == likeliest, np.count_nonzero(allowed) == allowed.shape[1]
        if decided or (certain_cut(graph, rounded) <= self._goal and propagate(graph, rounded, scratch)):
            image = self._rules.image
            self._report([int(likeliest[image[v]]) for v in range(len(image))], bool(decided))
        tried = np.empty(len(allowed), bool)
        scratch.choices[:] = allowed.sum(axis=0)
        distinct_parts(graph, allowed, tried, scratch)
        node = choose(graph, self._guide, allowed, point.share, tried, self._goal, scratch)
        alike: list[int] = (graph.twin == graph.twin[node]).nonzero()[0].tolist()
        twins = [v for v in alike if v != node and (allowed[:, v] == allowed[:, node]).all()]
        self._writer.step("branch", node, *twins)
        children = self._rules.children(allowed, node, *twins)
        return _Branching(children, point, node, estimate, scratch.reals[parts, node].tolist())


def _is_closed(allowed: Array) -> bool:
    return not allowed.any(axis=0).all()
