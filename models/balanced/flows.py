"""The compiled kernels of the search: a lower bound from flows and prices.

Give each part p a price λ[p] per unit of node weight, and a flow f[p] that puts at most half of each edge's
cost on it, in either direction. Let node v be charged ``out[p][v] + λ[p]·w[v]`` for lying in part p, where
``out`` is the flow that leaves v. In any partition, the flow that leaves all parts is at most the cut, since
a cut edge borders two parts. So every partition within the limits and the allowed places cuts at least

    Σ_v (the least charge among the parts allowed for v)  −  Σ_p max(λ[p]·low, λ[p]·high).

This holds for any such flows and prices. `improve` looks for good ones in floating point, and proves nothing.
`certify` rounds them, and computes the bound in 64-bit integers. The best flows give the bound of the linear
relaxation, which for two parts is at least the fractional flow and tree-packing bound of Delling, Fleischman,
Goldberg, Razenshteyn and Werneck, "An exact combinatorial algorithm for minimum graph bisection".

Arrays are indexed by part first. The loops are spelt out because array expressions are slow to compile.
"""

from functools import partial
from typing import Any, TypeAlias

from .. import compiled

Array: TypeAlias = Any

MOST_TOTAL_COST = 2**48
MOST_TOTAL_WEIGHT = 2**24
MOST_PARTS = 2**10
"""Within these three limits and `_MOST_CHARGE`, no sum in `certify` reaches 2**63."""
_MOST_CHARGE = 2**51
"""The most that a price times the total weight may be."""

NO_SOLUTION = 2**62
_OVERSHOOT = 1.7


kernel = partial(compiled.kernel, error_model="numpy")


@kernel(fastmath=True)
def improve(
    ends: Array,
    half: Array,
    weight: Array,
    low: int,
    high: int,
    allowed: Array,
    share: Array,
    flow: Array,
    price: Array,
    node_step: Array,
    price_step: float,
    steps: int,
    scratch: Array,
) -> float:
    """Take steps of Chambolle and Pock's primal-dual method, and estimate the relaxation's value from above.

    `share` is the fractional partition. Nodes shift their shares to the parts that charge them least, flows
    grow from larger to smaller shares, and prices follow the parts' weights.
    """
    k, n = share.shape
    lanes = 1 if k == 2 else k  # Of two parts, the flow of one is the reverse of the other's.
    out, ahead = scratch[:k], scratch[k : 2 * k]
    level, mass, count, top = scratch[-1], scratch[-2], scratch[-3], scratch[-4]
    for p in range(lanes):
        for v in range(n):
            out[p, v] = 0.0
        for e in range(len(half)):
            out[p, ends[e, 0]] += flow[p, e]
            out[p, ends[e, 1]] -= flow[p, e]
    penalty = 0.0
    for _ in range(steps):
        for v in range(n):
            top[v] = -1e30
        for p in range(k):
            lane, sign, cost = (p, 1.0, price[p]) if p < lanes else (0, -1.0, price[p])
            for v in range(n):
                wish = share[p, v] - node_step[v] * (sign * out[lane, v] + cost * weight[v])
                ahead[p, v] = wish = wish if allowed[p, v] else -1e30
                top[v] = max(top[v], wish)
        for _ in range(2):  # Newton's method for the level above which the wishes add up to 1.
            for v in range(n):
                level[v], mass[v], count[v] = min(level[v], top[v]), -1.0, 0.0
            for p in range(k):
                for v in range(n):
                    above = 1.0 if ahead[p, v] >= level[v] else 0.0
                    mass[v] += above * ahead[p, v]
                    count[v] += above
            for v in range(n):
                level[v] = max(mass[v] / count[v], top[v] - 1.0)
        penalty = 0.0
        for p in range(k):
            load = 0.0
            for v in range(n):
                change = max(ahead[p, v] - level[v], 0.0) - share[p, v]
                ahead[p, v] = share[p, v] + 2.0 * change
                share[p, v] += _OVERSHOOT * change
                load += weight[v] * ahead[p, v]
                out[p, v] = 0.0
            wish = price[p] + price_step * load
            price[p] += _OVERSHOOT * (wish - min(max(wish, price_step * low), price_step * high) - price[p])
            penalty += abs(price[p]) * max(0.0, max(load - high, low - load))
        for p in range(lanes):
            shares, flows, leaving = ahead[p], flow[p], out[p]
            for e in range(len(half)):
                u, v, most, f = ends[e, 0], ends[e, 1], float(half[e]), flows[e]
                f += _OVERSHOOT * (min(max(f + most * (shares[u] - shares[v]), -most), most) - f)
                flows[e] = f
                leaving[u] += f
                leaving[v] -= f
    cut = 0.0
    for p in range(lanes):
        for e in range(len(half)):
            cut += half[e] * abs(share[p, ends[e, 0]] - share[p, ends[e, 1]])
    return cut * k / lanes + penalty


@kernel()
def certify(
    ends: Array,
    half: Array,
    weight: Array,
    low: int,
    high: int,
    allowed: Array,
    flow: Array,
    price: Array,
    goal: int,
    charge: Array,
) -> int:
    """The exact bound for these flows and prices. Forbids each place whose charge lifts it above `goal`."""
    k, n = allowed.shape
    total, bound = 1, 0
    for v in range(n):
        total += weight[v]
    dearest = _MOST_CHARGE // total
    for p in range(k):
        rate = int(price[p]) if abs(price[p]) < dearest else 0
        bound -= max(rate * low, rate * high)
        for v in range(n):
            charge[p, v] = rate * weight[v]
    for p in range(1 if k == 2 else k):
        for e in range(len(half)):
            f = int(flow[p, e]) if abs(flow[p, e]) < half[e] else half[e] if flow[p, e] > 0 else -half[e]
            charge[p, ends[e, 0]] += f
            charge[p, ends[e, 1]] -= f
            if k == 2:
                charge[1, ends[e, 0]] -= f
                charge[1, ends[e, 1]] += f
    for v in range(n):
        least = NO_SOLUTION
        for p in range(k):
            if allowed[p, v]:
                least = min(least, charge[p, v])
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
def narrow(weight: Array, low: int, high: int, allowed: Array, choices: Array) -> bool:
    """Forbid the places that the weight limits rule out, and count those left. False if none can do."""
    k, n = allowed.shape
    changed = True
    while changed:
        changed = False
        for v in range(n):
            choices[v] = 0
            for p in range(k):
                choices[v] += allowed[p, v]
            if choices[v] == 0:
                return False
        for p in range(k):
            certain = possible = 0
            for v in range(n):
                possible += weight[v] * allowed[p, v]
                certain += weight[v] * (allowed[p, v] and choices[v] == 1)
            if certain > high or possible < low:
                return False
            for v in range(n):
                if allowed[p, v] and choices[v] > 1 and certain + weight[v] > high:
                    allowed[p, v], changed = False, True
                    choices[v] -= 1
    return True


@kernel(fastmath=True)
def rises(ends: Array, half: Array, share: Array, rise: Array) -> None:
    """How much the fractional cut would rise if a node went wholly into a part and nothing else moved."""
    k, n = share.shape
    for p in range(k):
        for v in range(n):
            rise[p, v] = 0.0
    for e in range(len(half)):
        u, v, apart = ends[e, 0], ends[e, 1], 0.0
        for p in range(k):
            apart += abs(share[p, u] - share[p, v])
        for p in range(k):
            rise[p, u] += half[e] * max(0.0, 2.0 - 2.0 * share[p, v] - apart)
            rise[p, v] += half[e] * max(0.0, 2.0 - 2.0 * share[p, u] - apart)
