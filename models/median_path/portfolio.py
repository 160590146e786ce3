"""The exact methods, and which of them ``auto`` tries first."""

from ...instances.problems.median_path import MedianPath
from ...instances.support.lazy import lazily
from .. import median_path
from ..portfolio import CPSAT, MILP, Method, Portfolio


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
            lazily(lambda: median_path.branch_cut.solve),
            "Branch and cut on the balls that the path misses, with bounds checked in integers.",
            shares=["hanging trees"],
        ),
        Method(
            "cpsat",
            lazily(lambda: median_path.cpsat.solve),
            "A circuit, and a literal for each node and radius.",
            shares=[CPSAT],
        ),
        Method(
            "ilp",
            lazily(lambda: median_path.ilp.solve),
            "A flow along the path, and a server for each node.",
            admit=lazily(lambda: median_path.ilp.admit),
            shares=[MILP],
        ),
        Method(
            "search",
            lazily(lambda: median_path.depth_first.solve),
            "Depth-first search over sets of visited nodes. No start-up; for small graphs.",
            admit=lazily(lambda: median_path.depth_first.admit),
            warm=False,
        ),
    ),
    rank=_rank,
    warm_starts=("local-search",),
    ilp=lazily(lambda: median_path.ilp.build),
)
