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
from ...instances.numbers import Number
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import TimeUp, checkpoint
from .. import connected
from ..algorithm import Unfinished
from .dynamic import cactus_dp
from .plan import Plan
from .task import Task

nx: Any = networkx

_MANY_PARTS = ("max-parts", "min-max")
"""The objectives that favour many parts."""
_LEAST_ANNEALED = 50
"""With fewer nodes, recombination alone is quicker than loading a compiled kernel."""
_MOST_SWEEPS = 3000
_MOST_SWEPT_EDGES = 4_000_000
"""Annealing ends after this many sweeps at each temperature, or this many edges in all those sweeps."""
_ENOUGH_HITS = 3
"""It also ends once this many runs have reached the best cut."""


def recombine(problem: ConnectedPartition, *, seed: int = 0) -> Partition | None:
    """A valid partition, or None if none turned up. There is no guarantee.

    Each round merges two neighbouring parts, draws a spanning tree of their union, and cuts the tree edge
    that leaves the least excess over the limits and then the best objective. A round takes O(m log m) time.
    Where the number of parts is free, it starts from the best partition of a spanning forest, and then
    tries a few numbers that would be better. For the least cut of a larger graph, most of the effort goes
    into simulated annealing from fresh plans instead.

    Reference: DeFord, Duchin and Solomon, "Recombination: a family of Markov chains for redistricting".

    >>> import networkx as nx
    >>> problem = ConnectedPartition(nx.grid_2d_graph(4, 4), parts=2, lower=8)
    >>> problem.evaluate(recombine(problem)).value
    4
    """
    chooser, found = random.Random(seed), list[list[int]]()

    def search(regions: list[tuple[list[int], int]], haste: int) -> bool:
        before = len(found)
        if _suits_annealing(problem) and any(quota > 1 for _, quota in regions):
            for part_of in _annealed(problem, regions, haste, chooser):
                found.append(part_of)
        plan = Plan(problem, regions, chooser)
        try:
            plan.improve(haste + 3 * (len(found) > before))
        finally:
            found.extend([plan.best] if plan.best else [])
        return len(found) > before

    try:
        counts = list(_likely_counts(problem))
        if len(counts) > 1 and (parts := _from_a_forest(problem)):
            search([(part, 1) for part in parts], 2)
            counts = list(
                takewhile(lambda count: (count - len(parts)) * (counts[0] - len(parts)) > 0, counts)
            )
        for tried, count in enumerate(counts):
            if search(_quotas(problem, count), 1 if problem.parts else 2 + tried):
                break
    except TimeUp:
        pass
    except KeyboardInterrupt:
        raise Unfinished(_best(problem, found)) from None
    if not found:
        checkpoint()
    return _best(problem, found)


def _best(problem: ConnectedPartition, plans: list[list[int]]) -> Partition | None:
    partitions = (Partition.of(problem.network, part_of) for part_of in plans)
    pick = max if problem.maximise else min
    return pick(partitions, key=lambda p: problem.evaluate(p).value or 0, default=None)


def _suits_annealing(problem: ConnectedPartition) -> bool:
    plain = problem.objective == "min-cost" and problem.weigh == "nodes" and problem.capacity is None
    return plain and problem.network.n >= _LEAST_ANNEALED


def _annealed(
    problem: ConnectedPartition, regions: list[tuple[list[int], int]], haste: int, chooser: random.Random
) -> Iterator[list[int]]:
    """Valid plans from ever slower coolings, each from a fresh start."""
    annealer, cuts = connected.annealing.Annealer(Task.of(problem)), list[Number]()
    sweeps, left = 50, min(_MOST_SWEEPS, _MOST_SWEPT_EDGES // problem.network.m) // haste**2
    while sweeps <= left and cuts.count(min(cuts, default=0)) < _ENOUGH_HITS:
        part_of = annealer.anneal(Plan(problem, list(regions), chooser).part_of, sweeps, chooser)
        if part_of is not None:
            evaluation = problem.evaluate(Partition.of(problem.network, part_of))
            if evaluation.valid and evaluation.value is not None:
                cuts.append(evaluation.value)
                yield part_of
        left -= sweeps
        sweeps += sweeps // 4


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
