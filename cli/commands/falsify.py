"""``optiproof falsify``."""

from functools import partial
from typing import Annotated, Any, cast

import typer

from ...instances.errors import InputError
from ..support import parameters as p
from ..support.inputs import against_options
from ..support.searching import SearchFlags, text


def register(app: typer.Typer) -> None:
    p.add_for_each_problem(
        app,
        "falsify",
        _falsify,
        lambda kind: p.problem_parameters(kind, attributes=False) + p.against_parameters(kind),
        SearchFlags.parameters(),
        epilog=p.list_methods,
    )


def _falsify(
    kind: p.ProblemType,
    name: Annotated[
        str | None, typer.Argument(metavar="[MODULE:FUNCTION | ALGORITHM]", show_default=False)
    ] = None,
    command: Annotated[str | None, text("CMD", "Test a program, such as 'gpmetis {input} {k}'.")] = None,
    file_format: Annotated[
        str, typer.Option("--format", metavar="F", help="How {input} is written.")
    ] = "metis",
    answer: Annotated[str | None, text("FILE", "Where the program writes its answer.")] = None,
    takes: Annotated[
        str | None,
        text("WHAT", "problem, or graph: call the function with the graph and the options it names."),
    ] = None,
    ratio: p.Ratio = "1",
    model: p.OwnModel = None,
    **given: Any,
) -> None:
    """Search for the smallest instance on which an algorithm fails."""
    from ...verify.falsification.command import Command
    from ...verify.falsification.falsify import falsify, replay
    from ...verify.falsification.subject import Subject

    if (name is None) == (command is None):
        raise InputError("name one thing to test: MODULE:FUNCTION, an algorithm, or --command 'CMD'")
    target: Any = name if command is None else Command(command, format=file_format, answer=answer)
    algorithm = Subject.of(target, kind).algorithm(kind)
    flags, against = SearchFlags.of(given), against_options(given)
    if flags.saved is not None and (ratio != "1" or against):
        raise InputError("--replay takes the options and the ratio from its file")
    flags.run(
        kind,
        given,
        partial(
            falsify, target, takes=cast(Any, takes or "problem"), ratio=ratio, against=against, model=model
        ),
        partial(replay, target, problem=kind, takes=cast(Any, takes), model=model),
        algorithm and algorithm.graphs,
    )
