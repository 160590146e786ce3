"""The kernels that find trees and add them to a packing.

Floating point chooses the trees and their multipliers, and any choice is valid. The sums of `Packing` are
kept in integers, which stay below 2**61.
"""

import math
from typing import NamedTuple

import numpy as np

from ...instances.support.native import kernel
from .packing import Array

_BUCKETS = 2048
_MOST_DEMAND = 2**61
_BOTTLENECK = 4.0
"""How many times as fast as the average edge of a tree its tightest edge may grow."""
_LEAST_SHARE = 0.01
"""No edge's length times cost falls below this share of the average, so each can soon matter again."""


class Graph(NamedTuple):
    """`Rows`, with a whole weight for each node and a rough cost for each edge."""

    start: Array
    head: Array
    edge: Array
    weight: Array
    cost: Array
    limit: int


class Ball(NamedTuple):
    """A tree: its nodes in `order` from the source, and each node's `parent` and the edge that leads `up`.

    The rest is work space. The queue is a list for each bucket, from `first` to `last` by `following`.
    """

    order: Array
    parent: Array
    up: Array
    distance: Array
    first: Array
    last: Array
    following: Array
    queued: Array

    @classmethod
    def empty(cls, n: int, arcs: int) -> "Ball":
        nodes = [np.zeros(n, np.uint32) for _ in range(3)]
        queue = [np.zeros(size, np.uint32) for size in (_BUCKETS, _BUCKETS, arcs + 2, arcs + 2)]
        return cls(nodes[0], nodes[1], nodes[2], np.zeros(n), *queue)


@kernel(error_model="numpy")
def _grow(graph: Graph, length: Array, source: int, radius: float, ball: Ball) -> tuple[int, int]:
    """Dijkstra with buckets, up to the ball with the least sum of weighted distances for its demand.

    A node lowers that ratio while its distance is below it. Gives the ball's size and weight.
    """
    start, head, edge, weight, _, limit = graph
    order, parent, up, distance, first, last, following, queued = ball
    for v in range(len(distance)):
        distance[v] = radius
    for bucket in range(_BUCKETS):
        first[bucket] = 0
    distance[source], queued[1], following[1], first[0], last[0] = 0.0, source, 0, 1, 1
    entries, size, total, spread, per_length = 1, 0, 0, 0.0, (_BUCKETS - 1) / radius
    for bucket in range(_BUCKETS):
        if total > limit and bucket * (total - limit) > spread * per_length:
            break
        entry = first[bucket]
        while entry > 0:
            v = queued[entry]
            here = distance[v]
            if here >= 0:
                distance[v], order[size] = -1.0, v
                size += 1
                total += weight[v]
                spread += weight[v] * here
                for arc in range(start[v], start[v + 1]):
                    u = head[arc]
                    there = here + length[edge[arc]]
                    if there < distance[u]:
                        distance[u], parent[u], up[u] = there, v, edge[arc]
                        entries += 1
                        queued[entries], following[entries] = u, 0
                        later = max(bucket, min(int(there * per_length), _BUCKETS - 1))
                        if first[later] > 0:
                            following[last[later]] = entries
                        else:
                            first[later] = entries
                        last[later] = entries
            entry = following[entry]
    return size, total


@kernel(error_model="numpy")
def route(
    graph: Graph,
    ball: Ball,
    length: Array,
    promise: Array,
    candidates: Array,
    usual: float,
    step: float,
    unit: float,
    demand: int,
    load: Array,
    carried: Array,
    record: Array,
) -> tuple[int, float]:
    """Add a tree for each row of `candidates` to `load`, and lengthen its edges by about `step`.

    length: of each edge; the sum of length times cost is kept at 1.
    promise: for each node, how short the trees from near it have lately been, against the `usual` ratio of
        length to demand. The most promising candidate is the source, and a long tree counts for less.
    unit: the cost that one unit of load stands for.
    record: if it has rows, each gets a tree's multiplier, its number of nodes, and its edges.

    Gives the new demand and the new usual ratio.
    """
    cost, order, parent, up = graph.cost, ball.order, ball.parent, ball.up
    volume = 1.0
    for tree in range(len(candidates)):
        if tree % 8 == 0:
            volume = 0.0
            for e in range(len(cost)):
                volume += length[e] * cost[e]
            for e in range(len(cost)):
                length[e] = max(length[e] / volume, _LEAST_SHARE / (len(cost) * cost[e]))
            volume = 1.0

        source = candidates[tree, 0]
        for v in candidates[tree]:
            source = v if promise[v] > promise[source] else source
        size, total = _grow(graph, length, source, 2 * usual * volume, ball)
        need = total - graph.limit
        for i in range(size):
            carried[order[i]] = graph.weight[order[i]]
        # The tree fills its edges by `squares / paid` on average, weighted by length, and at most `tightest`.
        paid = squares = tightest = 0.0
        for i in range(size - 1 if need > 0 else 0, 0, -1):
            v = order[i]
            carried[parent[v]] += carried[v]
            carried[v] = min(carried[v], min(total - carried[v], need))
            filled = carried[v] / cost[up[v]]
            paid += length[up[v]] * carried[v]
            squares += length[up[v]] * carried[v] * filled
            tightest = max(tightest, filled)

        merit = math.log(usual * volume * need / paid) if squares > 0 else -1.0
        for i in range(1 + size // 50 if squares > 0 else size):
            promise[order[i]] = (promise[order[i]] + merit) / 2
        promise[source] -= 0.02
        usual = min(usual * math.exp(-merit if merit > 1 else -0.1 * merit), 1e100)
        if not squares > 0:
            continue

        amount = step * min(paid / squares, _BOTTLENECK / tightest) * math.exp(min(5 * merit, 0.7))
        multiplier = int(min(amount / unit, (_MOST_DEMAND - demand) // need / 2))
        demand += multiplier * need
        for i in range(1, size):
            e = up[order[i]]
            load[e] += multiplier * carried[order[i]]
            x = amount * carried[order[i]] / cost[e]
            growth = length[e] * (x + x * x / 2 if x < 0.2 else math.exp(x) - 1)
            length[e] += growth
            volume += growth * cost[e]
        if len(record):
            record[tree, 0], record[tree, 1] = multiplier, size
            for i in range(1, size):
                record[tree, i + 1] = up[order[i]]
    return demand, usual
