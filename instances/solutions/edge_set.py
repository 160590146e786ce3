"""`EdgeSet`: the solution of shortest path discovery."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import Any, cast

from ..errors import listing
from ..graphs.labels import Json, Label
from ..graphs.network import Network
from .items import read_items, read_pair, read_sequence, written


@dataclass(frozen=True)
class EdgeSet:
    """The uncovered edges as pairs of labels, and the path that they certify, empty if there is none."""

    edges: tuple[tuple[Label, Label], ...]
    path: tuple[Label, ...] = ()

    @staticmethod
    def of(network: Network, edges: Iterable[int]) -> "EdgeSet":
        """The edges at these positions of ``network.edges``."""
        nodes = network.nodes
        return EdgeSet(tuple((nodes[u], nodes[v]) for u, v in map(network.edges.__getitem__, sorted(edges))))

    @staticmethod
    def interpret(network: Network, answer: Any) -> "EdgeSet":
        """Read node pairs, a graph, or ``{"edges": pairs, "path": nodes}``; the path is optional."""
        if isinstance(answer, EdgeSet):
            return answer
        edges: Any = getattr(answer, "edges", answer)
        path = None
        if isinstance(edges, Mapping) and "edges" in cast(Any, edges).keys():  # noqa: SIM118
            edges, path = answer["edges"], answer.get("path")
        pairs = (read_pair(network, item) for item in read_items(edges, "edges as pairs of nodes"))
        return EdgeSet(tuple(pairs), () if path is None else read_path(network, path))

    def to_json(self, network: Network) -> dict[str, Json]:
        return {"edges": [written(network, edge) for edge in self.edges], "path": written(network, self.path)}

    def __str__(self) -> str:
        edges = listing((f"{u}-{v}" for u, v in self.edges), 40)
        return f"path: {show_path(self.path) or 'none'}\nuncovered: {edges}"


def read_path(network: Network, given: object) -> tuple[Label, ...]:
    return read_sequence(network, given, "a path as a list of nodes")


def read_proposal(network: Network, answer: Any) -> EdgeSet:
    """What an online algorithm returned, as a path or else as edges.

    A path is a list of nodes: alone, as ``path`` of an object or a dict, or in a tuple with its length or
    other results. Edges are whatever `EdgeSet.interpret` reads.
    """
    keyed = hasattr(answer, "keys")
    named = answer.get("path") if keyed else getattr(answer, "path", None)
    if named is not None:
        return EdgeSet((), read_path(network, named))
    if keyed and "path" in answer and "edges" not in answer:
        return EdgeSet(())
    if keyed or hasattr(answer, "edges") or isinstance(answer, Set):
        return EdgeSet.interpret(network, answer)
    items = read_items(answer, "the path as a list of nodes, or the uncovered edges as pairs of nodes")
    if _lists_nodes(network, items):
        return EdgeSet((), read_path(network, items))
    if all(_lists_nodes(network, item) and len(item) == 2 for item in items):
        return EdgeSet.interpret(network, items)
    for item in items:
        if _lists_nodes(network, item):
            return EdgeSet((), read_path(network, item))
    unreachable = any(item is None or (isinstance(item, list | tuple) and not item) for item in items)
    return EdgeSet((), () if unreachable else read_path(network, items))


def _lists_nodes(network: Network, given: Any) -> bool:
    """Whether this is a sequence of one or more of the network's nodes."""
    plain = given.tolist() if hasattr(given, "tolist") else given
    if isinstance(plain, str | bytes) or not isinstance(plain, Sequence):
        return False
    return len(given) > 0 and all(network.spelt(item) in network.index for item in given)


def show_path(path: Sequence[Label]) -> str:
    return " -> ".join(map(str, path))
