"""Command-line parameters, made from what problems and readers declare."""

import inspect
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from functools import partial
from inspect import Parameter
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from ...instances.definition.options import show_option
from ...instances.definition.problem import ProblemType
from ...instances.definition.report import table
from ...instances.formats import READ_OPTIONS
from ...instances.problems import BUILT_IN, find_problem, is_built_in
from ...instances.support.user_code import blaming
from .output import printing_aside

Input = Annotated[
    str, typer.Argument(metavar="INPUT", help="A graph file, - for standard input, or example:NAME.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="Stop after so many seconds.")]
MemoryLimit = Annotated[
    str | None,
    typer.Option(metavar="SIZE", help="The most memory that solving may add: 500M, 4G. Default 2G."),
]
Confirm = Annotated[
    bool, typer.Option("--confirm", help="Solve again by an independent method, and compare.")
]
Proof = Annotated[
    bool, typer.Option("--proof", help="Find and check a proof of the optimum, or else of the bound.")
]
ProofKind = Annotated[
    str | None,
    typer.Option(metavar="drat|tree", help="--proof, of this kind. By default, the one that suits."),
]
RequireProof = Annotated[
    bool, typer.Option("--require-proof", help="--proof, and exit with 3 if the result is not proved.")
]
CertificateFile = Annotated[
    str | None, typer.Option("-o", "--output", metavar="CERT", help="Write a certificate.")
]
SolutionFile = Annotated[
    str | None,
    typer.Option(metavar="FILE", help="Write the best solution: .part, .csv or .json. See --node-key."),
]
Plot = Annotated[str | None, typer.Option(metavar="FILE", help="Draw a PNG or SVG picture (the plot extra).")]
Ratio = Annotated[
    str,
    typer.Option(metavar="R", help="The largest acceptable ratio to the optimum, or MODULE:FUNCTION for it."),
]
OwnProblem = Annotated[
    str | None,
    typer.Option("--problem", metavar="MODULE:NAME", help="The file's problem, if it is not built in."),
]
OwnModel = Annotated[
    str | None,
    typer.Option(
        "--model", metavar="MODULE:FUNCTION", help="Your own ILP or CP-SAT model, as the exact method."
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same run.")]
Workers = Annotated[int, typer.Option(metavar="N", help="Threads for a long solve. With 1 it is repeatable.")]
Scheduler = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Share the flow search with this Dask scheduler's workers."),
]
Method = Annotated[str, typer.Option(metavar="M", help="auto, or one of the methods listed below.")]


def keyword(name: str, kind: Any, *flags: str, help: str, metavar: str | None = None) -> Parameter:
    """An option that is False or None unless it is given."""
    option = typer.Option(*flags, help=help, metavar=metavar, show_default=False)
    annotation: Any = Annotated[kind if kind is bool else kind | None, option]  # pyright: ignore
    return Parameter(
        name, Parameter.KEYWORD_ONLY, default=False if kind is bool else None, annotation=annotation
    )


def reader_parameters() -> list[Parameter]:
    """The options of `read`. `inputs.reader_options` collects their values."""
    return [keyword(f"read_{item.name}", item.type, item.flag, help=item.help) for item in READ_OPTIONS]


def problem_parameters(
    kind: ProblemType, *, attributes: bool = True, leave_out: Sequence[str] = ()
) -> list[Parameter]:
    """A problem's options as text, for the problem to convert. `inputs.problem_options` collects them."""
    found: list[Parameter] = []
    for item in kind.declared_options():
        if item.name in leave_out or (item.kind == "attribute" and not attributes):
            continue
        default = "" if item.required or item.default is None else f"  [default: {show_option(item.default)}]"
        words = tuple[str, str] if item.kind == "node-pair" else str
        spellings = [item.flag, "--" + item.name.replace("_", "-")]
        if not is_built_in(kind) and item.kind != "attribute":
            spellings += [f"--{item.name}", *[f"-{item.name}"] * (len(item.name) == 1)]
        flags = dict.fromkeys(spellings)
        found.append(
            keyword(f"option_{item.name}", words, *flags, help=item.help + default, metavar=item.metavar)
        )
    found.append(
        keyword(
            "any_option", list[str], "--option", metavar="NAME=VALUE", help="Set any option of the problem."
        )
    )
    if attributes:
        found.append(
            keyword("unweighted", bool, "--unweighted", help="Every weight not named by an option is 1.")
        )
    return found


def against_parameters(kind: ProblemType) -> list[Parameter]:
    """``--against-epsilon`` and its like. `inputs.against_options` collects them."""
    return [
        keyword(
            f"against_{item.name}",
            str,
            f"--against-{item.name.replace('_', '-')}",
            help=f"Compare with the optimum at this {item.name}, for a bicriteria algorithm.",
            metavar=item.metavar,
        )
        for item in kind.declared_options()
        if item.against
    ]


def with_parameters(
    function: Callable[..., None], first: Sequence[Parameter], last: Sequence[Parameter] = ()
) -> Callable[..., None]:
    """A command with more options, listed before and after its own. They arrive in its ``**given``."""
    own = [p for p in inspect.signature(function).parameters.values() if p.kind is not Parameter.VAR_KEYWORD]
    named = [p.replace(kind=Parameter.KEYWORD_ONLY) for p in own]
    parameters = [*first, *named, *last]

    def command(**arguments: Any) -> None:
        function(**arguments)

    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {p.name: p.annotation for p in parameters}
    command.__doc__ = inspect.getdoc(function.func if isinstance(function, partial) else function)
    return command


def add_for_each_problem(
    app: typer.Typer,
    name: str,
    function: Callable[..., None],
    first: Callable[[ProblemType], Sequence[Parameter]],
    last: Sequence[Parameter] = (),
    epilog: Callable[[ProblemType], str] | None = None,
) -> None:
    """Add ``optiproof NAME PROBLEM ...``. The function's first argument is the problem's class."""

    def add(group: typer.Typer, kind: ProblemType, word: str) -> None:
        summary = (inspect.getdoc(kind) or "").partition("\n\n")[0]
        command = with_parameters(partial(function, kind), first(kind), last)
        command = command if is_built_in(kind) else users_problem(kind.name)(command)
        group.command(word, help=summary, epilog=epilog and epilog(kind))(command)

    class Problems(TyperGroup):
        def get_command(self, ctx: Any, cmd_name: str) -> Any:
            if cmd_name in BUILT_IN or cmd_name.startswith("-"):
                return super().get_command(ctx, cmd_name)
            alone = typer.Typer(add_completion=False, rich_markup_mode=None)
            with users_problem(cmd_name):
                add(alone, find_problem(cmd_name), cmd_name)
            return _without_taken_flags(typer.main.get_command(alone))

    group = typer.Typer(
        cls=Problems, no_args_is_help=True, subcommand_metavar="PROBLEM ...", rich_markup_mode=None
    )
    for kind in BUILT_IN.values():
        add(group, kind, kind.name)
    own = "PROBLEM may also be MODULE:NAME, a problem of your own."
    app.add_typer(group, name=name, help=inspect.getdoc(function), epilog=own)


@contextmanager
def users_problem(name: str) -> Generator[None]:
    """What a user's problem prints stays out of the results, and what it raises is no fault of ours."""
    with printing_aside(), blaming(name):
        yield


def _without_taken_flags(command: Any) -> Any:
    """An option of a user's problem yields its flag to the command. ``--option`` still sets it."""
    theirs = [item for item in command.params if item.name.startswith("option_")]
    ours = (item for item in command.params if item not in theirs)
    taken = {"-h", "--help", *(flag for item in ours for flag in (*item.opts, *item.secondary_opts))}
    for item in theirs:
        item.opts = [flag for flag in item.opts if flag not in taken]
    command.params = [item for item in command.params if item.opts]
    return command


def list_methods(kind: ProblemType) -> str:
    """The end of a help page. The backspace keeps the lines from being wrapped together."""
    from ...models.catalogue import methods

    return "\b\nMethods:\n" + table([(f"  {name}", item.summary) for name, item in methods(kind).items()])
