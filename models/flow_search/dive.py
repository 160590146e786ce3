"""The depth-first loop over branches. It is compiled as a whole, so that threads run it side by side.

Numba's cache watches only this file. After changing a kernel that it calls, touch it too.
"""

from .arrays import Array, Graph, Guide, Scratch, Stack, kernel
from .bounding import NO_SOLUTION, certain_cut, certify
from .branching import choose, distinct_parts, learn, place
from .primal_dual import improve
from .propagation import propagate

_MOST_ROUNDS = 30


@kernel()
def dive(
    graph: Graph, guide: Guide, stack: Stack, goal: int, most_visits: int, scratch: Scratch
) -> tuple[int, int, bool]:
    """Search below the stack's first row for a partition that cuts at most `goal`.

    It stops early after `most_visits` children, when the stack is full, or with such a partition in
    `scratch.rounded`. Gives the number of rows still in use, the visits, and whether there is a partition.
    """
    rows, visits, found = 1, 0, False
    while 0 < rows < len(stack.node) and visits < most_visits and not found:
        parent, row = rows - 1, rows
        part = _take_child(stack, parent)
        if part < 0:
            rows -= 1
            continue
        visits += 1
        node, allowed, share = stack.node[parent], stack.allowed[row], stack.share[row]
        if node >= 0:
            place(graph, allowed, node, part)
        bound, estimate = _bound(
            graph, guide, allowed, share, stack.flow[row], stack.price[row], goal, scratch
        )
        if node >= 0:
            learn(guide, node, stack.guess[parent, part], estimate - stack.estimate[parent], bound > goal)
        if bound > goal:
            continue
        pending = stack.pending[row]
        distinct_parts(graph, allowed, pending, scratch)
        node = choose(graph, guide, allowed, share, pending, goal, scratch)
        if node >= 0:
            stack.node[row], stack.estimate[row] = node, estimate
            stack.bound[row] = max(bound, stack.bound[parent])
            for p in range(len(pending)):
                pending[p] &= allowed[p, node]
                stack.guess[row, p] = scratch.reals[p, node]
            rows += 1
        _round(allowed, share, scratch.rounded)
        found = certain_cut(graph, scratch.rounded) <= goal and propagate(graph, scratch.rounded, scratch)
    return rows, visits, found


@kernel(inline="always")
def _take_child(stack: Stack, row: int) -> int:
    """Take the pending part of largest share, and copy the branch to the next row. -1 if none is left."""
    k, n = stack.allowed[row].shape
    node, part = stack.node[row], -1
    for p in range(k):
        if stack.pending[row, p] and (part < 0 or stack.share[row, p, node] > stack.share[row, part, node]):
            part = p
    if part >= 0:
        stack.pending[row, part] = False
        for p in range(k):
            stack.price[row + 1, p] = stack.price[row, p]
            for v in range(n):
                stack.allowed[row + 1, p, v] = stack.allowed[row, p, v]
                stack.share[row + 1, p, v] = stack.share[row, p, v]
        for p in range(stack.flow.shape[1]):
            for e in range(stack.flow.shape[2]):
                stack.flow[row + 1, p, e] = stack.flow[row, p, e]
    return part


@kernel(inline="always")
def _bound(
    graph: Graph,
    guide: Guide,
    allowed: Array,
    share: Array,
    flow: Array,
    price: Array,
    goal: int,
    scratch: Scratch,
) -> tuple[int, float]:
    """A bound on the branch, and the relaxation's value, roughly. Places are forbidden on the way.

    The flows are improved until the bound passes `goal`, or there is little hope that it will.
    """
    if not propagate(graph, allowed, scratch):
        return NO_SOLUTION, float(goal)
    bound, above = 0, 0.0
    for _ in range(_MOST_ROUNDS):
        above = improve(graph, guide, allowed, share, flow, price, scratch)
        bound = max(bound, certify(graph, allowed, flow, price, goal, scratch.charge))
        if bound > goal:
            return bound, float(goal)
        if above - bound < 3 * (goal - above):
            break
    if not propagate(graph, allowed, scratch) or (bound > 0.99 * goal and certain_cut(graph, allowed) > goal):
        return NO_SOLUTION, float(goal)
    return bound, (above + bound) / 2


@kernel(inline="always")
def _round(allowed: Array, share: Array, rounded: Array) -> None:
    """Place each node in the allowed part where its share is largest."""
    k, n = allowed.shape
    for v in range(n):
        part = -1
        for p in range(k):
            rounded[p, v] = False
            if allowed[p, v] and (part < 0 or share[p, v] > share[part, v]):
                part = p
        rounded[part, v] = True
