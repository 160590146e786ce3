"""Exact methods for balanced partitioning."""

from ...instances.deferred import Deferred
from ...instances.problems.balanced import BalancedPartition
from ..portfolio import Method, Portfolio


def _rank(problem: BalancedPartition) -> list[str]:
    return ["table", "brute", "cpsat", "ilp"] if problem.network.n <= 6 else ["table", "cpsat", "ilp"]


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "table",
            Deferred(__name__, "table:solve"),
            "Looks through a cached table of all valid partitions. For about a dozen nodes.",
            warm=False,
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
