"""The source of choices behind every generated instance.

Graph families and recipes are written once against `Draw`. Hypothesis, a seeded generator, an exhaustive
count and a replay then only differ in where the choices come from. Lower choices are simpler ones.
"""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")


class Draw(ABC):
    """A source of choices, from which a `Recipe` makes the options of an instance."""

    @abstractmethod
    def integer(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""

    def pick(self, choices: Sequence[T]) -> T:
        return choices[self.integer(0, len(choices) - 1)]

    def picks(self, choices: Sequence[T], count: int) -> list[T]:
        return [choices[0]] * count if len(choices) == 1 else [self.pick(choices) for _ in range(count)]

    def subset(self, items: Sequence[T]) -> list[T]:
        """Some of the items, in their order. Sparse and dense subsets are both likely."""
        density = self.integer(0, 8)
        return [item for item in items if density and self.integer(0, 7) >= 8 - density]

    def order(self, n: int) -> list[int]:
        """A permutation of 0..n-1."""
        left = list(range(n))
        return [left.pop(self.integer(0, len(left) - 1)) for _ in range(n)]


class Seeded(Draw):
    """Random choices. `made` lists what `integer` chose, as offsets that `Replay` takes."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.made: list[int] = []

    def integer(self, low: int, high: int) -> int:
        count = high - low + 1
        offset = int(self.rng.random() * count) if count < 2**32 else self.rng.randrange(count)
        self.made.append(offset)
        return low + offset

    def subset(self, items: Sequence[T]) -> list[T]:
        roll = self.rng.random
        density = roll() ** 2
        return [item for item in items if roll() < density]

    def order(self, n: int) -> list[int]:
        roll = self.rng.random
        return sorted(range(n), key=[roll() for _ in range(n)].__getitem__)


class Replay(Draw):
    """Given offsets, cut down to each range; 0 once they run out."""

    def __init__(self, offsets: Sequence[int]) -> None:
        self._offsets = offsets
        self.made: list[int] = []
        self.most: list[int] = []

    def integer(self, low: int, high: int) -> int:
        position = len(self.made)
        offset = min(self._offsets[position], high - low) if position < len(self._offsets) else 0
        self.made.append(offset)
        self.most.append(high - low)
        return low + offset


def every(build: Callable[[Replay], T]) -> Iterator[T]:
    """What `build` gives for each sequence of choices that it can make."""
    offsets: list[int] = []
    while True:
        draw = Replay(offsets)
        yield build(draw)
        offsets = list(draw.made)
        while offsets and offsets[-1] == draw.most[len(offsets) - 1]:
            offsets.pop()
        if not offsets:
            return
        offsets[-1] += 1
