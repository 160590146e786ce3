"""Instances for the claims about cacti."""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hypothesis import strategies as st

from ....instances.generators.families import cactus
from ....instances.graphs.network import Network, NxGraph
from ....instances.graphs.snapshot import DEFAULT, Reading, snapshot
from ....instances.numbers import Number
from ....instances.problems.connected import ConnectedPartition
from ... import strategies

_WEIGHTS = (1, 0, 2, 3, 4, 7)

TREES = strategies.trees(max_nodes=9, node_weights=_WEIGHTS, edge_weights=_WEIGHTS)
CACTI = st.one_of(
    strategies.cacti(max_nodes=10, node_weights=_WEIGHTS, edge_weights=_WEIGHTS),
    strategies.cacti(min_nodes=7, max_nodes=10, node_weights=(1, 0), edge_weights=_WEIGHTS),
    strategies.cycles(max_nodes=10, node_weights=_WEIGHTS, edge_weights=_WEIGHTS),
)
SMALL_CACTI = strategies.cacti(max_nodes=7, node_weights=_WEIGHTS, edge_weights=_WEIGHTS)
ABOUT = "with weights from 0 to 7, and bounds that are tight, equal, loose or infeasible"


@st.composite
def near_a_partition(
    draw: st.DrawFn, graphs: st.SearchStrategy[NxGraph], **features: Any
) -> ConnectedPartition:
    return _near_a_partition(draw(graphs), lambda values: draw(st.sampled_from(values)), **features)


def seeded(**features: Any) -> Iterator[ConnectedPartition]:
    """Twenty such problems on cacti of 7 to 10 nodes with weights from 1 to 7, by uniform choices.

    Hypothesis favours simple cases, whose tables have too few entries for a wrong rule to show.
    """
    for seed in range(20):
        graph = cactus(7 + seed % 4, max_weight=7, max_node_weight=7, seed=seed)
        yield _near_a_partition(graph, random.Random(seed).choice, **features)


def window_in_a_gap(parts: int | None) -> ConnectedPartition:
    """A path with no partition. Beyond its first node, two closed parts leave an open weight of 1 or of 5,
    and a run that joined these would seem to meet the bounds. Random weights hardly ever leave such a gap."""
    network = Network.of(6, pairwise(range(6)), node_weights=[2, 1, 4, 2, 2, 4])
    return ConnectedPartition(network, lower=4, upper=6, parts=parts, objective="min-parts")


def _near_a_partition(
    graph: NxGraph,
    choose: Callable[[Sequence[Any]], Any],
    *,
    objectives: tuple[str, ...] = ("min-parts",),
    counted: bool | None = True,
    capacity: bool | None = False,
    sized: bool | None = False,
    by_edges: bool | None = False,
) -> ConnectedPartition:
    """Problems whose limits are those that some partition just meets, each then moved a little or left.

    Limits drawn blindly are nearly always loose or hopeless. A feature that is None is drawn too.
    """

    def wanted(feature: bool | None) -> bool:
        return choose([False, True]) if feature is None else feature

    def nudged(limit: Number) -> Number:
        return max(0, limit + choose([0, 0, 1, -1, 3, -3]))

    network = snapshot(graph, Reading(DEFAULT, DEFAULT, "sum")).network
    kept = [edge for edge in network.edges if choose([False, True, True])]
    parts = [set(piece) for piece in Network.of(network.n, kept).pieces()]
    options: dict[str, Any] = {"objective": choose(objectives)}

    def edges_at(part: set[int], ends: int) -> Number:
        return sum(w for u, v, w in network.weighted_edges if (u in part) + (v in part) == ends)

    if wanted(by_edges):
        options["weigh"], weights = "edges", [edges_at(part, 2) for part in parts]
    else:
        weights = [sum(network.node_weights[v] for v in part) for part in parts]
    options["lower"], options["upper"] = sorted([nudged(min(weights)), nudged(max(weights))])
    options |= choose([{}, {}, {}, {"lower": 0}, {"lower": options["upper"]}, {"upper": None}])
    if wanted(counted):
        options["parts"] = max(1, len(parts) + choose([0, 0, 1, -1]))
    if wanted(capacity):
        options["capacity"] = nudged(max(edges_at(part, 1) for part in parts))
    if wanted(sized):
        sizes = tuple(choose(_WEIGHTS) for _ in network.nodes)
        network, options["node_size"] = replace(network, node_sizes=sizes), "size"
    return ConnectedPartition(network, **options)
