"""The cheapest cut into a fixed number of connected parts, by peeling off a part with a short border.

The borders of k parts add up to twice the cut. So if a region can be cut into k parts for at most B, one of
them has a border of at most 2B/k within the region, and what is left can be cut into k - 1 parts for B less
that border. Few connected sets have both the weight of a part and so short a border. The search lists them
(see `short_borders`), and goes on with each remainder, whose result it remembers. A remainder that falls apart
is solved piece by piece.

B starts at 0 and rises in passes, so each pass that finds nothing proves a bound.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...instances.errors import NotApplicable
from ...instances.numbers import as_integers
from ...instances.partition import Partition
from ...instances.problems.connected import ConnectedPartition
from ..run import Run
from .short_borders import ShortBorders

MOST_PARTS = 200
MOST_CELLS = 3_000_000
"""The most nodes times edges."""
_MOST_REMEMBERED = 3_000_000


class _Plan(NamedTuple):
    cost: int
    parts: tuple[int, ...]


def part_count(problem: ConnectedPartition) -> int:
    """The number of parts. Raises `NotApplicable` for an instance that this method cannot take."""
    if problem.objective != "min-cost" or problem.weigh != "nodes":
        raise NotApplicable("peel takes only min-cost, with parts weighed by their nodes")
    counts = problem.count_range() if problem.parts is None else [problem.parts]
    if len(counts) != 1 or counts[0] > MOST_PARTS:
        raise NotApplicable(f"peel needs a fixed number of parts, at most {MOST_PARTS}")
    if problem.network.n * problem.network.m > MOST_CELLS:
        raise NotApplicable(f"peel takes graphs whose nodes times edges are at most {MOST_CELLS:,}")
    return counts[0]


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    count, network = part_count(problem), problem.network
    search = _Peeling(problem)

    def offer(plan: _Plan) -> None:
        run.offer(Partition(tuple(tuple(network.nodes[v] for v in _nodes(part)) for part in plan.parts)))

    border, stride, effort = 0, 1, 0
    while not run.closed:
        ceiling = search.all_edges if run.value is None else run.value // search.unit - 1
        budget, before = min(ceiling, ((border + 1) * count - 1) // 2), search.lister.steps
        plan = search.best((1 << network.n) - 1, count, budget, offer)
        if plan is not None:
            offer(plan)
        if plan is not None or budget == ceiling:
            run.prove_none_better(run.value)
            return
        run.prove_bound((budget + 1) * search.unit)
        effort, earlier = search.lister.steps - before, effort
        stride = 2 * stride if effort < 1.3 * earlier or effort < 200 else max(1, stride // 2)
        border += min(stride, 1 + border // 4)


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
            elif not count * self.lower <= weight <= count * self.upper or count > region.bit_count():
                return None
            elif count == 1:
                return _Plan(0, (region,)) if self._within_capacity(region) else None
            else:
                plan = self._peel(region, weight, count, budget, report)
            if len(self.above) > _MOST_REMEMBERED:
                self.above.clear()
            if plan is None:
                self.above[key] = budget
                return None
            self.solved[key] = plan
        return plan if plan.cost <= budget else None

    def _peel(
        self, region: int, weight: int, count: int, budget: int, report: Callable[[_Plan], None] | None
    ) -> _Plan | None:
        lower = max(self.lower, weight - (count - 1) * self.upper)
        upper = min(self.upper, weight - (count - 1) * self.lower)
        best = None

        def limit() -> int:
            return 2 * budget // count

        # Two parts have the same border, so it is enough to list the one around some node.
        for members in self.lister.sets(_nodes(region), lower, upper, limit, anchored=count == 2):
            part = sum(1 << v for v in members)
            rest = region ^ part
            border = sum(cost for v in members for u, cost in self.around[v] if rest >> u & 1)
            fits = lower <= sum(self.weights[v] for v in members) <= upper and self._within_capacity(part)
            plan = (
                self.best(rest, count - 1, budget - border) if rest and fits and border <= limit() else None
            )
            if plan is not None:
                best = _Plan(border + plan.cost, (part, *plan.parts))
                budget = best.cost - 1
                if report is not None:
                    report(best)
        return best

    def _apart(self, piece: int, weight: int, rest: int, count: int, budget: int) -> _Plan | None:
        """Try each share of the parts for one piece of a region that is not connected."""
        best = None
        for share in range(1, count):
            if share * self.lower <= weight <= share * self.upper:
                (small, few), (large, many) = sorted(
                    [(piece, share), (rest, count - share)], key=lambda x: x[1]
                )
                one = self.best(small, few, budget)
                other = None if one is None else self.best(large, many, budget - one.cost)
                if one is not None and other is not None:
                    best = _Plan(one.cost + other.cost, one.parts + other.parts)
                    budget = best.cost - 1
        return best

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
            sum(cost for v in _nodes(part) for u, cost in self.around[v] if not part >> u & 1)
            <= self.capacity
        )


def _nodes(mask: int) -> list[int]:
    return [v for v, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]
