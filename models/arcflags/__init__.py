"""Exact methods for arc-flags."""

from ...instances.deferred import Deferred
from ...instances.problems.arcflags import ArcFlags, require_scorable
from ..portfolio import Method, Portfolio


def _rank(problem: ArcFlags) -> list[str]:
    require_scorable(problem.network)
    n, m = problem.network.n, problem.network.m
    if n <= 11:
        return ["table", "brute", "cpsat", "ilp"] if n <= 7 else ["table", "cpsat", "ilp", "brute"]
    return [*(["star", "path"] if m == n - 1 else []), "search", "cpsat", "ilp"]


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "table",
            Deferred(__name__, "table:solve"),
            "The cost of every cell, then dynamic programming. Up to 13 nodes.",
            warm=False,
        ),
        Method(
            "search", Deferred(__name__, "search:solve"), "Branch and bound on the costs of growing cells."
        ),
        Method("cpsat", Deferred(__name__, "cpsat:solve"), "Horn clauses that follow every query."),
        Method("ilp", Deferred(__name__, "ilp:solve"), "A row for each path that can settle a node."),
    ),
    rank=_rank,
    warm_starts=("local-search",),
)
