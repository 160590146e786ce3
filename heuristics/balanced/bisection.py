"""Recursive bisection by the Kernighan-Lin heuristic of networkx."""

import random
from typing import Any, cast

import networkx as nx

from ...instances.numbers import as_integers
from ...instances.problems.balanced import BalancedPartition, require_uniform
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint

_PASSES = 10


def kernighan_lin(problem: BalancedPartition, *, seed: int = 0) -> Partition:
    """k parts whose numbers of nodes differ by at most 1. No bound on the cut.

    It swaps nodes in pairs and ignores epsilon and node weights, so with uneven node weights its answer
    may be invalid. It takes O(m·log n·log k) steps.

    Kernighan and Lin, "An efficient heuristic procedure for partitioning graphs".

    >>> import networkx as nx
    >>> kernighan_lin(BalancedPartition(nx.barbell_graph(4, 0), k=2)).parts
    ((0, 1, 2, 3), (4, 5, 6, 7))
    """
    require_uniform(problem, "kernighan-lin")
    network, rng = problem.network, random.Random(seed)
    cost = dict(zip(network.edges, as_integers(network.edge_weights)[0], strict=True))
    part_of = [0] * network.n
    pending = [(rng.sample(range(network.n), network.n), min(problem.k, network.n))]
    while pending:
        nodes, parts = pending.pop()
        if parts == 1:
            for v in nodes:
                part_of[v] = nodes[0]
            continue
        graph = cast(Any, nx.Graph())
        graph.add_nodes_from(nodes)
        inside = ((u, v) for u in nodes for v, _ in network.neighbours[u] if u < v and v in graph)
        graph.add_weighted_edges_from((u, v, cost[u, v]) for u, v in inside)
        first, second = _bisect(graph, len(nodes) * (parts // 2) // parts)
        pending += [(first, parts // 2), (second, parts - parts // 2)]
    return Partition.of(network, part_of)


def _bisect(graph: Any, size: int) -> tuple[list[int], list[int]]:
    """`size` nodes and the others, starting from the first `size`. One pass a call, to watch the clock."""
    nodes: list[int] = list(graph)
    side = set(nodes[:size])
    for _ in range(_PASSES):
        checkpoint()
        halves: Any = nx.community.kernighan_lin_bisection(graph, (side, set(nodes) - side), max_iter=1)
        if side in halves:
            break
        side = next(half for half in halves if len(half) == size)
    return [v for v in nodes if v in side], [v for v in nodes if v not in side]
