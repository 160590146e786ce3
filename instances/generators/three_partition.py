"""3-Partition, the source of the papers' hardness reductions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from typing import TypeAlias

from ..definition.options import positive_integer
from ..errors import InputError
from ..support.clock import checkpoint

Triples: TypeAlias = tuple[tuple[int, ...], ...]
"""A solution: m triples of positions in the list of weights."""


@dataclass(frozen=True)
class ThreePartition:
    """Do 3m whole weights, each strictly between B/4 and B/2, form m triples of weight B?

    >>> ThreePartition.of([3, 3, 3, 4, 4, 5]).solve()
    ((0, 1, 5), (2, 3, 4))
    >>> ThreePartition.of([4, 4, 4, 4, 4, 6]).solve() is None
    True
    """

    weights: tuple[int, ...]

    @classmethod
    def of(cls, weights: Iterable[int]) -> "ThreePartition":
        try:
            whole = tuple(map(positive_integer, weights))
        except InputError as error:
            raise InputError(f"each weight of a 3-Partition instance {error}") from None
        return cls(whole)

    def __post_init__(self) -> None:
        count, total = len(self.weights), sum(self.weights)
        if count == 0 or count % 3:
            raise InputError(f"3-Partition takes a positive multiple of 3 weights, not {count}")
        if total % self.m:
            raise InputError(f"the weights add up to {total}, which {self.m} triples cannot share equally")
        for weight in self.weights:
            if not 2 * weight < self.bound < 4 * weight:
                raise InputError(
                    f"the weight {weight} is not strictly between B/4 and B/2, for B = {self.bound}"
                )

    @property
    def m(self) -> int:
        """The number of triples."""
        return len(self.weights) // 3

    @property
    def bound(self) -> int:
        """B, the weight of each triple."""
        return sum(self.weights) // self.m

    def solve(self) -> Triples | None:
        """A solution, or None if there is none. Backtracking, for a few dozen weights."""
        seen: set[tuple[int, ...]] = set()
        stack: list[tuple[tuple[int, ...], Triples]] = [(tuple(range(3 * self.m)), ())]
        while stack:
            checkpoint()
            left, chosen = stack.pop()
            if not left:
                return chosen
            shape = tuple(sorted(self.weights[i] for i in left))
            if shape not in seen:
                seen.add(shape)
                triples = [(left[0], *pair) for pair in combinations(left[1:], 2)]
                for triple in filter(self._fits, reversed(triples)):
                    stack.append((tuple(i for i in left if i not in triple), (*chosen, triple)))
        return None

    def check(self, triples: Iterable[Iterable[int]]) -> Triples:
        """The given solution as tuples. `InputError` if it is none."""
        found = tuple(map(tuple, triples))
        if sorted(i for triple in found for i in triple) != list(range(3 * self.m)):
            raise InputError(f"the triples must hold each position from 0 to {3 * self.m - 1} once")
        for triple in found:
            if not self._fits(triple):
                raise InputError(f"the weights at {triple} do not add up to {self.bound}")
        return found

    def _fits(self, triple: Sequence[int]) -> bool:
        return sum(self.weights[i] for i in triple) == self.bound


def three_partitions(m: int, bounds: Iterable[int]) -> Iterator[ThreePartition]:
    """Every instance with m triples and one of these values of B, with its weights in rising order."""
    for bound in bounds:
        for weights in combinations_with_replacement(range(bound // 4 + 1, (bound + 1) // 2), 3 * m):
            if sum(weights) == m * bound:
                yield ThreePartition(weights)
