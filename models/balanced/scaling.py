"""A balanced partitioning instance in whole numbers, for the methods that do their own arithmetic."""

from typing import NamedTuple

from ...instances.numbers import Number, as_integers
from ...instances.problems.balanced import BalancedPartition


class ScaledInstance(NamedTuple):
    """Each of the k parts, empty or not, weighs from `low` to `high`. Costs count in `unit`s."""

    weights: tuple[int, ...]
    costs: tuple[int, ...]
    unit: Number
    k: int
    low: int
    high: int


def scale_to_integers(problem: BalancedPartition) -> ScaledInstance:
    """The same instance, with the limits narrowed to what the other parts can leave. They may cross."""
    network = problem.network
    weights, step = as_integers(network.node_weights)
    costs, unit = as_integers(network.edge_weights)
    k = min(problem.k, network.n + 1)  # One part more than nodes is enough to leave one empty.
    total = sum(weights)
    high = min(problem.part_limit // step, total)
    low = max(-(-problem.min_weight // step), total - (k - 1) * high)
    return ScaledInstance(tuple(weights), tuple(costs), unit, k, low, min(high, total - (k - 1) * low))


def coarser(scaled: ScaledInstance, most: int) -> ScaledInstance:
    """A relaxation whose node weights add up to less than `most`: rounded down, with limits to match."""
    step = sum(scaled.weights) // most + 1
    lost = sum(weight % step for weight in scaled.weights)
    low = min(max(0, -((lost - scaled.low) // step)), most)
    return scaled._replace(
        weights=tuple(w // step for w in scaled.weights), low=low, high=scaled.high // step
    )


class Scale:
    """A power of two that brings `total` to just under `most`, which is a power of two itself."""

    def __init__(self, total: int, most: int) -> None:
        shift = most.bit_length() - 1 - total.bit_length()
        self._left, self._right = max(shift, 0), max(-shift, 0)

    def down(self, cost: int) -> int:
        """The scaled cost, rounded down."""
        return cost << self._left >> self._right

    def back(self, bound: int) -> int:
        """The least whole cost that a lower bound on sums of scaled costs leaves possible."""
        return -(-bound << self._right >> self._left)
