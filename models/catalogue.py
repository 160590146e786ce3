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
from . import arcflags, balanced, connected, median_path, spd
from .portfolio import BRUTE, Method, Portfolio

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


@cache
def methods(kind: ProblemType) -> dict[str, Method | Algorithm]:
    """Everything that `solve` takes as a method for this problem, besides ``auto``."""
    return {item.name: item for item in (*portfolio(kind).methods, BRUTE, *algorithms(kind))}


portfolio.caches.append(methods.cache_clear)
algorithms.caches.append(methods.cache_clear)
