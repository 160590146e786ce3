"""The outline of a simple polygon, in exact coordinates."""

import math
import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any, TypeAlias

from ..errors import InputError
from ..numbers import Number, as_integers, simplest
from ..support.extras import optional

Point: TypeAlias = tuple[Number, Number]
Outline: TypeAlias = tuple[Point, ...]
"""The corners in order. The first is not repeated at the end."""

_LARGEST = 10**150
"""Between this size and its inverse, a polygon's area fits in a float."""


def require_shapely() -> Any:
    return optional("shapely", "geo", "cutting a polygon")


def sides(outline: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    return zip(outline, [*outline[1:], *outline[:1]], strict=True)


def area_of(outline: Sequence[Point]) -> Number:
    """The exact area, which is negative if the corners run clockwise.

    >>> area_of([(0, 0), (3, 0), (0, 1)])
    Fraction(3, 2)
    """
    scale = math.lcm(*{c.denominator for point in outline for c in point})
    whole = [(x.numerator * scale // x.denominator, y.numerator * scale // y.denominator) for x, y in outline]
    return simplest(Fraction(sum(x * v - u * y for (x, y), (u, v) in sides(whole)), 2 * scale**2))


def coordinates(outline: Sequence[Point]) -> list[list[float]]:
    """The corners as JSON numbers. A fraction becomes the nearest float."""
    return [[int(c) if c.denominator == 1 and abs(c) < 2**53 else float(c) for c in p] for p in outline]


def place(point: Point) -> str:
    return "({}, {})".format(*coordinates([point])[0])


def simple_outline(points: Sequence[Point]) -> Outline:
    """The points without immediate repeats and counterclockwise, if they bound a simple polygon.

    >>> simple_outline([(0, 0), (2, 2), (2, 0), (0, 2)])
    Traceback (most recent call last):
    optiproof.instances.errors.InputError: the outline crosses or touches itself at (1, 1)
    """
    shapely = require_shapely()
    corners = [p for p, following in sides(points) if p != following]
    if len(set(corners)) < 3:
        raise InputError(f"a polygon needs 3 distinct corners, but there are {len(set(points))}")
    x0, y0 = corners[0]
    # Whole numbers stay exact as floats, so a corner that lies on another side is seen to.
    whole, unit = as_integers(c for x, y in corners for c in (x - x0, y - y0))
    extent = max(map(abs, whole))
    if max(abs(x0), abs(y0), extent * unit, 1 / Fraction(extent * unit)) > _LARGEST:
        raise InputError("the polygon is larger than 1e150 or smaller than 1e-150: scale its coordinates")
    shrink = 2 ** max(0, extent.bit_length() - 60)
    scaled = [(x / shrink, y / shrink) for x, y in zip(whole[::2], whole[1::2], strict=True)]
    reason = shapely.is_valid_reason(shapely.Polygon(scaled))
    if fault := re.search(r"\[(\S+) (\S+)\]", reason):
        x, y = (Fraction(c) * shrink * unit for c in fault.groups())
        raise InputError(f"the outline crosses or touches itself at {place((x0 + x, y0 + y))}")
    return tuple(corners if area_of(corners) > 0 else [corners[0], *corners[:0:-1]])


def distance(a: Point, b: Point) -> float:
    return math.hypot(a[0] - b[0], a[1] - b[1])


def perimeter_of(outline: Sequence[Point]) -> float:
    return sum(distance(a, b) for a, b in sides(outline))
