"""An exact search for small graphs: run Dijkstra, and branch on which edges it finds unknown.

Under an edge set, with unknown edges at 0, Dijkstra settles the nodes in levels of equal distance. A level
opens with the nearest unsettled nodes. Each further neighbour either joins it, through an unknown edge, or
is deferred, and then all edges from the level to it must be uncovered. The search tries both.

Once the level is high enough, all remaining nodes may join it, and a path is added at the least cost. Every
minimal valid set arises so: it consists of the edges between its own levels and of its path. A node cannot
join so low that a path through it would be too short, and edges for which that is certain are paid at once.
"""

from typing import Any, TypeAlias

from ...instances.support.clock import checkpoint
from ..run import Run
from .completion import path_under, solution
from .lengths import Lengths

_State: TypeAlias = tuple[int, int, tuple[int, ...], list[int], int, int, int, int]
"""Edges paid, the open level's distance, the closed levels, tentative distances; then as bit sets: the
unsettled nodes, the open level, its neighbours, and those of them that are deferred."""


def search_levels(lengths: Lengths, run: Run[Any]) -> None:
    _Search(lengths, run).explore()


class _Search:
    def __init__(self, lengths: Lengths, run: Run[Any]) -> None:
        self.lengths, self.run = lengths, run
        self.n = n = lengths.network.n
        self.lowest = [lengths.needed - rest for rest in lengths.to_target]
        self.heads, self.open_heads, self.open_tails = [0] * n, [0] * n, [0] * n
        self.forced = 0
        for u, v, _ in lengths.arcs():
            self.heads[u] |= 1 << v
            if lengths.is_forced(u, v):
                self.forced += 1
            else:
                self.open_heads[u] |= 1 << v
                self.open_tails[v] |= 1 << u
        self.best = lengths.network.m + 1 if run.value is None else run.value
        self.found: tuple[list[int], tuple[int, ...]] | None = None
        self.stack: list[_State] = []

    def explore(self) -> None:
        self.run.prove_bound(self.forced)
        tentative = [self.lengths.far] * self.n
        tentative[self.lengths.source] = 0
        self._open(self.forced, (), tentative, (1 << self.n) - 1)
        steps = 0
        while self.stack:
            self._fill(*self.stack.pop())
            steps += 1
            if steps % 256 == 0:
                self._report()
                checkpoint()
        self._report()
        self.run.prove_none_better(self.best)

    def _report(self) -> None:
        if self.found is not None:
            self.run.offer(solution(self.lengths, *self.found))
            self.found = None

    def _open(self, paid: int, closed: tuple[int, ...], tentative: list[int], unsettled: int) -> None:
        """Start the next level, which may be the last."""
        level, target = min(tentative), self.lengths.target
        if level >= self.lengths.needed:
            extra = self._finish(paid, closed, level)
            if extra == 0 or tentative[target] == level:
                return
        members = around = 0
        for v, distance in enumerate(tentative):
            if distance == level:
                members |= 1 << v
                around |= self.heads[v]
        paid += (self.open_tails[target] & members).bit_count()
        self.stack.append((paid, level, closed, tentative, unsettled ^ members, members, around, 1 << target))

    def _fill(
        self,
        paid: int,
        level: int,
        closed: tuple[int, ...],
        tentative: list[int],
        unsettled: int,
        members: int,
        around: int,
        deferred: int,
    ) -> None:
        """Let every neighbour join that can, leaving the other choice on the stack, and close the level."""
        while paid < self.best and (undecided := around & unsettled & ~deferred):
            v = undecided.bit_length() - 1
            bit = 1 << v
            if_deferred = paid + (self.open_tails[v] & members).bit_count()
            if level < self.lowest[v]:
                paid, deferred = if_deferred, deferred | bit
                continue
            if if_deferred < self.best:
                self.stack.append(
                    (if_deferred, level, closed, tentative, unsettled, members, around, deferred | bit)
                )
            paid += (self.open_heads[v] & deferred).bit_count()
            unsettled, members, around = unsettled ^ bit, members | bit, around | self.heads[v]
        if paid < self.best:
            self._open(
                paid, (*closed, members), self._relaxed(tentative, members, unsettled, level), unsettled
            )

    def _relaxed(self, tentative: list[int], members: int, unsettled: int, level: int) -> list[int]:
        """The tentative distances after a level. Settled nodes, like unreached ones, are `far`."""
        after, length = tentative.copy(), self.lengths.length
        while members:
            u = members.bit_length() - 1
            members ^= 1 << u
            after[u] = self.lengths.far
            for v, e in self.lengths.leaving[u]:
                if unsettled >> v & 1 and level + length[e] < after[v]:
                    after[v] = level + length[e]
        return after

    def _finish(self, paid: int, closed: tuple[int, ...], level: int) -> int:
        """Put all unsettled nodes into one last level. Gives the number of edges that the path adds."""
        height = [len(closed)] * self.n
        for rank, members in enumerate(closed):
            while members:
                v = members.bit_length() - 1
                members ^= 1 << v
                height[v] = rank
        extra, path = path_under(self.lengths, height, level)
        if paid + extra < self.best:
            self.best, self.found = paid + extra, (height, path)
        return extra
