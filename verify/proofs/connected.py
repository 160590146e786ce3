"""Connected partitions as CNF.

Every node is in one of the parts, numbered as in `Parts`, and reaches the first node of its part over edges
whose ends are together. The options and the value to beat give a range for the number of parts, and windows
for the weight, the size and the border of every part that is used. For ``min-cost``, the edges whose ends are
not together weigh less than the value.

Two facts narrow these ranges, and spare the proof from counting. Parts that each measure at least `low` number
at most total/low. And where the parts' measures add up to the total, each part takes what the others cannot
hold, and leaves what they need.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ...instances.numbers import Number, common_unit
from ...instances.problems.connected import ConnectedPartition
from .formula import TRUE, Formula
from .graphs import close_order, connect, edges_along
from .parts import Parts
from .sums import Term, at_least, at_most


@dataclass(frozen=True)
class _Window:
    """Every part measures from `low` to `high`, by the `weights` of its nodes, inner edges or cut edges."""

    of: Literal["nodes", "edges", "border"]
    weights: Sequence[Number]
    low: Number
    high: Number | None


def encode(formula: Formula, problem: ConnectedPartition, value: Number | None) -> None:
    network = problem.network
    windows = _windows(problem, value)
    fewest, most = _counts(problem, value, windows)
    if fewest > most:
        formula.add()
        return
    order = close_order(formula, network)
    edges = edges_along(order, network)
    parts = Parts(formula, order, most)
    formula.add(parts.used[fewest - 1])
    links = {(u, v): parts.together(u, v) for u, v, _ in edges}
    connect(formula, links, [parts.first(v) for v in range(network.n)], [TRUE] * network.n, network.n - fewest)
    for window in windows:
        low, high = _narrowed(window, fewest, most)
        for part, used in zip(parts.holds, parts.used, strict=True):
            terms = _measure(formula, window, part, order, edges)
            at_least(formula, terms, low, when=used)
            at_most(formula, terms, high, when=used)
    if value is not None and problem.objective == "min-cost":
        at_most(formula, [(w, -links[u, v]) for u, v, w in edges], value, strict=True)


def _windows(problem: ConnectedPartition, value: Number | None) -> list[_Window]:
    network = problem.network
    of, weights = ("edges", network.edge_weights) if problem.weigh == "edges" else ("nodes", network.node_weights)
    windows = [_Window(of, weights, problem.lower, problem.upper)]
    if problem.capacity is not None:
        windows.append(_Window("border", network.edge_weights, 0, problem.capacity))
    if network.node_sizes is not None:
        of, weights = "nodes", network.node_sizes
    if value is not None and problem.objective in ("min-max", "max-min"):
        unit = common_unit(weights)  # Every size is a multiple of it.
        if problem.objective == "min-max":
            windows.append(_Window(of, weights, 0, (math.ceil(Fraction(value) / unit) - 1) * unit))
        else:
            windows.append(_Window(of, weights, (value // unit + 1) * unit, None))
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
        if window.of == "nodes" and window.high is not None and window.high > 0:
            fewest = max(fewest, math.ceil(Fraction(total) / window.high))
    return fewest, most


def _narrowed(window: _Window, fewest: int, most: int) -> tuple[Number, Number]:
    """The window of one part, given what the other parts can hold and what they need."""
    total = sum(window.weights)
    high = total if window.high is None else window.high
    low = max(window.low, total - (most - 1) * high) if window.of == "nodes" else window.low
    return low, min(high, total - (fewest - 1) * window.low)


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
