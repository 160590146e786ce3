"""The exact methods, and which of them ``auto`` tries first."""

from ...instances.problems.spd import ShortestPathDiscovery
from ...instances.support.lazy import lazily
from .. import spd
from ..portfolio import CPSAT, MILP, Method, Portfolio
from . import distance_search


def _rank(problem: ShortestPathDiscovery) -> list[str]:
    network = problem.network
    if network.m <= 8:
        return ["search", "brute", "cpsat", "ilp"]
    if network.n <= distance_search.SMALL or distance_search.is_dense(network):
        return ["search", "cpsat", "ilp"]
    return ["cpsat", "ilp", "search"]


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "search",
            distance_search.solve,
            "Branch and bound on the nodes' distances from the source.",
            warm=False,
            shares=["lengths"],
        ),
        Method(
            "cpsat",
            lazily(lambda: spd.cpsat.solve),
            "Node potentials, and a flow for the path.",
            admit=lazily(lambda: spd.potentials.admit),
            shares=[CPSAT],
        ),
        Method(
            "ilp",
            lazily(lambda: spd.ilp.solve),
            "A hitting set over rival paths, found as needed.",
            admit=lazily(lambda: spd.ilp.admit),
            shares=[MILP, "lengths"],
        ),
    ),
    rank=_rank,
    warm_starts=("bidirectional",),
    ilp=lazily(lambda: spd.potentials.build),
)
