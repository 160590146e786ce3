"""What the search is asked, in whole numbers."""

from collections.abc import Sequence
from typing import NamedTuple

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network

MOST_PARTS = 2**10
_MOST_FLOWS = 2_000_000
"""The largest number of parts times the size of the graph."""


class Instance(NamedTuple):
    """Put each node into a part so that the edges between parts cost least.

    low, high: the limits on the weight of each part, empty or not.
    fixed: pairs of a node and the part that it must lie in.
    connected: whether each part must be connected.
    """

    weights: Sequence[int]
    edges: Sequence[tuple[int, int]]
    costs: Sequence[int]
    low: Sequence[int]
    high: Sequence[int]
    fixed: Sequence[tuple[int, int]] = ()
    connected: bool = False

    @property
    def k(self) -> int:
        return len(self.low)

    def narrowed(self) -> "Instance":
        """The same instance, with each part's limits narrowed to what the others can leave. They may cross.

        >>> Instance([5, 5], [], [], low=[0, 3], high=[9, 6]).narrowed()[3:5]
        ([4, 3], [7, 6])
        """
        total = sum(self.weights)
        room = sum(self.high) - total
        low = [max(least, most - room) for least, most in zip(self.low, self.high, strict=True)]
        rest = total - sum(low)
        high = [min(most, least + rest) for least, most in zip(low, self.high, strict=True)]
        return self._replace(low=low, high=high)

    def coarser(self, most: int) -> "Instance":
        """A relaxation whose node weights add up to less than `most`: rounded down, with limits to match."""
        step = sum(self.weights) // most + 1
        lost = sum(weight % step for weight in self.weights)
        return self._replace(
            weights=[weight // step for weight in self.weights],
            low=[max(0, -((lost - low) // step)) for low in self.low],
            high=[high // step for high in self.high],
        )

    def told_apart(self, exact: "Instance") -> "Instance":
        """Widened until parts have equal limits only if they do in `exact`, as the search exchanges those."""
        high, owners = list(self.high), dict[tuple[int, int], tuple[int, int]]()
        for p, limits in enumerate(zip(exact.low, exact.high, strict=True)):
            while owners.setdefault((self.low[p], high[p]), limits) != limits:
                high[p] += 1
        return self._replace(high=high)

    def fits(self, part_of: Sequence[int]) -> bool:
        """Whether every part is within its limits."""
        loads = [0] * self.k
        for part, weight in zip(part_of, self.weights, strict=True):
            loads[part] += weight
        return all(low <= load <= high for low, load, high in zip(self.low, loads, self.high, strict=True))

    def cut(self, part_of: Sequence[int]) -> int:
        return sum(c for (u, v), c in zip(self.edges, self.costs, strict=True) if part_of[u] != part_of[v])


def require_size(network: Network, k: int) -> None:
    if k * (network.n + network.m) > _MOST_FLOWS or k > MOST_PARTS:
        raise NotApplicable(
            f"the search takes at most {MOST_PARTS:,} parts, and {_MOST_FLOWS:,} parts times nodes and edges"
        )
