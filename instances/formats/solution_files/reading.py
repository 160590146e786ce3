"""Solution files: JSON in the shapes that we write, and the text that other tools and people write."""

import re
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, cast

from ...definition.problem import Problem
from ...errors import InputError, listing
from ...graphs.labels import Json, Label
from ...graphs.network import Network
from ...numbers import show
from ...solutions.partition import Partition
from ...solutions.shapes import SHAPES
from ...support.files import PathLike
from ..text.json_text import parse_json
from ..text.literals import python_literal
from ..text.source import Source, load
from ..text.values import in_order
from . import paths, plans
from .nodes import Nodes
from .plan_tables import Plan, assignments, partition_of

ATTRIBUTE = "attribute:"
_GROUP = re.compile(r"\[[^][]*\]|\{[^{}:]*\}")
_PRINTED = re.compile(r"array\(|GraphPartition\(|\([\[{]|\([\w.()]+, *(?:array\(|[\[{])")


def read_solution(
    source: PathLike,
    problem: Problem[Any],
    *,
    encoding: str | None = None,
    notes: list[str] | None = None,
    plan_columns: str | None = None,
) -> object:
    """The answer in a file, in a form that ``problem.evaluate`` and `certify` take.

    JSON may be a solution, the output of ``solve --json``, a certificate or a Districtr plan. As text, a
    partition is a label for each node as METIS writes it, a table from node to part, or a part on each line;
    an edge set is a pair on each line; a path is its nodes in order. ``attribute:NAME`` is the partition
    that the graph holds in a node attribute. `plan_columns` (``"NODE,PART"``) picks the columns of a table.
    What the reader assumed is appended to `notes`.
    """
    return _answer(Nodes(_load(source, encoding), problem.network), problem, notes, plan_columns)


def read_in_its_names(
    source: PathLike, problem: Problem[Any], encoding: str | None, notes: list[str], columns: str | None
) -> tuple[Problem[Any], object, str | None]:
    """The problem and the answer, with the nodes called as in the file, and the attribute for that."""
    nodes = Nodes(_load(source, encoding), problem.network)
    answer, network = _answer(nodes, problem, notes, columns), problem.network
    if nodes.key is None or not isinstance(answer, Partition):
        return problem, answer, None
    name = {label: data[nodes.key] for label, data in zip(network.nodes, network.node_data, strict=True)}
    parts = tuple(tuple(name.get(label, label) for label in part) for part in answer.parts)
    return problem.relabelled(list(name.values())), replace(answer, parts=parts), nodes.key


def parse_solution(
    text: str, problem: Problem[Any], name: str = "the solution", *, notes: list[str] | None = None
) -> object:
    """Like `read_solution`, from the text of a file that messages call `name`."""
    return _answer(Nodes(Source.of(name, text), problem.network), problem, notes, None)


def read_assignment(
    source: PathLike, network: Network, *, encoding: str | None = None
) -> dict[Label, Hashable]:
    """The part of some of the nodes, from a plan that may leave out the others.

    Where it has a label for each node, -1 leaves a node out, as in the fix files of hMETIS.
    """
    nodes = Nodes(_load(source, encoding), network, partial=True)
    plan = _plan(nodes, _structured(nodes.source), None)
    if isinstance(plan, plans.Labels):
        plan = plans.in_node_order(nodes, plan, least=-1)
    if isinstance(plan, Partition):
        pairs = [(label, plan.name(i)) for i, part in enumerate(plan.parts) for label in part]
        plan = Plan([label for label, _ in pairs], [part for _, part in pairs])
    found: dict[Label, Hashable] = {}
    for line, label, part in assignments(nodes, plan):
        if label not in network.index:
            raise nodes.source.error(line, network.unknown(label))
        if part != -1 and found.setdefault(label, part) != part:
            raise nodes.source.error(line, f"node {label!r} is in part {found[label]} and in part {part}")
    return found


def _load(source: PathLike, encoding: str | None) -> Source:
    if isinstance(source, str) and source.startswith(ATTRIBUTE):
        return Source(source, "")
    return load(source, encoding)


def _answer(nodes: Nodes, problem: Problem[Any], notes: list[str] | None, columns: str | None) -> object:
    source, found = nodes.source, _structured(nodes.source)
    if found is not None:
        found = _unwrapped(source, found, problem)
    if problem.shape == "parts":
        answer = _partition(nodes, _plan(nodes, found, columns), problem)
    elif columns or source.name.startswith(ATTRIBUTE):
        raise source.error(None, f"a solution of {problem.name} is no plan, and is not read as one")
    elif problem.shape == "edges":
        answer = paths.edges_from_text(nodes) if found is None else paths.edges_from_json(nodes, found)
    elif problem.shape == "path":
        answer = paths.path_from_text(nodes) if found is None else paths.path_from_json(nodes, found)
    elif problem.shape in SHAPES:
        answer = (
            paths.nodes_from_text(nodes)
            if found is None
            else paths.nodes_from_json(nodes, found, problem.shape)
        )
    else:
        answer = parse_json(source) if found is None else found
    try:
        problem.interpret(answer)
    except InputError as error:
        raise source.error(None, str(error)) from None
    if notes is not None:
        notes += source.notes
    return answer


def _plan(nodes: Nodes, found: Json, columns: str | None) -> plans.Found:
    if nodes.source.name.startswith(ATTRIBUTE):
        return plans.from_attribute(nodes, nodes.source.name.removeprefix(ATTRIBUTE))
    return plans.from_text(nodes, columns) if found is None else plans.from_json(nodes, found, columns)


def _partition(nodes: Nodes, found: plans.Found, problem: Problem[Any]) -> Partition:
    if isinstance(found, plans.Labels):
        found = plans.in_node_order(nodes, found)
        _state_order(nodes, found, problem)
    return found if isinstance(found, Partition) else partition_of(nodes, found)


def _state_order(nodes: Nodes, plan: Plan, problem: Problem[Any]) -> None:
    """Say in which order the labels were taken where there is a choice, and what the other one gives."""
    network, origin = nodes.network, nodes.network.origin
    if origin.order:
        other, flag = origin.appearance, "appearance"
        words = "in order of first appearance, as igraph and networkx have it"
    else:
        numbered = all(type(label) is int for label in network.nodes)
        other, flag, words = in_order(network.nodes) if numbered else (), "sorted", "in sorted order"
    differs = tuple(other) != network.nodes and set(other) == set(network.nodes)
    taken = f"{origin.order or 'in the order of the graph'}: {listing(network.nodes, 4)}"
    note = f"{nodes.source.name} has a label for each node, taken {taken}"
    if differs:
        found = problem.evaluate(partition_of(nodes, replace(plan, members=other)))
        outcome = f"the value is {show(found.value)}" if found.valid else "it is invalid"
        note += f"; {words}, {outcome}: --node-order {flag} chooses that"
    if differs or origin.order:
        nodes.source.note(note)


def _structured(source: Source) -> Json:
    """The value of JSON, or of a list as Python prints it; None for other text."""
    text = re.sub(r"(?m)^[ \t]*(?:[#%]|//).*", "", source.text).strip()
    if _PRINTED.match(text) and isinstance(found := python_literal(text), list):
        return cast(Json, found)
    if not text.startswith(("[", "{")):
        return None
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    grouped = len(lines) > 1 and all(map(_GROUP.fullmatch, lines))
    if grouped and (found := python_literal(f"[{','.join(lines)}]")) is not None:
        return found
    try:
        return parse_json(source)
    except InputError as error:
        if "not valid JSON" not in str(error):
            raise
        if re.fullmatch(r"\[[\d\s.]*\]", text):  # A NumPy array has no commas.
            text = "[" + ",".join(text[1:-1].split()) + "]"
        found = python_literal(text)
        if found is None:
            raise
        return found


def _unwrapped(source: Source, found: Json, problem: Problem[Any]) -> Json:
    if not isinstance(found, dict):
        return found
    document = cast(dict[Any, Json], found)
    keys = {str(key).lower(): key for key in document}
    if "solution" in keys and not isinstance(document[keys["solution"]], str | int):
        inner = document[keys["solution"]]
        if inner is None:
            raise source.error(
                None, f"it holds no solution; its status is {document.get('status', 'not given')}"
            )
        return _unwrapped(source, inner, problem)
    if problem.shape not in SHAPES:
        return document
    shapes = {
        shape: document[keys[shape]] for shape in SHAPES if isinstance(document.get(keys.get(shape)), list)
    }
    if problem.shape in shapes:
        return document if problem.shape == "parts" and "assignment" in keys else shapes
    if problem.shape != "parts" or (shapes and "nodes" not in keys) or "instance" in keys:
        raise source.error(
            None,
            f"a solution of {problem.name} has the key {problem.shape!r}, but this has {listing(document)}",
        )
    return document
