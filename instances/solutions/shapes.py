"""The five kinds of answer that a problem can have without saying more about them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..definition.evaluation import Violation
from ..graphs.labels import Label
from ..graphs.network import Network
from .partition import Partition, all_partitions, count_partitions
from .path import NodeOrder, NodePath, count_paths
from .subsets import EdgeSubset, NodeSubset


@dataclass(frozen=True)
class Shape:
    """A kind of answer.

    interpret: an answer in any accepted form as a solution.
    faults: each way in which a solution is not of this kind on the network.
    plain: a faultless solution as new Python sets and lists, the same for all forms of one answer.
    every, count: all faultless solutions, each once, and roughly how many they are.
    """

    interpret: Callable[[Network, Any], Any]
    faults: Callable[[Any, Network], Sequence[Violation]]
    plain: Callable[[Any, Network], object]
    every: Callable[[Network], Iterator[Any]]
    count: Callable[[Network], int]


def _sets(partition: Partition, network: Network) -> list[set[Label]]:
    """In the order of their first nodes, so that no value depends on how the parts were numbered."""
    position = network.index.__getitem__
    return sorted(map(set, filter(None, partition.parts)), key=lambda part: min(map(position, part)))


SHAPES: Mapping[str, Shape] = {
    "nodes": Shape(
        NodeSubset.interpret,
        NodeSubset.faults,
        lambda chosen, _: set(chosen.nodes),
        NodeSubset.every,
        lambda network: 2 ** min(network.n, 64),
    ),
    "edges": Shape(
        EdgeSubset.interpret,
        EdgeSubset.faults,
        lambda chosen, _: frozenset(chosen.edges),
        EdgeSubset.every,
        lambda network: 2 ** min(network.m, 64),
    ),
    "parts": Shape(
        Partition.interpret,
        lambda partition, network: partition.locate(network)[1],
        _sets,
        lambda network: all_partitions(network, network.n),
        lambda network: count_partitions(network.n, network.n),
    ),
    "path": Shape(
        NodePath.interpret, NodePath.faults, lambda path, _: list(path.nodes), NodePath.every, count_paths
    ),
    "order": Shape(
        NodeOrder.interpret,
        NodeOrder.faults,
        lambda order, _: list(order.nodes),
        NodeOrder.every,
        lambda network: math.factorial(min(network.n, 21)),
    ),
}
