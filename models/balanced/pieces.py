"""Many small parts, by column generation over the connected pieces that they fall into.

There are too many connected sets to hand to `piece_program`, so prices choose among them. Give each node any
price, and value a set at the cost of its leaving edges less its prices. Twice a cut is then all the prices
plus the values of its pieces, and no part is worth less than the best packing of the least values by size.
That is a bound, computed in whole numbers, and it rises by a known excess for a partition with a given piece.
So the pieces of least excess are enough to find every cut below some horizon, and the horizon is moved out
until it passes the optimum.

Reference: Mehrotra and Trick, "Cliques and clustering: a combinatorial approach".
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ...instances.errors import NotApplicable
from ...instances.problems.balanced import BalancedPartition, require_uniform
from ...instances.support.clock import checkpoint
from ..run import Run
from .connected_sets import UNMET, ConnectedSets, compile_kernel
from .loads import Loads
from .piece_prices import Pricing
from .piece_program import Piece, solve_up_to
from .scaling import Scale, ScaledInstance, scale_to_integers

MOST_NODES = 2000
_MOST_PIECES = 300_000
_MOST_TOTAL_COST = 2**40
"""No price is larger either. With `MOST_NODES`, this keeps every value far below `UNMET`."""


def admit(problem: BalancedPartition) -> None:
    require_uniform(problem, "pieces")
    if problem.network.n > MOST_NODES:
        raise NotApplicable(f"column generation takes at most {MOST_NODES:,} nodes")


def solve(problem: BalancedPartition, run: Run[Any]) -> None:
    admit(problem)
    scaled = scale_to_integers(problem)
    if scaled.low > scaled.high or _too_many_heavy(scaled):
        run.prove_none_better(None)
        return
    columns = _ColumnGeneration(problem, scaled, run)
    bound, keep, horizon = columns.raise_bound(), 4 * problem.network.n, 0
    while bound is not None and horizon < columns.best:
        if keep > _MOST_PIECES:
            raise NotApplicable(f"more than {_MOST_PIECES:,} pieces come into question")
        pieces, horizon = columns.cheapest(bound, keep)
        if horizon * scaled.unit > (run.bound or 0):
            solve_up_to((horizon - 1) * scaled.unit, scaled.unit, columns.loads, pieces, run)
        keep *= 4
    run.prove_none_better(run.value)


def _too_many_heavy(scaled: ScaledInstance) -> bool:
    """Whether k parts cannot hold the j heaviest nodes, for some j, even at the weight of the last."""
    heaviest = enumerate(sorted(scaled.weights, reverse=True), 1)
    return any(j > scaled.k * (scaled.high // weight) for j, weight in heaviest if weight)


class _Bound(NamedTuple):
    """Twice a cut, scaled, is at least `twice`, plus value + ``extra[size]`` for any one of its pieces."""

    twice: int
    prices: list[int]
    extra: list[int]


class _ColumnGeneration:
    """The connected sets and their prices, with costs scaled and rounded down."""

    def __init__(self, problem: BalancedPartition, scaled: ScaledInstance, run: Run[Any]) -> None:
        self.network, self.unit, self.run, self.loads = problem.network, scaled.unit, run, Loads(scaled)
        self.above_all = sum(scaled.costs) + 1
        ceiling = self.best  # A cut that is of interest has no dearer edge.
        self.scale = Scale(sum(min(cost, ceiling) for cost in scaled.costs) + 1, _MOST_TOTAL_COST)
        self.links: list[list[tuple[int, int]]] = [[] for _ in scaled.weights]
        for (u, v), cost in zip(self.network.edges, scaled.costs, strict=True):
            if cost:
                self.links[u].append((v, self.scale.down(min(cost, ceiling))))
                self.links[v].append((u, self.scale.down(min(cost, ceiling))))
        compile_kernel()
        self.sets = ConnectedSets(self.loads, self.links)

    @property
    def best(self) -> int:
        """The best cut known, in units, or more than any cut."""
        return self.above_all if self.run.value is None else self.run.value // self.unit

    def raise_bound(self) -> _Bound | None:
        """Generate columns for the relaxation, and give the best bound met. None if no cut beats the best."""
        network = self.network
        sizes, self.run.details["connected_sets"] = self.sets.census()
        typical = _MOST_TOTAL_COST // (network.m + 1)
        pricing = Pricing(self.loads, sizes, typical, _MOST_TOTAL_COST)
        fresh: list[Piece] = [(v,) for v in range(network.n)]
        if self.run.incumbent is not None:
            fresh += map(tuple, network.pieces(self.run.incumbent.locate(network)[0]))
        known: set[Piece] = set()
        bounds: list[_Bound] = []
        while fresh:
            known.update(fresh)
            for piece in fresh:
                checkpoint()
                pricing.add_piece(piece, sum(c for v in piece for u, c in self.links[v] if u not in piece))
            prices, by_size = pricing.solve()
            scan = self.sets.scan(prices, [-price for price in by_size], -typical // 10**6, 10 * network.n)
            bound = _lagrangian(self.loads, prices, scan.least)
            if bound is None or self._cut(bound.twice) >= self.best:
                return None
            bounds.append(bound)
            self.run.prove_bound(self._cut(bound.twice) * self.unit)
            fresh = [piece for piece in scan.sets if piece not in known]
        return max(bounds)

    def cheapest(self, bound: _Bound, keep: int) -> tuple[list[Piece], int]:
        """At most `keep` pieces and a horizon, such that every cut below it has only such pieces."""
        enough = self.scale.down(2 * (self.best - 1)) + 1 - bound.twice
        scan = self.sets.scan(bound.prices, bound.extra, enough, keep)
        return scan.sets, min(self.best, self._cut(bound.twice + scan.horizon))

    def _cut(self, twice: int) -> int:
        """The least cut whose double, scaled, can reach `twice`."""
        return -(-self.scale.back(twice) // 2)


def _lagrangian(loads: Loads, prices: list[int], least: Sequence[int]) -> _Bound | None:
    """The bound for these prices, given the least value for each size. None if no part can be filled."""
    sizes = [(size, value) for size, value in enumerate(least) if size and value < UNMET]
    rest: dict[int, int] = {}  # The least value with which a part of each load can be completed.
    for load in range(loads.high, -1, -1):
        ways = [value + rest[load + size] for size, value in sizes if load + size in rest]
        if ways or load >= loads.low:
            rest[load] = min(ways + [0] * (load >= loads.low))
    if 0 not in rest:
        return None
    sizeless = sum(not loads.size([v]) for v in range(len(prices))) * min(0, least[0])
    extra = [rest[load] - rest[0] if load in rest else UNMET for load in range(loads.high + 1)]
    return _Bound(sum(prices) + loads.k * rest[0] + sizeless, prices, extra)
