"""`write_solution`: a solution as a file that `read_solution` and other tools read."""

import os
from typing import Any

from ...definition.problem import Problem
from ...errors import InputError, listing
from ...graphs.labels import Json, label_from_json
from ...solutions.partition import Partition
from ...solutions.shapes import SHAPES
from ...support.files import PathLike
from ..text.json_text import json_text
from ..text.names import NodeNames
from ..text.source import suffix_of
from ..text.table import csv_line
from ..writing import save_text


def solution_format(path: PathLike, shape: str) -> str:
    """The extension, if a solution of this shape can be written so. METIS's ``.part.4`` is ``.part``."""
    name = os.fspath(path)
    suffix = suffix_of(name)
    suffix = suffix_of(os.path.splitext(name)[0]) if suffix[1:].isdigit() else suffix
    allowed = [".part"] * (shape == "parts") + [".csv"] * (shape in SHAPES) + [".json"]
    if suffix not in allowed:
        raise InputError(
            f"cannot tell how to write the solution to {name}: end its name in {' or '.join(allowed)}"
        )
    return suffix


def write_solution(
    problem: Problem[Any], solution: object, path: PathLike, *, key: str | None = None
) -> list[str]:
    """Write an answer as the extension says, and give notes on it.

    ``.csv`` is a table: node and part, the ends of each edge, or the nodes in order. ``.json`` is the
    ``solution`` of ``solve --json``. ``.part`` has the part of each node on a line, as METIS writes it.
    A partition may name its nodes by the attribute `key`, such as GEOID.
    """
    suffix, network = solution_format(path, problem.shape), problem.network
    answer = problem.interpret(solution)
    if key is not None and not isinstance(answer, Partition):
        raise InputError(
            "only a partition takes a key; read(path, node_key=...) names the nodes of any problem"
        )
    if isinstance(answer, Partition):
        text = _partition(problem, answer, suffix, key)
    elif suffix == ".json":
        text = json_text(answer.to_json(network))
    else:
        items: list[Json] = answer.to_json(network)[problem.shape]
        rows = items if problem.shape == "edges" else [[item] for item in items]
        header = ("source", "target") if problem.shape == "edges" else ("node",)
        text = "\n".join(map(csv_line, [header, *([str(label_from_json(x)) for x in row] for row in rows)]))
    save_text(path, text + "\n")
    return order_notes(problem, path)


def order_notes(problem: Problem[Any], path: PathLike) -> list[str]:
    """The order of the lines of a ``.part`` file, where the graph's own file declared none."""
    network = problem.network
    if network.origin.order is None or solution_format(path, problem.shape) != ".part":
        return []
    return [f"{path} has a line for each node, {network.origin.order}: {listing(network.nodes, 4)}"]


def _partition(problem: Problem[Any], partition: Partition, suffix: str, key: str | None) -> str:
    network = problem.network
    part_of, faults = partition.locate(network)
    if faults:
        raise InputError(f"this is no partition of the nodes: {faults[0]}")
    names: list[Json] = list(network.json_labels.values())
    if key is not None:
        usable = NodeNames(dict(zip(network.nodes, network.node_data, strict=False))).attributes
        if key not in usable:
            raise InputError(
                f"{key!r} is no attribute that tells all nodes apart; those are {listing(usable)}"
            )
        names = [data[key] for data in network.node_data]
    if suffix == ".json":
        return json_text({"parts": [[names[network.index[x]] for x in part] for part in partition.parts]})
    parts = [str(partition.name(part)) for part in part_of]
    if suffix == ".part":
        return "\n".join(parts if all(map(str.isdigit, parts)) else map(str, part_of))
    heading = key or network.origin.key or "node"
    rows = zip((str(label_from_json(name)) for name in names), parts, strict=True)
    return "\n".join(map(csv_line, [(heading if heading.lower() != "part" else "node", "part"), *rows]))
