"""From a networkx graph to a `Network`: which weights count, and the rules for untidy graphs.

* Self-loops are left out.
* Parallel edges add up as cut weights; as lengths, the shortest counts.
* Where a problem is undirected, opposite arcs of equal weight are one edge, and other arcs are edges.
* A node or edge that lacks the weight attribute weighs 1.

Each rule that applied leaves a note.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast

import networkx as nx

from ..errors import InputError, counted, listing, nearest
from ..numbers import Number, exact, show, simplest
from .matrices import graph_of_matrix, is_matrix
from .network import Network, Origin

DEFAULT = "weight"

_Data = Mapping[str, Any]
_Pair = tuple[int, int]


@dataclass(frozen=True)
class Reading:
    """How a problem reads its graph. An attribute name of None means that every weight is 1.

    With `edges_idle` or `nodes_idle`, those weights matter only under other options of the problem:
    they are kept if they are sound, and are no error if they are not. Only with `signed` may a weight be
    negative.
    """

    node_weight: str | None
    edge_weight: str | None
    parallel: Literal["sum", "min"]
    keeps_direction: bool = False
    node_size: str | None = None
    edges_idle: bool = False
    nodes_idle: bool = False
    node_loads: tuple[str, ...] = ()
    signed: bool = False


@dataclass(frozen=True)
class Snapshot:
    """A network, the attribute behind each kind of weight (None for unit), and what was tidied."""

    network: Network
    sources: Mapping[str, str | None]
    notes: tuple[str, ...] = ()
    edge_error: str | None = None
    node_error: str | None = None


def snapshot(source: object, reading: Reading) -> Snapshot:
    """Copy what a problem needs out of a networkx graph, validating only that."""
    if not (isinstance(source, nx.Graph) or is_matrix(source)):
        raise InputError(
            f"expected a networkx graph, or a matrix of NumPy or SciPy, got {type(source).__name__}; "
            "read(path) loads a file"
        )
    graph = cast(Any, source) if isinstance(source, nx.Graph) else graph_of_matrix(source)
    nodes = tuple(graph)
    if not nodes:
        raise InputError("the graph has no nodes")
    notes = list(_reader_notes(graph))
    index = {label: position for position, label in enumerate(nodes)}
    node_data = tuple(dict(data) for _, data in graph.nodes(data=True))
    pairs: list[_Pair] = []
    edge_data: list[_Data] = []
    loops = 0
    for u, v, data in graph.edges(data=True):
        tail, head = index[u], index[v]
        if tail == head:
            loops += 1
        else:
            pairs.append((tail, head))
            edge_data.append(data)
    if loops:
        notes.append(f"{counted(loops, 'self-loop')} left out")

    def node_name(position: int) -> str:
        return f"node {nodes[position]!r}"

    def edge_name(position: int) -> str:
        return f"edge {nodes[pairs[position][0]]!r}-{nodes[pairs[position][1]]!r}"

    unusable: Any = graph.graph.get("unusable")
    known = cast(dict[str, Any], unusable) if isinstance(unusable, dict) else {}
    node_table = _Table("node", node_data, node_name, known.get("node", {}), notes, reading.signed)
    edge_table = _Table("edge", edge_data, edge_name, known.get("edge", {}), notes, reading.signed)
    node_weights, node_source, node_error = node_table.weights(reading.node_weight, reading.nodes_idle)
    edge_weights, edge_source, edge_error = edge_table.weights(reading.edge_weight, reading.edges_idle)
    sizes = node_table.weights(reading.node_size)[0] if reading.node_size else None
    loads = tuple(
        (name, node_weights if name == reading.node_weight else node_table.weights(name)[0])
        for name in reading.node_loads
    )

    directed = bool(graph.is_directed() and reading.keeps_direction)
    if graph.is_directed() and not directed:
        pairs, edge_weights = _pair_opposite_arcs(pairs, edge_weights)
        notes.append(
            "the graph is directed and the problem is not: opposite arcs of equal weight are one edge, "
            "and every other arc is an edge of its own"
        )
    if graph.is_multigraph() or graph.is_directed() != directed:
        merged = _merge_parallel(pairs, edge_weights, reading.parallel, directed)
        if len(merged) < len(pairs):
            rule = "their weights add up" if reading.parallel == "sum" else "the shortest counts"
            notes.append(f"{counted(len(pairs) - len(merged), 'parallel edge')} merged: {rule}")
        pairs, edge_weights = list(merged), list(merged.values())
    elif not directed:
        pairs = [pair if pair[0] < pair[1] else (pair[1], pair[0]) for pair in pairs]
    order = sorted(range(len(pairs)), key=pairs.__getitem__)
    edges, lengths = tuple(map(pairs.__getitem__, order)), tuple(map(edge_weights.__getitem__, order))
    origin = Origin(**graph.graph.get("reader_origin", {}))
    network = Network(nodes, edges, node_weights, lengths, directed, sizes, node_data, loads, origin)
    if edge_source == DEFAULT:
        edge_source = str(graph.graph.get("edge_weight_name", DEFAULT))
    return Snapshot(network, {"node": node_source, "edge": edge_source}, tuple(notes), edge_error, node_error)


def snapshot_of(source: object, reading: Reading) -> Snapshot:
    """`snapshot`, which also takes a ready snapshot or network, and uses it as it is if it fits."""
    if isinstance(source, Snapshot):
        for error, idle in ((source.edge_error, reading.edges_idle), (source.node_error, reading.nodes_idle)):
            if error and not idle:
                raise InputError(error)
        return source
    if not isinstance(source, Network):
        return snapshot(source, reading)
    sources = {
        "node": DEFAULT if source.node_weights.count(1) < source.n else None,
        "edge": DEFAULT if source.edge_weights.count(1) < source.m else None,
    }
    fits = (
        source.n > 0
        and reading.node_weight in (DEFAULT, sources["node"], *reading.node_loads)
        and reading.edge_weight in (DEFAULT, sources["edge"])
        and reading.node_size == (None if source.node_sizes is None else "size")
        and reading.node_loads == tuple(name for name, _ in source.node_loads)
        and (reading.keeps_direction or not source.directed)
        and (reading.signed or min(source.node_weights + source.edge_weights) >= 0)
    )
    return Snapshot(source, sources) if fits else snapshot(source.to_networkx(), reading)


def _reader_notes(graph: Any) -> list[str]:
    notes = graph.graph.get("reader_notes")
    return [str(note) for note in cast(list[object], notes)] if isinstance(notes, list | tuple) else []


@dataclass(frozen=True)
class _Table:
    """The attributes of all nodes or all edges. `unusable` holds a reader's messages, with file and line."""

    kind: str
    rows: Sequence[_Data]
    describe: Callable[[int], str]
    unusable: Mapping[str, str]
    notes: list[str]
    signed: bool

    def weights(
        self, name: str | None, idle: bool = False
    ) -> tuple[tuple[Number, ...], str | None, str | None]:
        """An attribute as exact numbers, its name if any row has it, and its fault if it is idle."""
        found = None if name is None else self._spelling(name)
        try:
            if found is not None:
                return self._column(found), found, None
            if name in self.unusable:
                raise InputError(self.unusable[name or ""])
            if name not in (None, DEFAULT) and self.rows:
                known = sorted({str(key) for row in self.rows for key in row})
                hint = nearest(name, known) or (f"; there are {listing(known, 12)}" if known else "")
                raise InputError(f"no {self.kind} has the attribute {name!r}{hint}")
        except InputError as error:
            message = self.unusable.get(found or "", str(error))
            if not idle or (found is None and name != DEFAULT):
                raise InputError(message) from None
            return (1,) * len(self.rows), None, message
        return (1,) * len(self.rows), None, None

    def _spelling(self, name: str) -> str | None:
        """The attribute with that name or, failing that, the only one that differs from it in case alone."""
        if not any(self.rows):
            return None
        if any(row.get(name) is not None for row in self.rows):
            return name
        keys = {key for row in self.rows for key, value in row.items() if value is not None}
        alike = [key for key in keys if str(key).casefold() == name.casefold()]
        return alike[0] if len(alike) == 1 else None

    def _column(self, name: str) -> tuple[Number, ...]:
        given = [row.get(name) for row in self.rows]
        if set(map(type, given)) == {int} and min(whole := cast(list[int], given)) >= 0:
            return tuple(whole)
        weights: list[Number] = []
        for position, value in enumerate(given):
            try:
                weight = 1 if value is None else exact(value)
                if weight < 0 and not self.signed:
                    raise InputError(f"{show(weight)} is negative")
            except InputError as error:
                raise InputError(
                    f"{name!r} of {self.describe(position)}: {error}; mend it, choose another attribute with "
                    f"--{self.kind}-weight, or ignore weights with --unweighted"
                ) from None
            weights.append(weight)
        if missing := [position for position, value in enumerate(given) if value is None]:
            self.notes.append(
                f"the weight is 1 for {counted(len(missing), self.kind)} without {name!r}, "
                f"first {self.describe(missing[0])}"
            )
        return tuple(weights)


def _pair_opposite_arcs(pairs: list[_Pair], weights: Sequence[Number]) -> tuple[list[_Pair], list[Number]]:
    unmatched: Counter[tuple[int, int, Number]] = Counter()
    kept: list[tuple[_Pair, Number]] = []
    for (u, v), w in zip(pairs, weights, strict=True):
        if unmatched[v, u, w]:
            unmatched[v, u, w] -= 1
        else:
            unmatched[u, v, w] += 1
            kept.append(((u, v), w))
    return [pair for pair, _ in kept], [w for _, w in kept]


def _merge_parallel(
    pairs: list[_Pair], weights: Sequence[Number], rule: str, directed: bool
) -> dict[_Pair, Number]:
    merged: dict[_Pair, Number] = {}
    for pair, w in zip(pairs, weights, strict=True):
        key = pair if directed or pair[0] < pair[1] else (pair[1], pair[0])
        if key in merged:
            w = simplest(merged[key] + w) if rule == "sum" else min(merged[key], w)
        merged[key] = w
    return merged
