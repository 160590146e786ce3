"""Exact methods for balanced partitioning."""

import math

from ...instances.deferred import Deferred
from ...instances.problems.balanced import BalancedPartition
from ..portfolio import Method, Portfolio


def _rank(problem: BalancedPartition) -> list[str]:
    """`table`, `tree-dp` and `pieces` soon refuse what does not suit them, and leave it to the next."""
    network = problem.network
    n, m = network.n, network.m
    table = ["table"] if n <= 16 else []
    forest = ["tree-dp"] if m < n else []
    if n <= 12:  # Nothing that has to be compiled.
        return [*table, *forest, *(["brute"] if n <= 6 else []), "cpsat", "ilp"]
    pieces = ["pieces"] if _small_parts(n, m, problem.k) else []
    return [*table, *forest, *pieces, "search", "cpsat", "ilp"]


def _small_parts(n: int, m: int, k: int) -> bool:
    """Whether the parts are small, and flows bound poorly because they are many or the graph is dense."""
    size = -(-n // k)
    return size <= 16 and (k >= 6 or (m >= 5 * n and math.comb(n, size) <= 10**8))


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "table",
            Deferred(__name__, "table:solve"),
            "Looks through a cached table of all valid partitions. For up to 16 nodes.",
            warm=False,
        ),
        Method(
            "search",
            Deferred(__name__, "search:solve"),
            "Branch and bound on flows, with decomposition for large sparse graphs.",
        ),
        Method(
            "pieces",
            Deferred(__name__, "pieces:solve"),
            "Column generation over the connected pieces of the parts. For many small parts.",
        ),
        Method(
            "cpsat", Deferred(__name__, "cpsat:solve"), "A part for each node and a cut flag for each edge."
        ),
        Method(
            "ilp",
            Deferred(__name__, "ilp:solve"),
            "A variable for each edge and each part that it may leave.",
        ),
    ),
    rank=_rank,
    warm_starts=("local-search",),
)
