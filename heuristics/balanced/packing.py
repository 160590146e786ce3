"""Bin packing: greedy, exact, and by rounding as in Hochbaum and Shmoys's dual approximation."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import heapify, heapreplace
from itertools import accumulate
from operator import mul

from ...instances.numbers import Number
from ...instances.support.clock import checkpoint
from .budget import Budget
from .sizes import Sizes

_MOST_INTERVALS = 1000
"""Beyond this, rounding would merge next to nothing, and sizes are kept as they are."""

_Counts = tuple[int, ...]


@dataclass(frozen=True)
class Rounding:
    """How pieces are packed into `bins` bins.

    Pieces up to `small` are left out, and go to the lightest bin at the end. The others are rounded down
    to one of `steps`, if there are any, and packed exactly, with from `least` to `capacity` in each bin.
    """

    bins: int
    capacity: int
    small: int
    steps: tuple[int, ...] = ()
    least: int = 0

    @classmethod
    def geometric(cls, bins: int, share: Number, epsilon: Number) -> "Rounding":
        """Intervals that start at ε·share·(1+ε)^i. No bin ends up above (1+ε)·share.

        A rounded piece is within a factor 1+ε of its size. A small piece is below ε·share, and the
        lightest bin never holds more than `share`, which must be at least the average.

        >>> from fractions import Fraction
        >>> Rounding.geometric(4, 50, Fraction(1, 2))
        Rounding(bins=4, capacity=50, small=24, steps=(25, 38), least=0)
        """
        start = epsilon * share
        small = max(0, math.ceil(start) - 1)
        steps: list[int] = []
        while 0 < start <= share and len(steps) <= _MOST_INTERVALS:
            steps.append(math.ceil(start))
            start *= 1 + epsilon
        return cls(bins, math.floor(share), small, tuple(steps) if len(steps) <= _MOST_INTERVALS else ())

    @classmethod
    def lossless(cls, sizes: Sizes) -> "Rounding":
        """No rounding: pieces pack exactly if they can form valid parts.

        Without a minimum weight, s is small if s + floor((W - s)/k) is within the limit.
        """
        k, spare = sizes.parts, sizes.parts * sizes.limit - sum(sizes.weights)
        small = 0 if sizes.least else spare // max(1, k - 1) + 1
        return cls(k, sizes.limit, small, least=sizes.least)

    def rounded(self, size: int) -> int:
        """What a piece counts as; 0 if it is small."""
        if size <= self.small:
            return 0
        return self.steps[bisect_right(self.steps, size) - 1] if self.steps else size

    def pack(self, sizes: Sequence[int], budget: Budget) -> list[int] | None:
        """The bin of each piece, or None if the rounded pieces do not fit."""
        waiting: dict[int, list[int]] = {}
        for piece, size in enumerate(sizes):
            waiting.setdefault(self.rounded(size), []).append(piece)
        small = waiting.pop(0, [])
        contents = self.fill([size for size, pieces in waiting.items() for _ in pieces], budget)
        if contents is None:
            return None
        bin_of, loads = [0] * len(sizes), [0] * self.bins
        for position, content in enumerate(contents):
            for size in content:
                piece = waiting[size].pop()
                bin_of[piece] = position
                loads[position] += sizes[piece]
        lightest = [(load, position) for position, load in enumerate(loads)]
        heapify(lightest)
        for piece in sorted(small, key=lambda piece: -sizes[piece]):
            load, bin_of[piece] = lightest[0]
            heapreplace(lightest, (load + sizes[piece], bin_of[piece]))
        return bin_of

    def fill(self, items: Sequence[int], budget: Budget) -> list[list[int]] | None:
        """An exact packing of positive items, or None.

        Bins are filled one by one. How many items of each size are left is all that matters, and no such
        state is searched twice, so the time is polynomial for a fixed number of different sizes.
        """
        if not items:
            return None if self.least else []
        kinds, start = zip(*sorted(Counter(items).items(), reverse=True), strict=True)
        seen: set[tuple[int, _Counts]] = set()
        path = [(start, self._after_one_bin(kinds, start, self.bins, budget))]
        while path:
            left = next(path[-1][1], None)
            if left is None:
                path.pop()
            elif not any(left):
                states = [state for state, _ in path]
                return [
                    [size for size, had, has in zip(kinds, old, new, strict=True) for _ in range(had - has)]
                    for old, new in zip(states, [*states[1:], left], strict=True)
                ]
            elif (len(path), left) not in seen:
                seen.add((len(path), left))
                budget.spend(len(kinds), entries=len(seen))
                path.append((left, self._after_one_bin(kinds, left, self.bins - len(path), budget)))
        return None

    def _after_one_bin(self, kinds: _Counts, counts: _Counts, bins: int, budget: Budget) -> Iterator[_Counts]:
        """What can be left after filling the bin of a largest item, so that the other bins have a chance."""
        available = [*accumulate(map(mul, reversed(kinds), reversed(counts)), initial=0)][::-1]
        low = max(self.least, available[0] - (bins - 1) * self.capacity)
        high = min(self.capacity, available[0] - (bins - 1) * self.least)
        largest = next(position for position, count in enumerate(counts) if count)
        pending = [(counts[:largest], 0)]
        while pending:
            budget.spend(3)
            left, load = pending.pop()
            at = len(left)
            if at == len(kinds):
                yield left
                continue
            for taken in range(at == largest, min(counts[at], (high - load) // kinds[at]) + 1):
                if load + taken * kinds[at] + available[at + 1] >= low:
                    pending.append(((*left, counts[at] - taken), load + taken * kinds[at]))


def first_fit(sizes: Sequence[int], bins: int, capacity: int) -> list[int] | None:
    """The bin of each piece when each, largest first, takes the first bin with room; None if one finds none.

    >>> first_fit([2, 3, 2, 1], 2, 4)
    [1, 0, 1, 0]
    """
    bin_of, room = [0] * len(sizes), [capacity] * bins
    position, previous = 0, None
    for piece in sorted(range(len(sizes)), key=lambda piece: -sizes[piece]):
        if sizes[piece] != previous:
            checkpoint()
            position, previous = 0, sizes[piece]
        while room[position] < sizes[piece]:
            position += 1
            if position == bins:
                return None
        bin_of[piece] = position
        room[position] -= sizes[piece]
    return bin_of
