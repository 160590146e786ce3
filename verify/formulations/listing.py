"""Listing the feasible set of a model, projected on its linked variables."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from ...instances.numbers import Number
from ...models.user.linking import Linking, Outcome
from ...models.user.program import FINITE, INFINITY, Point

_REACH = 1_000
"""How far from zero a variable without bounds is listed."""
_SAMPLE = 500
"""How many points are looked at, if it is known that not all can be."""
_MARGINS = (Fraction(1, 2), Fraction(1, 10), Fraction(1, 10**4), Fraction(1, 10**30))
"""Distances from whole numbers at which a fraction is sought. Coarse ones read better in a report."""


class Listing:
    """The cheapest point of each encoding that costs at most `limit`.

    Whole values within a window are listed one by one: 0 and 1, or what `decode` may get. A fraction or a
    value outside the window is a stray, and one point stands for all of its kind. Under `decode` the others
    might stand for anything, so a stray makes the listing `incomplete`.
    """

    def __init__(self, linking: Linking, limit: Number | None = None) -> None:
        self.linking, self.program, self.limit = linking, linking.program, limit
        self.windows = {j: self._window(j) for j in self.program.linked}
        self.incomplete = False

    def _window(self, variable: int) -> tuple[int, int]:
        if self.linking.decode is None:
            return 0, 1
        low, high = self.program.bounds(variable)
        low = math.floor(low if low > -FINITE else min(high, 0) - _REACH)
        return low, math.ceil(high if high < FINITE else max(low, 0) + _REACH)

    def __iter__(self) -> Iterator[Outcome]:
        for point in islice(self._strays(), _SAMPLE):
            self.incomplete = self.linking.decode is not None
            yield self.linking.outcome(point)
        points = self.program.points(self.windows, self.limit)
        yield from map(self.linking.outcome, islice(points, _SAMPLE if self.incomplete else None))

    def _strays(self) -> Iterator[Point]:
        for j, (low, high) in self.windows.items():
            least, most = self.program.bounds(j)
            if least < low:
                yield from self._outside(j, low, -1)
            if most > high:
                yield from self._outside(j, high, 1)
            if not self.program.is_integer(j):
                yield from islice(self._fractions(j, low, high), 3)

    def _outside(self, variable: int, end: int, direction: int) -> Iterator[Point]:
        far = direction * INFINITY
        for margin in (1,) if self.program.is_integer(variable) else (1, *self._margins):
            near = end + direction * margin
            if point := self._cheapest(variable, min(near, far), max(near, far)):
                yield point
                return

    def _fractions(self, variable: int, low: int, high: int) -> Iterator[Point]:
        """A point for each pair of neighbouring whole numbers between which the variable can lie."""
        finest = self._margins[-1]
        if low >= high or not self._cheapest(variable, low + finest, high - finest):
            return
        if high - low > 1:
            yield from self._fractions(variable, low, (low + high) // 2)
            yield from self._fractions(variable, (low + high) // 2, high)
        else:
            yield next(filter(None, (self._cheapest(variable, low + m, high - m) for m in self._margins)))

    @property
    def _margins(self) -> tuple[Fraction, ...]:
        return _MARGINS[:-1] if self.program.doubt else _MARGINS

    def _cheapest(self, variable: int, low: Number, high: Number) -> Point | None:
        point = self.program.minimise({variable: (low, high)})
        return point if point and (self.limit is None or point.cost <= self.limit) else None
