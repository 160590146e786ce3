"""A balanced partitioning instance in whole numbers, for the methods that do their own arithmetic."""

from typing import NamedTuple

from ...instances.numbers import Number, as_integers
from ...instances.problems.balanced import BalancedPartition


class Whole(NamedTuple):
    """Each of the k parts, empty or not, weighs from `low` to `high`. An edge weighs its cost times `unit`."""

    weights: tuple[int, ...]
    costs: tuple[int, ...]
    unit: Number
    k: int
    low: int
    high: int


def whole_numbers(problem: BalancedPartition) -> Whole:
    """The same instance, with `low` raised to what is left for a part when all the others are full."""
    network = problem.network
    weights, step = as_integers(network.node_weights)
    costs, unit = as_integers(network.edge_weights)
    k = min(problem.k, network.n + 1)  # One part more than nodes is enough to leave one empty.
    total = sum(weights)
    high = min(problem.part_limit // step, total)
    low = max(-(-problem.min_weight // step), total - (k - 1) * high)
    return Whole(tuple(weights), tuple(costs), unit, k, low, high)
