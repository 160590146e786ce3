"""``optiproof convert``."""

from collections.abc import Iterable
from itertools import islice
from typing import Annotated, Any

import typer

from ...instances.errors import InputError, listing, nearest
from ...instances.formats import WRITABLE, render
from ...instances.formats.writing import format_for, save_text
from ...instances.graphs.network import NxGraph
from ...instances.support.files import require_distinct
from ..support import parameters as p
from ..support.inputs import all_notes, read_graphs
from ..support.output import say, say_json, warn

_ONE_A_LINE = ("graph6", "sparse6")
_Attribute = Annotated[str | None, typer.Option(metavar="NAME", help="Write this attribute as the weight.")]
To = Annotated[str | None, typer.Option("--to", metavar="FORMAT", help=f"One of {', '.join(WRITABLE)}.")]
Lossy = Annotated[bool, typer.Option("--lossy", help="Drop weights or nodes that the format cannot hold.")]


def register(app: typer.Typer) -> None:
    app.command("convert")(p.with_parameters(_convert, (), p.reader_parameters()))


def _convert(
    source: p.Input,
    target: Annotated[
        str | None,
        typer.Argument(metavar="OUTPUT", help="A file, or - for standard output. {} numbers many graphs."),
    ] = None,
    output: Annotated[str | None, typer.Option("-o", "--output", metavar="FILE", help="The same.")] = None,
    to: To = None,
    index: Annotated[int | None, typer.Option(min=1, metavar="N", help="Take only the Nth graph.")] = None,
    node_weight: _Attribute = None,
    edge_weight: _Attribute = None,
    unweighted: Annotated[bool, typer.Option("--unweighted", help="Drop weights not named so.")] = False,
    lossy: Lossy = False,
    as_json: p.AsJson = False,
    **given: Any,
) -> None:
    """Write a graph in another format, which the extension of OUTPUT or --to names."""
    path = target or output
    if path is None or (target and output):
        raise InputError("give one OUTPUT, as in: optiproof convert karate.gml karate.graph")
    if path == "-" and (as_json or not to):
        raise InputError("standard output takes the graph alone: give --to FORMAT, and leave out --json")
    format = format_for(path, to)
    graphs = _chosen(read_graphs(source, given), index, source)
    many_files = "{}" in path
    if len(graphs) > 1 and not many_files and format not in _ONE_A_LINE:
        raise InputError(
            f"{source} holds {len(graphs)} graphs; put {{}} in OUTPUT for a file each, or give --index N"
        )
    texts: dict[str, list[str]] = {}
    rows: list[dict[str, Any]] = []
    for number, graph in enumerate(graphs, index or 1):
        _weigh(graph, {"node": node_weight, "edge": edge_weight}, unweighted)
        name, notes = path.replace("{}", str(number)), all_notes(graph)
        require_distinct(name, [source, given["read_nodes"] or source])
        texts.setdefault(name, []).append(render(graph, format, lossy=lossy, notes=notes))
        rows.append({"file": name, "format": format, "nodes": len(graph), "notes": notes})
    for name, parts in texts.items():
        save_text(name, "".join(parts))
    _report(rows, as_json, quiet=path == "-")


def _chosen(graphs: Iterable[NxGraph], index: int | None, source: str) -> list[NxGraph]:
    found = list(graphs if index is None else islice(graphs, index - 1, index))
    if not found:
        raise InputError(f"{source} has no graph number {index}")
    return found


def _weigh(graph: Any, chosen: dict[str, str | None], unweighted: bool) -> None:
    """Put the chosen attributes under ``weight``, which is where every format looks."""
    unusable = graph.graph.get("unusable", {})
    for kind, wanted in chosen.items():
        rows = [row[-1] for row in (graph.nodes if kind == "node" else graph.edges)(data=True)]
        if wanted is None and not unweighted:
            continue
        known = {name: None for data in rows for name in data}
        name = (
            wanted if wanted in known else next((n for n in known if n.lower() == str(wanted).lower()), None)
        )
        if wanted is not None and name is None and rows:
            hint = nearest(wanted, known) or f"; there are {listing(known, 12)}"
            raise InputError(f"no {kind} has the attribute {wanted!r}{hint}")
        for data in rows:
            if wanted is not None and name in data:
                data["weight"] = data[name]
            else:
                data.pop("weight", None)
        faults = unusable.get(kind, {})
        if name in faults:
            faults["weight"] = faults[name]
        else:
            faults.pop("weight", None)


def _report(rows: list[dict[str, Any]], as_json: bool, *, quiet: bool) -> None:
    notes = list(dict.fromkeys(note for row in rows for note in row["notes"]))
    if as_json:
        say_json(rows[0] if len(rows) == 1 else {"graphs": len(rows), "notes": notes, "results": rows})
        return
    lines = [] if quiet else list(dict.fromkeys(f"wrote {row['file']} as {row['format']}" for row in rows))
    if lines := [*lines, *(f"note: {note}" for note in notes)]:
        (warn if quiet else say)("\n".join(lines))
