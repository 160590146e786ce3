"""The cactus DP on graphs that are a few edges away from a cactus, as many real networks are."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import networkx

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import Number
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from .dynamic import cactus_dp

nx: Any = networkx

MOST_CHORDS = 10
"""The most edges that the blocks may have beyond one cycle each."""
MOST_CACTI = 1500
MOST_NODES = 300_000
"""In all cacti together."""


class _Minor(NamedTuple):
    """What is left after contractions and deletions, and the position in it of each original node."""

    network: Network
    place: Sequence[int]


def branching_dp(problem: ConnectedPartition) -> Partition | None:
    """An optimal partition of a graph with few edges on two cycles, or None if there is no valid one.

    Such an edge is either inside a part, and can be contracted, or cut, and can be deleted. Branching until
    no such edge is left gives cacti. Each partition of one of them is a valid partition of the graph, and an
    optimal partition of the graph survives in one. The time is that of `cactus_dp` for each cactus, and their
    number is exponential in the chords. Parts are weighed by their nodes, and there is no capacity.

    >>> import networkx as nx
    >>> problem = ConnectedPartition(nx.ladder_graph(4), upper=4)
    >>> problem.evaluate(branching_dp(problem)).value
    2
    """
    if problem.weigh != "nodes" or problem.capacity is not None:
        raise NotApplicable("branching-dp takes no capacity, and weighs parts by their nodes")
    network = problem.network
    if (chords := sum(excess for excess, _ in _chorded_blocks(network))) > MOST_CHORDS:
        raise NotApplicable(f"the graph has {chords} chords, and branching-dp takes at most {MOST_CHORDS}")
    most = max(1, min(MOST_CACTI, MOST_NODES // network.n))
    cacti = list(islice(_cacti(network, problem.upper), most + 1))
    if len(cacti) > most:
        raise NotApplicable(f"branching-dp would have more than {most} cacti to solve")
    options: dict[str, Any] = {**problem.options, "node_size": network.node_sizes and "size"}
    best, value = None, 0
    for minor in cacti:
        found = cactus_dp(ConnectedPartition(minor.network, **options))
        if found is not None:
            part_of, _ = found.locate(minor.network)
            partition = Partition.of(network, (part_of[v] for v in minor.place))
            score = problem.evaluate(partition).value or 0
            if best is None or problem.better(score, value):
                best, value = partition, score
            if problem.parts is not None and problem.objective.endswith("parts"):
                break
    return best


def _cacti(network: Network, upper: Number | None) -> Iterator[_Minor]:
    pending = [_Minor(network, range(network.n))]
    while pending:
        checkpoint()
        minor = pending.pop()
        graph = minor.network
        block = next((edges for _, edges in _chorded_blocks(graph)), None)
        if block is None:
            yield minor
            continue
        # An edge between two nodes of high degree ends the branching soonest.
        degree = Counter(v for edge in block for v in edge)
        u, v = sorted(max(block, key=lambda edge: sorted(degree[end] for end in edge)))
        if upper is None or graph.node_weights[u] + graph.node_weights[v] <= upper:
            pending.append(_without(minor, u, v, contract=True))
        pending.append(_without(minor, u, v, contract=False))


def _chorded_blocks(network: Network) -> Iterator[tuple[int, list[tuple[int, int]]]]:
    """The blocks that have more edges than nodes: how many more, and the edges."""
    for edges in nx.biconnected_component_edges(nx.Graph(list(network.edges))):
        if (excess := len(edges) - len({v for edge in edges for v in edge})) > 0:
            yield excess, edges


def _without(minor: _Minor, u: int, v: int, *, contract: bool) -> _Minor:
    """The minor with its edge uv, where u < v, contracted or deleted."""
    graph = minor.network
    moved = [u if x == v else x - (x > v) for x in range(graph.n)] if contract else range(graph.n)
    n = graph.n - contract

    def gathered(numbers: Sequence[Number]) -> tuple[Number, ...]:
        sums: list[Number] = [0] * n
        for x, number in zip(moved, numbers, strict=True):
            sums[x] += number
        return tuple(sums)

    costs: dict[tuple[int, int], Number] = {}
    for a, b, cost in graph.weighted_edges:
        if (a, b) != (u, v):
            edge = min(moved[a], moved[b]), max(moved[a], moved[b])
            costs[edge] = costs.get(edge, 0) + cost
    edges = tuple(sorted(costs))
    sizes = None if graph.node_sizes is None else gathered(graph.node_sizes)
    smaller = Network(
        tuple(range(n)),
        edges,
        gathered(graph.node_weights),
        tuple(map(costs.__getitem__, edges)),
        node_sizes=sizes,
    )
    return _Minor(smaller, [moved[x] for x in minor.place])
