"""`Lanes`' search, compiled, with a bit of one machine word for each of 64 cells.

A key is distance·2^b + node, held in two limbs of `LIMB` bits, so that 17-digit lengths stay exact. The queue
is a sorted array: it is short, new keys belong near its end, and equal keys must be merged.
"""

from importlib import import_module
from typing import Any

import numpy as np

from ...instances.support.native import kernel

numba: Any = import_module("numba")

LIMB = 62


@kernel()
def sweep(first: Any, arcs: Any, serves: Any, cells: Any, probes: Any, sources: Any, costs: Any) -> None:
    """Add the queries from a range of sources to `costs`, whose rows are worst, total and own.

    The arcs that leave u are ``arcs[first[u]:first[u + 1]]``, as (head, high limb, low limb) of length·2^b.
    ``serves[a, t]``: arc a starts a shortest path to t. ``cells[c, v]``: cell c holds v.
    """
    n, m = cells.shape[1], len(arcs)
    node_bits = 1
    while node_bits < n - 1:
        node_bits += node_bits + 1
    inside, flagged, unsettled = np.empty(n, np.int64), np.empty(m, np.int64), np.empty(n, np.int64)
    high, low, waiting = (
        np.empty(64 * m + 1, np.int64),
        np.empty(64 * m + 1, np.int64),
        np.empty(64 * m + 1, np.int64),
    )
    settled, worst, into = np.empty(64, np.int64), np.empty(64, np.int64), np.empty(64 * n, np.int64)
    for base in range(0, len(cells), 64):
        width = min(64, len(cells) - base)
        wanted = 0
        for v in range(n):
            inside[v] = 0
            for lane in range(64):
                into[64 * v + lane] = worst[lane] = 0
            for lane in range(width):
                inside[v] |= np.int64(cells[base + lane, v]) << lane
            wanted += inside[v] != 0
        for a in range(m):
            lanes = 0
            for t in range(n):
                lanes |= inside[t] * serves[a, t]
            flagged[a] = lanes
        for source in range(sources[0], sources[1]):
            for v in range(n):
                unsettled[v] = -1
            for lane in range(64):
                settled[lane] = 0
            high[0], low[0], waiting[0] = 0, source, -1
            front, back, left = 0, 1, wanted
            while front < back and left:
                key_high, key_low = high[front], low[front]
                u = key_low & node_bits
                lanes = waiting[front] & unsettled[u]
                front += 1
                if not lanes:
                    continue
                unsettled[u] ^= lanes
                for lane in range(64):
                    settled[lane] += lanes >> lane & 1
                if lanes & inside[u]:
                    _arrive(lanes & inside[u], u, settled, worst, into)
                    left -= not unsettled[u] & inside[u]
                for a in range(first[u], first[u + 1]):
                    onward = lanes & flagged[a] & unsettled[arcs[a, 0]]
                    if onward:
                        step = key_low - u + arcs[a, 2] + arcs[a, 0]
                        upper, lower = key_high + arcs[a, 1] + (step >> LIMB), step & (1 << LIMB) - 1
                        back = _enqueue(high, low, waiting, front, back, upper, lower, onward)
            for t in range(n):
                if unsettled[t] & inside[t]:
                    _arrive(unsettled[t] & inside[t], t, settled, worst, into)
        for lane in range(width):
            costs[0, base + lane] = max(costs[0, base + lane], worst[lane])
            for t in range(n):
                costs[1, base + lane] += into[64 * t + lane]
            if len(probes):
                costs[2, base + lane] += into[64 * probes[base + lane] + lane]


@numba.njit(inline="always")
def _arrive(lanes: int, target: int, settled: Any, worst: Any, into: Any) -> None:
    """In these lanes, the query to the target ends here."""
    for lane in range(64):
        size = settled[lane] & -(lanes >> lane & 1)
        into[np.uint64(64 * target + lane)] += size
        worst[lane] = max(worst[lane], size)


@numba.njit(inline="always")
def _enqueue(
    high: Any, low: Any, waiting: Any, front: int, back: int, upper: int, lower: int, lanes: int
) -> int:
    """Put the lanes under a key, and give the new end of the queue."""
    at = back
    while at > front and (high[at - 1] > upper or (high[at - 1] == upper and low[at - 1] > lower)):
        at -= 1
    if at > front and high[at - 1] == upper and low[at - 1] == lower:
        waiting[at - 1] |= lanes
        return back
    for i in range(back, at, -1):
        high[i], low[i], waiting[i] = high[i - 1], low[i - 1], waiting[i - 1]
    high[at], low[at], waiting[at] = upper, lower, lanes
    return back + 1
