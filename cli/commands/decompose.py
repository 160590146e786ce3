"""``optiproof decompose``."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ...instances.definition.document import instance_file
from ...instances.errors import InputError
from ...instances.formats.writing import save_text
from ...instances.problems.connected import ConnectedPartition
from ...instances.support.files import check_writable, require_distinct
from ...instances.support.memory import limited_to
from ...models import Interrupted
from ..support import parameters as p
from ..support.artefacts import Artefacts
from ..support.output import Exit, finish, say_report
from ..support.progress import describe_solve, status_line


def register(app: typer.Typer) -> None:
    app.command("decompose")(_decompose)


def _decompose(
    shape: Annotated[
        str,
        typer.Argument(metavar="SHAPE", help="A file of GeoJSON, WKT or x,y rows, or - for standard input."),
    ],
    upper: Annotated[str, typer.Option(metavar="U", help="The largest area of a fragment.")],
    lower: Annotated[str, typer.Option(metavar="L", help="The smallest area of a fragment.")] = "0",
    resolution: Annotated[
        str | None,
        typer.Option(metavar="D", help="The distance between skeleton points. By default a few are tried."),
    ] = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="FILE", help="Write the fragments as GeoJSON.")
    ] = None,
    plot: p.Plot = None,
    cactus: Annotated[
        str | None, typer.Option(metavar="FILE", help="Save the cactus as an instance of connected, in JSON.")
    ] = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="CERT", help="Write a certificate for the cactus.")
    ] = None,
    decimal: Annotated[
        str | None, typer.Option(metavar="MARK", help="The decimal mark in a table: 'point' or 'comma'.")
    ] = None,
    method: Annotated[str, typer.Option(metavar="M", help="auto, or a method of solve connected.")] = "auto",
    confirm: p.Confirm = False,
    proof: p.Proof = False,
    require_proof: p.RequireProof = False,
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    as_json: p.AsJson = False,
) -> None:
    """Cut a simple polygon into the fewest fragments of bounded area."""
    from ...models import decompose_polygon

    files = [path for path in (output, cactus, certificate, plot) if path]
    if len({Path(path).resolve() for path in files}) < len(files):
        raise InputError("two of -o, --cactus, --certificate and --plot name the same file")
    for path in files:
        if path == "-":
            raise InputError("standard output holds the report: name a file, or use --json")
        check_writable(path)
        require_distinct(path, [shape])
    artefacts = Artefacts(certificate, proof, plot, time_limit, require_proof=require_proof)
    artefacts.require([shape], ConnectedPartition)
    try:
        with limited_to(memory_limit), status_line(describe_solve) as progress:
            found = decompose_polygon(
                shape,
                lower,
                upper,
                resolution=resolution,
                coarsen=artefacts.proof,
                decimal=decimal,
                method=method,
                confirm=confirm,
                time_limit=time_limit,
                progress=progress,
            )
        interrupted = False
    except Interrupted as stop:
        found, interrupted = stop.result, True
    found, sealed = artefacts.seal(found, interrupted=interrupted)
    if output and not found.fragments:
        artefacts.notes.append(f"{output} was not written, as there are no fragments")
    say_report(found, as_json, artefacts.notes)
    if output and found.fragments:
        save_text(output, json.dumps(found.to_geojson()) + "\n")
    if cactus:
        save_text(cactus, json.dumps(instance_file(found.problem)) + "\n")
    artefacts.write(found, sealed)
    fell_short = found.evidence is not None and not found.decided
    finish(artefacts.exit(Exit.UNDECIDED if found.timed_out or fell_short else Exit.OK))
