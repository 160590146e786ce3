"""Hard instances of shortest path discovery."""

from collections.abc import Collection
from fractions import Fraction
from itertools import combinations

from ..definition.options import at_least_one
from ..errors import InputError
from ..graphs.network import Network
from ..numbers import Number, NumberLike
from ..problems.spd import ShortestPathDiscovery
from .base import Generator

__all__ = ["hidden_path", "two_clusters"]


def two_clusters(n: int, p: int | None = None, alpha: NumberLike = 1) -> ShortestPathDiscovery:
    """Lemma 3's complete graph: p nodes near the source 0, and the rest near the target n-1.

    The minimum is p·(n-p). `p` defaults to n // 2.

    Brun, Doncel and Thraves Caro, "Shortest Path Discovery Problem, Revisited".

    >>> two_clusters(3)
    ShortestPathDiscovery(<nodes 0 1 2; edges 0-1 0-2 1-2:1/6>, source=0, target=2, alpha=1)
    """
    p = n // 2 if p is None else p
    if not 1 <= p < n:
        raise InputError(f"both clusters need a node: 1 <= p < n, but p = {p} and n = {n}")
    return two_sides(n, range(p), at_least_one(alpha))


def hidden_path(n: int, alpha: NumberLike = 2) -> ShortestPathDiscovery:
    """A complete graph in which only the path 0, 1, ..., n-1 is short. Its first edge is its longest.

    The minimum is 2n - 3: that path and the edges at the source. `bidirectional` asks every edge.
    """
    factor = at_least_one(alpha)
    if n < 2 or factor == 1:
        raise InputError(f"it needs at least 2 nodes and alpha above 1, but n = {n} and alpha = {alpha}")
    short = min(factor - 1, 1) * small_length(n, factor)
    edges = list(combinations(range(n), 2))
    lengths = [1 if v == 1 else short if v == u + 1 else 3 * factor for u, v in edges]
    return ShortestPathDiscovery(Network.of(n, edges, edge_weights=lengths), 0, n - 1, alpha=factor)


def small_length(n: int, alpha: Number) -> Fraction:
    """The paper's epsilon: even alpha times a path of such edges is shorter than 1."""
    return Fraction(1, 2 * alpha * n)


def two_sides(n: int, source_side: Collection[int], alpha: Number) -> ShortestPathDiscovery:
    """Length 1 from 0 to n-1, alpha for other edges between the sides, and `small_length` within each."""
    edges, epsilon = list(combinations(range(n), 2)), small_length(n, alpha)
    lengths = [
        1 if (u, v) == (0, n - 1) else epsilon if (u in source_side) == (v in source_side) else alpha
        for u, v in edges
    ]
    return ShortestPathDiscovery(Network.of(n, edges, edge_weights=lengths), 0, n - 1, alpha=alpha)


GENERATORS = (
    Generator(
        "spd-two-clusters", two_clusters, "Two tight clusters, between which every edge must be uncovered."
    ),
    Generator(
        "spd-hidden-path", hidden_path, "One short path among long edges: easy to certify, hard to find."
    ),
)
