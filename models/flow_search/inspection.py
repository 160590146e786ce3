"""What the weights alone say, before any search."""

import math
from bisect import bisect_left

from ...instances.graphs.network import Network
from ...instances.support.clock import checkpoint
from .instance import Instance

_MOST_SUMS = 2**20


def cheapest_splits(instance: Instance) -> int:
    """A first bound: a component that needs j parts loses at least j - 1 edges."""
    pieces, high = Network.of(len(instance.weights), instance.edges).pieces(), max(instance.high)
    loads = (sum(instance.weights[v] for v in component) for component in pieces)
    return sum(sorted(instance.costs)[: sum((load - 1) // high for load in loads if load)])


def no_part_fits(instance: Instance) -> bool:
    """Whether a node is too heavy for every part, or no set of nodes is within the narrowest limits."""
    low, high = min(zip(instance.low, instance.high, strict=True), key=lambda limits: limits[1] - limits[0])
    heaviest = max(instance.weights)
    if low > high or heaviest > max(instance.high):
        return True
    if high - low + 1 >= heaviest:
        return False
    halves = [{0}, {0}]  # Meeting in the middle.
    for weight in instance.weights:
        checkpoint()
        sums = min(halves, key=len)
        if 2 * len(sums) > _MOST_SUMS:
            return False
        sums.update([total + weight for total in sums if total + weight <= high])
    ordered = [*sorted(halves[0]), math.inf]
    for total in halves[1]:
        checkpoint()
        if ordered[bisect_left(ordered, low - total)] <= high - total:
            return False
    return True
