"""Splitting a branch by the part that one node lies in.

Two symmetries spare some of the children. Both are read off the branch as it stands, whatever led to it:

* Parts with the same limits and the same allowed nodes can change places, so only the first is tried.
* Twins with the same allowed parts can change places, so the node takes the lowest part among its twins.

They hold together: of all the images of a partition under both kinds of exchange, take one that gives the
node the lowest part. Floating point chooses the node, and decides nothing else.
"""

import math

from .arrays import Array, Graph, Guide, Scratch, kernel

_STEEPNESS = 16
"""The logarithm of a tree's size is taken to fall by this much as its bound rises from 0 to the goal."""


@kernel()
def distinct_parts(graph: Graph, allowed: Array, distinct: Array, scratch: Scratch) -> None:
    """Mark the parts that cannot change places with an earlier one."""
    k, n = allowed.shape
    checksum = scratch.queue
    for p in range(k):
        total = 0
        for v in range(n):
            total += allowed[p, v] * (v + 1)
        checksum[p], distinct[p] = total, True
        for q in range(p):
            if checksum[q] == total and graph.low[q] == graph.low[p] and graph.high[q] == graph.high[p]:
                same = True
                for v in range(n):
                    same &= allowed[p, v] == allowed[q, v]
                if same:
                    distinct[p] = False
                    break


@kernel()
def place(graph: Graph, allowed: Array, node: int, part: int) -> None:
    """Narrow a branch to its child with `node` in `part`."""
    k, n = allowed.shape
    for v in range(n):
        if graph.twin[v] == graph.twin[node] and v != node:
            same = True
            for p in range(k):
                same &= allowed[p, v] == allowed[p, node]
            for p in range(part if same else 0):
                allowed[p, v] = False
    for p in range(k):
        allowed[p, node] = p == part


@kernel(fastmath=True)
def choose(
    graph: Graph, guide: Guide, allowed: Array, share: Array, tried: Array, goal: int, scratch: Scratch
) -> int:
    """The open node whose children in the `tried` parts promise the smallest trees, or -1 if all are placed.

    It leaves in `scratch.reals` how much the fractional cut would rise if one node went wholly into one part.
    """
    k, n = share.shape
    rise = scratch.reals
    for p in range(k):
        for v in range(n):
            rise[p, v] = 0.0
    for e in range(len(graph.half)):
        a, b, apart = graph.ends[e, 0], graph.ends[e, 1], 0.0
        for p in range(k):
            apart += abs(share[p, a] - share[p, b])
        for p in range(k):
            rise[p, a] += guide.capacity[e] * max(0.0, 2.0 - 2.0 * share[p, b] - apart)
            rise[p, b] += guide.capacity[e] * max(0.0, 2.0 - 2.0 * share[p, a] - apart)
    node, least = -1, 0.0
    for v in range(n):
        if scratch.choices[v] > 1:
            decay = -_STEEPNESS * guide.gained[v] / (guide.guessed[v] * (goal + 1))
            size = -1e-12 * graph.weight[v]
            for p in range(k):
                if tried[p] and allowed[p, v]:
                    size += math.exp(decay * rise[p, v])
            if node < 0 or size < least:
                node, least = v, size
    return node


@kernel()
def learn(guide: Guide, node: int, guess: float, gain: float, closed: bool) -> None:
    """Note in the pseudocosts how much of a guessed rise came true."""
    if closed:  # The gain may have been larger.
        gain = max(gain, guess * guide.gained[node] / guide.guessed[node])
    guide.guessed[node] += guess
    guide.gained[node] += min(max(gain, 0.0), guess)
