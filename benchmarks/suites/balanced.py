"""Exact balanced partitioning."""

from typing import Any

from optiproof.instances import BalancedPartition, Partition
from optiproof.models.backends.base import Backend, Formulation, Linear, Values

from ..cases import Case, against_textbook


def textbook(problem: BalancedPartition, backend: Backend) -> Formulation:
    """The labelling model: a variable for each node and part, and a cut flag for each edge."""
    network, parts = problem.network, range(problem.k)
    x = [[backend.binary() for _ in parts] for _ in network.nodes]
    cut = [backend.binary() for _ in network.edges]
    for row in x:
        backend.at_most([(1, place) for place in row], 1)
        backend.at_least([(1, place) for place in row], 1)
    for p in parts:
        backend.at_most(
            [(w, row[p]) for w, row in zip(network.node_weights, x, strict=True)], problem.part_limit
        )
        for (u, v), y in zip(network.edges, cut, strict=True):
            backend.at_most([(1, x[u][p]), (-1, x[v][p]), (-1, y)], 0)

    def decode(value: Values) -> Partition:
        return Partition.of(network, (next(p for p in parts if value(row[p])) for row in x))

    return Formulation([Linear(list(zip(network.edge_weights, cut, strict=True)))], decode)


def _case(graph: str, k: int, **more: Any) -> Case:
    return against_textbook(
        f"{graph}, k={k}", f"balanced $DATA/partitioning/{graph}.graph -k {k}", textbook, **more
    )


CASES = [
    _case("karate", 2, expect=10, target=10, quick=True),
    _case("karate", 8, expect=43, target=10, quick=True),
]
