"""``optiproof generate``."""

import inspect
import json
from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, get_args, get_origin

import typer

from ...instances.definition.document import instance_file
from ...instances.definition.problem import Problem
from ...instances.errors import InputError
from ...instances.formats import render
from ...instances.formats.writing import format_for, save_text
from ...instances.generators.base import Generator, Reduction
from ...instances.generators.catalogue import generators
from ...instances.graphs.network import NxGraph
from ...instances.numbers import number_to_json, show
from ..support import parameters as p
from ..support.output import say, say_json, warn
from .convert import Lossy, To


def register(app: typer.Typer) -> None:
    group = typer.Typer(no_args_is_help=True, subcommand_metavar="FAMILY ...", rich_markup_mode=None)
    for name, item in sorted(generators().items()):
        command = p.with_parameters(partial(_generate, item), [_option(given) for given in _declared(item)])
        details = (inspect.getdoc(item.function) or "").partition(">>>")[0]
        group.command(name, help=details or item.summary, short_help=item.summary)(command)
    app.add_typer(group, name="generate", help=inspect.getdoc(_generate))


def _declared(item: Generator) -> list[inspect.Parameter]:
    return list(inspect.signature(item.function, eval_str=True).parameters.values())


def _kind(parameter: inspect.Parameter) -> type:
    """`int`, `bool` or `list`, and `str` for what the generator converts itself."""
    annotation = parameter.annotation
    choices = [annotation] if get_origin(annotation) is Sequence else get_args(annotation) or [annotation]
    kinds = {get_origin(choice) or choice for choice in choices} - {type(None)}
    return list if Sequence in kinds else kinds.pop() if kinds in ({int}, {bool}) else str


def _flag(parameter: inspect.Parameter) -> str:
    """A switch that is on by default is turned off by ``--no-NAME``."""
    return f"--{'no-' * (parameter.default is True)}{parameter.name.replace('_', '-')}"


def _option(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, default = _kind(parameter), parameter.default
    flags = [f"-{parameter.name}"] * (len(parameter.name) == 1) + [_flag(parameter)]
    remark = "[required]" if default is parameter.empty else f"[default: {default}]"
    return p.keyword(
        f"given_{parameter.name}",
        str if kind is list else kind,
        *flags,
        help="" if default is None or kind is bool else remark,
        metavar={int: "N", list: "N,N,...", str: "X"}.get(kind),
    )


def _arguments(item: Generator, given: dict[str, Any]) -> dict[str, Any]:
    arguments: dict[str, Any] = {}
    for parameter in _declared(item):
        value, kind = given[f"given_{parameter.name}"], _kind(parameter)
        if kind is bool:
            value = value != (parameter.default is True)
        elif value is None and parameter.default is parameter.empty:
            raise InputError(f"{item.name} needs {_flag(parameter)}")
        elif value is not None and kind is list:
            try:
                value = [int(word) for word in value.replace(",", " ").split()]
            except ValueError:
                raise InputError(
                    f"{_flag(parameter)} takes whole numbers, as in 3,4,5, not {value!r}"
                ) from None
        if value is not None:
            arguments[parameter.name] = value
    return arguments


def _generate(
    item: Generator,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="A file, or - for standard output.")
    ] = "-",
    to: To = None,
    lossy: Lossy = False,
    as_json: p.AsJson = False,
    **given: Any,
) -> None:
    """Write a graph of a family, or a paper's hard instance; as JSON, an instance keeps its options."""
    format = format_for(output, to or ("json" if output == "-" else None))
    if as_json and output == "-" and format != "json":
        raise InputError(f"--json and --to {to} cannot share standard output; give -o FILE")
    made = item.function(**_arguments(item, given))
    facts: dict[str, Any] = {}
    notes: list[str] = []
    if isinstance(made, Reduction):
        facts["threshold"] = number_to_json(made.threshold)
        notes.append(f"the threshold of the reduction is {show(made.threshold)}")
        made = made.problem
    if isinstance(made, Problem):
        problem = made
        document = instance_file(problem) | facts
        facts |= {key: document["instance"][key] for key in ("problem", "options")}
        if format != "json":
            notes.append(f"{format} holds no options; solve it as: {problem.name} {_flags(problem)}")
        graph: NxGraph = problem.graph
        text = (
            json.dumps(document) + "\n"
            if format == "json"
            else render(graph, format, lossy=lossy, notes=notes)
        )
    else:
        graph, text = made, render(made, format, lossy=lossy, notes=notes)
    save_text(output, text)
    size = {"nodes": len(graph), "edges": graph.number_of_edges()}
    if output == "-":
        for note in notes:
            warn(f"note: {note}")
    elif as_json:
        say_json({"file": output, "format": format, **size, **facts, "notes": notes})
    else:
        wrote = f"wrote {output} as {format}: {size['nodes']} nodes, {size['edges']} edges"
        say("\n".join([wrote, *(f"note: {note}" for note in notes)]))


def _flags(problem: Problem[Any]) -> str:
    values = ((item, problem.options.get(item.name, item.default)) for item in problem.declared_options())
    return " ".join(f"{item.flag} {value}" for item, value in values if value != item.default)
