"""Exact methods for shortest path discovery."""

from ...instances.deferred import Deferred
from ...instances.problems.spd import ShortestPathDiscovery
from ..portfolio import Method, Portfolio
from . import search


def _rank(problem: ShortestPathDiscovery) -> list[str]:
    network = problem.network
    if network.m <= 8:
        return ["search", "brute", "cpsat", "ilp"]
    if network.n <= search.SMALL or search.is_dense(network):
        return ["search", "cpsat", "ilp"]
    return ["cpsat", "ilp", "search"]


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "search", search.solve, "Branch and bound on the nodes' distances from the source.", warm=False
        ),
        Method("cpsat", Deferred(__name__, "cpsat:solve"), "Node potentials, and a flow for the path."),
        Method("ilp", Deferred(__name__, "ilp:solve"), "A hitting set over rival paths, found as needed."),
    ),
    rank=_rank,
    warm_starts=("bidirectional",),
)
