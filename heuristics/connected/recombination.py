"""A plan for any graph, by merging two neighbouring parts and splitting them anew."""

import heapq
import random
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import takewhile
from typing import Any

import networkx

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import TimeUp, checkpoint
from .dynamic import cactus_dp
from .plan import Plan

nx: Any = networkx

_MANY_PARTS = ("max-parts", "min-max")
"""The objectives that favour many parts."""


def recombine(problem: ConnectedPartition, *, seed: int = 0) -> Partition | None:
    """A valid partition, or None if none turned up. There is no guarantee.

    Each round merges two neighbouring parts, draws a spanning tree of their union, and cuts the tree edge
    that leaves the least excess over the limits and then the best objective. A round takes O(m log m) time.
    Where the number of parts is free, it starts from the best partition of a spanning forest, and then
    tries a few numbers that would be better.

    Reference: DeFord, Duchin and Solomon, "Recombination: a family of Markov chains for redistricting".

    >>> import networkx as nx
    >>> problem = ConnectedPartition(nx.grid_2d_graph(4, 4), parts=2, lower=8)
    >>> problem.evaluate(recombine(problem)).value
    4
    """
    chooser, found = random.Random(seed), list[list[int]]()

    def search(regions: list[tuple[list[int], int]], haste: int) -> bool:
        plan = Plan(problem, regions, chooser)
        try:
            plan.improve(haste)
        finally:
            found.extend([plan.best] if plan.best else [])
        return plan.best is not None

    with suppress(TimeUp):
        counts = list(_likely_counts(problem))
        if len(counts) > 1 and (parts := _from_a_forest(problem)):
            search([(part, 1) for part in parts], 2)
            counts = list(
                takewhile(lambda count: (count - len(parts)) * (counts[0] - len(parts)) > 0, counts)
            )
        for tried, count in enumerate(counts):
            if search(_quotas(problem, count), 1 if problem.parts else 2 + tried):
                break
    if not found:
        checkpoint()
        return None
    partitions = (Partition.of(problem.network, part_of) for part_of in found)
    return (max if problem.maximise else min)(partitions, key=lambda p: problem.evaluate(p).value or 0)


def _from_a_forest(problem: ConnectedPartition) -> list[list[int]]:
    """Connected parts within the bounds, from the DP on a heaviest spanning forest; none if it has none."""
    network = problem.network
    if problem.weigh == "edges":
        return []
    graph: Any = nx.Graph()
    graph.add_weighted_edges_from(network.weighted_edges)
    edges = nx.maximum_spanning_edges(graph, data=False) if network.m else ()
    forest = Network.of(network.n, edges, node_weights=network.node_weights)
    objective = "max-parts" if problem.objective in _MANY_PARTS else "min-parts"
    with suppress(NotApplicable):
        found = cactus_dp(
            ConnectedPartition(forest, lower=problem.lower, upper=problem.upper, objective=objective)
        )
        return [[forest.index[v] for v in part] for part in found or ()]
    return []


def _quotas(problem: ConnectedPartition, count: int) -> list[tuple[list[int], int]]:
    """Each component with its share of the parts, which go one by one to where they are heaviest."""
    pieces = problem.network.pieces()
    quotas = [1] * len(pieces)
    loads = [sum(problem.network.node_weights[v] for v in piece) for piece in pieces]
    queue = [(-Fraction(loads[i]), i) for i, piece in enumerate(pieces) if len(piece) > 1]
    heapq.heapify(queue)
    for _ in range(count - len(pieces)):
        i = heapq.heappop(queue)[1]
        quotas[i] += 1
        if quotas[i] < len(pieces[i]):
            heapq.heappush(queue, (-Fraction(loads[i], quotas[i]), i))
    return list(zip(pieces, quotas, strict=True))


def _likely_counts(problem: ConnectedPartition) -> Iterator[int]:
    """From the end that the objective favours, in growing strides."""
    counts = problem.count_range()
    if problem.parts is not None:
        yield from [problem.parts] if problem.parts in counts else []
        return
    counts = counts[::-1] if problem.objective in _MANY_PARTS else counts
    place = 0
    while place < len(counts):
        yield counts[place]
        place += 1 + place // 2 + (counts[place] // 16)
