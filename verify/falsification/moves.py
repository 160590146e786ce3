"""Small changes to a case: simpler ones for shrinking, and random ones for the hill climb."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from ...instances.graphs.network import Network
from ...instances.numbers import Number
from ..domains.domain import Case, Domain
from ..domains.edits import arcs_of, assemble, fewer_edges, fewer_nodes, mapped, without


def simpler_cases(domain: Domain, case: Case) -> Iterator[Case]:
    """Cases of the domain that are strictly simpler, fewer nodes first."""
    network, choices, graphs = case.network, case.choices, domain.graphs
    lowered = [(*choices[:i], less, *choices[i + 1 :]) for i, c in enumerate(choices) for less in _lower(c)]
    seen = {case}

    def proposals() -> Iterator[tuple[Network, Sequence[int]]]:
        smaller = list(filter(graphs.holds, fewer_nodes(network)))
        yield from ((graph, choices) for graph in smaller)
        yield from ((graph, choices) for graph in filter(graphs.holds, fewer_edges(network)))
        yield from ((network, other) for other in lowered)
        yield from ((graph, choices) for graph in _lighter(network, graphs.node_weights, graphs.edge_weights))
        yield from ((graph, other) for graph in smaller[:24] for other in lowered[:12])
        # Two nodes at once, for failures that need an even or an odd number of them.
        pairs = (without(network, set(pair)) for pair in combinations(range(min(network.n, 16)), 2))
        yield from ((graph, choices) for graph in pairs if graph.n and graphs.holds(graph))

    for graph, offsets in proposals():
        candidate = domain.settle(graph, offsets)
        if candidate not in seen and (graph is not network or candidate.choices < choices):
            seen.add(candidate)
            yield candidate


def nearby_case(domain: Domain, case: Case, rng: random.Random) -> Case | None:
    """The case after one random change, or None if that left the domain."""
    network, graphs, choices = case.network, domain.graphs, list(case.choices)
    n, arcs, weights = network.n, arcs_of(network), list(network.node_weights)
    u, v = rng.randrange(n), rng.randrange(n)
    move = rng.choice(
        ["link", "unlink", "relink", "relink", "grow", "drop", "swap", "option"]
        + ["weigh"] * 4 * graphs.weighted
    )
    if move in ("unlink", "relink") and arcs:
        gone = rng.choice(list(arcs))
        del arcs[gone]
        u = rng.choice(gone)
    if move == "grow":
        weights.append(rng.choice(graphs.node_weights))
        v = n
    if move in ("link", "relink", "grow") and u != v:
        arcs[(u, v) if network.directed or u < v else (v, u)] = rng.choice(graphs.edge_weights)
    if move == "weigh" and arcs and len(graphs.edge_weights) > 1 and rng.random() < 0.6:
        arcs[rng.choice(list(arcs))] = _any_or_extreme(graphs.edge_weights, rng)
    elif move == "weigh":
        weights[u] = _any_or_extreme(graphs.node_weights, rng)
    if move == "option" and choices:
        position = rng.randrange(len(choices))
        choices[position] = max(0, choices[position] + rng.choice([-2, -1, 1, 2]))
    changed = assemble(weights, arcs, network.directed)
    if move == "swap":
        changed = mapped(changed, [v if x == u else u if x == v else x for x in range(n)])
    if move == "drop" and n > 1:
        changed = without(changed, {u})
    return domain.settle(changed, choices) if graphs.holds(changed) else None


def _any_or_extreme(values: Sequence[Number], rng: random.Random) -> Number:
    return rng.choice([values[0], values[-1], rng.choice(values), rng.choice(values)])


def _lower(offset: int) -> list[int]:
    return sorted({0, offset // 2, offset - 1}) if offset else []


def _lighter(
    network: Network, node_values: Sequence[Number], edge_values: Sequence[Number]
) -> Iterator[Network]:
    for name, values in (("node_weights", node_values), ("edge_weights", edge_values)):
        weights: tuple[Number, ...] = getattr(network, name)
        options = [(values[0],) * len(weights)] * (weights.count(values[0]) < len(weights))
        for i, weight in enumerate(weights):
            options += [
                (*weights[:i], values[less], *weights[i + 1 :]) for less in _lower(values.index(weight))
            ]
        for option in options:
            change: dict[str, Any] = {name: option}
            yield replace(network, **change)
