"""``optiproof info``."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import chain, islice
from typing import Any

import typer

from ...instances.definition.report import table
from ...instances.errors import InputError, counted
from ...instances.graphs.classes import graph_classes
from ...instances.graphs.network import Network, NxGraph
from ...instances.numbers import Number, exact, number_to_json, show
from ..support import parameters as p
from ..support.inputs import all_notes, read_graphs
from ..support.output import say, say_json

_SHOWN = 12


def register(app: typer.Typer) -> None:
    app.command("info")(p.with_parameters(_info, (), p.reader_parameters()))


def _info(source: p.Input, as_json: p.AsJson = False, **given: Any) -> None:
    """Describe a graph file: size, classes, numeric attributes, and what the reader assumed."""
    found = map(_describe, read_graphs(source, {**given, "read_describing": True}))
    first = list(islice(found, 2))
    if len(first) == 1 and as_json:
        say_json(first[0])
    elif len(first) == 1:
        say(_text(first[0]))
    else:
        _batch([{"graph": number, **row} for number, row in enumerate(chain(first, found), 1)], as_json)


def _describe(graph: NxGraph) -> dict[str, Any]:
    source: Any = graph
    index = {label: position for position, label in enumerate(source)}
    listed = [(index[u], index[v]) for u, v in source.edges()]
    arcs = {(u, v) for u, v in listed if u != v}
    pairs = {(u, v) if u < v else (v, u) for u, v in arcs}
    loops, directed = sum(u == v for u, v in listed), source.is_directed()
    network = Network.of(len(index), arcs if directed else pairs, directed=directed)
    return {
        "format": source.graph["format"],
        "nodes": network.n,
        "edges": len(pairs),
        "directed": directed,
        "classes": graph_classes(network) if index else [],
        "arcs": len(arcs) if directed else None,
        "components": len(network.pieces()),
        "loops": loops,
        "parallel_edges": len(listed) - loops - network.m,
        "first_nodes": list(map(str, islice(index, 3))),
        "node_attributes": _numeric(data for _, data in source.nodes(data=True)),
        "edge_attributes": _numeric(data for _, _, data in source.edges(data=True)),
        "instance": source.graph.get("instance"),
        "notes": all_notes(graph),
    }


def _numeric(rows: Iterable[Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """The range of each attribute that is mostly numbers, and how many of its values are not."""
    values: dict[str, list[Number]] = {}
    others: Counter[str] = Counter()
    for data in rows:
        for name, given in data.items():
            try:
                values.setdefault(name, []).append(exact(None if isinstance(given, bool) else given))
            except InputError:
                others[name] += 1
    return {
        name: {
            "count": len(numbers),
            "min": number_to_json(min(numbers)),
            "max": number_to_json(max(numbers)),
            "not_numbers": others[name],
        }
        for name, numbers in values.items()
        if numbers and len(numbers) >= others[name]
    }


def _text(found: Mapping[str, Any]) -> str:
    lines = [
        f"format: {found['format']}",
        f"nodes: {found['nodes']} ({', '.join(found['first_nodes'] + ['...'] * (found['nodes'] > 3))})",
        f"edges: {found['edges']}",
        f"directed: {'yes, with ' + counted(found['arcs'], 'arc') if found['directed'] else 'no'}",
        f"components: {found['components']}",
        f"classes: {', '.join(found['classes']) or 'none'}",
    ]
    for kind, total in (("node", found["nodes"]), ("edge", None)):
        lines += _attribute_lines(kind, found[f"{kind}_attributes"], total)
    if instance := found["instance"]:
        options = (f"{name}={given}" for name, given in instance["options"].items() if given is not None)
        lines.append(f"instance: {instance['problem']} with {', '.join(options)}")
    notes = list(found["notes"])
    if found["loops"]:
        notes.append(f"{counted(found['loops'], 'self-loop')}, which every problem leaves out")
    if found["parallel_edges"]:
        rule = "they add up as cut weights, and the shortest counts as a length"
        notes.append(f"{counted(found['parallel_edges'], 'parallel edge')}: {rule}")
    return "\n".join([*lines, *(f"note: {note}" for note in notes)])


def _attribute_lines(kind: str, attributes: Mapping[str, Mapping[str, Any]], total: int | None) -> list[str]:
    if not attributes:
        return [f"numeric {kind} attributes: none"]
    if len(attributes) > _SHOWN:
        return [f"numeric {kind} attributes: {', '.join(attributes)}"]
    rows: list[tuple[str, str]] = []
    for name, found in attributes.items():
        words = [f"{show(exact(found['min']))} to {show(exact(found['max']))}"]
        if found["not_numbers"]:
            words.append(f"{found['not_numbers']} not a finite number")
        elif total is not None and found["count"] < total:
            words.append(f"on {found['count']} of {total}")
        rows.append((f"  {name}", ", ".join(words)))
    return [f"numeric {kind} attributes:", table(rows)]


def _batch(rows: list[dict[str, Any]], as_json: bool) -> None:
    """A row for each graph. At the top of the JSON stands what all of them share, and null for the rest."""
    if as_json:
        shared = {key: {row[key] for row in rows} for key in ("format", "nodes", "edges", "directed")}
        common = {key: values.pop() if len(values) == 1 else None for key, values in shared.items()}
        classes = [name for name in rows[0]["classes"] if all(name in row["classes"] for row in rows)]
        say_json({**common, "classes": classes, "graphs": len(rows), "results": rows})
        return
    cells = [(row["graph"], row["nodes"], row["edges"], ", ".join(row["classes"])) for row in rows]
    notes = dict.fromkeys(f"note: {note}" for row in rows for note in row["notes"])
    lines = [f"format: {rows[0]['format']}", f"graphs: {len(rows)}"]
    say("\n".join([*lines, table([("graph", "nodes", "edges", "classes"), *cells]), *notes]))
