"""Give each node a point of its interval so that as many pairs as possible share one.

Some optimum has a largest group that takes every interval containing its point: a node that moves there gains
at least as many partners as it loses. The other intervals lie wholly to the left or to the right, which
gives a dynamic programme over ranges of the K points at which a maximal set of intervals meets, in O(K^3).

Gijswijt, Jost and Queyranne, "Clique partitioning of interval graphs with submodular costs on the cliques".
"""

from functools import cache
from typing import Any

import numpy as np

from ...instances.support.native import kernel, run_native

_INTERPRETED_STEPS = 3_000_000
"""Roughly the work after which loading the compiled kernel has paid off."""


class Grouper:
    """Solves one system of intervals after another, and turns to compiled code once there are many."""

    def __init__(self) -> None:
        self._steps = 0

    def most_ties(self, low: Any, high: Any) -> tuple[int, Any]:
        """The greatest number of tied pairs, and a group number for each node that attains it."""
        tops = np.sort(high)
        started = np.searchsorted(np.sort(low), tops, side="right")
        points: Any = tops[np.concatenate(([True], started[1:] > started[:-1]))]
        first, beyond = points.searchsorted(low), points.searchsorted(high, side="right")
        size = len(points) + 1
        self._steps += size**3 // 6 + 4 * len(low)
        if self._steps < _INTERPRETED_STEPS:
            group = [0] * len(low)
            tables = [[0] * size**2 for _ in range(3)]
            return _programme(first.tolist(), beyond.tolist(), size, group, *tables), np.array(group)
        groups, arrays = np.empty(len(low), np.int64), np.zeros((3, size**2), np.int64)
        return _compiled()(first, beyond, size, groups, arrays[0], arrays[1], arrays[2]), groups


def _programme(first: Any, beyond: Any, size: int, group: Any, inside: Any, best: Any, split: Any) -> int:
    """Node v may take the points first[v]..beyond[v]-1. Entry i*size+j of a table is for i..j-1."""
    for v in range(len(first)):
        inside[first[v] * size + beyond[v]] += 1
    for i in range(size - 2, -1, -1):
        row = i * size
        for j in range(i + 1, size):
            count = (
                inside[row + j] + inside[row + size + j] + inside[row + j - 1] - inside[row + size + j - 1]
            )
            inside[row + j] = count
            most = -1
            for k in range(i, j):
                right = (k + 1) * size + j
                members = count - inside[row + k] - inside[right]
                ties = members * (members - 1) // 2 + best[row + k] + best[right]
                if ties > most:
                    most = ties
                    split[row + j] = k
            best[row + j] = most
    for v in range(len(first)):
        i, j = 0, size - 1
        while not first[v] <= split[i * size + j] < beyond[v]:
            if beyond[v] <= split[i * size + j]:
                j = split[i * size + j]
            else:
                i = split[i * size + j] + 1
        group[v] = split[i * size + j]
    return best[size - 1]


@cache
def _compiled() -> Any:
    signature = "i8(i8[::1], i8[::1], i8, i8[::1], i8[::1], i8[::1], i8[::1])"
    return run_native(lambda: kernel(signature)(_programme), lambda: None)
