"""A multilevel local search for balanced partitions: the warm start of the exact methods."""

import math
import random
from collections.abc import Hashable, Sequence
from contextlib import suppress
from heapq import heappop, heappush

from ...instances.numbers import as_integers
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import TimeUp, checkpoint
from .moves import Graph, Limits, Placement

_MOST_ROUNDS = 40
_ONE_ROUND = 5_000_000
"""A graph of this size gets one round, and one of a quarter of the size two."""


def local_search(problem: BalancedPartition, *, seed: int = 0) -> Partition | None:
    """The best valid partition that a seeded multilevel search meets, or None. No guarantee.

    Each round contracts random heavy matchings, grows parts on the smallest graph, and improves them by
    chains of moves on every level on the way back. The result is then crossed with the best so far, by a
    second descent that contracts no edge that either of them cuts. The number of rounds depends on the size
    of the graph alone and a round takes about O(m log m) time, so the same seed gives the same answer. At a
    time limit the best partition so far is returned.

    References: Hendrickson and Leland, "A multilevel algorithm for partitioning graphs"; Sanders and
    Schulz, "Distributed evolutionary graph partitioning".

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.grid_2d_graph(6, 6), k=4)
    >>> problem.evaluate(local_search(problem)).value
    12
    """
    if problem.obstacle() is not None:
        return None
    network, rng = problem.network, random.Random(seed)
    weights, step = as_integers(network.node_weights)
    graph = Graph(weights, [{} for _ in weights])
    for (u, v), cost in zip(network.edges, as_integers(network.edge_weights)[0], strict=True):
        if cost:
            graph.links[u][v] = graph.links[v][u] = cost
    limits = Limits(min(problem.k, network.n), -(-problem.min_weight // step), problem.part_limit // step)
    best: Placement | None = None
    rounds = min(network.n // 3, _MOST_ROUNDS, math.isqrt(_ONE_ROUND // (network.n + 2 * network.m)))
    with suppress(TimeUp):
        best = Placement(graph, limits, _grow(graph, limits.k, rng))  # Something to show for a short time.
        for _ in range(max(1, rounds)):
            fresh = _descend(graph, limits, rng, [0] * network.n, None)
            both = list(zip(fresh.part_of, best.part_of, strict=True))
            best = fresh if fresh.score <= best.score else best
            if best.score == (0, 0):
                break
            child = _descend(graph, limits, rng, both, best.part_of)
            best = child if child.score <= best.score else best
    return None if best is None or best.excess else Partition.of(network, best.part_of)


def _descend(
    graph: Graph, limits: Limits, rng: random.Random, groups: Sequence[Hashable], start: list[int] | None
) -> Placement:
    """One multilevel cycle that contracts only within groups, from `start` or else from grown parts."""
    heaviest = max(1, limits.high // rng.choice((3, 6, 12)))
    levels: list[tuple[Graph, list[int]]] = []
    while True:
        leaders, image = _matching(graph, groups, heaviest, rng)
        if len(leaders) > 0.9 * len(image):
            break
        levels.append((graph, image))
        graph, groups = _contract(graph, image, len(leaders)), [groups[v] for v in leaders]
        start = start and [start[v] for v in leaders]
    looseness = rng.choice((0, 1, 2))

    def improved(graph: Graph, part_of: list[int]) -> Placement:
        slack = max(graph.weights) * looseness // 3 if levels else 0
        placement = Placement(graph, Limits(limits.k, limits.low - slack, limits.high + slack), part_of)
        placement.improve(rng)
        return placement

    placement = improved(graph, list(start or _grow(graph, limits.k, rng)))
    while levels:
        graph, image = levels.pop()
        placement = improved(graph, [placement.part_of[v] for v in image])
    if placement.excess:
        placement.repair(rng)
        placement.improve(rng)
    return placement


def _matching(
    graph: Graph, groups: Sequence[Hashable], heaviest: int, rng: random.Random
) -> tuple[list[int], list[int]]:
    """Pair nodes along heavy edges. Gives a node of each pair or single, and each node's group."""
    weights = graph.weights
    leaders: list[int] = []
    image = [-1] * len(weights)
    for v in rng.sample(range(len(weights)), len(weights)):
        if image[v] >= 0:
            continue
        checkpoint()
        room = heaviest - weights[v]
        offers = [
            (cost * cost * rng.randrange(2**20, 2**21) // len(graph.links[u]), u)
            for u, cost in graph.links[v].items()
            if image[u] < 0 and weights[u] <= room and groups[u] == groups[v]
        ]
        image[v] = image[max(offers)[1] if offers else v] = len(leaders)
        leaders.append(v)
    return leaders, image


def _contract(graph: Graph, image: list[int], size: int) -> Graph:
    coarse = Graph([0] * size, [{} for _ in range(size)])
    for v, a in enumerate(image):
        coarse.weights[a] += graph.weights[v]
        links = coarse.links[a]
        for u, cost in graph.links[v].items():
            if (b := image[u]) != a:
                links[b] = links.get(b, 0) + cost
    return coarse


def _grow(graph: Graph, k: int, rng: random.Random) -> list[int]:
    """Fill one part after another with the node that adds least to the cut, up to its share of the weight."""
    n, left = len(graph.weights), sum(graph.weights)
    part_of = [k - 1] * n
    seeds = rng.sample(range(n), n)
    for p in range(k - 1):
        checkpoint()
        share, load = -(-left // (k - p)), 0
        loss: dict[int, int] = {}
        frontier: list[tuple[int, float, int]] = []
        while load < share and (frontier or seeds):
            v = heappop(frontier)[2] if frontier else seeds.pop()
            if part_of[v] != k - 1:
                continue
            part_of[v] = p
            load += graph.weights[v]
            for u, cost in graph.links[v].items():
                if part_of[u] == k - 1:
                    loss[u] = (loss[u] if u in loss else sum(graph.links[u].values())) - 2 * cost
                    heappush(frontier, (loss[u], rng.random(), u))
        left -= load
    return part_of
