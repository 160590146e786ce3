"""Median paths as CNF.

Variables say which nodes and edges are on the path. An edge that is on it has both ends on it, no node has
more than two such edges, and these edges connect all its nodes to one of them, the root. That makes a path or
a cycle, and a cycle has the nodes, and so the value, of a path. Fixed ends are on it and have one edge each,
or none if they are the same node, which rules the cycle out. It shortens proofs to add that every node of the
path has two edges, except for at most two loose ones.

Symmetry: the root is the first fixed end, or else the first node of the path in a fixed order. Every path has
one.

A node is at least d away from the path if no node nearer than d is on it. A node of positive weight must
reach the path, and the weights times the distances add up to less than the value to beat.
"""

from itertools import groupby

from ....instances.numbers import Number
from ....instances.problems.median_path import MedianPath
from .formula import FALSE, TRUE, Formula
from .graphs import Arcs, close_order, connect, distances, whole_lengths
from .sums import Ladder, Term, at_least, at_most, ladders_at_most, ones


def encode(formula: Formula, problem: MedianPath, value: Number | None) -> None:
    network = problem.network
    order = close_order(formula, network)
    on = _path(formula, problem, order)
    arcs, _, unit = whole_lengths(network)
    weights = network.node_weights
    costs = [_cost(formula, arcs, on, v, weights[v] * unit, value) for v in order if weights[v] > 0]
    if value is not None:
        ladders_at_most(formula, costs, value, strict=True)


def _path(formula: Formula, problem: MedianPath, order: list[int]) -> list[int]:
    """A simple path. Gives the literal of each node for being on it."""
    network = problem.network
    ends = [network.index[label] for label in problem.ends or ()]
    on = [TRUE if v in ends else formula.variable() for v in range(network.n)]
    links = {edge: formula.variable() for edge in network.edges}
    at: list[list[int]] = [[] for _ in on]
    for edge, link in links.items():
        for v in edge:
            formula.add(-link, on[v])
            at[v].append(link)
    loose = [(TRUE if v in ends else FALSE) if ends else formula.variable() for v in range(network.n)]
    at_most(formula, ones(loose[v] for v in order), 2)
    for v in order:
        at_most(formula, ones(at[v]), 2 - ends.count(v))
        at_least(formula, ones(at[v]), 2, when=formula.all_of([on[v], -loose[v]]))
    roots, earlier = [FALSE] * network.n, FALSE
    for v in ends[:1] or order:
        roots[v] = formula.all_of([on[v], -earlier])
        earlier = formula.any_of([on[v], earlier])
    formula.add(earlier)
    connect(formula, links, roots, on, network.n - 1)
    return on


def _cost(
    formula: Formula, arcs: Arcs, on: list[int], v: int, weight: Number, value: Number | None
) -> Ladder:
    """The weight of v times its distance from the path, which must be finite and, alone, below the value."""
    ladder: list[Term] = []
    none_nearer = TRUE
    for length, ring in groupby(distances(formula, arcs, v).items(), key=lambda item: item[1]):
        if value is not None and weight * length >= value:
            break
        ladder.append((weight * length, none_nearer))
        none_nearer = formula.all_of([none_nearer, *(-on[u] for u, _ in ring)])
    formula.add(-none_nearer)
    return ladder


ENCODINGS = {1: encode}
