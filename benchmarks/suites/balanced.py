"""Exact balanced partitioning."""

from typing import Any

from optiproof.instances import BalancedPartition, Partition
from optiproof.models.backends.base import Backend, Formulation, Linear, Values

from ..cases import Case, Cli, against_textbook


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


def _words(graph: str, k: int, options: str = "") -> str:
    return f"balanced $DATA/partitioning/{graph}.graph -k {k} {options}".strip()


def _case(graph: str, k: int, **more: Any) -> Case:
    return against_textbook(f"{graph}, k={k}", _words(graph, k), textbook, **more)


def _alone(graph: str, k: int, options: str = "", **more: Any) -> Case:
    """A case without the textbook model, which is beside the point or shown to fail on easier ones."""
    name = f"{graph}, k={k} {options}".strip()
    return Case(name=name, ours=Cli(f"solve {_words(graph, k, options)}"), **more)


CASES = [
    _alone("karate", 4, "--confirm", expect=27, quick=True),
    _alone("karate", 2, "--confirm", expect=10),
    _alone("chesapeake", 2, "--confirm", expect=46),
    _alone("dolphins", 2, "--confirm", expect=15),
    _alone("lesmis", 2, "--confirm", expect=61),
    _alone("polbooks", 2, "--confirm", expect=19),
    _case("karate", 8, expect=43, quick=True),
    _case("chesapeake", 4, expect=85, limit=120),
    _case("football", 2, expect=61, limit=120, quick=True),
    _case("adjnoun", 2, expect=110, limit=120),
    _case("dolphins", 4, expect=37, limit=600),
    _case("polbooks", 4, expect=105, limit=600),
    _case("delaunay_n10", 2, expect=63, limit=600),
    _case("jazz", 2, expect=434, limit=600),
    _case("power", 2, expect=12, limit=600),
    _alone("uk", 2, expect=19),
    _alone("3elt", 2, expect=90),
    _alone("whitaker3", 2, expect=127, limit=600),
    _alone("whitaker3", 2, "--workers 1", expect=127, limit=600),
    _alone("4elt", 2, expect=139, limit=600),
    _alone("polbooks", 4, "--epsilon 0.1", expect=95),
    _alone("dolphins", 8, expect=64),
    _alone("polbooks", 21, expect=288),
]
