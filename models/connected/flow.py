"""The flow search with contiguity, for the least cut."""

from functools import partial
from typing import Any

from ...instances.errors import NotApplicable
from ...instances.numbers import as_integers, common_unit
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ..flow_search.branch_and_bound import Search
from ..flow_search.instance import Instance, require_size
from ..run import Run

_MOST_COUNTS = 32
"""Each possible number of parts is searched on its own."""


def admit(problem: ConnectedPartition) -> None:
    if problem.objective != "min-cost" or problem.weigh != "nodes" or problem.capacity is not None:
        raise NotApplicable("flow takes only min-cost, with node weights and no capacity")
    counts = _counts(problem)
    if len(counts) > _MOST_COUNTS:
        raise NotApplicable(f"flow tries at most {_MOST_COUNTS} numbers of parts: give --parts or --lower")
    require_size(problem.network, max(counts, default=0))


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    admit(problem)
    network = problem.network
    unit = common_unit(network.edge_weights)
    Search(run, unit, partial(Partition.of, network)).solve(instances_of(problem), deepening=True)


def instances_of(problem: ConnectedPartition) -> list[Instance]:
    """One for each possible number of parts."""
    network = problem.network
    weights, step = as_integers(network.node_weights)
    costs, _ = as_integers(network.edge_weights)
    # The search lets a part be empty if its lower limit does, so that limit must be positive.
    low = max(-(-problem.lower // step), min(weights))
    high = sum(weights) if problem.upper is None else problem.upper // step
    if low == 0:  # Each node also counts 1, in a unit so small that all nodes together add less than a step.
        fine = network.n + 1
        weights, low, high = [fine * weight + 1 for weight in weights], 1, fine * high + network.n
    return [
        Instance(weights, network.edges, costs, [low] * k, [high] * k, connected=True)
        for k in _counts(problem)
    ]


def _counts(problem: ConnectedPartition) -> range:
    """The numbers of parts that can share the total weight."""
    total, n = sum(problem.network.node_weights), problem.network.n
    least = max(1, -(-total // problem.upper)) if problem.upper else 1
    most = min(n, total // problem.lower) if problem.lower else n
    if problem.parts is None:
        return range(least, most + 1)
    return range(max(least, problem.parts), min(most, problem.parts) + 1)
