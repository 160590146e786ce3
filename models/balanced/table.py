"""Tiny instances, by looking through a table of all their valid partitions.

A part is a bit mask of nodes, and a partition is a column of k masks. Which columns are valid depends on
the node weights alone, so the table is built once and serves every graph with those weights. The edges
that leave each of the 2^n node sets are weighed in one matrix product, and the parts of a column then add
up to twice its cut. Sums that could pass 63 bits are kept in Python's own integers.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...instances.errors import NotApplicable
from ...instances.numbers import as_integers
from ...instances.problems.balanced import BalancedPartition, require_uniform
from ...instances.solutions.partition import Partition, count_partitions
from ...instances.support.clock import checkpoint
from ..run import Run

MOST_NODES = 16
MOST_COLUMNS = 400_000
_SHARED_COLUMNS = 100_000
"""Up to this size, one table of all partitions is kept and filtered for each list of weights."""


def admit(problem: BalancedPartition) -> None:
    require_uniform(problem, "table")
    if problem.network.n > MOST_NODES:
        raise NotApplicable(f"the table of partitions ends at {MOST_NODES} nodes")


def solve(problem: BalancedPartition, run: Run[Any]) -> None:
    network = problem.network
    admit(problem)
    (weights, step), (costs, unit) = as_integers(network.node_weights), as_integers(network.edge_weights)
    k, total = min(problem.k, network.n + 1), sum(weights)
    limits = min(-(-problem.min_weight // step), total + 1), min(problem.part_limit // step, total)
    table = _valid_partitions(tuple(weights), k, *limits)
    if table is None:
        raise NotApplicable(f"the table would hold more than {MOST_COLUMNS:,} partitions")
    if not table.size:
        run.prove_none_better(None)
        return
    n = network.n
    leaving = _weigh(costs, _separated(n).take([u * n + v for u, v in network.edges], axis=0))
    twice = leaving.take(table, mode="clip").sum(axis=0)  # Clipping is faster than checking the masks.
    best = int(twice.argmin())
    masks: list[int] = table[:, best].tolist()
    parts = [tuple([x for v, x in enumerate(network.nodes) if mask >> v & 1]) for mask in masks if mask]
    run.offer(Partition(tuple(parts)))
    run.prove_bound(int(twice[best]) // 2 * unit)


@lru_cache(maxsize=64)
def _valid_partitions(weights: tuple[int, ...], k: int, low: int, high: int) -> NDArray[Any] | None:
    load = _weigh(weights, _membership(len(weights)))
    fits = load <= high
    table = _all_partitions(len(weights), k)
    if table is None:
        table = _grow(len(weights), k, fits)
    if table is None:
        return None
    table = table.compress((fits & (load >= low)).take(table).all(axis=0), axis=1)
    return table.astype(np.intp) if table.size <= _SHARED_COLUMNS else table  # Faster, but larger.


@lru_cache(maxsize=64)
def _all_partitions(n: int, k: int) -> NDArray[Any] | None:
    return _grow(n, k, np.ones(1 << n, bool)) if count_partitions(n, k) <= _SHARED_COLUMNS else None


def _grow(n: int, k: int, fits: NDArray[Any]) -> NDArray[Any] | None:
    """The partitions whose parts all fit. Each node joins a part in use or opens the first empty one."""
    table = np.zeros((k, 1), np.uint16)
    for v in range(n):
        checkpoint()
        joins = [fits[table[p] | 1 << v] & (p == 0 or table[p - 1] > 0) for p in range(min(k, v + 1))]
        if sum(map(np.count_nonzero, joins)) > MOST_COLUMNS:
            return None
        pieces = [table.compress(allowed, axis=1) for allowed in joins]
        for p, piece in enumerate(pieces):
            piece[p] |= 1 << v
        table = np.hstack(pieces)
    return table


@cache
def _membership(n: int) -> NDArray[Any]:
    """Whether node v (the row) lies in the set with mask s (the column)."""
    return (np.arange(1 << n) >> np.arange(n)[:, None] & 1).astype(bool)


@cache
def _separated(n: int) -> NDArray[Any]:
    """Whether the set with mask s (the column) holds just one of the nodes u and v (the row u·n + v)."""
    member = _membership(n)
    return (member[:, None] ^ member).reshape(n * n, -1)


def _weigh(weights: Sequence[int], chosen: NDArray[Any]) -> NDArray[Any]:
    """For each column, the exact weight of its chosen rows, in a type that can hold twice the total."""
    total = sum(weights)
    if total < 2**23:  # Single precision is exact on whole numbers this small, and much the fastest.
        return np.array(weights, np.float32).dot(chosen.astype(np.float32))
    return np.array(weights, np.int64 if total < 2**62 else object) @ chosen
