"""``optiproof export``."""

from typing import Annotated, Any

import typer

from ...instances.support.files import require_distinct
from ...models import export_ilp
from ..support import parameters as p
from ..support.inputs import read_problem
from ..support.output import say, say_json


def register(app: typer.Typer) -> None:
    p.add_for_each_problem(app, "export", _export, p.problem_parameters, p.reader_parameters())


def _export(
    kind: p.ProblemType,
    source: p.Input,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="A name ending in .lp or .mps.")
    ],
    as_json: p.AsJson = False,
    **given: Any,
) -> None:
    """Write an instance's ILP as an LP or MPS file, for another solver."""
    require_distinct(output, [source])
    problem = read_problem(kind, source, given)
    notes = [*problem.notes, *export_ilp(problem, output)]
    if as_json:
        say_json({"file": output, "notes": notes})
    else:
        say("\n".join([f"wrote {output}", *(f"note: {note}" for note in notes)]))
