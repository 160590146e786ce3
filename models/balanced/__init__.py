"""Exact methods for balanced partitioning."""

from ...instances.deferred import Deferred
from ...instances.problems.balanced import BalancedPartition
from ..portfolio import Method, Portfolio


def _rank(problem: BalancedPartition) -> list[str]:
    """`table`, `tree-dp` and `pieces` soon refuse what is too large for them, and leave it to the next."""
    network = problem.network
    if network.n <= 12:  # Nothing that has to be compiled.
        return ["table", "brute", "cpsat", "ilp"] if network.n <= 6 else ["table", "cpsat", "ilp"]
    table = ["table"] if network.n <= 16 else []
    forest = ["tree-dp"] if network.m < network.n and network.m + len(network.pieces()) == network.n else []
    return [*table, *forest, "search", "cpsat", "ilp"]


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
