"""The exact methods, and which of them ``auto`` tries first."""

from ...instances.problems.arcflags import ArcFlags, require_scorable
from ...instances.support.lazy import lazily
from .. import arcflags
from ..portfolio import CPSAT, MILP, Method, Portfolio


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
            lazily(lambda: arcflags.table.solve),
            "The cost of every cell, then dynamic programming. Up to 13 nodes.",
            admit=lazily(lambda: arcflags.table.admit),
            warm=False,
            shares=["lanes"],
        ),
        Method(
            "search",
            lazily(lambda: arcflags.cell_search.solve),
            "Branch and bound on the costs of growing cells.",
            shares=["lanes"],
        ),
        Method(
            "cpsat",
            lazily(lambda: arcflags.cpsat.solve),
            "Horn clauses that follow every query.",
            admit=lazily(lambda: arcflags.cpsat.admit),
            shares=[CPSAT],
        ),
        Method(
            "ilp",
            lazily(lambda: arcflags.ilp.solve),
            "A row for each path that can settle a node.",
            admit=lazily(lambda: arcflags.ilp.admit),
            shares=[MILP],
        ),
    ),
    rank=_rank,
    warm_starts=("local-search",),
    ilp=lazily(lambda: arcflags.ilp.build_compact),
)
