"""A whole instance as JSON, the way certificates and counterexamples hold it."""

import json
import re
from collections.abc import Mapping
from typing import Any, cast

from ..errors import InputError
from ..graphs.labels import Json, label_from_json
from ..graphs.network import Network, NxGraph, new_graph
from ..numbers import number_to_json
from ..problems import is_built_in, problem_type
from ..support.user_code import reference_of
from .options import Option
from .problem import Problem, ProblemType, namesake

FORMAT_VERSION = 1


def problem_to_json(problem: Problem[Any]) -> dict[str, Json]:
    """The problem's name, its options, and its graph in node-link form with the weights in use."""
    network = problem.network
    ids = list(network.json_labels.values())
    nodes = [{"id": x, "weight": number_to_json(w)} for x, w in zip(ids, network.node_weights, strict=True)]
    for node, size in zip(nodes, network.node_sizes or (), strict=False):
        node["size"] = number_to_json(size)
    for name, column in network.node_loads:
        for node, load in zip(nodes, column, strict=True):
            node[name] = number_to_json(load)
    edges = [
        {"source": ids[u], "target": ids[v], "weight": number_to_json(w)}
        for u, v, w in network.weighted_edges
    ]
    options = options_to_json(problem)
    if network.node_sizes is not None:
        options["node_size"] = "size"
    return {
        "problem": problem.name,
        **({"defined": _outline(problem)} if _is_users(type(problem)) else {}),
        "options": options,
        "directed": network.directed,
        "nodes": nodes,
        "edges": edges,
    }


def _is_users(kind: ProblemType) -> bool:
    """A subclass that keeps a built-in problem's definition, and so its name, is saved as that problem."""
    return not is_built_in(cast(ProblemType, namesake(kind)))


def _outline(problem: Problem[Any]) -> Json:
    """It marks a user's problem, whose name may be any, even one of ours."""
    return {"answer": problem.shape, "maximise": problem.maximise}


def is_instance_of(document: Json, kind: ProblemType) -> bool:
    """Whether `problem_to_json` wrote this for a problem of that class, as far as a name can tell."""
    return document.get("problem") == kind.name and ("defined" in document) == _is_users(kind)


def options_to_json(problem: Problem[Any]) -> dict[str, Json]:
    given = problem.options
    declared = (item for item in problem.declared_options() if item.name in given)
    return {item.name: option_to_json(item, given[item.name], problem.network) for item in declared}


def option_to_json(item: Option, value: Any, network: Network) -> Json:
    if value is None:
        return None
    if item.kind == "node":
        return network.json_labels[value]
    if item.kind == "node-pair":
        return [network.json_labels[node] for node in value]
    if item.kind == "node-map":
        return [[network.json_labels[node], number] for node, number in value.items()]
    if isinstance(value, frozenset):
        nodes = [written for node, written in network.json_labels.items() if node in value]
        return nodes if item.kind == "node-set" else {"nodes": nodes}
    if isinstance(value, tuple):
        return [option_to_json(item, one, network) for one in cast(tuple[Any, ...], value)]
    return value if isinstance(value, str | bool) else number_to_json(value)


def problem_from_json(document: Json, kind: ProblemType | None = None, home: Json = None) -> Problem[Any]:
    """The inverse of `problem_to_json`. Anything that it would not have written is an `InputError`.

    A user's problem must be given as `kind`. `home` is where the file says it is, which is only repeated.
    """
    try:
        name, own = document["problem"], "defined" in document
        if kind is None and own:
            shown = (
                home
                if isinstance(home, str) and re.fullmatch(r"[\w./-]{1,200}:[\w.]{1,99}", home)
                else "MODULE:NAME"
            )
            raise InputError(
                f"its problem {name!r:.60} is not built in, and no file makes Optiproof import code: "
                f"pass --problem {shown} (in Python, problem=) if you trust that module"
            )
        kind = kind or problem_type(name)
        if not is_instance_of(document, kind):
            raise InputError(
                f"it holds an instance of {_whose(own)} {name!r:.60}, "
                f"not of {_whose(_is_users(kind))} {kind.name!r}"
            )
        options = cast(Mapping[str, Any], document["options"])
        unknown = options.keys() - {item.name for item in kind.declared_options()}
        if unknown:
            raise InputError(f"{kind.name} has no option {min(unknown)!r}")
        problem = kind(_graph(document), **options)
        if own and document["defined"] != _outline(problem):
            raise InputError(
                f"it was written for a {kind.name} with another kind of answer or the other sense"
            )
        _require_as_listed(document, problem_to_json(problem))
        return problem
    except KeyError as error:
        raise InputError(f"the instance lacks the key {error}") from None
    except (TypeError, AttributeError, OverflowError) as error:
        raise InputError(f"the instance is malformed: {error}") from None


def spelling(item: Json) -> str:
    """JSON text to compare by, since Python takes ``true``, ``1.0`` and ``1`` for equal."""
    return json.dumps(item, sort_keys=True, default=float)


def _require_as_listed(given: Json, used: Json) -> None:
    """A problem is lenient with its input. What it made of the file must be what a reader sees there."""
    for name, value in given["options"].items():
        if name not in used["options"] or spelling(value) != spelling(used["options"][name]):
            raise InputError(f"no release writes the option {name!r} as {spelling(value):.40}")
    if given["directed"] != used["directed"]:
        raise InputError(f"no release writes a directed instance of {used['problem']}")
    for key in ("nodes", "edges"):
        if not isinstance(given[key], list):
            raise InputError(f"the instance's {key!r} must be a list")
        if spelling(given[key]) != spelling(used[key]):
            known = set(map(spelling, used[key]))
            if key == "edges" and not used["directed"]:
                known |= {spelling(e | {"source": e["target"], "target": e["source"]}) for e in used[key]}
            if odd := next((text for text in map(spelling, given[key]) if text not in known), None):
                raise InputError(f"the instance lists the {key[:-1]} {odd:.100}, which no release writes")


def _whose(own: bool) -> str:
    return "the user's problem" if own else "the built-in problem"


def _graph(document: Json) -> NxGraph:
    if not isinstance(document["directed"], bool):
        raise InputError("'directed' must be true or false")
    graph = new_graph(directed=document["directed"])
    for node in document["nodes"]:
        label = label_from_json(node["id"])
        if label is None or label in graph:
            raise InputError(f"the instance lists node {label!r} twice, or a node without an id")
        graph.add_node(label, weight=node["weight"])
        graph.nodes[label].update((key, item) for key, item in node.items() if key != "id")
    for edge in document["edges"]:
        u, v = label_from_json(edge["source"]), label_from_json(edge["target"])
        if u not in graph or v not in graph or graph.has_edge(u, v):
            raise InputError(f"the instance's edge {u!r}-{v!r} is listed twice or has an unknown end")
        graph.add_edge(u, v, weight=edge["weight"])
    return graph


def instance_file(problem: Problem[Any]) -> dict[str, Json]:
    """The content of a file that holds an instance alone. Certificates add their keys to it."""
    home = {"definition": reference_of(type(problem))} if _is_users(type(problem)) else {}
    return {
        "format_version": FORMAT_VERSION,
        "kind": "instance",
        "instance": problem_to_json(problem),
        **home,
    }
