"""Optimal connected partitions of trees and cacti by dynamic programming."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from ...instances.errors import NotApplicable
from ...instances.graphs.cactus import CactusForest, cactus_forest
from ...instances.numbers import as_integers
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from .intervals import Intervals
from .simple import Simple
from .task import Task
from .traversal import Algebra, Traversal, reconstruct

Variant: TypeAlias = Callable[[Task], Algebra[Any]]


def cactus_dp(problem: ConnectedPartition) -> Partition | None:
    """An optimal partition of a graph whose components are cacti, or None if there is no valid one.

    It runs `interval_dp` where that applies and `simple_dp` otherwise. Any other graph is refused, with an
    edge that lies on two cycles.

    Reference: Buchin and Selbach, "Partitioning algorithms for weighted trees and cactus graphs".

    >>> import networkx as nx
    >>> print(cactus_dp(ConnectedPartition(nx.path_graph(4), lower=2, objective="max-parts")))
    part 0: {0, 1}
    part 1: {2, 3}
    """
    return optimum(problem, variant_for(problem))


def simple_dp(problem: ConnectedPartition) -> Partition | None:
    """`cactus_dp` by Algorithms 1 and 2 and section 5 of the paper, for every objective and constraint.

    For p parts and upper bound u it takes O(u²p²n) time on a tree and O(u²p²n²) on a cactus. ``min-max``
    and ``max-min`` repeat that in a binary search.

    >>> import networkx as nx
    >>> simple_dp(ConnectedPartition(nx.cycle_graph(4), upper=3, capacity=1)) is None
    True
    """
    return optimum(problem, Simple)


def interval_dp(problem: ConnectedPartition) -> Partition | None:
    """`cactus_dp` by Algorithm 3 of the paper, which takes neither a capacity nor separate sizes.

    For p parts weighed by their nodes it takes O(p⁴n) time on a tree and O(p⁴n²) on a cactus, whatever the
    size of the weights. ``min-cost`` and edge weights make it pseudopolynomial.

    >>> import networkx as nx
    >>> len(interval_dp(ConnectedPartition(nx.cycle_graph(9), upper=4, objective="min-parts")))
    3
    """
    if variant_for(problem) is not Intervals:
        raise NotApplicable("the interval DP takes neither a capacity nor separate sizes: use cactus-dp")
    return optimum(problem, Intervals)


def feasible_counts(problem: ConnectedPartition) -> list[int]:
    """Every number of parts that a valid partition of a cactus can have, from one run."""
    cactus = cactus_forest(problem.network)
    task = replace(Task.of(problem), parts=None, counted=True, part_score=0, priced=False)
    if task.lower > task.upper:
        return []
    whole = Traversal(variant_for(problem)(task)).run(cactus)
    return sorted({entry[0] for entry in whole.table})


def optimum(
    problem: ConnectedPartition,
    variant: Variant,
    traversal: Callable[[Algebra[Any]], Traversal[Any]] = Traversal,
    blocks: CactusForest | None = None,
) -> Partition | None:
    """The optimal partition that an algebra finds. `blocks` is for a traversal that takes chords."""
    cactus, task = blocks or cactus_forest(problem.network), Task.of(problem)

    def attempt(asked: Task) -> list[int] | None:
        return _best(cactus, traversal(variant(asked)))

    if problem.objective in ("min-max", "max-min"):
        part_of = _bottleneck(problem, task, attempt)
    else:
        part_of = attempt(task)
    return None if part_of is None else Partition.of(problem.network, part_of)


def variant_for(problem: ConnectedPartition) -> Variant:
    sized = problem.network.node_sizes is not None and problem.objective in ("min-max", "max-min")
    return Simple if sized or problem.capacity is not None else Intervals


def _best(cactus: CactusForest, traversal: Traversal[Any]) -> list[int] | None:
    """The entries of both algebras begin with the count and the score."""
    task = traversal.task
    if task.lower > task.upper or (task.parts or 0) > len(task.weights):
        return None
    whole = traversal.run(cactus)
    entries = [entry for entry in whole.table if task.parts in (None, entry[0])]
    return reconstruct(traversal.algebra, whole, min(entries)) if entries else None


def _bottleneck(
    problem: ConnectedPartition, task: Task, attempt: Callable[[Task], list[int] | None]
) -> list[int] | None:
    """Section 5.2: search for the tightest limit on a part's size that still leaves a partition.

    Sizes are negated for ``max-min``, so that less is better. The search starts at the limit that equal parts
    would meet, and its stride doubles until it is bisecting. Few sizes may occur in a wide range, so every
    other limit lies just below the best so far.
    """
    sign, given = -1 if problem.maximise else 1, problem.network.node_sizes
    sizes = [sign * size for size in (task.weights if given is None else as_integers(given)[0])]
    by_edges = task.weighs_edges and given is None

    def limited(limit: int) -> Task:
        if given is not None:
            return replace(task, sizes=sizes, size_limit=min(limit, 0) if problem.maximise else limit)
        if problem.maximise:
            return replace(task, lower=max(task.lower, -limit)).narrowed()
        return replace(task, upper=min(task.upper, limit)).narrowed()

    def worst(part_of: Sequence[int]) -> int:
        totals = dict.fromkeys(part_of, 0)
        for part, size in zip(part_of, sizes, strict=True):
            totals[part] += size
        for u, v in problem.network.edges if by_edges else ():
            totals[part_of[u]] += sign * task.edges[u, v] * (part_of[u] == part_of[v])
        return max(totals.values())

    if problem.maximise:
        low = -((task.total if by_edges else -sum(sizes)) // (task.parts or 1))
    else:
        low = max(*sizes, -(-sum(sizes) // (task.parts or len(sizes))))
    stride = max(*map(abs, sizes), task.total // len(sizes), 1)
    for limit in (low, low + stride):
        if (best := attempt(limited(limit))) is not None:
            break
        low = limit + 1
    else:
        if (best := attempt(task)) is None:
            return None
    high, just_below = worst(best), True
    while low < high:
        limit = high - 1 if just_below else min(low + stride, (low + high) // 2)
        found = attempt(limited(limit))
        if found is None:
            low, stride = limit + 1, 2 * stride
        else:
            best, high = found, worst(found)
        just_below = not just_below
    return best
