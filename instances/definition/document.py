"""A whole instance as JSON, the way certificates and counterexamples hold it."""

from collections.abc import Mapping
from typing import Any, cast

from ..errors import InputError
from ..graphs.labels import Json, label_from_json
from ..graphs.network import Network, NxGraph, new_graph
from ..numbers import number_to_json
from ..problems import problem_type
from .options import Option
from .problem import Problem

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
        "options": options,
        "directed": network.directed,
        "nodes": nodes,
        "edges": edges,
    }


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
    if isinstance(value, tuple):
        return [option_to_json(item, one, network) for one in cast(tuple[Any, ...], value)]
    return value if isinstance(value, str) else number_to_json(value)


def problem_from_json(document: Json) -> Problem[Any]:
    """The inverse of `problem_to_json`. Anything that it would not have written is an `InputError`."""
    try:
        kind = problem_type(document["problem"])
        options = cast(Mapping[str, Any], document["options"])
        unknown = options.keys() - {item.name for item in kind.declared_options()}
        if unknown:
            raise InputError(f"{kind.name} has no option {min(unknown)!r}")
        return kind(_graph(document), **options)
    except KeyError as error:
        raise InputError(f"the instance lacks the key {error}") from None
    except (TypeError, AttributeError) as error:
        raise InputError(f"the instance is malformed: {error}") from None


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
    return {"format_version": FORMAT_VERSION, "kind": "instance", "instance": problem_to_json(problem)}
