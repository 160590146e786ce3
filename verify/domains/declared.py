"""The recipe that follows from what a problem's class declares: option values and a default domain."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

from ...instances.definition.options import Option, show_option
from ...instances.definition.problem import ProblemType
from ...instances.errors import listing
from ...instances.graphs.frozen import frozen_graph
from ...instances.graphs.network import Network
from ...instances.support.user_code import blame
from .draws import Draw
from .families import Family
from .graphs import SMALL, weight_values
from .recipe import Recipe

_MOST_NODES = {"nodes": 8, "edges": 5, "parts": 7, "path": 7, "order": 7}
"""For each kind of answer, the size at which a complete graph has some thousand candidates."""

_ANY = {"node": "any node", "node-pair": "any two nodes", "node-set": "any set of nodes but the empty one"}


def declared_recipe(kind: ProblemType) -> Recipe:
    """An option varies if it has values. So does one that names nodes and has no default."""
    declared, domain = kind.declared_options(), kind.default_domain
    varied = [o for o in declared if o.values is not None or (o.required and o.kind in _ANY)]
    weights = {
        name: weight_values(f"{name}_weights", given, signed=True)
        for name, given in (("node", domain.get("node_weights")), ("edge", domain.get("edge_weights")))
        if given is not None
    }
    return Recipe(
        partial(_options, varied),
        {item.name: _span(item) for item in varied},
        family=domain.get("graphs", "connected"),
        node_weights=weights.get("node", SMALL),
        edge_weights=weights.get("edge", SMALL),
        always_weighted=tuple(weights),
        takes_directed=True,
        directed=domain.get("directed", False),
        order_matters=any(map(_names_fixed_nodes, declared)),
        max_nodes=lambda family, directed: (
            domain.get("max_nodes") or _most_nodes(kind.shape, family, directed)
        ),
    )


def _most_nodes(shape: str, family: Family, directed: bool) -> int:
    if shape == "edges" and family.direction in ("away", "around"):  # About one edge to a node.
        return 8
    if shape == "edges" and (directed or family.name in ("cacti", "outerplanar")):
        return 4 if directed else 7
    return _MOST_NODES.get(shape, 6)


def _names_fixed_nodes(item: Option) -> bool:
    """Then two isomorphic graphs make different instances."""
    return item.kind in _ANY and (item.values is not None or not (item.required or item.default is None))


def _span(item: Option) -> str:
    if item.values is None:
        return _ANY[item.kind]
    if callable(item.values):
        return f"from {getattr(item.values, '__name__', '<lambda>')}(graph)".replace(
            "<lambda>(graph)", "its range"
        )
    return f"among {listing(map(show_option, item.values), 12)}"


def _options(
    varied: Iterable[Option], draw: Draw, network: Network, fixed: Mapping[str, Any]
) -> dict[str, Any]:
    return {item.name: _drawn(item, draw, network) for item in varied if item.name not in fixed}


def _drawn(item: Option, draw: Draw, network: Network) -> object:
    """None where the graph leaves no value. A required option rejects that."""
    if item.values is not None:
        try:
            values = list(item.values(frozen_graph(network)) if callable(item.values) else item.values)
        except Exception as error:
            raise blame(f"the range of {item.name}", error) from error
        return draw.pick(values) if values else None
    if item.kind == "node-set":
        members = draw.integer(1, 2**network.n - 1)
        return [label for v, label in enumerate(network.nodes) if members >> v & 1]
    return draw.pick(network.nodes) if item.kind == "node" else draw.picks(network.nodes, 2)
