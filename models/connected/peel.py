"""The cheapest cut into connected parts, by peeling off a part with a short border.

The borders of the parts add up to twice the cut. So if a region of weight W can be cut into k parts for at
most B, then some part has a border of at most 2B/k within the region, and some part has one of at most 2B/W
for each unit of its weight. Few connected sets have both the weight of a part and so short a border. The
search lists them by one of the two rules (see `border_kernel`), and cuts each remainder for B less that
border, remembering the result. A remainder that falls apart is solved piece by piece.

B starts at 0 and rises in passes, so each pass that finds nothing proves a bound. Where only a given number
of parts is asked for, the first plan found is the answer.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ...instances.errors import NotApplicable
from ...instances.numbers import as_integers
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.memory import memory_limit, reserve
from ..run import Run
from .short_borders import BorderLimit, ShortBorders

MOST_DEPTH = 250
"""The most parts, each of which is a level of recursion."""
MOST_CELLS = 30_000_000
"""The most nodes times edges times parts."""
_REGION_BYTES = 700
_NODE_LIMIT, _FEW = 600, 12
_ANY = 0
"""In place of a number of parts."""


class _Plan(NamedTuple):
    cost: int
    parts: tuple[int, ...]


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    admit(problem)
    network, counts, search = problem.network, problem.count_range(), _Peeling(problem)
    count = problem.parts or (counts[0] if len(counts) == 1 else _ANY)

    def offer(plan: _Plan) -> None:
        part_of = {v: part for part in plan.parts for v in _nodes_in(part)}
        run.offer(Partition.of(network, (part_of[v] for v in range(network.n))))

    if not (priced := problem.objective == "min-cost"):
        run.prove_bound(count)
    border, stride, effort = 0, 1, 0
    while not run.closed:
        known = run.value
        ceiling = search.all_edges if known is None else known // search.unit - 1
        # The largest budget under which the first part's border is at most `border`.
        budget, before = (
            min(ceiling, ((border + 1) * max(count or counts.start, 2) - 1) // 2),
            search.lister.steps,
        )
        plan = search.best((1 << network.n) - 1, count, budget, offer)
        if plan is not None:
            offer(plan)
            run.prove_bound(plan.cost * search.unit if priced else count)
            return
        if budget == ceiling:
            run.prove_none_better(known)
            return
        if priced:
            run.prove_bound((budget + 1) * search.unit)
        effort, earlier = search.lister.steps - before, effort
        stride = 2 * stride if effort < 1.3 * earlier or effort < 200 else max(1, stride // 2)
        stride = min(stride, 1 + border // 4)
        border += stride


def admit(problem: ConnectedPartition) -> None:
    network, counts = problem.network, problem.count_range()
    if problem.objective in ("min-max", "max-min") or problem.weigh != "nodes":
        raise NotApplicable("peel takes neither min-max nor max-min, and weighs parts by their nodes")
    if problem.objective != "min-cost" and problem.parts is None and len(counts) != 1:
        raise NotApplicable(f"peel takes {problem.objective} only with a fixed number of parts")
    depth = problem.parts or counts.stop - 1
    if depth > MOST_DEPTH or network.n * network.m * depth > MOST_CELLS:
        raise NotApplicable(
            f"peel takes up to {MOST_DEPTH} parts, and nodes times edges times parts up to {MOST_CELLS:,}"
        )
    reserve(16 * network.n * network.m * depth, "the flows of peel")


def _nodes_in(mask: int) -> list[int]:
    return [v for v in range(mask.bit_length()) if mask >> v & 1]


class _Peeling:
    """Sets of nodes are bit masks, and all numbers are whole."""

    def __init__(self, problem: ConnectedPartition) -> None:
        network = problem.network
        self.weights, weight_unit = as_integers(network.node_weights)
        costs, self.unit = as_integers(network.edge_weights)
        self.all_edges = sum(costs)
        self.lower = -(-problem.lower // weight_unit)
        self.upper = sum(self.weights) if problem.upper is None else problem.upper // weight_unit
        self.capacity = None if problem.capacity is None else problem.capacity // self.unit
        self.around = [[(u, cost // self.unit) for u, cost in row] for row in network.neighbours]
        self.near = [sum(1 << u for u, _ in row) for row in self.around]
        self.lister = ShortBorders(self.weights, self.around)
        self.solved: dict[tuple[int, int], _Plan] = {}
        self.above: dict[tuple[int, int], int] = {}
        """A budget that is known to be too small for a region and a count."""

    def best(
        self, region: int, count: int, budget: int, report: Callable[[_Plan], None] | None = None
    ) -> _Plan | None:
        """The cheapest way to cut a region into `count` valid parts, if it costs at most `budget`."""
        key = region, count
        if budget <= self.above.get(key, -1):
            return None
        plan = self.solved.get(key)
        if plan is None:
            piece, weight = self._piece(region)
            if piece != region:
                plan = self._apart(piece, weight, region ^ piece, count, budget)
            elif count <= 1 and self.lower <= weight <= self.upper and self._within_capacity(region):
                return _Plan(0, (region,))
            elif count == 1 or count > region.bit_count() or not self._can_share(weight, count):
                return None
            else:
                plan = self._peel(region, weight, count, budget, report)
            if len(self.above) * _REGION_BYTES > memory_limit():
                self.above.clear()
            if plan is None:
                self.above[key] = budget
                return None
            self.solved[key] = plan
        return plan if plan.cost <= budget else None

    def _peel(
        self, region: int, weight: int, count: int, budget: int, report: Callable[[_Plan], None] | None
    ) -> _Plan | None:
        lower = max(self.lower, weight - (count - 1) * self.upper if count else 0)
        upper = min(self.upper, weight - max(count - 1, 1) * self.lower)
        # Two parts have the same border, so it is enough to list the one around some node.
        anchored = count == 2
        by_weight = count == _ANY or (2 * lower < upper < 2 * weight // count and not anchored)
        best = None

        def shortness() -> BorderLimit:
            if by_weight:
                return BorderLimit(
                    min(budget, 2 * budget * upper // weight) if weight else budget, weight, 2 * budget
                )
            return BorderLimit(2 * budget // count)

        nodes = _nodes_in(region)
        few = None if anchored else self._few_around_heaviest(nodes, lower, upper, budget)
        sets = self.lister.sets(nodes, lower, upper, shortness, anchored=anchored) if few is None else few
        for members in sets:
            part = sum(1 << v for v in members)
            rest = region ^ part
            if not (
                rest
                and lower <= sum(self.weights[v] for v in members) <= upper
                and self._within_capacity(part)
            ):
                continue
            border = sum(cost for v in members for u, cost in self.around[v] if rest >> u & 1)
            if (plan := self.best(rest, max(count - 1, _ANY), budget - border)) is not None:
                best = _Plan(border + plan.cost, (part, *plan.parts))
                budget = best.cost - 1
                if report is not None:
                    report(best)
                if budget < 0:
                    break
        return best

    def _few_around_heaviest(
        self, nodes: list[int], lower: int, upper: int, budget: int
    ) -> list[list[int]] | None:
        """Every part around a node that nearly fills one, if these are so few that trying each is best."""
        if 2 * max(self.weights[v] for v in nodes) < upper:
            return None
        sets = list(
            self.lister.sets(
                nodes, lower, upper, lambda: BorderLimit(budget), anchored=True, node_limit=_NODE_LIMIT
            )
        )
        return sets if len(sets) <= _FEW and all(sets) else None

    def _apart(self, piece: int, weight: int, rest: int, count: int, budget: int) -> _Plan | None:
        """Try each share of the parts for one piece of a disconnected region, the easier side first."""
        best = None
        for share in self._shares(weight, count):
            sides = sorted([(share, piece.bit_count(), piece), (count - share, rest.bit_count(), rest)])
            one = self.best(sides[0][2], sides[0][0], budget)
            other = None if one is None else self.best(sides[1][2], sides[1][0], budget - one.cost)
            if one is not None and other is not None:
                best = _Plan(one.cost + other.cost, one.parts + other.parts)
                budget = best.cost - 1
        return best

    def _shares(self, weight: int, count: int) -> Iterator[int]:
        return (share for share in (range(1, count) if count else [_ANY]) if self._can_share(weight, share))

    def _can_share(self, weight: int, count: int) -> bool:
        count = count or max(1, -(-weight // (self.upper or 1)))
        return count * self.lower <= weight <= count * self.upper

    def _piece(self, region: int) -> tuple[int, int]:
        """The component of the region's first node, and its weight."""
        waiting = region & -region
        unseen, weight = region ^ waiting, 0
        while waiting:
            v = waiting.bit_length() - 1
            fresh = self.near[v] & unseen
            waiting, unseen, weight = waiting ^ 1 << v | fresh, unseen ^ fresh, weight + self.weights[v]
        return region ^ unseen, weight

    def _within_capacity(self, part: int) -> bool:
        if self.capacity is None:
            return True
        return (
            sum(cost for v in _nodes_in(part) for u, cost in self.around[v] if not part >> u & 1)
            <= self.capacity
        )
