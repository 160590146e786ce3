"""Joining two large tables of the interval DP with NumPy, where cut edges are priced.

Nearly all sums are dominated, and most of those by a single other sum: one of the same count that costs no
more, starts no higher, and reaches as far towards the lower bound. Only the rest become tuples.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ...instances.support.clock import checkpoint
from .task import Task

_BATCH = 200_000
_RANGE = 2**62

_Run = tuple[int, int, int, int]


def cheapest_sums(task: Task, first: Sequence[_Run], second: Sequence[_Run]) -> list[_Run] | None:
    """The sums that no single other one dominates, and a few more; None if they do not fit in 64 bits."""
    parts = len(task.weights) if task.parts is None else task.parts
    lowest = sum(min([0, *(run[1] for run in table)]) for table in (first, second))
    scores = 1 + sum(max([0, *(run[1] for run in table)]) for table in (first, second)) - lowest
    if max((parts + 1) * (task.lower + 1) * (task.upper + 1) * scores, task.total) >= _RANGE:
        return None
    np: Any = import_module("numpy")
    left, right = (np.array(table, dtype=np.int64).reshape(-1, 4).T for table in (first, second))
    kept: list[_Run] = []
    for start in range(0, len(first), step := 1 + _BATCH // (len(second) or 1)):
        checkpoint()
        sums = (left[:, start : start + step, None] + right[:, None, :]).reshape(4, -1)
        sums = sums[:, (sums[0] <= parts) & (sums[2] <= task.upper)]
        count, score, low, high = sums[0], sums[1] - lowest, sums[2], sums[3]
        group = count * (task.lower + 1) + np.minimum(high, task.lower)
        order = np.argsort((group * (task.upper + 1) + low) * scores + score)
        # Each group lies wholly below the one before, so one running minimum serves them all.
        record = np.minimum.accumulate((score - group * scores)[order])
        kept += zip(*sums[:, order[np.diff(record, prepend=scores) < 0]].tolist(), strict=True)
    return kept
