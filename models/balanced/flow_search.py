"""The flow search, for balanced partitioning."""

from typing import Any

from ...instances.errors import NotApplicable
from ...instances.numbers import as_integers, common_unit
from ...instances.problems.balanced import BalancedPartition
from ..flow_search.branch_and_bound import Search
from ..flow_search.instance import Instance, require_size
from ..run import Run


def admit(problem: BalancedPartition) -> None:
    if len(problem.loads) > 1:
        raise NotApplicable("search takes only one weight to balance")
    require_size(problem.network, _parts(problem))


def solve(problem: BalancedPartition, run: Run[Any]) -> None:
    admit(problem)
    unit = common_unit(problem.network.edge_weights)
    Search(run, unit, problem.partition).solve([instance_of(problem)], deepening=False)


def instance_of(problem: BalancedPartition) -> Instance:
    network, k = problem.network, _parts(problem)
    weights, step = as_integers(problem.loads[0])
    costs, _ = as_integers(network.edge_weights)
    limits = problem.part_limits[0] if problem.numbered else [problem.part_limit] * k
    low, high = [-(-problem.min_weight // step)] * k, [limit // step for limit in limits]
    fixed = [(network.index[node], part) for node, part in (problem.fixed or {}).items()]
    return Instance(weights, network.edges, costs, low, high, fixed)


def _parts(problem: BalancedPartition) -> int:
    """Of interchangeable parts, one more than there are nodes is enough to leave one empty."""
    return problem.k if problem.numbered else min(problem.k, problem.network.n + 1)
