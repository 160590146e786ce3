"""Depth-first search over the cell of each node, branching where the bound rises most."""

import math
from collections.abc import Iterator
from typing import Any

from .....heuristics.arcflags.lanes import partition_of
from .....instances.problems.arcflags import ArcFlags
from .....models.arcflags.branching import Cell, grown
from .....models.arcflags.costs import CellCosts
from .....models.run import Run


def steps(problem: ArcFlags, target: int, run: Run[Any]) -> Iterator[list[Any]]:
    costs, nodes = CellCosts(problem.network), frozenset(range(problem.network.n))
    empty = grown(costs, 0, nodes)

    def below(used: tuple[Cell, ...], free: frozenset[int]) -> Iterator[list[Any]]:
        cells = (*used, empty)[: problem.most_cells]
        floor = {v: min(cell.offers[v][1] for cell in cells) for v in free}
        gap = target - sum(cell.cost for cell in used) - sum(floor.values())
        if gap <= 0 or not free:
            if gap > 0:
                run.offer(partition_of(problem.network, (cell.nodes for cell in used)))
            yield ["close"]
            return
        gaps = {v: [gap + floor[v] - cell.offers[v][0] for cell in cells] for v in free}
        v = min(free, key=lambda v: sum(math.pow(left, 3) for left in gaps[v] if left > 0))
        yield ["split", v]
        for i, cell in enumerate(cells):
            if gaps[v][i] <= 0:
                yield ["close"]
            else:
                joined = grown(costs, cell.nodes | 1 << v, free - {v})
                yield from below((*used[:i], joined, *used[i + 1 :]), free - {v})

    return below((), nodes)
