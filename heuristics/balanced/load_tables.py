"""The exact dynamic programme over the weights of the k parts of a tree.

The top of a subtree lies in part 0. Its table has an axis for each other part, and holds the cheapest cut
that gives those parts these weights; part 0 has the rest. Cutting the edge above a subtree exchanges part
0 with another part, and joining two subtrees is a (min, +) convolution. With unit weights that makes
O(n^(2k-2)) steps in all. MacGregor, "On partitioning a graph: a theoretical and empirical study".

Each minimum is taken over numbers whose low bits say which choice led to them. Those bits are all that is
stored for the way back. Costs that would overflow 64 bits are Python integers.
"""

import math
from typing import Any

from ...instances.support.clock import checkpoint
from .rooted import RootedTree
from .sizes import Sizes

_MOST_PARTS = 12
_MOST_CELLS = 4_000_000
_MOST_STORED = 400_000_000


def table_steps(tree: RootedTree, sizes: Sizes) -> float:
    """About how many microseconds `fill_tables` takes; infinite if it would not fit the memory."""
    axes, top = sizes.parts - 1, min(sizes.limit, tree.below[tree.root])
    if sizes.parts > _MOST_PARTS or (top + 1) ** axes > _MOST_CELLS:
        return math.inf
    pairs = calls = stored = 0
    for v in tree.order:
        gathered = tree.weight[v]
        for child in tree.children[v]:
            short, long = sorted((min(top, gathered), min(top, tree.below[child])))
            gathered += tree.below[child]
            calls += 10
            stored += (min(top, tree.below[child]) + 1) ** axes
            if child == tree.children[v][0]:
                continue
            beyond = max(0, short + long - top)
            pairs += ((short + 1) * (long + 1) - beyond * (beyond + 1) // 2) ** axes
            calls += (short + 1) ** axes
            stored += (min(top, gathered) + 1) ** axes
    if stored > _MOST_STORED:
        return math.inf
    return 5 * calls + (pairs + 8 * stored) / (600 if _fits_64_bits(tree, sizes) else 15)


def _choice_bits(tree: RootedTree, sizes: Sizes) -> int:
    cells: int = (min(sizes.limit, tree.below[tree.root]) + 1) ** (sizes.parts - 1)
    return max(cells, sizes.parts).bit_length()


def _fits_64_bits(tree: RootedTree, sizes: Sizes) -> bool:
    return (sum(tree.cost) + 1).bit_length() + _choice_bits(tree, sizes) <= 61


def fill_tables(tree: RootedTree, sizes: Sizes) -> list[int] | None:
    """The part of each node in an optimal partition into two or more parts, or None if there is none."""
    return _Tables(tree, sizes).solve()


class _Tables:
    def __init__(self, tree: RootedTree, sizes: Sizes) -> None:
        import numpy  # Not at the top: most instances are settled, or refused, without it.

        self.np: Any = numpy
        self.tree, self.sizes, self.axes = tree, sizes, sizes.parts - 1
        self.limit = min(sizes.limit, tree.below[tree.root])
        self.bits = _choice_bits(tree, sizes)
        self.never = (sum(tree.cost) + 1) << self.bits
        self.dtype = numpy.int64 if _fits_64_bits(tree, sizes) else object
        self.exchanged: dict[int, Any] = {}
        self.split: dict[int, tuple[Any, tuple[int, ...], bool]] = {}

    def solve(self) -> list[int] | None:
        np, tree = self.np, self.tree
        offered: dict[int, Any] = {}
        table: Any = None
        for v in reversed(tree.order):
            table = np.zeros((1,) * self.axes, self.dtype)
            for child in tree.children[v]:
                table = self._join(table, offered.pop(child), child)
            if v != tree.root:
                offered[v] = self._across(table, v)
        loads = np.indices(table.shape, sparse=True)
        rest = tree.below[tree.root] - sum(loads)
        valid = (self.sizes.least <= rest) & (rest <= self.limit)
        for load in loads:
            valid = valid & (load >= self.sizes.least)
        table = np.where(valid, table, self._blank(1))
        best = np.unravel_index(table.argmin(), table.shape)
        return None if table[best] >= self.never else self._way_back([int(load) for load in best])

    def _blank(self, side: int) -> Any:
        return self.np.full((side,) * self.axes, self.never, self.dtype)

    def _take_choices(self, table: Any, choices: int) -> Any:
        """Clear the low bits of a table, and give them in the smallest type that holds them."""
        low = table & ((1 << self.bits) - 1)
        table -= low
        return low.astype(self.np.min_scalar_type(choices))

    def _across(self, table: Any, v: int) -> Any:
        """The table as v's parent sees it: v is in part 0 too, or in part j at the price of the edge."""
        np, weight = self.np, self.tree.below[v]
        side = min(self.limit, weight) + 1
        seen = self._blank(side)
        seen[(slice(len(table)),) * self.axes] = table
        loads = np.indices(seen.shape, sparse=True)
        rest = weight - sum(loads)
        impossible = (rest < 0) | (rest >= side)
        moved = seen[(np.clip(rest, 0, side - 1), *loads[1:])] + (self.tree.cost[v] << self.bits)
        for axis in range(self.axes):
            checkpoint()
            np.minimum(seen, moved.swapaxes(0, axis) + (axis + 1), out=seen)
        seen[impossible] = self.never
        self.exchanged[v] = self._take_choices(seen, self.axes)
        return seen

    def _join(self, table: Any, offered: Any, child: int) -> Any:
        np = self.np
        if table.size == 1 and not table.any():  # Nothing but part 0 so far, at no cost.
            self.split[child] = np.broadcast_to(0, offered.shape), table.shape, False
            return offered
        child_is_small = len(offered) <= len(table)
        small, large = (offered, table) if child_is_small else (table, offered)
        side = min(self.limit + 1, len(small) + len(large) - 1)
        joined = self._blank(side)
        possible = small < self.never
        cells = zip(np.flatnonzero(possible).tolist(), np.argwhere(possible).tolist(), strict=True)
        for (cell, shift), cost in zip(cells, small[possible].tolist(), strict=True):
            checkpoint()
            target = joined[tuple(slice(x, x + len(large)) for x in shift)]
            np.minimum(target, large[tuple(map(slice, target.shape))] + (cost + cell), out=target)
        self.split[child] = self._take_choices(joined, small.size), small.shape, child_is_small
        return joined

    def _way_back(self, root_loads: list[int]) -> list[int]:
        """Follow the stored choices down. `names` says which real part each of a table's parts is."""
        tree = self.tree
        part_of = [0] * len(tree.order)
        pending = [(tree.root, root_loads, list(range(self.sizes.parts)))]
        while pending:
            v, loads, names = pending.pop()
            part_of[v] = names[0]
            for child in reversed(tree.children[v]):
                choices, shape, child_is_small = self.split[child]
                small = [int(x) for x in self.np.unravel_index(choices[tuple(loads)], shape)]
                large = [x - y for x, y in zip(loads, small, strict=True)]
                below, loads = (small, large) if child_is_small else (large, small)
                renamed = list(names)
                if part := int(self.exchanged[child][tuple(below)]):
                    below[part - 1] = tree.below[child] - sum(below)
                    renamed[0], renamed[part] = renamed[part], renamed[0]
                pending.append((child, below, renamed))
        return part_of
