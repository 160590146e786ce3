"""``optiproof count`` and ``optiproof enumerate``."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, Any

import typer

from ...instances.definition.report import problem_lines
from ...instances.numbers import show
from ...models import Interrupted, Solutions, count_solutions, solutions
from ...models.solving import check_limits
from ..support import parameters as p
from ..support.inputs import read_problem
from ..support.output import Exit, finish, say, say_report
from ..support.progress import status_line

_Within = Annotated[
    str | None,
    typer.Option(metavar="GAP", help="Only solutions whose value is at most this far from the optimum."),
]
_Method = Annotated[
    str,
    typer.Option(metavar="M", help="auto or brute; flow, and loads for balanced or frontier for connected."),
]


def register(app: typer.Typer) -> None:
    p.add_for_each_problem(app, "count", _count, p.problem_parameters, p.reader_parameters())


def register_enumerate(app: typer.Typer) -> None:
    p.add_for_each_problem(app, "enumerate", _enumerate, p.problem_parameters, p.reader_parameters())


def _count(
    kind: p.ProblemType,
    source: p.Input,
    within: _Within = None,
    method: _Method = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    as_json: p.AsJson = False,
    **given: Any,
) -> None:
    """Count an instance's valid solutions, or those near the optimum."""
    check_limits(time_limit)
    problem = read_problem(kind, source, given)
    try:
        with status_line(lambda count: f"at least {count:,}  (Ctrl-C keeps this)") as progress:
            found = count_solutions(
                problem,
                within=within,
                method=method,
                time_limit=time_limit,
                memory_limit=memory_limit,
                progress=progress,
            )
    except Interrupted as stop:
        found = stop.result
    say_report(found, as_json)
    finish(Exit.OK if found.complete else Exit.UNDECIDED)


def _enumerate(
    kind: p.ProblemType,
    source: p.Input,
    best: Annotated[int | None, typer.Option(metavar="N", help="Only the N best, in order of value.")] = None,
    within: _Within = None,
    method: _Method = "auto",
    time_limit: p.TimeLimit = None,
    memory_limit: p.MemoryLimit = None,
    as_json: p.AsJson = False,
    **given: Any,
) -> None:
    """List an instance's valid solutions as they are found, or the best ones."""
    check_limits(time_limit)
    problem = read_problem(kind, source, given)
    listed = solutions(
        problem, best=best, within=within, method=method, time_limit=time_limit, memory_limit=memory_limit
    )
    for line in _json_lines(listed) if as_json else _text_lines(listed):
        if not say(line):
            finish(Exit.OK)
    finish(Exit.OK if listed.complete else Exit.UNDECIDED)


def _text_lines(listed: Solutions[Any]) -> Iterator[str]:
    with suppress(KeyboardInterrupt):
        for found in listed:
            (content, *_) = listed.row(found)["solution"].values()
            yield f"{show(found.value)}: {json.dumps(content, default=str, ensure_ascii=False)}"
    yield "\n".join([str(listed), *problem_lines(listed.problem)])


def _json_lines(listed: Solutions[Any]) -> Iterator[str]:
    """One object, with a line for each solution. Nothing is printed if the instance is refused."""
    opening = '{"solutions": ['
    with suppress(KeyboardInterrupt):
        for found in listed:
            yield opening + json.dumps(listed.row(found), default=str)
            opening = ", "
    rest = {key: item for key, item in listed.to_json().items() if key != "solutions"}
    yield f"{opening.removesuffix(', ')}], {json.dumps(rest, default=str)[1:]}"
