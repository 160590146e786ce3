"""Instances of connected partitions.

Whoever fixes a bound or the number of parts has said which problem they mean, so beyond that only what the
objective cannot do without is drawn. Bounds are sums of the graph's own weights, which makes them tight.
"""

from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from ...instances.graphs.network import Network
from .draws import Draw
from .graphs import SMALL
from .recipe import Recipe


def _options(draw: Draw, network: Network, fixed: Mapping[str, Any]) -> dict[str, Any]:
    if fixed.get("deviation") is not None and "parts" not in fixed:
        parts = draw.integer(min(2, network.n), min(4, network.n))
        return {"parts": parts, **_options(draw, network, {**fixed, "parts": parts})}
    objective = fixed.get("objective", "min-cost")
    weights = network.edge_weights if fixed.get("weigh") == "edges" else network.node_weights
    sums = sorted({0, *accumulate(weights)})
    free = fixed.keys().isdisjoint(("lower", "upper", "parts"))
    options: dict[str, Any] = {}
    if free or (objective in ("min-cost", "min-parts") and fixed.keys().isdisjoint(("upper", "parts"))):
        least = max(fixed.get("lower", 0), 0 if fixed.get("weigh") == "edges" else max(weights))
        options["upper"] = draw.pick([least, *(total for total in sums if total > least)])
    if free:
        options["lower"] = draw.pick(
            [total for total in sums if total <= options["upper"] and 2 * total <= sums[-1]]
        )
    if objective in ("min-max", "max-min") and "parts" not in fixed:
        options["parts"] = draw.integer(min(2, network.n), min(4, network.n))
    if fixed.get("node_size") and not network.node_data:
        options["node_size"] = tuple(draw.picks(SMALL, network.n))
    return options


RECIPE = Recipe(
    _options,
    {
        "upper": "up to the total weight (none where the fixed options need none)",
        "lower": "up to half the total weight (0 if upper or parts is fixed)",
        "parts": "any (2 to 4 for min-max and max-min)",
    },
)
