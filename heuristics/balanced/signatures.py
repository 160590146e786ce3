"""The cheapest cut of a tree whose pieces pack: a dynamic programme over signatures.

The *signature* of a set of pieces lists their rounded sizes, largest first, without the small ones. For a
subtree, the table holds the cheapest cut for each signature of the finished pieces and each weight of the
open piece at the top. Three things keep it sparse, and none can lose the cheapest cut that packs:

* Bounds. A pass has a ceiling on the cost, and drops an entry that cannot be completed below it even if
  packing is ignored (`LightCuts`). The ceiling rises until a pass finds a signature that packs.
* Dominance. An entry is dropped for one that costs no more and has no heavier pieces, one for one. The
  missing weight lies in small pieces, which always fit.
* Counting. Of the k+1 largest pieces two share a bin.

Feldmann and Foschini, "Balanced partitions of trees and applications", section 3.1.
"""

from collections.abc import Iterator
from itertools import chain, zip_longest
from operator import itemgetter
from typing import TypeAlias

from .budget import Budget
from .light_cuts import LightCuts, Trace, edges_of, union
from .packing import Rounding
from .rooted import RootedTree

Signature: TypeAlias = tuple[int, ...]
_Entry: TypeAlias = tuple[int, int, Signature, Trace]
"""(cost, open weight, signature, cut)"""
_Cheapest: TypeAlias = dict[tuple[int, Signature], tuple[int, Trace]]
_Table: TypeAlias = dict[int, list[tuple[int, Signature, Trace]]]
"""(cost, signature, cut) by open weight, cheapest first."""

_BLOCK = 2048
"""How many entries are tested for dominance at once."""


def cheapest_packable(
    tree: RootedTree, rounding: Rounding, budget: Budget, *, at_most: int | None = None, shortcut: bool = True
) -> list[int] | None:
    """The part of each node under a cheapest cut whose pieces `rounding` packs; None if there is none.

    Cuts that cost more than `at_most` are not looked for. The `shortcut` tries one cheapest cut of all first.
    """
    if max(tree.weight) > rounding.capacity:
        return None
    search = _Search(tree, rounding, budget)
    cuts = search.packable_cuts(sum(tree.cost) if at_most is None else at_most)
    for cut in chain([search.light.cut] * shortcut, cuts):
        piece_of, sizes = tree.pieces(cut)
        bin_of = rounding.pack(sizes, budget)
        if bin_of is not None:
            return [bin_of[piece] for piece in piece_of]
    return None


class _Search:
    def __init__(self, tree: RootedTree, rounding: Rounding, budget: Budget) -> None:
        self.tree, self.rounding, self.budget = tree, rounding, budget
        self.light = LightCuts(tree, rounding.capacity, budget)

    def packable_cuts(self, at_most: int) -> Iterator[set[int]]:
        """Cuts whose signatures pack, by rising cost."""
        step, slack = min(filter(None, self.tree.cost), default=1), 0
        tried: set[Signature] = set()
        while True:
            ceiling = min(self.light.cost + slack, at_most)
            for _, signature, trace in self._whole_tree(ceiling):
                if signature not in tried:
                    tried.add(signature)
                    if self.rounding.fill(signature, self.budget) is not None:
                        yield edges_of(trace)
            if ceiling == at_most:
                return
            slack += max(step, slack // 4)

    def _whole_tree(self, ceiling: int) -> list[tuple[int, Signature, Trace]]:
        """The signatures of the cuts that cost at most `ceiling`, cheapest first."""
        tree = self.tree
        offered: dict[int, _Table] = {}
        closed: _Cheapest = {}
        for v in reversed(tree.order):
            table: _Table = {tree.weight[v]: [(0, (), None)]}
            for child in tree.children[v]:
                table = self._thin(self._join(table, offered.pop(child), child, ceiling))
            closed = self._close(table, v)
            if v != tree.root:
                offered[v] = self._thin(closed, table)
        return self._thin(closed).get(0, [])

    def _join(self, table: _Table, offered: _Table, child: int, ceiling: int) -> _Cheapest:
        """Add a child's subtree: the open pieces grow together, and the signatures add up."""
        found: _Cheapest = {}
        room: dict[int, int] = {}
        for weight, entries in table.items():
            self.budget.spend(len(offered))
            for more, others in offered.items():
                if (total := weight + more) > self.rounding.capacity:
                    continue
                if total not in room:
                    room[total] = ceiling - self.light.still_to_pay(child, total)
                for cost, signature, trace in entries:
                    affordable, pairs = room[total] - cost, 0
                    for extra, second, other in others:
                        if extra > affordable:
                            break
                        pairs += 1
                        key = total, _sum(signature, second)
                        if key not in found or cost + extra < found[key][0]:
                            found[key] = cost + extra, union(trace, other)
                    if not pairs:
                        break
                    self.budget.spend(2 * pairs, entries=len(found))
        return found

    def _close(self, table: _Table, edge: int) -> _Cheapest:
        """Cut the edge above a subtree, which finishes its open piece."""
        found: _Cheapest = {}
        price = self.tree.cost[edge]
        for weight, entries in table.items():
            self.budget.spend(2 * len(entries))
            size = self.rounding.rounded(weight)
            for cost, signature, trace in entries:
                key = 0, _sum(signature, (size,)) if size else signature
                if key not in found or cost + price < found[key][0]:
                    found[key] = cost + price, union(trace, edge)
        return found

    def _thin(self, found: _Cheapest, earlier: _Table | None = None) -> _Table:
        """The entries that are worth keeping, together with those of an `earlier` table."""
        for weight, rows in (earlier or {}).items():
            for cost, signature, trace in rows:
                if (weight, signature) not in found or cost <= found[weight, signature][0]:
                    found[weight, signature] = cost, trace
        k, capacity = self.rounding.bins, self.rounding.capacity
        self.budget.spend(5 + 2 * len(found))
        entries: list[_Entry] = [
            (cost, weight, signature, trace)
            for (weight, signature), (cost, trace) in found.items()
            if len(signature) <= k or signature[k - 1] + signature[k] <= capacity
        ]
        # Unless weight can hide in small pieces, no entry is lighter than another throughout.
        if self.rounding.small > 1 and len(entries) > 1:
            entries = self._undominated(sorted(entries, key=itemgetter(0, 1, 2)))
        else:
            entries.sort(key=itemgetter(0))
        table: _Table = {}
        for cost, weight, signature, trace in entries:
            table.setdefault(weight, []).append((cost, signature, trace))
        return table

    def _undominated(self, entries: list[_Entry]) -> list[_Entry]:
        """Hold each block of sorted entries against itself and the cheapest ones kept so far."""
        kept: list[_Entry] = []
        for start in range(0, len(entries), _BLOCK):
            rivals = kept[:_BLOCK]
            block = rivals + entries[start : start + _BLOCK]
            # Bit j of beaten_by[i] stays set while the earlier entry j is nowhere heavier than entry i.
            beaten_by = [(1 << i) - 1 for i in range(len(block))]
            for column in zip_longest(*((weight, *sizes) for _, weight, sizes, _ in block), fillvalue=0):
                self.budget.spend(len(block) // 2)
                no_heavier = 0
                for i in sorted(range(len(block)), key=column.__getitem__):
                    beaten_by[i] &= no_heavier
                    no_heavier |= 1 << i
            kept += (block[i] for i in range(len(rivals), len(block)) if not beaten_by[i])
        return kept


def _sum(first: Signature, second: Signature) -> Signature:
    return tuple(sorted(first + second, reverse=True)) if first and second else first or second
