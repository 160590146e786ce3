"""Sets of nodes as bit masks."""

from collections.abc import Iterable

from ...instances.graphs.network import Network
from ...instances.solutions.partition import Partition


def positions(mask: int) -> list[int]:
    return [v for v, bit in enumerate(bin(mask)[:1:-1]) if bit == "1"]


def partition_of(network: Network, masks: Iterable[int]) -> Partition:
    return Partition(tuple(tuple(network.nodes[v] for v in positions(mask)) for mask in masks))
