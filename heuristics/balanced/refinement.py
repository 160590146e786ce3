"""An evolutionary multilevel search for balanced partitions: the warm start of the exact methods."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

import numpy as np

from ...instances.errors import NotApplicable
from ...instances.graphs.rows import Rows
from ...instances.numbers import as_integers
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import TimeUp
from ...instances.support.native import run_native
from ..algorithm import Unfinished
from .levels import FREE, Array, Graph, grow
from .multilevel import Multilevel, Placement

_LARGE = 3_000
"""From this many nodes and arcs on, the kernels are compiled."""
_MOST_SUM = 2**60
_SMALL_CYCLES, _SMALL_WORK = 50, 2_000_000
_LARGE_CYCLES, _LARGE_WORK = 600, 400_000_000
_MOST_INTERPRETED = 300_000
_POPULATION = 12


def local_search(
    problem: BalancedPartition, *, seed: int = 0, starts: Iterable[Sequence[int]] = ()
) -> Partition | None:
    """The best valid partition that a seeded evolutionary search meets, or None. No guarantee.

    A small population comes from `starts`, which give a part below k for each node and may be unbalanced,
    and from multilevel cycles. Two members are crossed by a cycle that contracts no edge that either of
    them cuts. A cycle takes about O(m log m) time. The search ends after a fixed number of cycles or steps,
    so the same seed gives the same answer. At a time limit the best partition so far is returned.

    Reference: Sanders and Schulz, "Distributed evolutionary graph partitioning".

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.grid_2d_graph(6, 6), k=4)
    >>> problem.evaluate(local_search(problem)).value
    12
    """
    if len(problem.loads) > 1:
        raise NotApplicable("local-search balances only one weight")
    if problem.obstacle() is not None:
        return None
    search, best = _search(problem, seed), None
    try:
        for found in _evolve(search, starts):
            best = found if best is None or found.score <= best.score else best
            if best.score == (0, 0):
                break
    except TimeUp:
        pass
    except KeyboardInterrupt:
        raise Unfinished(_answer(problem, best)) from None
    return _answer(problem, best)


def _answer(problem: BalancedPartition, best: Placement | None) -> Partition | None:
    return None if best is None or best.excess else problem.partition(best.part.tolist())


def is_large(problem: BalancedPartition) -> bool:
    """Whether the search is worth compiling."""
    return problem.network.n + 2 * problem.network.m >= _LARGE


def _search(problem: BalancedPartition, seed: int) -> Multilevel:
    """The problem in whole numbers. Those too large for a kernel are rounded to the safe side."""
    network = problem.network
    large = is_large(problem)
    limits = problem.part_limits[0] if problem.numbered else [problem.part_limit] * min(problem.k, network.n)
    weights, step = as_integers(network.node_weights)
    coarse = 1 + large * (len(limits) * sum(weights) // _MOST_SUM)
    weights = [-(-weight // coarse) for weight in weights]
    low = -(-problem.min_weight // (step * coarse)) + network.n * (coarse > 1 and problem.min_weight > 0)
    total, pins = sum(weights), problem.fixed or {}
    high = [min(limit // (step * coarse), total) for limit in limits]
    fixed = [pins.get(node, FREE) for node in network.nodes]
    costs = as_integers(network.edge_weights)[0]
    coarse = 1 + sum(costs) // _MOST_SUM
    rows = Rows.of(network, costs)
    cost: Array = np.array([-(-cost // coarse) for cost in costs], np.int64)[rows.edge]
    columns = rows.start, rows.head, cost, weights, fixed
    return Multilevel(Graph(*(np.array(c, np.int64 if large else object) for c in columns)), low, high, seed)


def _evolve(search: Multilevel, starts: Iterable[Sequence[int]]) -> Iterator[Placement]:
    graph, rng = search.graph, search.rng
    large = graph.weight.dtype != object
    cycles = min(graph.size // 20, _LARGE_CYCLES) if large else min(len(graph.weight) // 2, _SMALL_CYCLES)
    work = _LARGE_WORK if large else _SMALL_WORK
    starts = iter(starts)
    if large:
        # Something to show if time is up before Numba is done.
        if (first := next(starts, None)) is not None:
            starts = chain([first], starts)
            yield search.scored(graph.array(first))
        if graph.size <= _MOST_INTERPRETED:
            yield search.scored(grow(graph, search.high, np.arange(len(graph.weight))))
        run_native(_compile, lambda: None)
    population: list[Placement] = []
    for start in starts:
        population.append(search.crossed(graph.array(start), graph.array(start)))
        yield population[-1]
    for cycle in range(cycles + 2):
        done = max(cycle / (cycles + 2), search.work / work)
        if population and done >= 1:
            return
        ranked = sorted({member.score: member for member in population}.items())
        population = [member for _, member in ranked[: math.ceil(_POPULATION * (1 - done)) + 1]]
        if not population or rng.random() > 1.5 * done:
            population.append(search.fresh())
        else:
            first, second = sorted(rng.randrange(len(population)) for _ in range(2))
            population.append(search.crossed(population[first].part, population[second].part))
        yield population[-1]


def _compile() -> None:
    """Have the kernels compiled, or loaded from Numba's cache."""
    edge = Graph(*(np.array(c, np.int64) for c in ([0, 1, 2], [1, 0], [1, 1], [0, 0], [FREE, FREE])))
    Multilevel(edge, 0, [1, 1], 0).fresh()
