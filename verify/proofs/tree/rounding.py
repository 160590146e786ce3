"""Rounding flows to few bits, so that a proof stays small. Nothing here has to be right.

A bound depends only on how much flow leaves each node. So the flows are first rounded very coarsely, and then
single edges are corrected, in ever finer steps, to bring those sums back. Most edges keep a round amount,
which packs well.
"""

import numpy as np

from ....instances.support.native import kernel
from ....models.flow_search.arrays import Array, Graph
from ....models.flow_search.bounding import certify

_SWEEPS = 2
_FIRST_LEVELS, _REFINEMENTS = (0, 3, 7, 13), 7
"""Corrections may get stuck, and the rounding then starts again on a finer grid."""


@kernel(error_model="numpy")
def coarsen(
    graph: Graph, allowed: Array, flow: Array, price: Array, goal: int, most_places: int, amounts: Array
) -> int:
    """The grain of `amounts` that close the branch, or leave it at most so many places; else 0."""
    rough, error = np.empty_like(flow), np.empty((len(flow), allowed.shape[1]))
    trial, charge = np.empty_like(allowed), np.empty(allowed.shape, np.int64)
    for level in _FIRST_LEVELS:
        grain = 1 << level
        _round(graph, flow, grain, amounts, error)
        for _ in range(_REFINEMENTS + 1):
            for p in range(len(flow)):
                _correct(graph, grain, amounts[p], error[p], rough[p])
            for p in range(len(allowed)):
                for v in range(allowed.shape[1]):
                    trial[p, v] = allowed[p, v]
            if certify(graph, trial, rough, price, goal, charge) > goal or _count(trial) <= most_places:
                return grain
            grain *= 2
            for p in range(len(flow)):
                for e in range(len(graph.half)):
                    amounts[p, e] *= 2
    return 0


@kernel(inline="always")
def _count(allowed: Array) -> int:
    places = 0
    for place in allowed.flat:
        places += place
    return places


@kernel(inline="always")
def _round(graph: Graph, flow: Array, grain: int, amounts: Array, error: Array) -> None:
    """Round each flow by itself. `error` gets how much more now leaves each node."""
    for p in range(len(flow)):
        for v in range(error.shape[1]):
            error[p, v] = 0.0
        for e in range(len(graph.half)):
            step = max(graph.half[e], 1) / grain
            wanted = flow[p, e] / step if abs(flow[p, e]) < 2.0**60 else 0.0
            amounts[p, e] = min(max(np.rint(wanted), -grain), grain)
            error[p, graph.ends[e, 0]] += (amounts[p, e] - wanted) * step
            error[p, graph.ends[e, 1]] -= (amounts[p, e] - wanted) * step


@kernel(inline="always")
def _correct(graph: Graph, grain: int, amounts: Array, error: Array, rough: Array) -> None:
    """Even out the errors at the ends of each edge in turn. `rough` gets the flows that result."""
    fraction = 1 / grain
    for _ in range(_SWEEPS):
        for e in range(len(graph.half)):
            a, b, step = graph.ends[e, 0], graph.ends[e, 1], max(graph.half[e], 1) * fraction
            gap, amount = error[b] - error[a], amounts[e]
            if ((gap > 1.2 * step) & (amount < grain)) | ((gap < -1.2 * step) & (amount > -grain)):
                change = min(max(int(np.rint(gap / (2 * step))), -grain - amount), grain - amount)
                error[a] += change * step
                error[b] -= change * step
                amounts[e] += change
    for e in range(len(graph.half)):
        rough[e] = amounts[e] * fraction * graph.half[e]
