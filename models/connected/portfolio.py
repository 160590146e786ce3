"""The exact methods, and which of them ``auto`` tries first."""

from ...instances.errors import NotApplicable
from ...instances.graphs.cactus import cactus_forest
from ...instances.problems.connected import ConnectedPartition
from ...instances.support.lazy import lazily
from .. import connected
from ..portfolio import CPSAT, INSPECTION, MILP, Method, Portfolio
from .part_enumeration import is_small, uses_solver

_QUICK_ARCS = 600
"""Up to this many nodes, the cubic DP over arcs comes before the searches."""


def _rank(problem: ConnectedPartition) -> list[str]:
    """`search` suits parts of few nodes, `peel` few parts, and `flow` large ones. They refuse the rest."""
    n, m = problem.network.n, problem.network.m
    sparse = ["cactus-dp"] if 2 * m <= 3 * (n - 1) else []
    if is_small(problem):
        return [*sparse, "search", "cpsat", "ilp"]
    if 2 * m <= 3 * n + 20:
        sparse = [_dp_for(problem)]
    if problem.objective in ("min-max", "max-min"):
        return [*sparse, "totals", *["search"] * (n <= 16), "cpsat", "ilp"]
    nodes = _nodes_in_a_part(problem)
    search = ["search"] if n <= 24 or nodes <= 12 else []
    peel = ["peel"] if n <= 400 else []
    searches = [*search, *peel] if nodes <= min(8, n // 5) else [*peel, *search]
    if problem.objective == "min-cost":
        searches.insert(0 if n > 100 and _has_few_parts(problem) else len(searches), "flow")
    if problem.objective != "min-cost" and m <= 2 * n - 3 and sparse != ["cactus-dp"]:
        searches.insert(0 if n <= _QUICK_ARCS else len(searches), "outerplanar-dp")
    return [*sparse, "totals", *searches, "cpsat", "ilp"]


def _has_few_parts(problem: ConnectedPartition) -> bool:
    """Whether `flow` is at its best: each further part multiplies its branches."""
    return (problem.parts or problem.count_range().stop - 1) <= 8


def _dp_for(problem: ConnectedPartition) -> str:
    """One of the two, since neither could confirm the other."""
    try:
        cactus_forest(problem.network)
    except NotApplicable:
        return "branching-dp"
    return "cactus-dp"


def _nodes_in_a_part(problem: ConnectedPartition) -> int:
    """A guess at the size of the parts that `search` would have to list."""
    network, counts = problem.network, problem.count_range()
    if problem.parts is None and problem.weigh == "edges" and problem.upper is not None:
        return 1 + problem.upper * network.m // (sum(network.edge_weights) or 1)
    smallest_only = problem.maximise and problem.upper is None
    return network.n // (problem.parts or max(1, counts.stop - 1 if smallest_only else counts.start))


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "search",
            lazily(lambda: connected.part_enumeration.solve),
            "Lists every valid part and picks among them. For small graphs or small parts.",
            admit=lazily(lambda: connected.part_enumeration.admit),
            warm=lambda problem: not is_small(problem),
            shares=lambda problem: [CPSAT] if uses_solver(problem) else [],
        ),
        Method(
            "cpsat",
            lazily(lambda: connected.cpsat.solve),
            "A part for each node and a rooted tree in each part.",
            admit=lazily(lambda: connected.cpsat.admit),
            shares=[CPSAT],
        ),
        Method(
            "ilp",
            lazily(lambda: connected.ilp.solve),
            "A variable for each edge and part, and a flow.",
            admit=lazily(lambda: connected.ilp.admit),
            shares=[MILP, INSPECTION],
        ),
        Method(
            "peel",
            lazily(lambda: connected.peel.solve),
            "Peels off a part with a short border. For min-cost with few parts.",
            admit=lazily(lambda: connected.peel.admit),
            shares=[INSPECTION],
        ),
        Method(
            "flow",
            lazily(lambda: connected.flow.solve),
            "Branch and bound on flows, with contiguity. For min-cost with large parts.",
            admit=lazily(lambda: connected.flow.admit),
            parallel=_has_few_parts,
        ),
        Method(
            "totals",
            lazily(lambda: connected.totals.solve),
            "The warm start and bounds from totals. No search.",
            shares=[INSPECTION],
        ),
    ),
    rank=_rank,
    warm_starts=("recombination",),
    ilp=lazily(lambda: connected.ilp.build),
)
