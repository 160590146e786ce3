"""`Outgoing`: a graph on its way into a file, and an account of what the format cannot hold."""

from collections.abc import Collection, Iterable
from fractions import Fraction
from itertools import product
from typing import Any, cast

import networkx as nx

from ...errors import InputError, listing
from ...graphs.labels import Json, Label, labels_to_json
from ...graphs.network import Network, NxGraph
from ...graphs.snapshot import Reading, snapshot
from ...numbers import exact, show
from ..text.values import NOT_FINITE
from .draft import Data


class Outgoing:
    """Nodes by position, and edges as (position, position, attributes).

    Losing weights or nodes changes the instance and is an error unless `lossy`. Any other loss is a note,
    unless `strict`: then the file must tell another program all that the graph says, but for its labels.
    """

    def __init__(
        self, graph: NxGraph, format: str, *, lossy: bool, notes: list[str], strict: bool = False
    ) -> None:
        if not isinstance(cast(object, graph), nx.Graph):
            raise InputError(f"expected a networkx graph, got {type(graph).__name__}")
        self._graph: Any = graph
        self._lossy, self.strict = lossy, strict
        self.holds_node_weights = True
        self.simplified: Network | None = None
        self.several_weights: list[tuple[Any, ...]] = []
        self.format, self.notes = format, notes
        self.directed: bool = graph.is_directed()
        self.multigraph: bool = graph.is_multigraph()
        self.labels: list[Label] = list(self._graph)
        index = {label: position for position, label in enumerate(self.labels)}
        self.node_data = [_present(data) for _, data in self._graph.nodes(data=True)]
        self.edges = [(index[u], index[v], _present(data)) for u, v, data in self._graph.edges(data=True)]

    def warn(self, note: str) -> None:
        if self.strict:
            raise InputError(note)
        self.notes.append(note)

    def _needed(self, what: str) -> None:
        if self.strict:
            raise InputError(f"{self.format} cannot hold {what}; choose a format such as json")

    def lose(self, what: str) -> None:
        self._needed(what)
        if not self._lossy:
            raise InputError(
                f"{self.format} cannot hold {what}; choose json, say, or accept the loss with --lossy"
            )
        self.notes.append(f"left out {what}, which {self.format} cannot hold")

    def keep(self, *, nodes: Collection[str] | None, edges: Collection[str] | None) -> None:
        """Account for all attributes but these. None stands for all."""
        self.holds_node_weights = nodes is None or "weight" in nodes
        for kind, rows, kept in (("node", self.node_data, nodes), ("edge", self.edge_data, edges)):
            if kept is None:
                continue
            if "weight" not in kept and any(data.get("weight", 1) != 1 for data in rows):
                self.lose(f"the {kind} weights")
            if others := [name for name in names(rows) if name not in kept and name != "weight"]:
                self._needed(f"the {kind} attributes {listing(others)}")
                self.notes.append(f"left out the {kind} attributes {listing(others)}")

    def take_several_weights(self) -> list[tuple[Any, ...]]:
        """Remove and give the node weights if they are tuples of one length, as METIS's ncon is read."""
        rows: list[Any] = [data.get("weight") for data in self.node_data]
        if set(map(type, rows)) == {tuple} and len(set(map(len, rows))) == 1 < len(rows[0]):
            self.several_weights = rows
            for data, i in product(self.node_data, ("", *range(1, len(rows[0]) + 1))):
                data.pop(f"weight{i}", None)
        return self.several_weights

    def reserve(self, *, nodes: Collection[str] = (), edges: Collection[str] = ()) -> None:
        """Rename attributes whose names mean something else in the format."""
        for kind, rows, taken in (("node", self.node_data, nodes), ("edge", self.edge_data, edges)):
            used = names(rows)
            for name in [name for name in used if name.lower() in taken]:
                other = f"{name}_"
                while other in used:
                    other += "_"
                self.notes.append(f"the {kind} attribute {name!r} is written as {other!r}")
                for data in rows:
                    if name in data:
                        data[other] = data.pop(name)

    @property
    def edge_data(self) -> list[Data]:
        return [data for _, _, data in self.edges]

    def json_labels(self) -> list[Json]:
        return labels_to_json(self.labels)

    def text_labels(self, *, single_line: bool = False) -> list[str]:
        texts = [str(label) for label in self.labels]
        for text in texts:
            if single_line and not (text and text.isprintable() and text == text.strip()):
                raise InputError(
                    f"{self.format} cannot hold the label {text!r:.60}; choose a format such as json"
                )
        if len(set(texts)) < len(texts):
            raise InputError(f"two nodes have the same label as text, which {self.format} cannot tell apart")
        return texts

    def renumber(self, first: int) -> None:
        if self.labels != list(range(first, first + len(self.labels))):
            self.notes.append(f"the nodes are numbered from {first} in node order, in place of their labels")

    def undirected(self) -> "Outgoing":
        """Itself, or for a directed graph the one that an undirected problem would see."""
        if not self.directed:
            return self
        network = self._network(node_weights=True, edge_weights=True)
        weighted = (
            any("weight" in data for data in self.edge_data) or max(network.edge_weights, default=1) > 1
        )
        if others := [name for name in names(self.edge_data) if name != "weight"]:
            self.notes.append(f"left out the edge attributes {listing(others)}")
        self.edges = [(u, v, {"weight": w} if weighted else {}) for u, v, w in network.weighted_edges]
        self.directed = self.multigraph = False
        return self

    def numbered(
        self, *, node_weights: bool, edge_weights: bool
    ) -> tuple[list[object], list[tuple[int, int, object]]]:
        """For a format that counts from 1 and holds only weights: those of the nodes, and the edges."""
        self.keep(nodes=["weight"] * node_weights, edges=["weight"] * edge_weights)
        self.renumber(1)
        edges = [(u + 1, v + 1, cast(object, data.get("weight"))) for u, v, data in self.edges]
        return [data.get("weight") for data in self.node_data], edges

    def simple(self, *, node_weights: bool, edge_weights: bool, first: int = 1) -> Network:
        """For a numbered format without direction, loops or parallel edges: the graph as a cut sees it."""
        self.keep(nodes=["weight"] * node_weights, edges=["weight"] * edge_weights)
        self.renumber(first)
        self.simplified = self._network(node_weights=node_weights, edge_weights=edge_weights)
        return self.simplified

    def _network(self, *, node_weights: bool, edge_weights: bool) -> Network:
        if self.directed:
            self._needed("the direction of the edges")
        reading = Reading("weight" if node_weights else None, "weight" if edge_weights else None, "sum")
        taken = snapshot(self._graph, reading)
        known = self._graph.graph.get("reader_notes", ())
        self.notes += [note.replace("the problem", self.format) for note in taken.notes if note not in known]
        return taken.network


def _present(data: dict[object, Any]) -> Data:
    """A copy with text names, without None, and with NumPy's arrays as lists."""
    return {
        str(name): x.tolist() if getattr(x, "ndim", 0) else x for name, x in data.items() if x is not None
    }


def names(rows: Iterable[Data]) -> list[str]:
    """The attributes that occur, in order of first use."""
    return list(dict.fromkeys(name for data in rows for name in data))


def text_of(given: object) -> str:
    """An attribute as text, a number exactly."""
    return show(given) if isinstance(given, Fraction) else str(given)


def numeral(given: object) -> str:
    """A weight as one word."""
    return str(given) if NOT_FINITE.fullmatch(str(given)) else show(exact(given))
