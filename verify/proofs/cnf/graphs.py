"""Distances, walks and connectivity, for the encoders alone: no solver and no `evaluate` shares them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from heapq import heappop, heappush
from typing import TypeAlias

from ....instances.graphs.network import Network
from ....instances.numbers import Number, as_integers
from .formula import TRUE, Formula

Arcs: TypeAlias = Sequence[Sequence[tuple[int, int]]]
"""For each node, (other end, length) of its arcs."""

State: TypeAlias = tuple[int, int]
"""The length of a walk, and the node at which it ends."""


def whole_lengths(network: Network) -> tuple[Arcs, Arcs, Number]:
    """The arcs that leave and that enter each node, with whole lengths; and the unit of those lengths."""
    lengths, unit = as_integers(w for _, _, w in network.arcs)
    leaving: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
    entering: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
    for (u, v, _), w in zip(network.arcs, lengths, strict=True):
        leaving[u].append((v, w))
        entering[v].append((u, w))
    return leaving, entering, unit


def distances(formula: Formula, arcs: Arcs, source: int) -> dict[int, int]:
    """The distance of each node that the source reaches, in the order in which Dijkstra settles them."""
    found: dict[int, int] = {}
    queue = [(0, source)]
    while queue:
        length, u = heappop(queue)
        if u not in found:
            found[u] = length
            for v, w in arcs[u]:
                if v not in found:
                    heappush(queue, (length + w, v))
    formula.spend(1 + sum(len(arcs[u]) for u in found) // 8)
    return found


def close_order(formula: Formula, network: Network) -> list[int]:
    """The nodes in an order that keeps neighbours close, which shortens proofs. Any order would be sound.

    Next is the node with the most placed neighbours; then the latest placed neighbour; then the largest
    degree.
    """
    formula.spend(network.n * network.n // 16)
    pull, latest = [0] * network.n, [0] * network.n
    degree = [len(row) for row in network.neighbours]
    left = list(range(network.n))
    order: list[int] = []
    while left:
        v = max(left, key=lambda v: (pull[v], latest[v], degree[v]))
        left.remove(v)
        order.append(v)
        for u, _ in network.neighbours[v]:
            pull[u] += 1
            latest[u] = len(order)
    return order


def edges_along(order: Sequence[int], network: Network) -> list[tuple[int, int, Number]]:
    """The weighted edges, by the later of their ends in `order` and then by the earlier."""
    place = {v: position for position, v in enumerate(order)}
    return sorted(network.weighted_edges, key=lambda e: sorted((place[e[0]], place[e[1]]), reverse=True))


def walks(
    formula: Formula, starts: Iterable[State], steps: Callable[[State], Iterable[tuple[State, int]]]
) -> dict[State, int]:
    """A literal for each state, which is forced once a simple path from a start gets there.

    `steps` gives the states that follow one, each with the literal that allows the step. The only clauses are
    "a state and an allowed step imply the next state". A step is left out if it returns to a node that lies
    on every path to its state, so that short cycles do not multiply the states.
    """
    literal = dict.fromkeys(starts, TRUE)
    passed = {state: 1 << state[1] for state in literal}
    written: set[tuple[State, State, int]] = set()
    queue = sorted(literal)
    while queue:
        state = heappop(queue)
        if queue and queue[0] == state:
            continue
        for after, allowed in steps(state):
            node = 1 << after[1]
            if passed[state] & node:
                continue
            if after not in literal:
                literal[after], passed[after] = formula.variable(), -1
            if (state, after, allowed) in written:
                formula.spend(1)
            else:
                written.add((state, after, allowed))
                formula.add(-literal[state], -allowed, literal[after])
            common = passed[after] & (passed[state] | node)
            if common != passed[after]:
                passed[after] = common
                heappush(queue, after)
    return literal


def connect(
    formula: Formula,
    links: Mapping[tuple[int, int], int],
    roots: Sequence[int],
    needed: Sequence[int],
    depth: int,
) -> None:
    """Each needed node is within `depth` steps of a root, over edges whose link holds.

    There is a literal for "v is within j steps", which needs v or a linked neighbour to be within j − 1.
    """
    formula.spend(depth * len(roots))
    within = list(roots)
    for _ in range(depth):
        ways = [[literal] for literal in within]
        for (u, v), link in links.items():
            ways[u].append(formula.all_of([link, within[v]]))
            ways[v].append(formula.all_of([link, within[u]]))
        within = [formula.any_of(literals) for literals in ways]
    for wanted, reached in zip(needed, within, strict=True):
        formula.add(-wanted, reached)
