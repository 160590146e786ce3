"""Connected partitions as CNF.

Every node is in one part, named as in `NumberedParts` or `AnchoredParts`, and reaches the first node of its
part over edges whose ends are together. The options and the value to beat give a range for the number of
parts, and windows for the weight, the size and the border of every part that is used. For ``min-cost``, the
edges whose ends are not together weigh less than the value.

Two facts narrow these ranges, and spare the proof from counting. Parts that each measure at least `low`
number at most total/low. And where the parts' measures add up to the total, each part takes what the others
cannot hold, and leaves what they need.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ....instances.graphs.network import Network
from ....instances.numbers import Number, common_unit
from ....instances.problems.connected import ConnectedPartition
from .formula import TRUE, Formula
from .graphs import close_order, connect, distances, edges_along
from .parts import AnchoredParts, NumberedParts
from .sums import Term, at_least, at_most, ones

_FEW = 4
"""Up to this many parts, numbering them gives the shorter proofs."""


@dataclass(frozen=True)
class _Window:
    """Every part measures from `low` to `high`, by the `weights` of its nodes, inner edges or cut edges."""

    of: Literal["nodes", "edges", "border"]
    weights: Sequence[Number]
    low: Number
    high: Number


def encode(formula: Formula, problem: ConnectedPartition, value: Number | None) -> None:
    network = problem.network
    windows = _windows(problem, value)
    fewest, most = _counts(problem, value, windows)
    windows = [_narrowed(window, fewest, most) for window in windows]
    if fewest > most or any(window.low > window.high for window in windows):
        formula.add()
        return
    order = close_order(formula, network)
    edges = edges_along(order, network)
    if most <= _FEW:
        parts = NumberedParts(formula, order, most)
        formula.add(parts.used[fewest - 1])
    else:
        parts = AnchoredParts(formula, order, _mates(formula, network, windows))
        at_least(formula, ones(parts.used[v] for v in order), fewest)
        at_most(formula, ones(parts.used[v] for v in order), most)
    links = {(u, v): parts.together(u, v) for u, v, _ in edges}
    connect(
        formula, links, [parts.first(v) for v in range(network.n)], [TRUE] * network.n, network.n - fewest
    )
    for window in windows:
        for part, used in zip(parts.holds, parts.used, strict=True):
            terms = _measure(formula, window, part, order, edges)
            at_least(formula, terms, window.low, when=used)
            at_most(formula, terms, window.high, when=used)
    if value is not None and problem.objective == "min-cost":
        at_most(formula, [(w, -links[u, v]) for u, v, w in edges], value, strict=True)


def _windows(problem: ConnectedPartition, value: Number | None) -> list[_Window]:
    network = problem.network
    of, weights = (
        ("edges", network.edge_weights) if problem.weigh == "edges" else ("nodes", network.node_weights)
    )
    windows = [_Window(of, weights, problem.lower, sum(weights) if problem.upper is None else problem.upper)]
    if problem.capacity is not None:
        windows.append(_Window("border", network.edge_weights, 0, problem.capacity))
    if network.node_sizes is not None:
        of, weights = "nodes", network.node_sizes
    if value is not None and problem.objective in ("min-max", "max-min"):
        unit = common_unit(weights)  # Every size is a multiple of it.
        if problem.objective == "min-max":
            windows.append(_Window(of, weights, 0, (math.ceil(Fraction(value) / unit) - 1) * unit))
        else:
            windows.append(_Window(of, weights, (value // unit + 1) * unit, sum(weights)))
    return windows


def _counts(problem: ConnectedPartition, value: Number | None, windows: Sequence[_Window]) -> tuple[int, int]:
    """The fewest and the most parts that a better solution can have."""
    n = problem.network.n
    fewest, most = problem.parts or 1, min(problem.parts or n, n)
    if value is not None and problem.objective == "min-parts":
        most = min(most, math.ceil(value) - 1)
    if value is not None and problem.objective == "max-parts":
        fewest = max(fewest, math.floor(value) + 1)
    for window in windows:
        total = sum(window.weights)
        if window.low > 0:
            most = min(most, total // window.low)
        if window.of == "nodes" and window.high > 0:
            fewest = max(fewest, math.ceil(Fraction(total) / window.high))
    return fewest, most


def _narrowed(window: _Window, fewest: int, most: int) -> _Window:
    """The window of one part, given what the other parts can hold and what they need."""
    total = sum(window.weights)
    low = max(window.low, total - (most - 1) * window.high) if window.of == "nodes" else window.low
    return _Window(window.of, window.weights, low, min(window.high, total - (fewest - 1) * window.low))


def _mates(formula: Formula, network: Network, windows: Sequence[_Window]) -> list[set[int]]:
    """For each node, those that can share its part: a path between them must fit under every upper bound."""
    formula.spend(network.n**2 // 8)
    mates = [set(range(network.n)) for _ in network.nodes]
    for window in windows:
        if window.of == "border":
            continue
        by_nodes, unit = window.of == "nodes", common_unit(window.weights)
        arcs = [
            [(v, (window.weights[v] if by_nodes else w) // unit) for v, w in row]
            for row in network.neighbours
        ]
        for u in range(network.n):
            room = (window.high - (window.weights[u] if by_nodes else 0)) // unit
            mates[u] &= {v for v, length in distances(formula, arcs, u).items() if v == u or length <= room}
    return mates


def _measure(
    formula: Formula,
    window: _Window,
    part: Sequence[int],
    order: Sequence[int],
    edges: Sequence[tuple[int, int, Number]],
) -> list[Term]:
    if window.of == "nodes":
        return [(window.weights[v], part[v]) for v in order]
    terms: list[Term] = []
    for u, v, w in edges:
        counted = formula.all_of([part[u], part[v]])
        if window.of == "border":
            counted = formula.all_of([-counted, formula.any_of([part[u], part[v]])])
        terms.append((w, counted))
    return terms


ENCODINGS = {1: encode}
