"""``optiproof compare``."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any, cast

import typer

from ...instances.definition.problem import Problem
from ...instances.errors import InputError
from ...instances.support.files import check_writable, require_distinct
from ...models import Interrupted
from ...models.catalogue import methods
from ..support import parameters as p
from ..support.inputs import against_options, make_problem, named_files, problem_options, read_graphs
from ..support.interrupts import wind_up
from ..support.output import Exit, finish, printing_aside, say_report
from ..support.progress import status_line
from ..support.searching import text


def register(app: typer.Typer) -> None:
    p.add_for_each_problem(
        app,
        "compare",
        _compare,
        lambda kind: p.problem_parameters(kind) + p.against_parameters(kind),
        p.reader_parameters(),
        p.list_methods,
    )


def _compare(
    kind: p.ProblemType,
    sources: Annotated[
        list[str],
        typer.Argument(metavar="INPUT...", help="Graph files, or example:NAME. A file may hold many."),
    ],
    algorithm: Annotated[
        list[str] | None,
        text(
            "[NAME=]A", "A method listed below, or MODULE:FUNCTION. Repeat it for each.", "-a", "--algorithm"
        ),
    ] = None,
    command: Annotated[
        list[str] | None, text("[NAME=]CMD", "A program, such as 'gpmetis {input} {k}'. Repeat it for each.")
    ] = None,
    file_format: Annotated[
        str, typer.Option("--command-format", metavar="F", help="How a program's {input} is written.")
    ] = "metis",
    answer: Annotated[str | None, text("FILE", "Where the programs write their answers.")] = None,
    takes: Annotated[
        str, typer.Option(metavar="WHAT", help="problem, or graph: what your functions are called with.")
    ] = "problem",
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds to solve one instance.")] = 60,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds for one call of an algorithm.")] = 60,
    jobs: Annotated[int, typer.Option(metavar="N", help="Work on so many instances at once.")] = 1,
    method: Annotated[str, typer.Option(metavar="M", help="The exact method for the optimum.")] = "auto",
    model: p.OwnModel = None,
    memory_limit: p.MemoryLimit = None,
    csv: Annotated[str | None, text("FILE", "Write the rows as CSV.", "-o", "--csv")] = None,
    profile: Annotated[
        str | None, text("FILE", "Draw the performance profile (the plot extra).", "--profile", "--plot")
    ] = None,
    as_json: p.AsJson = False,
    **given: Any,
) -> None:
    """Run algorithms on many instances, and tabulate them against the optimum or a proved bound."""
    from ...verify.comparing.compare import compare
    from ...verify.pictures import require_picture, save_picture

    algorithms = _algorithms(algorithm or (), command or (), file_format, answer)
    for path in filter(None, (csv, profile)):
        check_writable(path)
        require_distinct(path, [*sources, *named_files(given)])
    if profile:
        require_picture(profile)
        if csv and os.path.realpath(csv) == os.path.realpath(profile):
            raise InputError("--csv and --profile name the same file")
    problems = dict(_instances(kind, sources, given))
    try:
        with printing_aside(), status_line(lambda now: f"{now.done} of {now.total} done  {now.step}") as tell:
            found = compare(
                algorithms,
                problems,
                takes=cast(Any, takes),
                against=against_options(given),
                time_limit=time_limit,
                timeout=timeout,
                jobs=jobs,
                method=method,
                model=model,
                memory_limit=memory_limit,
                progress=tell,
            )
    except Interrupted as stop:
        found = stop.result
    wind_up()
    say_report(found, as_json)
    if csv:
        found.write_csv(csv)
    if profile:
        save_picture(found, profile)
    finish(Exit.OK if found.complete else Exit.UNDECIDED)


def _algorithms(
    named: Sequence[str], commands: Sequence[str], form: str, answer: str | None
) -> dict[str, Any]:
    """Each by its name in the table. An ``--algorithm`` with an ``{input}`` can only be a command."""
    from ...verify.falsification.command import Command

    found: dict[str, Any] = {}
    for word in (*named, *commands):
        name, target = word.split("=", 1) if re.match(r"[\w.+-]+=", word) else (word, word)
        if name in found:
            raise InputError(f"two algorithms are called {name!r}")
        is_command = word in commands or "{input}" in word
        found[name] = Command(target, format=form, answer=answer) if is_command else target
    if not found:
        raise InputError("name what to compare: --algorithm NAME or MODULE:FUNCTION, or --command 'CMD'")
    return found


def _instances(
    kind: p.ProblemType, sources: Sequence[str], given: Mapping[str, Any]
) -> Iterator[tuple[str, Problem[Any]]]:
    options = problem_options(kind, given)
    for source in dict.fromkeys(sources):
        if source in methods(kind) and not os.path.exists(source):
            raise InputError(f"{source} is no file: write --algorithm before each algorithm")
        graphs = list(read_graphs(source, given, kind))
        for number, graph in enumerate(graphs, 1):
            name = source + f"#{number}" * (len(graphs) > 1)
            try:
                yield name, make_problem(kind, graph, options)
            except InputError as error:
                raise type(error)(f"{name}: {error}") from None
