"""From the command line's values to graphs, options and problems."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ...instances import formats
from ...instances.definition.document import is_instance_of
from ...instances.definition.problem import Problem
from ...instances.errors import InputError, nearest
from ...instances.graphs.network import Network, NxGraph, Origin
from ...instances.graphs.snapshot import DEFAULT
from ...instances.problems import is_built_in
from .parameters import ProblemType


def _with_prefix(given: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    chosen = {key: value for key, value in given.items() if value is not None and value is not False}
    return {key.removeprefix(prefix): value for key, value in chosen.items() if key.startswith(prefix)}


def reader_options(given: Mapping[str, Any], kind: ProblemType | None = None) -> dict[str, Any]:
    """The keywords of `read`. The nodes at which a problem's paths end stay under ``--avoid-zones``."""
    options = _with_prefix(given, "read_")
    if kind is not None and "avoid_zones" in options:
        texts = _option_texts(kind, given)
        named = [(item.kind, texts[item.name]) for item in kind.declared_options() if item.name in texts]
        options["terminals"] = [x for of, x in named if of == "node"]
        options["terminals"] += [x for of, pair in named if of == "node-pair" for x in pair]
    return options


def against_options(given: Mapping[str, Any]) -> dict[str, Any] | None:
    return _with_prefix(given, "against_") or None


def _option_texts(kind: ProblemType, given: Mapping[str, Any]) -> dict[str, Any]:
    """What the options' own flags and ``--option`` say."""
    options, declared = _with_prefix(given, "option_"), {o.name: o for o in kind.declared_options()}
    for setting in given.get("any_option") or ():
        spelling, equals, text = setting.partition("=")
        name = spelling.replace("-", "_")
        if not equals:
            raise InputError(f"--option takes NAME=VALUE, not {setting!r}")
        if name not in declared:
            raise InputError(f"{kind.name} has no option {name!r}{nearest(name, declared)}")
        if name in options:
            raise InputError(f"the option {name} is given twice")
        options[name] = text.split(",") if declared[name].kind == "node-pair" else text
    return options


def problem_options(kind: ProblemType, given: Mapping[str, Any], *, ranges: bool = False) -> dict[str, Any]:
    """The options that were given, validated before any file is read. With `ranges`, ``1..3`` is one."""
    options = _option_texts(kind, given)
    for item in kind.declared_options():
        if ranges and (ends := re.fullmatch(r"(-?\d+)\.\.(-?\d+)", str(options.get(item.name)))):
            options[item.name] = range(int(ends[1]), int(ends[2]) + 1)
        elif item.name in options and item.kind == "node-map":
            file = Path(options[item.name])  # It is read with the graph. Generated nodes count from 0.
            options[item.name] = formats.read_assignment(file, Network.of(1000, ())) if ranges else file
        elif item.name in options:
            options[item.name] = item.convert(options[item.name])
        elif item.default == DEFAULT and item.kind == "attribute" and given.get("unweighted"):
            options[item.name] = None
    return options


def make_problem(kind: ProblemType, graph: NxGraph, options: Mapping[str, Any]) -> Problem[Any]:
    """A saved instance of the same problem brings its own options, which the given ones override."""
    saved: Any = graph.graph.get("instance")
    declared = kind.declared_options()
    if isinstance(saved, dict) and is_instance_of(record := dict[str, Any](saved), kind):  # pyright: ignore
        replaced = ("lower", "upper") if is_built_in(kind) and "deviation" in options else ()
        kept = (o.name for o in declared if o.name in record["options"] and o.name not in replaced)
        options = {**{name: record["options"][name] for name in kept}, **options}
    missing = [
        item.flag if is_built_in(kind) else f"--option {item.name}=VALUE"
        for item in declared
        if item.required and item.name not in options
    ]
    if missing:
        raise InputError(f"{kind.name} needs {' and '.join(missing)}")
    files = {name: file for name, file in options.items() if isinstance(file, Path)}
    problem = kind(graph, **{name: item for name, item in options.items() if name not in files})
    tables = {name: formats.read_assignment(file, problem.network) for name, file in files.items()}
    return problem.replace(**tables) if tables else problem


def read_graphs(source: str, given: Mapping[str, Any], kind: ProblemType | None = None) -> Iterator[NxGraph]:
    return formats.read_all(source, **reader_options(given, kind))


def named_files(given: Mapping[str, Any]) -> list[str]:
    """The files that options such as ``--nodes`` and ``--fixed`` may name."""
    return [word for word in given.values() if isinstance(word, str)]


def all_notes(graph: NxGraph) -> list[str]:
    """The reader's notes, and the node order if it was assumed."""
    origin = Origin(**graph.graph.get("reader_origin", {}))
    other = "; --node-order appearance takes them as the edges first name them"
    stated = f"the file declares no order, so the nodes are {origin.order}"
    stated += other if list(origin.appearance) != list(graph) else ""
    return [*graph.graph["reader_notes"], *[stated] * bool(origin.order)]


def read_problem(kind: ProblemType, source: str, given: Mapping[str, Any]) -> Problem[Any]:
    options = problem_options(kind, given)
    return make_problem(kind, formats.read(source, **reader_options(given, kind)), options)
