"""Exact methods for connected partitions."""

from typing import TYPE_CHECKING

from ...instances.deferred import Deferred, lazy_exports
from ...instances.problems.connected import ConnectedPartition
from ..portfolio import Method, Portfolio

if TYPE_CHECKING:
    from .counting import PartCounts, part_counts

__all__ = ["PartCounts", "part_counts"]
__getattr__ = lazy_exports(__name__, dict.fromkeys(__all__, "counting"))


def _rank(problem: ConnectedPartition) -> list[str]:
    n, m = problem.network.n, problem.network.m
    cactus = ["cactus-dp"] if 2 * m <= 3 * (n - 1) else []
    if n <= 13 or m <= 18:
        return [*cactus, "search", "cpsat", "ilp"]
    return [*cactus, "cpsat", "ilp"]


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "search",
            Deferred(__name__, "search:solve"),
            "A DP over the nodes not yet in a part. For small graphs.",
            warm=False,
        ),
        Method(
            "cpsat", Deferred(__name__, "cpsat:solve"), "A part for each node and a rooted tree in each part."
        ),
        Method("ilp", Deferred(__name__, "ilp:solve"), "A variable for each edge and part, and a flow."),
        Method(
            "peel", Deferred(__name__, "peel:solve"), "Peels off a part with a short border. For min-cost."
        ),
    ),
    rank=_rank,
    warm_starts=("recombination",),
)
