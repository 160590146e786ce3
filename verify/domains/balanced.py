"""Instances of balanced partitioning."""

from collections.abc import Mapping
from typing import Any

from ...instances.graphs.network import Network
from ...instances.graphs.snapshot import DEFAULT
from .draws import Draw
from .recipe import Recipe


def _options(draw: Draw, network: Network, fixed: Mapping[str, Any]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    if "k" not in fixed:
        places: Mapping[Any, int] = fixed.get("fixed") or {}
        least = max([1, *places.values()]) + 1
        options["k"] = len(fixed.get("targets") or ()) or draw.integer(least, max(least, min(4, network.n)))
    if (names := fixed.get("balance")) and not network.node_data:
        # One attribute is the graph's own weight, as `BalancedPartition.reading` has it.
        first = DEFAULT if DEFAULT in names else names[0]
        options["node_loads"] = tuple(
            (name, network.node_weights if name == first else tuple(draw.picks((1, 0, 2), network.n)))
            for name in names
        )
    return options


RECIPE = Recipe(_options, {"k": "from 2 to 4, and at most n where n > 1"}, settled_by=(("targets", "k"),))
