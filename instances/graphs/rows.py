"""An undirected graph in compressed rows, for kernels."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..numbers import Number
from .network import Network


class Rows(NamedTuple):
    """The arcs of node v run from ``start[v]`` up to ``start[v + 1]``. Each has a head and an edge."""

    start: Any
    head: Any
    edge: Any

    @classmethod
    def of(cls, network: Network, costs: Sequence[Number]) -> "Rows":
        """Both arcs of each edge whose cost is not 0."""
        ends: Any = np.fromiter(chain.from_iterable(network.edges), np.int64, 2 * network.m)
        arcs: Any = np.flatnonzero(np.repeat(np.fromiter(map(bool, costs), bool, network.m), 2))
        arcs = arcs[np.argsort(ends[arcs], kind="stable")]
        return cls(np.searchsorted(ends[arcs], np.arange(network.n + 1)), ends[arcs ^ 1], arcs // 2)
