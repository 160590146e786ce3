"""Lazy search: take the shortest path with unknown edges at 0, uncover some of it, and repeat.

Among equally short paths it takes one with the fewest unknown edges, then the first in node order. It stops
once an uncovered path is within alpha of that one. The five rules differ in what they uncover. None has a
bounded query ratio that we know of. A query costs at most O(m log n), and usually far less.

Dellin and Srinivasa, "A Unifying Formalism for Shortest Path Problems with Expensive Edge Evaluations via
Lazy Best-First Search over Paths with Edge Selectors".
For `greedy`: Szepesvári, "Shortest Path Discovery Problems".
"""

import math
from collections.abc import Callable, Sequence
from itertools import count, pairwise
from typing import TypeAlias

from ...instances.problems.length_oracle import LengthOracle, exact_length
from ...instances.support.clock import checkpoint
from .discovery import Discovery, require_oracle
from .knowledge import Knowledge

Selector: TypeAlias = Callable[[list[int], int, int], Sequence[int]]
"""From the places of the unknown edges on a path, its number of edges and the turn, the places to uncover."""


def lazy_forward(oracle: LengthOracle) -> Discovery:
    """Uncover the path's first unknown edge.

    >>> lazy_forward(LengthOracle(lambda u, v: (u - v) ** 2, range(6), source=0, target=2))
    Discovery(path=(0, 1, 2), length=2, lower=2, queries=9)
    """
    return lazy_search(oracle, lambda unknown, edges, turn: unknown[:1])


def lazy_reverse(oracle: LengthOracle) -> Discovery:
    """Uncover the path's last unknown edge."""
    return lazy_search(oracle, lambda unknown, edges, turn: unknown[-1:])


def lazy_alternate(oracle: LengthOracle) -> Discovery:
    """Uncover the path's first unknown edge and its last in turn."""
    return lazy_search(oracle, lambda unknown, edges, turn: unknown[-1:] if turn % 2 else unknown[:1])


def lazy_bisection(oracle: LengthOracle) -> Discovery:
    """Uncover the edge farthest along the path from a known edge or an end; the first among equals."""
    return lazy_search(oracle, _farthest)


def greedy(oracle: LengthOracle) -> Discovery:
    """Uncover all of the path's unknown edges."""
    return lazy_search(oracle, lambda unknown, edges, turn: unknown)


def _farthest(unknown: list[int], edges: int, turn: int) -> list[int]:
    known = sorted({*range(-1, edges + 1)}.difference(unknown))
    start, end = max(pairwise(known), key=lambda gap: (gap[1] - gap[0]) // 2)
    return [(start + end) // 2]


def lazy_search(oracle: LengthOracle, select: Selector) -> Discovery:
    """The common loop. It heeds only what it asked itself, so a second run repeats the first for free."""
    require_oracle(oracle)
    knowledge, turns = Knowledge(oracle), count()
    while True:
        checkpoint()
        lower, upper = knowledge.bounds()
        if lower == math.inf or (upper != math.inf and upper <= oracle.alpha * lower):
            path = tuple(oracle.nodes[v] for v in knowledge.uncovered_path())
            return Discovery(oracle.uncovered, path, length=upper, lower=lower)
        arcs = list(pairwise(knowledge.hopeful_path()))
        unknown = [place for place, arc in enumerate(arcs) if not knowledge.knows(*arc)]
        for place in select(unknown, len(arcs), next(turns)):
            knowledge.learn(*arcs[place], exact_length(oracle.ask(*arcs[place])))
