"""A branch and bound for the connected sets of a given weight whose border is short.

It puts one neighbour of the set after another in or out, the heaviest first. Two bounds cut it short.

* Flow. The border is at least the maximum flow from the nodes that are in to those that are out.
* Packing. The border is that flow plus the residual capacity of the arcs that leave the set. Grow disjoint
  trees in the residual graph towards the nodes that are out. Taking any node of a tree cuts one of its arcs,
  so the border left to spend buys only so many trees, and they must make up the missing weight.

The functions run as they are on lists, and compiled on arrays. Totals must stay within 2**30.

Reference: Delling, Fleischman, Goldberg, Razenshteyn and Werneck, "An exact combinatorial algorithm for
minimum graph bisection".
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from ...instances.support.native import kernel

FREE, IN, OUT, ABSENT = range(4)
PAUSED, FOUND, FINISHED = range(3)
DEPTH, SIZE, STEPS, RETREAT = range(4)
ONE = 2**12
"""The denominator of a rate."""


class Arcs(NamedTuple):
    """The arcs of node v are first[v] to first[v + 1]; `twin` is the opposite arc."""

    first: Any
    head: Any
    twin: Any
    weight: Any


class State(NamedTuple):
    """Where a search stands, so that it can go on after a pause.

    registers: DEPTH, the length of `trail`; SIZE, that of `members`; the STEPS left; whether to RETREAT next.
    trail: the nodes decided so far, in order. `members` are those that are in.
    residual, flow: a row of capacities, and the flow's value, for each size of the set.
    via, tree: for each node, its arc towards the nodes that are out, or -1, and its tree.
    mass, price: for each tree, its weight and its least residual capacity.
    """

    registers: Any
    side: Any
    trail: Any
    members: Any
    residual: Any
    flow: Any
    queue: Any
    via: Any
    tree: Any
    mass: Any
    price: Any


def advance(
    graph: Arcs, state: State, lower: int, upper: int, border: int, rate: int, grace: int, anchored: int
) -> int:
    """Go on until a set is FOUND in `members`, the search is FINISHED, or its steps are used up.

    A set weighs at most `upper`. With `grace` added it weighs at least `lower`, and at least `rate` times its
    border. With `anchored`, the first node chosen is never put out.
    """
    registers, side, trail, arcs = state.registers, state.side, state.trail, len(graph.head)
    depth, size, retreat, ending = registers[DEPTH], registers[SIZE], registers[RETREAT], PAUSED
    while registers[STEPS] > 0 and ending == PAUSED:
        if retreat:
            while depth > 0 and side[trail[depth - 1]] == OUT:
                depth -= 1
                side[trail[depth]] = FREE
            if depth <= anchored:
                return FINISHED
            side[trail[depth - 1]] = OUT
            size -= 1
        registers[STEPS] -= 1
        retreat, held = 1, 0
        for i in range(size):
            held += graph.weight[state.members[i]]
        trees = _saturate(graph, state, size, border) if held <= upper else -1
        if trees < 0:
            continue
        missing = max(lower, (state.flow[size] * rate + ONE - 1) // ONE) - grace - held
        if not _affordable(graph, state, trees, missing, border - state.flow[size]):
            continue
        chosen = _heaviest_candidate(graph, state, size)
        if chosen >= 0:
            for a in range(size * arcs, (size + 1) * arcs):
                state.residual[a + arcs] = state.residual[a]
            state.flow[size + 1] = state.flow[size]
            side[chosen], trail[depth], state.members[size] = IN, chosen, chosen
            depth, size, retreat = depth + 1, size + 1, 0
        elif size > 0 and missing <= 0:
            ending = FOUND
    registers[DEPTH], registers[SIZE], registers[RETREAT] = depth, size, retreat
    return ending


def _saturate(graph: Arcs, state: State, size: int, border: int) -> int:
    """Raise the flow to its maximum. Gives the number of trees, or -1 if the flow exceeds `border`."""
    row = size * len(graph.head)
    while state.flow[size] <= border:
        reached, trees = _grow_trees(graph, state, row)
        if reached < 0:
            return trees
        state.flow[size] += _augment(graph, state, row, reached)
    return -1


def _grow_trees(graph: Arcs, state: State, row: int) -> tuple[int, int]:
    """Search the residual graph backwards from the nodes that are out. Gives a node that is in, as soon as
    one is reached, or else -1; and the number of trees."""
    side, queue, via, tree, residual = state.side, state.queue, state.via, state.tree, state.residual
    at, end, trees = 0, 0, 0
    for v in range(len(graph.weight)):
        via[v] = -1
        if side[v] == OUT:
            queue[end] = v
            end += 1
    while at < end:
        v = queue[at]
        at += 1
        for a in range(graph.first[v], graph.first[v + 1]):
            u = graph.head[a]
            if side[u] > IN or via[u] >= 0 or residual[row + graph.twin[a]] == 0:
                continue
            via[u] = graph.twin[a]
            if side[u] == IN:
                return u, trees
            room = residual[row + via[u]]
            if side[v] == OUT:
                tree[u], state.mass[trees], state.price[trees] = trees, 0, room
                trees += 1
            else:
                tree[u] = tree[v]
            state.mass[tree[u]] += graph.weight[u]
            if room < state.price[tree[u]]:
                state.price[tree[u]] = room
            queue[end] = u
            end += 1
    return -1, trees


def _augment(graph: Arcs, state: State, row: int, start: int) -> int:
    push, v = state.residual[row + state.via[start]], start
    while state.side[v] != OUT:
        if state.residual[row + state.via[v]] < push:
            push = state.residual[row + state.via[v]]
        v = graph.head[state.via[v]]
    v = start
    while state.side[v] != OUT:
        state.residual[row + state.via[v]] -= push
        state.residual[row + graph.twin[state.via[v]]] += push
        v = graph.head[state.via[v]]
    return push


def _affordable(graph: Arcs, state: State, trees: int, missing: int, slack: int) -> bool:
    """Whether `missing` can be made up of the nodes in no tree and a fractional knapsack of trees."""
    mass, price, left = state.mass, state.price, slack
    for v in range(len(graph.weight)):
        if state.side[v] == FREE and state.via[v] < 0:
            missing -= graph.weight[v]
    while missing > 0 and left > 0:
        top = -1
        for t in range(trees):
            if price[t] <= slack and (top < 0 or mass[t] * price[top] > mass[top] * price[t]):
                top = t
        if top < 0:
            break
        missing -= mass[top] if price[top] <= left else mass[top] * left // price[top]
        left -= price[top]
        price[top] = slack + 1
    return missing <= 0


def _heaviest_candidate(graph: Arcs, state: State, size: int) -> int:
    """The heaviest undecided neighbour of the set, or of all nodes while it is empty; -1 if there is none."""
    side, weight, chosen = state.side, graph.weight, -1
    for v in range(len(weight) if size == 0 else 0):
        if side[v] == FREE and (chosen < 0 or weight[v] > weight[chosen]):
            chosen = v
    for i in range(size):
        for a in range(graph.first[state.members[i]], graph.first[state.members[i] + 1]):
            v = graph.head[a]
            if side[v] == FREE and (chosen < 0 or weight[v] > weight[chosen]):
                chosen = v
    return chosen


@cache
def compiled() -> Callable[..., int]:
    """`advance` for arrays of int64. It allocates nothing, so it does without Numba's reference counting."""
    numba: Any = import_module("numba")
    extending: Any = import_module("numba.extending")
    for helper in (_saturate, _grow_trees, _augment, _affordable, _heaviest_candidate):
        extending.register_jitable(_nrt=False)(helper)
    graph, state = (numba.types.NamedUniTuple(numba.int64[::1], len(t._fields), t) for t in (Arcs, State))
    signature = numba.int64(graph, state, *[numba.int64] * 6)
    return kernel(signature, _nrt=False)(advance)
