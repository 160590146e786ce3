"""A tabu search for balanced partitions: the warm start of the exact methods."""

import random

from ...instances.clock import TimeUp, checkpoint
from ...instances.numbers import as_integers
from ...instances.partition import Partition
from ...instances.problems.balanced import BalancedPartition


def local_search(problem: BalancedPartition, *, seed: int = 0) -> Partition | None:
    """The best valid partition that a seeded tabu search meets, or None. No guarantee."""
    network, rng = problem.network, random.Random(seed)
    *weights, low, high = as_integers([*network.node_weights, problem.min_weight, problem.part_limit])[0]
    k = min(problem.k, network.n)
    best, best_cut = None, None
    try:
        for _ in range(20):
            checkpoint()
            part_of = [0] * network.n
            load = [0] * k
            for v in sorted(range(network.n), key=lambda v: (-weights[v], rng.random())):
                part_of[v] = load.index(min(load))
                load[part_of[v]] += weights[v]
            cut = sum(w for u, v, w in network.weighted_edges if part_of[u] != part_of[v])
            if low <= min(load) and max(load) <= high and (best_cut is None or cut < best_cut):
                best, best_cut = part_of, cut
    except TimeUp:
        pass
    return None if best is None else Partition.of(network, best)
