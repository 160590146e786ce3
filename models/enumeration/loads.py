"""Counting and listing balanced partitions, by putting one node after another into a part with room for it.

Whether a partition is valid depends on the parts' loads alone, so partial partitions with the same loads are
counted together. Interchangeable parts are opened in order, which makes each partition arise once.
"""

from collections import Counter
from collections.abc import Iterator
from typing import TypeAlias

from ...instances.errors import NotApplicable
from ...instances.numbers import Number
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from .enumerator import Cutoff

_Load: TypeAlias = tuple[Number, ...]
"""A weight in each of the balanced attributes."""
_Loads: TypeAlias = tuple[_Load, ...]

_MOST_STATES = 200_000


def count(problem: BalancedPartition, cutoff: Number | None) -> Iterator[int]:
    if cutoff is not None:
        raise NotApplicable("loads says nothing of the cut")
    packing = _Packing(problem)
    ways = Counter([packing.empty])
    for depth in range(problem.network.n):
        following: Counter[_Loads] = Counter()
        for loads, number in ways.items():
            checkpoint()
            for _, after in packing.moves(depth, loads):
                following[after if problem.numbered else tuple(sorted(after))] += number
            if len(following) > _MOST_STATES:
                raise NotApplicable(f"the parts can have more than {_MOST_STATES:,} different loads")
        ways = following
    yield ways.total()


def partitions(problem: BalancedPartition, cutoff: Cutoff) -> Iterator[Partition]:
    packing, network = _Packing(problem), problem.network
    part_of = [-1] * network.n
    stack: list[tuple[Iterator[tuple[int, _Loads]], Number]] = [(packing.moves(0, packing.empty), 0)]
    while stack:
        checkpoint()
        (moves, cut), v = stack[-1], packing.order[len(stack) - 1]
        part_of[v], loads = next(moves, (-1, ()))
        cut += sum(w for u, w in network.neighbours[v] if part_of[u] not in (-1, part_of[v]))
        if part_of[v] < 0:
            stack.pop()
        elif (most := cutoff()) is not None and cut > most:
            continue
        elif len(stack) == network.n:
            yield problem.partition(part_of)
        else:
            stack.append((packing.moves(len(stack), loads), cut))


def _plus(one: _Load, other: _Load) -> _Load:
    return tuple(a + b for a, b in zip(one, other, strict=True))


class _Packing:
    def __init__(self, problem: BalancedPartition) -> None:
        self._problem, network = problem, problem.network
        self.order = sorted(
            range(network.n), key=lambda v: (-network.node_weights[v], -len(network.neighbours[v]))
        )
        self._nothing: _Load = (0,) * len(problem.loads)
        self.empty: _Loads = (self._nothing,) * problem.k if problem.numbered else ()
        self._limits = (
            [(problem.part_limit,)] if problem.uniform else list(zip(*problem.part_limits, strict=True))
        )
        self._weights = [tuple(column[v] for column in problem.loads) for v in self.order]
        self._later: list[_Load] = [self._nothing]
        for weights in self._weights[:0:-1]:
            self._later.append(_plus(weights, self._later[-1]))
        self._later.reverse()

    def moves(self, depth: int, loads: _Loads) -> Iterator[tuple[int, _Loads]]:
        """The parts that can take the next node, and leave enough to bring all up to the minimum."""
        problem = self._problem
        fixed = (problem.fixed or {}).get(problem.network.nodes[self.order[depth]])
        for part in range(min(len(loads) + 1, problem.k)) if fixed is None else [fixed]:
            load = _plus(self._weights[depth], loads[part] if part < len(loads) else self._nothing)
            after = (*loads[:part], load, *loads[part + 1 :])
            limits = self._limits[part if problem.numbered else 0]
            if all(a <= b for a, b in zip(load, limits, strict=True)) and self._can_fill(depth, after):
                yield part, after

    def _can_fill(self, depth: int, loads: _Loads) -> bool:
        least, unused = self._problem.min_weight, self._problem.k - len(loads)
        return not least or all(
            unused * least + sum(max(0, least - load[c]) for load in loads) <= later
            for c, later in enumerate(self._later[depth])
        )
