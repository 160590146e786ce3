"""A lower bound from flows and prices, in exact integers.

Give each part p a price λ[p] per unit of node weight, and a flow f[p] that puts at most half of each edge's
cost on it, in either direction. Let node v be charged ``out[p][v] + λ[p]·w[v]`` for lying in part p, where
``out`` is the flow that leaves v. In any partition, the flow that leaves all parts is at most the cut, since
a cut edge borders two parts. So every partition within the limits and the allowed places cuts at least

    Σ_v (the least charge among the parts allowed for v)  −  Σ_p max(λ[p]·low[p], λ[p]·high[p]).

This holds for any such flows and prices. The best ones give the bound of the linear relaxation, which for two
parts is at least the fractional flow and tree-packing bound of Delling, Fleischman, Goldberg, Razenshteyn and
Werneck, "An exact combinatorial algorithm for minimum graph bisection".
"""

from .arrays import Array, Graph, kernel

MOST_TOTAL_COST = 2**48
MOST_TOTAL_WEIGHT = 2**24
"""Within these two limits, `MOST_PARTS` and `_MOST_CHARGE`, no sum in `certify` reaches 2**63."""
_MOST_CHARGE = 2**51
"""The most that a price times the total weight may be."""

NO_SOLUTION = 2**62


@kernel()
def certify(graph: Graph, allowed: Array, flow: Array, price: Array, goal: int, charge: Array) -> int:
    """The bound for these flows and prices, once rounded. Forbids each place that lifts it above `goal`."""
    k, n = allowed.shape
    ends, half, weight = graph.ends, graph.half, graph.weight
    total, bound = 1, 0
    for v in range(n):
        total += weight[v]
    dearest = _MOST_CHARGE // total
    for p in range(k):
        for v in range(n):
            charge[p, v] = -charge[0, v] if k == 2 and p == 1 else 0
        for e in range(0 if k == 2 and p == 1 else len(half)):
            f = int(flow[p, e]) if abs(flow[p, e]) < MOST_TOTAL_COST else 0
            f = min(max(f, -half[e]), half[e])
            charge[p, ends[e, 0]] += f
            charge[p, ends[e, 1]] -= f
    for p in range(k):
        rate = int(price[p]) if abs(price[p]) < dearest else 0
        bound -= max(rate * graph.low[p], rate * graph.high[p])
        for v in range(n):
            charge[p, v] += rate * weight[v]
    for v in range(n):
        least = NO_SOLUTION
        for p in range(k):
            least = min(least, charge[p, v] if allowed[p, v] else NO_SOLUTION)
        if least == NO_SOLUTION:
            return NO_SOLUTION
        bound += least
        for p in range(k):
            charge[p, v] -= least
    if bound <= goal:
        for p in range(k):
            for v in range(n):
                allowed[p, v] &= bound + charge[p, v] <= goal
    return bound


@kernel()
def certain_cut(graph: Graph, allowed: Array) -> int:
    """The cost of the edges whose ends have no part in common. It is the bound of flows that fill those."""
    cut = 0
    for e in range(len(graph.half)):
        together = False
        for p in range(len(allowed)):
            together |= allowed[p, graph.ends[e, 0]] & allowed[p, graph.ends[e, 1]]
        cut += 0 if together else 2 * graph.half[e]
    return cut
