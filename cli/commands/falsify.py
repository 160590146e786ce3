"""``optiproof falsify``."""

import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import ExitStack
from importlib import import_module
from typing import Annotated, Any, cast

import typer

from ...instances.definition.options import non_negative
from ...instances.errors import InputError
from ...instances.numbers import Number
from ...models import Interrupted
from ..support import parameters as p
from ..support.inputs import against_options, problem_options
from ..support.output import Exit, finish, printing_aside, say_report
from ..support.progress import describe_sweep, status_line


def _text(metavar: str, help: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=help, show_default=False)


def register(app: typer.Typer) -> None:
    p.add_for_each_problem(
        app,
        "falsify",
        _falsify,
        lambda kind: p.problem_parameters(kind, attributes=False) + p.against_parameters(kind),
        epilog=p.list_methods,
    )


def _falsify(
    kind: p.ProblemType,
    name: Annotated[
        str | None, typer.Argument(metavar="[MODULE:FUNCTION | ALGORITHM]", show_default=False)
    ] = None,
    command: Annotated[str | None, _text("CMD", "Test a program, such as 'gpmetis {input} {k}'.")] = None,
    file_format: Annotated[
        str, typer.Option("--format", metavar="F", help="How {input} is written.")
    ] = "metis",
    answer: Annotated[str | None, _text("FILE", "Where the program writes its answer.")] = None,
    takes: Annotated[
        str | None,
        _text("WHAT", "problem, or graph: call the function with the graph and the options it names."),
    ] = None,
    ratio: p.Ratio = "1",
    graphs: Annotated[
        str | None,
        _text("CLASS", "paths, stars, cycles, trees, cacti, outerplanar, connected, complete or any."),
    ] = None,
    min_nodes: Annotated[int, typer.Option(metavar="N", help="The smallest graphs.")] = 1,
    max_nodes: Annotated[
        int | None, _text("N", "The largest graphs.  [default: 8, or fewer to suit the answer]")
    ] = None,
    weighted: Annotated[
        bool | None,
        typer.Option("--weighted/--unweighted", help="Vary all weights, or none.", show_default=False),
    ] = None,
    node_weights: Annotated[
        str | None, _text("LIST", "The node weights to draw from: 0..5, or 1,1/2,10.")
    ] = None,
    edge_weights: Annotated[str | None, _text("LIST", "The edge weights to draw from.")] = None,
    directed: Annotated[
        bool | None,
        typer.Option("--directed/--undirected", help="Directed graphs, or not.", show_default=False),
    ] = None,
    search: Annotated[str, typer.Option(metavar="KIND", help="auto, exhaustive, random or climb.")] = "auto",
    cases: Annotated[int | None, _text("N", "Try so many instances.  [default: 10,000 or 20 s]")] = None,
    time_limit: p.TimeLimit = None,
    seed: p.Seed = 0,
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds for one call of the algorithm.")] = 5,
    oracle_time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for one exact solve.")] = 10,
    node_orders: Annotated[
        bool, typer.Option("--node-orders", help="List every node order at every size.")
    ] = False,
    graph6: Annotated[
        str | None, _text("FILE", "More graphs to list, as from geng; - for standard input.")
    ] = None,
    jobs: Annotated[int, typer.Option(metavar="N", help="Worker processes.")] = 1,
    scheduler: Annotated[str | None, _text("ADDRESS", "Run on this Dask scheduler (the dask extra).")] = None,
    journal: Annotated[str | None, _text("FILE", "Record finished shards, and resume from them.")] = None,
    output: Annotated[
        str,
        typer.Option(
            "-o", "--output", metavar="PATH", help="A folder, or a .json file, for the counterexample."
        ),
    ] = "counterexamples",
    saved: Annotated[str | None, _text("CERT", "Try only this saved counterexample.", "--replay")] = None,
    as_json: p.AsJson = False,
    **given: Any,
) -> None:
    """Search for the smallest instance on which an algorithm fails."""
    from ...verify.domains.catalogue import recipe
    from ...verify.domains.domain import Domain
    from ...verify.falsification.command import Command
    from ...verify.falsification.falsify import falsify, replay
    from ...verify.falsification.subject import Subject

    if (name is None) == (command is None):
        raise InputError("name one thing to test: MODULE:FUNCTION, an algorithm, or --command 'CMD'")
    target: Any = name if command is None else Command(command, format=file_format, answer=answer)
    algorithm = Subject.of(target, kind).algorithm(kind)
    options = problem_options(kind, given, ranges=True)
    if saved is not None and (ratio != "1" or options or against_options(given)):
        raise InputError("--replay takes the options and the ratio from its file")
    lists = {"node_weights": node_weights, "edge_weights": edge_weights}
    family = recipe(kind).graphs(
        graphs or (algorithm and algorithm.graphs),
        weighted=weighted,
        min_nodes=min_nodes,
        max_nodes=max_nodes,
        directed=directed,
        **{key: _values(text) for key, text in lists.items() if text is not None},
    )
    interrupted = False
    try:
        with printing_aside(), ExitStack() as stack:
            report = (
                replay(target, saved, problem=kind, takes=cast(Any, takes))
                if saved
                else falsify(
                    target,
                    Domain.of(kind, family, options),
                    takes=cast(Any, takes or "problem"),
                    ratio=ratio,
                    against=against_options(given),
                    search=cast(Any, search),
                    cases=cases,
                    time_limit=time_limit,
                    seed=seed,
                    timeout=timeout,
                    oracle_time_limit=oracle_time_limit,
                    node_orders=node_orders,
                    graph6=_stream(graph6, stack),
                    jobs=jobs,
                    executor=_dask(scheduler, stack),
                    journal=journal,
                    save=output,
                    progress=stack.enter_context(status_line(describe_sweep)),
                )
            )
    except Interrupted as stop:
        report, interrupted = stop.result, True
    say_report(report, as_json)
    if report.counterexample is not None:
        finish(Exit.NEGATIVE)
    finish(Exit.UNDECIDED if interrupted or not report.cases else Exit.OK)


def _values(text: str) -> Sequence[Number]:
    try:
        if ".." not in text:
            return tuple(dict.fromkeys(map(non_negative, text.split(","))))
        low, high = map(int, text.split(".."))
    except ValueError:
        low, high = 0, -1
    if not 0 <= low <= high < 2**62:
        raise InputError(f"weights are a range such as 0..5 or a list such as 1,1/2,10, not {text!r}")
    return range(low, high + 1)


def _stream(path: str | None, stack: ExitStack) -> Iterable[bytes] | None:
    try:
        return (
            None
            if path is None
            else sys.stdin.buffer
            if path == "-"
            else stack.enter_context(open(path, "rb"))
        )
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


def _dask(address: str | None, stack: ExitStack) -> Executor | None:
    if address is None:
        return None
    try:
        distributed: Any = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: install Optiproof with its dask extra") from None
    try:
        return stack.enter_context(distributed.Client(address, timeout=10)).get_executor(pure=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
