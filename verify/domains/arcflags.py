"""Instances of arc-flags."""

from collections.abc import Mapping
from typing import Any

from ...instances.graphs.network import Network
from .draws import Draw
from .recipe import Recipe


def _options(draw: Draw, network: Network, fixed: Mapping[str, Any]) -> dict[str, Any]:
    """The objective stays ``worst`` unless it is given, or a search limit asks for ``min-cells``."""
    n = network.n
    if fixed.get("max_search") is not None:
        return {} if "objective" in fixed else {"objective": "min-cells"}
    if fixed.get("objective") == "min-cells":
        return {"max_search": n - draw.integer(0, n // 2)}
    return {} if "k" in fixed else {"k": draw.integer(2, max(2, min(4, n)))}


RECIPE = Recipe(
    _options,
    {"k": "(worst, total) from 2 to 4, and at most n where n > 1", "max_search": "(min-cells) from n/2 to n"},
    node_weights=None,
    takes_directed=True,
    order_matters=True,
)
