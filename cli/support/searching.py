"""What ``falsify`` and ``verify-model`` share: flags for the domain and the budget, and the exit status."""

import inspect
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, fields
from typing import Annotated, Any, Self

import typer

from ...instances.definition.options import non_negative
from ...instances.errors import InputError
from ...instances.numbers import Number, exact
from ...instances.problems import is_built_in
from ...models import Interrupted
from . import parameters as p
from .cluster import cluster_at
from .inputs import problem_options
from .output import Exit, finish, printing_aside, say_report
from .progress import describe_sweep, status_line

_KEYWORDS = (
    "search",
    "cases",
    "time_limit",
    "seed",
    "timeout",
    "oracle_time_limit",
    "node_orders",
    "jobs",
    "journal",
)
"""The flags that go to the search as they are."""


def text(metavar: str, help: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=help, show_default=False)


@dataclass(frozen=True, kw_only=True)
class SearchFlags:
    graphs: Annotated[
        str | None,
        text("CLASS", "paths, stars, cycles, trees, cacti, outerplanar, connected, complete or any."),
    ] = None
    min_nodes: Annotated[int, typer.Option(metavar="N", help="The smallest graphs.")] = 1
    max_nodes: Annotated[
        int | None, text("N", "The largest graphs.  [default: 8, or fewer to suit the answer]")
    ] = None
    weighted: Annotated[
        bool | None,
        typer.Option("--weighted/--unweighted", help="Vary all weights, or none.", show_default=False),
    ] = None
    node_weights: Annotated[str | None, text("LIST", "The node weights to draw from: 0..5, or 1,1/2,10.")] = (
        None
    )
    edge_weights: Annotated[str | None, text("LIST", "The edge weights to draw from.")] = None
    directed: Annotated[
        bool | None,
        typer.Option("--directed/--undirected", help="Directed graphs, or not.", show_default=False),
    ] = None
    search: Annotated[str, typer.Option(metavar="KIND", help="auto, exhaustive, random or climb.")] = "auto"
    cases: Annotated[int | None, text("N", "Try so many instances.  [default: 10,000 or 20 s]")] = None
    time_limit: p.TimeLimit = None
    seed: p.Seed = 0
    timeout: Annotated[float, typer.Option(metavar="S", help="Seconds for one call of your code.")] = 5
    oracle_time_limit: Annotated[
        float, typer.Option(metavar="S", help="Seconds for one exact solve, or to list one model's points.")
    ] = 10
    node_orders: Annotated[
        bool, typer.Option("--node-orders", help="List every node order at every size.")
    ] = False
    graph6: Annotated[
        str | None, text("FILE", "More graphs to list, as from geng; - for standard input.")
    ] = None
    jobs: Annotated[int, typer.Option(metavar="N", help="Worker processes.")] = 1
    scheduler: Annotated[str | None, text("ADDRESS", "Run on this Dask scheduler (the dask extra).")] = None
    journal: Annotated[str | None, text("FILE", "Record finished shards, and resume from them.")] = None
    output: Annotated[
        str,
        typer.Option(
            "-o", "--output", metavar="PATH", help="A folder, or a .json file, for the counterexample."
        ),
    ] = "counterexamples"
    saved: Annotated[str | None, text("CERT", "Try only this saved counterexample.", "--replay")] = None
    as_json: p.AsJson = False

    @classmethod
    def parameters(cls) -> list[inspect.Parameter]:
        return list(inspect.signature(cls).parameters.values())

    @classmethod
    def of(cls, given: dict[str, Any]) -> Self:
        return cls(**{item.name: given[item.name] for item in fields(cls)})

    def run(
        self,
        kind: p.ProblemType,
        given: dict[str, Any],
        search: Callable[..., Any],
        replay: Callable[[str], Any],
        graphs: str | None = None,
    ) -> None:
        """Search the domain, by default of these `graphs`, or else replay. Then report and exit."""
        from ...verify.domains.catalogue import recipe
        from ...verify.domains.domain import Domain

        options = problem_options(kind, given, ranges=True)
        if self.saved is not None and options:
            raise InputError("--replay takes the options and the ratio from its file")
        lists = {"node_weights": self.node_weights, "edge_weights": self.edge_weights}
        family = recipe(kind).graphs(
            self.graphs or graphs,
            weighted=self.weighted,
            min_nodes=self.min_nodes,
            max_nodes=self.max_nodes,
            directed=self.directed,
            **{
                key: _values(listed, signed=not is_built_in(kind))
                for key, listed in lists.items()
                if listed is not None
            },
        )
        interrupted = False
        try:
            with printing_aside(), ExitStack() as stack:
                report = (
                    replay(self.saved)
                    if self.saved
                    else search(
                        Domain.of(kind, family, options),
                        **{name: getattr(self, name) for name in _KEYWORDS},
                        graph6=_stream(self.graph6, stack),
                        executor=stack.enter_context(cluster_at(self.scheduler)).executor,
                        save=self.output,
                        progress=stack.enter_context(status_line(describe_sweep)),
                    )
                )
        except Interrupted as stop:
            report, interrupted = stop.result, True
        say_report(report, self.as_json)
        if report.counterexample is not None:
            finish(Exit.NEGATIVE)
        finish(Exit.UNDECIDED if interrupted or report.halted or not report.cases else Exit.OK)


def _values(text: str, *, signed: bool) -> Sequence[Number]:
    try:
        if ".." not in text:
            return tuple(dict.fromkeys(map(exact if signed else non_negative, text.split(","))))
        low, high = map(int, text.split(".."))
    except ValueError:
        low, high = 0, -1
    if not (-(2**62) if signed else 0) <= low <= high < 2**62:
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
