"""Looking for good flows and prices for `bounding`, in floating point. Nothing here has to be right.

Reference: Chambolle and Pock, "A first-order primal-dual algorithm for convex problems with applications to
imaging".
"""

import numpy as np

from .arrays import Array, Graph, Guide, Scratch, kernel

FLOW_STEP = np.float32(3)
"""How far a flow moves in a step, in capacities for each unit by which the shares at its ends differ."""
_OVERSHOOT = np.float32(1.7)
_ZERO, _ONE, _TWO = np.float32(0), np.float32(1), np.float32(2)
_TINY = np.float32(1e-20)
"""Stands for a share of 0, towards which shares would decay through the slow subnormal numbers."""
_NEVER = np.float32(-1e30)


@kernel(fastmath=True)
def improve(
    graph: Graph, guide: Guide, allowed: Array, share: Array, flow: Array, price: Array, scratch: Scratch
) -> float:
    """Take a round of steps and move to their mean. Gives the relaxation's value from above, roughly.

    `share` is the fractional partition. Nodes shift their shares to the parts that charge them least, flows
    grow from larger to smaller shares, and prices follow the parts' weights.
    """
    k, n = share.shape
    lanes, m = flow.shape
    ends, capacity, mass = graph.ends, guide.capacity, guide.mass
    reals, mean_flow = scratch.reals, scratch.mean_flow
    out, ahead, mean_share = reals[:k], reals[k : 2 * k], reals[2 * k : 3 * k]
    level = reals[-1]
    for p in range(lanes):
        for v in range(n):
            out[p, v] = mean_share[p, v] = _ZERO
        for e in range(m):
            out[p, ends[e, 0]] += flow[p, e]
            out[p, ends[e, 1]] -= flow[p, e]
            mean_flow[p, e] = _ZERO
    for _ in range(guide.steps):
        _shift(guide, allowed, share, price, reals)
        for p in range(lanes):
            shares, flows, leaving, load = ahead[p], flow[p], out[p], _ZERO
            for v in range(n):
                change = max(shares[v] - level[v], _TINY) - share[p, v]
                shares[v] = share[p, v] + _TWO * change
                share[p, v] += _OVERSHOOT * change
                mean_share[p, v] += share[p, v]
                load += mass[v] * shares[v]
                leaving[v] = _ZERO
            rate = guide.price_step
            asked = price[p] + rate * load
            granted = min(max(asked, rate * graph.low[p]), rate * graph.high[p])
            price[p] += _OVERSHOOT * (asked - granted - price[p])
            for e in range(m):
                a, b, most, f = ends[e, 0], ends[e, 1], capacity[e], flows[e]
                f += _OVERSHOOT * (min(max(f + FLOW_STEP * most * (shares[a] - shares[b]), -most), most) - f)
                flows[e] = f
                leaving[a] += f
                leaving[b] -= f
            for e in range(m):
                mean_flow[p, e] += flows[e]
    value, fraction = 0.0, np.float32(1 / guide.steps)
    for p in range(lanes):
        load = _ZERO
        for v in range(n):
            share[p, v] = fraction * mean_share[p, v]
            load += mass[v] * share[p, v]
        value += abs(price[p]) * max(0.0, max(load - graph.high[p], graph.low[p] - load))
        for e in range(m):
            flow[p, e] = fraction * mean_flow[p, e]
            value += capacity[e] * abs(share[p, ends[e, 0]] - share[p, ends[e, 1]])
    if k == 2:
        price[1] = -price[0]
        for v in range(n):
            share[1, v] = _ONE - share[0, v]
    return value * k / lanes


@kernel(fastmath=True, inline="always")
def _shift(guide: Guide, allowed: Array, share: Array, price: Array, reals: Array) -> None:
    """Each node's wishes for the parts, and the level such that the wishes above it add up to 1."""
    k, n = share.shape
    mass, node_step, out, ahead = guide.mass, guide.node_step, reals[:k], reals[k : 2 * k]
    level, excess, count, top = reals[-1], reals[-2], reals[-3], reals[-4]
    if k == 2:  # The second part has the rest, and the level stays 0.
        cost = price[0]
        for v in range(n):
            wish = share[0, v] - node_step[v] * (out[0, v] + cost * mass[v])
            wish = min(wish, _ONE) if allowed[1, v] else _ONE
            ahead[0, v] = wish if allowed[0, v] else _ZERO
    else:
        for v in range(n):
            top[v] = _NEVER
        for p in range(k):
            cost = price[p]
            for v in range(n):
                wish = share[p, v] - node_step[v] * (out[p, v] + cost * mass[v])
                ahead[p, v] = wish = wish if allowed[p, v] else _NEVER
                top[v] = max(top[v], wish)
        for _ in range(2):  # Newton's method, from the last level.
            for v in range(n):
                level[v], excess[v], count[v] = min(level[v], top[v]), -_ONE, _ZERO
            for p in range(k):
                for v in range(n):
                    above = _ONE if ahead[p, v] >= level[v] else _ZERO
                    excess[v] += above * ahead[p, v]
                    count[v] += above
            for v in range(n):
                level[v] = max(excess[v] / count[v], top[v] - _ONE)
