"""Improving a partition by moving nodes, where parts may be out of their limits for a while.

Reference: Fiduccia and Mattheyses, "A linear-time heuristic for improving network partitions".
"""

from heapq import heappop, heappush

import numpy as np

from .levels import FREE, Array, Graph

_WIDTH = 8
"""The most parts that are looked at for one move, and the most queues from a part to its neighbours."""
_ANYWHERE = -1
"""Stands for a part that the node has no edge to."""
_MOST_LEAPS = 100
"""How many nodes in a pass may move to such a part."""
_HUB = 64
"""A node with i times as many edges has its moves priced again only after every i-th move."""
_MOVED = 2**62


def move_pass(graph: Graph, low: int, high: Array, part: Array, order: Array) -> tuple[int, int, int]:
    """A kernel that improves `part`, in which part p should weigh from `low` to `high[p]`.

    It moves each node at most once, always mends the most faulty part first, and goes back to the best state
    that it met. Gives the weight by which the parts then miss their limits, the cut, and the steps taken.
    """
    start, head, cost, weight, fixed = graph
    n, k = len(weight), len(high)
    width = min(k, _WIDTH)
    load, pull = np.zeros_like(high), np.zeros_like(high)
    priced, trail, origin = np.zeros_like(part), np.zeros_like(part), np.zeros_like(part)
    cut = 0
    for v in range(n):
        load[part[v]] += weight[v]
        priced[v] = -1  # Until it has an edge to another part. Later, the time at which it was last priced.
        for arc in range(start[v], start[v + 1]):
            if part[head[arc]] != part[v]:
                cut += cost[arc]
                priced[v] = 0
    cut //= 2
    # By source and target, each move as (loss, minus the time, node, target). Stale ones are skipped.
    queues: Array = [[(0, 0, 0, 0) for _ in range(0)] for _ in range(k * (width + 1))]
    touched, first, last = order, 0, n
    least_excess = least_cut = moves = kept = clock = 0
    while True:
        for index in range(first, last):
            v = touched[index]
            p, leaps, degree = part[v], moves == 0 and index < _MOST_LEAPS, start[v + 1] - start[v]
            inner = moves == 0 and priced[v] < 0 and not leaps
            if inner or priced[v] == _MOVED or fixed[v] != FREE or moves % (degree // _HUB + 1):
                continue
            clock += degree + 1
            priced[v] = clock
            for arc in range(start[v], start[v + 1]):
                pull[part[head[arc]]] += cost[arc]
            inside, pull[p] = pull[p], 0
            if leaps:
                heappush(queues[p * (width + 1) + width], (inside, -clock, v, _ANYWHERE))
            for arc in range(start[v], start[v + 1]):
                q = part[head[arc]]
                if pull[q]:
                    heappush(queues[p * (width + 1) + q % width], (inside - pull[q], -clock, v, q))
                    pull[q] = 0

        excess = worst = faulty = roomiest = 0
        for p in range(k):
            fault = load[p] - high[p] if load[p] > high[p] else low - load[p] if load[p] < low else 0
            excess += fault
            if fault > worst:
                worst, faulty = fault, p
            if high[p] - load[p] > high[roomiest] - load[roomiest]:
                roomiest = p
        if moves == 0 or excess < least_excess or (excess == least_excess and cut <= least_cut):
            least_excess, least_cut, kept = excess, cut, moves
        if moves >= kept + 12 + min(n // 8, 100 * k):
            break

        light = worst > 0 and load[faulty] < low
        routes = (k if light else 1 if worst else width) * (width + 1)
        offset = (faulty if worst else order[moves % n]) * (width + 1)
        clock += routes + k // 4
        v, target, least, newest = -1, 0, 0, 0
        for route in range(offset, offset + routes):
            queue = queues[route % len(queues)]
            while len(queue) > 0 and priced[queue[0][2]] != -queue[0][1]:
                heappop(queue)
            if len(queue) > 0:
                loss, age, u, q = queue[0]
                q = q if q != _ANYWHERE else faulty if light else roomiest
                full = load[q] + weight[u] > high[q]  # A target with room is preferred.
                rank = 2 * (loss + abs(loss) // 2 + order[u] % 2) + 1 if full else 2 * loss
                better = v < 0 or rank < least or (rank == least and age < newest)
                if better and q != part[u] and (q == faulty or not light):
                    v, target, least, newest = u, q, rank, age
        if v < 0:
            break

        for arc in range(start[v], start[v + 1]):
            q = part[head[arc]]
            cut += cost[arc] if q == part[v] else -cost[arc] if q == target else 0
        load[part[v]] -= weight[v]
        load[target] += weight[v]
        trail[moves], origin[moves], part[v], priced[v] = v, part[v], target, _MOVED
        moves += 1
        touched, first, last = head, start[v], start[v + 1]
    for undone in range(kept, moves):
        part[trail[undone]] = origin[undone]
    return least_excess, least_cut, len(head) + 4 * clock
