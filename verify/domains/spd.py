"""Instances of shortest path discovery."""

from collections.abc import Mapping
from typing import Any

from ...instances.graphs.network import Network
from .draws import Draw
from .recipe import Recipe


def _options(draw: Draw, network: Network, fixed: Mapping[str, Any]) -> dict[str, Any]:
    """Two different ends. The simplest are the first node and the last."""
    ends = {name: network.spelt(fixed[name]) for name in ("source", "target") if name in fixed}
    for name, nodes in (("source", network.nodes), ("target", network.nodes[::-1])):
        if name not in ends:
            ends[name] = draw.pick([node for node in nodes if node not in ends.values()])
    return {name: node for name, node in ends.items() if name not in fixed}


RECIPE = Recipe(
    _options,
    {"source": "any node", "target": "any other node"},
    family="complete",
    min_nodes=2,
    node_weights=None,
    always_weighted=("edge",),
    takes_directed=True,
)
