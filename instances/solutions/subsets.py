"""`NodeSubset` and `EdgeSubset`: answers that choose some of a graph's nodes or edges."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, combinations
from typing import Any, TypeVar, cast

from ..definition.evaluation import Violation
from ..errors import InputError, listing
from ..graphs.labels import Json, Label
from ..graphs.network import Network
from .items import missing_edge, read_items, read_pair, unknown_nodes, written

T = TypeVar("T")


@dataclass(frozen=True)
class NodeSubset:
    """Node labels, each once and in node order."""

    nodes: tuple[Label, ...]

    @classmethod
    def interpret(cls, network: Network, answer: Any) -> "NodeSubset":
        """Read any collection of nodes, or ``{"nodes": [...]}``."""
        if isinstance(answer, NodeSubset):
            return answer
        items = read_items(answer, "a set of nodes", key="nodes")
        if any(type(item) is bool for item in items) and bool not in map(type, network.nodes):
            raise InputError("expected a set of nodes, got true and false: list the chosen nodes")
        labels = dict.fromkeys(map(network.spelt, items))
        return cls(tuple(sorted(labels, key=lambda label: network.index.get(label, network.n))))

    @classmethod
    def every(cls, network: Network) -> Iterator["NodeSubset"]:
        return map(cls, _subsets(network.nodes))

    def faults(self, network: Network) -> list[Violation]:
        return unknown_nodes(network, self.nodes)

    def to_json(self, network: Network) -> dict[str, Json]:
        return {"nodes": written(network, self.nodes)}

    def __iter__(self) -> Iterator[Label]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)

    def __str__(self) -> str:
        return f"nodes: {listing(self.nodes, 200)}"


@dataclass(frozen=True)
class EdgeSubset:
    """Pairs of labels, each once, and oriented and ordered as the graph lists its edges."""

    edges: tuple[tuple[Label, Label], ...]
    directed: bool = field(default=False, compare=False, repr=False)

    @classmethod
    def interpret(cls, network: Network, answer: Any) -> "EdgeSubset":
        """Read pairs of nodes, a graph, or ``{"edges": pairs}``. Undirected pairs may point either way."""
        if isinstance(answer, EdgeSubset):
            return answer
        items = read_items(getattr(answer, "edges", answer), "edges as pairs of nodes", key="edges")
        known = network.edge_index
        pairs = (read_pair(network, _without_data(item)) for item in items)
        edges = dict.fromkeys(
            (v, u) if not network.directed and (v, u) in known else (u, v) for u, v in pairs
        )
        return cls(tuple(sorted(edges, key=lambda edge: known.get(edge, network.m))), network.directed)

    @classmethod
    def every(cls, network: Network) -> Iterator["EdgeSubset"]:
        return (cls(edges, network.directed) for edges in _subsets(tuple(network.edge_index)))

    def faults(self, network: Network) -> list[Violation]:
        known = network.edge_index
        return [missing_edge(network, *edge) for edge in self.edges if edge not in known]

    def to_json(self, network: Network) -> dict[str, Json]:
        return {"edges": [written(network, edge) for edge in self.edges]}

    def __iter__(self) -> Iterator[tuple[Label, Label]]:
        return iter(self.edges)

    def __len__(self) -> int:
        return len(self.edges)

    def __str__(self) -> str:
        link = "->" if self.directed else "-"
        return f"edges: {listing((f'{u}{link}{v}' for u, v in self.edges), 200)}"


def _subsets(items: Sequence[T]) -> Iterable[tuple[T, ...]]:
    """The smallest and the largest first, so that a search which is cut short has met a valid one."""
    sizes = sorted(range(len(items) + 1), key=lambda size: min(size, len(items) - size))
    return chain.from_iterable(combinations(items, size) for size in sizes)


def _without_data(edge: Any) -> Any:
    """networkx often gives an edge as (u, v, attributes)."""
    triple = isinstance(edge, tuple) and len(cast(Any, edge)) == 3 and isinstance(edge[2], Mapping)
    return cast(Any, edge)[:2] if triple else cast(Any, edge)
