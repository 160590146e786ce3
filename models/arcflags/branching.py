"""The total, by branch and bound over the cell of each node.

With some nodes placed, no query can shrink any more. So the total is at least the cost of the cells so far
plus, for each free node, the cost of the queries to it in its cheapest cell. Putting a free node into a cell
also raises the cost of the nodes already there; a place whose whole rise would reach the best known total is
struck out. Nodes with one place left are placed together, and otherwise the search branches on the node
whose rises add up to most. Only the first empty cell is ever opened.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ...heuristics.arcflags.lanes import partition_of
from ...instances.problems.arcflags import ArcFlags
from ...instances.support.clock import checkpoint
from ..run import Run
from .costs import CellCosts


class Cell(NamedTuple):
    """`offers`: for each free node, the cell's rise in cost if it joins, and its own share of that."""

    nodes: int
    cost: int
    offers: Mapping[int, tuple[int, int]]


class _Branch(NamedTuple):
    """A state, the (node, cell) pairs to add to it, and a bound on all that follows."""

    bound: int
    cells: tuple[Cell, ...]
    free: frozenset[int]
    moves: list[tuple[int, int]]


def minimise_total(problem: ArcFlags, run: Run[Any], costs: CellCosts) -> None:
    n = problem.network.n
    empty = grown(costs, 0, range(n))
    stack = [
        _Branch(
            sum(own for _, own in empty.offers.values()),
            (empty,) * problem.most_cells,
            frozenset(range(n)),
            [],
        )
    ]
    run.prove_bound(stack[0].bound)
    steps = 0
    while stack:
        checkpoint()
        best = n**3 + 1 if run.value is None else int(run.value)
        steps += 1
        if steps % 64 == 0:
            run.prove_bound(min(best, *(branch.bound for branch in stack)))
        branch = stack.pop()
        if branch.bound >= best:
            continue
        cells, free = _apply(costs, branch)
        if free:
            stack += _children(cells, free, best)
        elif sum(cell.cost for cell in cells) < best:
            run.offer(partition_of(problem.network, (cell.nodes for cell in cells)))
    run.prove_none_better(run.value)


def grown(costs: CellCosts, nodes: int, candidates: Iterable[int]) -> Cell:
    joining = list(candidates)
    found = costs.measure([nodes, *(nodes | 1 << v for v in joining)], [0, *joining])
    cost = found.total[0]
    return Cell(
        nodes, cost, {v: (found.total[i] - cost, found.own[i]) for i, v in enumerate(joining, start=1)}
    )


def _apply(costs: CellCosts, branch: _Branch) -> tuple[tuple[Cell, ...], frozenset[int]]:
    cells, free = list(branch.cells), branch.free.difference(v for v, _ in branch.moves)
    for place in {place for _, place in branch.moves}:
        nodes = cells[place].nodes | sum(1 << v for v, there in branch.moves if there == place)
        cells[place] = grown(costs, nodes, (v for v in cells[place].offers if v in free))
    return tuple(cells), free


def _children(cells: tuple[Cell, ...], free: frozenset[int], best: int) -> list[_Branch]:
    """The branches that could beat `best`, the most promising last."""
    used = sum(cell.nodes != 0 for cell in cells)
    offers = {v: [(*cell.offers[v], c) for c, cell in enumerate(cells[: used + 1])] for v in free}
    placed = sum(cell.cost for cell in cells)
    floor = {v: min([own for _, own, _ in found]) for v, found in offers.items()}
    while True:
        bound, before = placed + sum(floor.values()), floor
        offers = {v: [o for o in found if bound - floor[v] + o[0] < best] for v, found in offers.items()}
        if not all(offers.values()):
            return []
        floor = {v: min([own for _, own, _ in found]) for v, found in offers.items()}
        if floor == before:
            break
    forced = [(v, found[0][2]) for v, found in offers.items() if len(found) == 1 and found[0][2] < used]
    if forced:
        return [_Branch(bound, cells, free, forced)]
    node = max(offers, key=lambda v: sum([rise for rise, _, _ in offers[v]]))
    return [
        _Branch(bound - floor[node] + rise, cells, free, [(node, c)])
        for rise, _, c in sorted(offers[node], reverse=True)
    ]
