"""Instances of balanced partitioning."""

from collections.abc import Mapping
from typing import Any

from ...instances.graphs.network import Network
from .draws import Draw
from .recipe import Recipe


def _options(draw: Draw, network: Network, fixed: Mapping[str, Any]) -> dict[str, Any]:
    return {} if "k" in fixed else {"k": draw.integer(2, max(2, min(4, network.n)))}


RECIPE = Recipe(_options, {"k": "from 2 to 4, and at most n where n > 1"})
