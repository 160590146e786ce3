"""TSPLIB's distance functions. All but GEO, which is defined in floating point, are computed in integers."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from ...numbers import Number

Points: TypeAlias = Sequence[tuple[Number, ...]]
Distance: TypeAlias = Callable[[int, int], int]


def _on_grid(rule: Callable[[list[int], int], int], points: Points) -> Distance:
    """Apply `rule` to the differences along the axes, which are whole multiples of 1/`scale`."""
    scale = math.lcm(*(x.denominator for point in points for x in point))
    grid = [[int(x * scale) for x in point] for point in points]
    return lambda i, j: rule([abs(a - b) for a, b in zip(grid[i], grid[j], strict=True)], scale)


def _nearest(length: int, scale: int) -> int:
    return (2 * length + scale) // (2 * scale)


def _root_up(square: int, divisor: int) -> int:
    """The square root of `square`/`divisor`, rounded up."""
    return math.isqrt((square - 1) // divisor) + 1 if square else 0


def _euclidean(steps: list[int], scale: int) -> int:
    return (math.isqrt(4 * sum([d * d for d in steps])) + scale) // (2 * scale)


def _ceiling(steps: list[int], scale: int) -> int:
    return _root_up(sum([d * d for d in steps]), scale * scale)


def _pseudo_euclidean(steps: list[int], scale: int) -> int:
    return _root_up(sum([d * d for d in steps]), 10 * scale * scale)


def _manhattan(steps: list[int], scale: int) -> int:
    return _nearest(sum(steps), scale)


def _maximum(steps: list[int], scale: int) -> int:
    return _nearest(max(steps), scale)


def _geographic(points: Points) -> Distance:
    """Kilometres between points in DDD.MM, with TSPLIB's own values of pi and the earth's radius."""
    angles = [[3.141592 * float(int(x) + (x - int(x)) * 5 / 3) / 180 for x in point] for point in points]

    def distance(i: int, j: int) -> int:
        (lat1, lon1), (lat2, lon2) = angles[i], angles[j]
        q1, q2, q3 = math.cos(lon1 - lon2), math.cos(lat1 - lat2), math.cos(lat1 + lat2)
        cosine = ((1 + q1) * q2 - (1 - q1) * q3) / 2
        return int(6378.388 * math.acos(max(-1.0, min(1.0, cosine))) + 1)

    return distance


METRICS: dict[str, Callable[[Points], Distance]] = {
    "EUC_2D": partial(_on_grid, _euclidean),
    "EUC_3D": partial(_on_grid, _euclidean),
    "MAN_2D": partial(_on_grid, _manhattan),
    "MAN_3D": partial(_on_grid, _manhattan),
    "MAX_2D": partial(_on_grid, _maximum),
    "MAX_3D": partial(_on_grid, _maximum),
    "CEIL_2D": partial(_on_grid, _ceiling),
    "ATT": partial(_on_grid, _pseudo_euclidean),
    "GEO": _geographic,
}
