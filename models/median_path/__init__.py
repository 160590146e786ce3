"""Exact methods for median paths."""

from ...instances.deferred import Deferred
from ...instances.problems.median_path import MedianPath
from ..portfolio import Method, Portfolio


def _rank(problem: MedianPath) -> list[str]:
    network = problem.network
    general = ["branch-cut", "cpsat", "ilp"]
    few_paths = network.n <= 13 or (network.n <= 40 and network.m - network.n <= 8)
    searches = ["search", *general] if few_paths else [*general, "search"]
    return ["tree-core", "outerplanar", *searches]


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "branch-cut",
            Deferred(__name__, "branch_cut:solve"),
            "Branch and cut on the balls that the path misses, with bounds checked in integers.",
        ),
        Method(
            "cpsat", Deferred(__name__, "cpsat:solve"), "A circuit, and a literal for each node and radius."
        ),
        Method("ilp", Deferred(__name__, "ilp:solve"), "A flow along the path, and a server for each node."),
        Method(
            "search",
            Deferred(__name__, "search:solve"),
            "Depth-first search over sets of visited nodes. No start-up; for small graphs.",
            warm=False,
        ),
    ),
    rank=_rank,
    warm_starts=("local-search",),
)
