"""Listing the partitions with a small cut: the flow search, run on past its first optimum.

Twins are not exchanged and nothing is contracted, since either would pass over partitions of equal cut.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from ...instances.errors import NotApplicable
from ...instances.numbers import common_unit
from ...instances.problems.balanced import BalancedPartition
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ..balanced import flow_search
from ..connected import flow
from ..flow_search.instance import Instance
from ..flow_search.relaxation import Relaxation, Rounding, compile_kernels
from .enumerator import Cutoff


def balanced(problem: BalancedPartition, cutoff: Cutoff) -> Iterator[Partition]:
    flow_search.admit(problem)
    instance = flow_search.instance_of(problem).narrowed()
    taken = {part for _, part in instance.fixed}
    free = [(instance.low[p], instance.high[p]) for p in range(instance.k) if p not in taken]
    if problem.numbered and len(set(free)) < len(free):
        raise NotApplicable(
            "flow does not tell numbered parts apart that have equal limits and no fixed node"
        )
    return _partitions(problem, [instance], problem.partition, cutoff)


def connected(problem: ConnectedPartition, cutoff: Cutoff) -> Iterator[Partition]:
    flow.admit(problem)
    instances = [instance.narrowed() for instance in flow.instances_of(problem)]
    return _partitions(problem, instances, lambda part_of: Partition.of(problem.network, part_of), cutoff)


def _partitions(
    problem: Any, instances: Sequence[Instance], answer: Callable[[list[int]], Partition], cutoff: Cutoff
) -> Iterator[Partition]:
    unit = common_unit(problem.network.edge_weights)

    def ceiling(instance: Instance) -> int:
        most, total = cutoff(), sum(instance.costs)
        return 1 + (total if most is None else min(most // unit, total))

    compile_kernels()
    for instance in instances:
        if ceiling(instance) <= 0 or any(
            low > high for low, high in zip(instance.low, instance.high, strict=True)
        ):
            continue
        relaxation = Relaxation(Rounding(instance, ceiling(instance)))
        relaxation.graph = relaxation.graph._replace(twin=np.arange(problem.network.n))
        branches = [relaxation.root()]
        seen: set[Partition] = set()  # Rounding may hit on a partition at several branches above its leaf.
        while branches and ceiling(instance) > 0:
            checkpoint()
            dive = relaxation.dive(branches.pop(), ceiling(instance))
            branches += dive.branches
            if dive.part_of is not None and (partition := answer(dive.part_of)) not in seen:
                seen.add(partition)
                yield partition
