"""Which exact methods each problem has. Brute force serves any problem."""

from functools import cache

from ..heuristics.algorithm import Algorithm
from ..heuristics.catalogue import algorithms
from ..instances.definition.per_problem import PerProblem
from ..instances.definition.problem import ProblemType
from ..instances.problems.arcflags import ArcFlags
from ..instances.problems.balanced import BalancedPartition
from ..instances.problems.connected import ConnectedPartition
from ..instances.problems.median_path import MedianPath
from ..instances.problems.spd import ShortestPathDiscovery
from . import arcflags, balanced, connected, median_path, spd, tree_packing
from .portfolio import BRUTE, Method, Portfolio
from .side_bound import Bound

portfolio = PerProblem[Portfolio](
    {
        ArcFlags: lambda: arcflags.portfolio.PORTFOLIO,
        BalancedPartition: lambda: balanced.portfolio.PORTFOLIO,
        ConnectedPartition: lambda: connected.portfolio.PORTFOLIO,
        MedianPath: lambda: median_path.portfolio.PORTFOLIO,
        ShortestPathDiscovery: lambda: spd.portfolio.PORTFOLIO,
    },
    default=lambda kind: Portfolio(methods=(), rank=lambda problem: [BRUTE.name]),
)

bounds = PerProblem[Bound | None](
    {
        BalancedPartition: lambda: tree_packing.portfolio.BOUND,
        ConnectedPartition: lambda: tree_packing.portfolio.BOUND,
    },
    default=lambda kind: None,
)


@cache
def methods(kind: ProblemType) -> dict[str, Method | Algorithm]:
    """Everything that `solve` takes as a method for this problem, besides ``auto``."""
    bounding = [bound.method] if (bound := bounds(kind)) else []
    return {item.name: item for item in (*portfolio(kind).methods, *bounding, BRUTE, *algorithms(kind))}


portfolio.caches.append(methods.cache_clear)
bounds.caches.append(methods.cache_clear)
algorithms.caches.append(methods.cache_clear)
