"""The total with many cells, by set partitioning over the cells that prices do not rule out.

Give each node a price, and call a cell's cost less the prices of its nodes its *excess* r(C). A partition
costs all prices plus its cells' excesses. So with r* the least excess of any cell, the empty one included,
nothing costs less than the prices plus k·r*, and a partition that beats the best known uses only cells with
r(C) ≤ best − 1 − prices − (k − 1)·r*. Any prices are valid. Ours are the duals of the linear relaxation,
rounded to whole multiples of 1/`_SCALE`, so floating point decides nothing.

Those cells can be listed without trying all 2^n. No query grows when a node leaves its cell, so the excesses
of the sets C − u add up to at most (|C| − 1)·r(C): for some u, the excess per node of C − u is at most that
of C. Every wanted cell is thus reached, a node at a time, through cells of low excess per node.
"""

from collections.abc import Iterator
from importlib import import_module
from typing import Any, NamedTuple

from ...heuristics.arcflags.flags import members
from ...heuristics.arcflags.lanes import partition_of
from ...instances.problems.arcflags import ArcFlags
from ...instances.support.clock import checkpoint
from ...instances.support.memory import memory_limit
from ...instances.support.native import run_native
from ..run import Run
from .costs import CellCosts

np: Any = import_module("numpy")
highspy: Any = import_module("highspy")

_SCALE = 64
_BEAMS = (30, 300, 3000, None)
"""Cheap, partial listings settle the prices and find a good partition before the complete one."""
_CELL_BYTES = 48
"""What a cell takes in all the arrays that it passes through."""


def cover(problem: ArcFlags, run: Run[Any], costs: CellCosts) -> None:
    """Close the run, unless there are too many cells to list. Cells are machine words: n is at most 62."""
    n, k = problem.network.n, problem.most_cells
    if run.incumbent is None:
        run.offer([0] * n)
    start: Any = run.incumbent_and_value[0]
    known = [sum(1 << problem.network.index[label] for label in part) for part in start]
    first = list({*known, *(1 << v for v in range(n)), (1 << n) - 1} - {0})
    pool = dict(zip(first, costs.measure(first).total, strict=True))
    run.prove_bound(sum(pool[1 << v] for v in range(n)))
    for beam in _BEAMS:
        while (listing := _listing(run, k, costs, pool, beam)) is not None and listing.lowest < listing.least:
            new = listing.cells[listing.excess < listing.least][:100].tolist()
            pool.update(zip(new, costs.measure(new).total, strict=True))
        if listing is None:
            return
        if beam in _BEAMS[-2:]:
            packing = _Packing(run, listing.prices, listing.least)
            for chosen in packing.better((1 << n) - 1, k, 0, listing.cells, listing.excess):
                run.offer(partition_of(problem.network, chosen))
    run.prove_none_better(run.value)


class _Listing(NamedTuple):
    """Cells by rising excess. The list serves if their `lowest` excess is the `least` that was assumed."""

    prices: "_Prices"
    cells: Any
    excess: Any
    least: int
    lowest: int


def _listing(
    run: Run[Any], k: int, costs: CellCosts, pool: dict[int, int], beam: int | None
) -> _Listing | None:
    """Price the nodes by the pool, and list the cells that a better partition could use."""
    prices = _Prices(costs, _duals(costs.n, k, pool))
    least = min(0, *(_SCALE * cost - prices.of_cell(cell) for cell, cost in pool.items()))
    found = prices.cells_within(max(least, _room(run, prices) - (k - 1) * least), beam)
    if found is None:
        return None
    lowest = int(found[1].min(initial=least))
    if beam is None:
        run.prove_bound(-(-(prices.total + k * lowest) // _SCALE))
    return _Listing(prices, *found, least, lowest)


def _room(run: Run[Any], prices: "_Prices") -> int:
    """The most that the excesses of a better partition add up to."""
    return _SCALE * (int(run.value or 0) - 1) - prices.total


def _duals(n: int, k: int, pool: dict[int, int]) -> list[int]:
    """Prices from the relaxation over the pool. Interior ones change least from round to round."""
    lp = highspy.Highs()
    for name, value in {
        "output_flag": False,
        "solver": "ipm",
        "run_crossover": "off",
        "presolve": "off",
        "threads": 1,
    }.items():
        lp.setOptionValue(name, value)
    lp.addRows(n + 1, [1.0] * n + [0.0], [1.0] * n + [float(k)], 0, [], [], [])
    for cell, cost in pool.items():
        rows = [*members(cell), n]
        lp.addCol(cost, 0, highspy.kHighsInf, len(rows), rows, [1.0] * len(rows))
    run_native(lp.run, lambda: None)
    duals = np.clip(np.nan_to_num(lp.getSolution().row_dual[:n]), -(n**3), n**3)
    return [round(_SCALE * price) for price in duals.tolist()]


class _Prices:
    def __init__(self, costs: CellCosts, prices: list[int]) -> None:
        self.costs, self.prices, self.total = costs, prices, sum(prices)

    def of_cell(self, cell: int) -> int:
        return sum(self.prices[v] for v in members(cell))

    def cells_within(self, limit: int, beam: int | None) -> tuple[Any, Any] | None:
        """All cells with at most this excess, and their excesses, in rising order. None if it takes too many.

        With a beam, only so many cells of each size are grown further, and some may be missed.
        """
        n = self.costs.n
        level, cells, excesses = np.zeros(1, np.int64), list[Any](), list[Any]()
        for size in range(1, n + 1):
            level = run_native(lambda level=level: _one_larger(level, n), lambda: None)
            excess = np.concatenate(
                [self._excess(level[at : at + 65536]) for at in range(0, len(level), 65536)]
            )
            cells.append(level[excess <= limit])
            excesses.append(excess[excess <= limit])
            promising = np.flatnonzero(excess <= max(limit, limit * size // n))
            if beam is not None:
                promising = promising[np.argsort(excess[promising], kind="stable")[:beam]]
            if _CELL_BYTES * (len(promising) * (n - size) + sum(map(len, cells))) > memory_limit():
                return None
            if not len(level := level[promising]):
                break
        order = np.argsort(np.concatenate(excesses), kind="stable")
        return np.concatenate(cells)[order], np.concatenate(excesses)[order]

    def _excess(self, cells: Any) -> Any:
        paid = sum((cells >> v & 1) * price for v, price in enumerate(self.prices))
        return _SCALE * np.array(self.costs.measure(cells.tolist()).total, np.int64) - paid


def _one_larger(cells: Any, n: int) -> Any:
    """Each set that is one of these with a node added, once."""
    grown = np.concatenate([cells[cells >> v & 1 == 0] | 1 << v for v in range(n)])
    grown.sort()
    return grown[np.append(True, grown[1:] != grown[:-1])]


class _Packing:
    """Exact cover by listed cells, each of which has an excess of at least `least`."""

    def __init__(self, run: Run[Any], prices: _Prices, least: int) -> None:
        self.run, self.prices, self.least = run, prices, least

    def better(self, nodes: int, k: int, spent: int, cells: Any, excess: Any) -> Iterator[list[int]]:
        """Ever cheaper covers of the nodes by at most k of the cells, which lie within them."""
        checkpoint()
        if not nodes:
            if spent <= _room(self.run, self.prices):
                yield []
            return
        if k == 0 or int(np.bitwise_or.reduce(cells)) != nodes:
            return
        rarest = min(members(nodes), key=lambda v: np.count_nonzero(cells[:2000] & 1 << v))
        holding = cells & 1 << rarest != 0
        others, their_excess = cells[~holding], excess[~holding]
        for cell, own in zip(cells[holding].tolist(), excess[holding].tolist(), strict=True):
            checkpoint()
            room = _room(self.run, self.prices) - spent - own
            if room < (k - 1) * self.least:
                return
            end = np.searchsorted(their_excess, room - (k - 2) * self.least, side="right")
            fit = np.flatnonzero(others[:end] & cell == 0)
            for rest in self.better(nodes ^ cell, k - 1, spent + own, others[fit], their_excess[fit]):
                yield [cell, *rest]
