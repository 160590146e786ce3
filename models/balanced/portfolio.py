"""The exact methods, and which of them ``auto`` tries first."""

import math
from collections import Counter
from itertools import chain

from ...instances.graphs.network import Network
from ...instances.problems.balanced import BalancedPartition
from ...instances.support.lazy import lazily
from .. import balanced
from ..portfolio import CPSAT, MILP, Method, Portfolio


def _rank(problem: BalancedPartition) -> list[str]:
    """`table`, `tree-dp` and `pieces` soon refuse what does not suit them, and leave it to the next."""
    network = problem.network
    n, m = network.n, network.m
    if not problem.uniform:
        tiny = ["brute"] if problem.candidate_count() <= 1000 else []
        return [*tiny, "cpsat", "ilp", "search"] if n <= 12 else ["search", "cpsat", "ilp"]
    table = ["table"] if n <= 16 else []
    forest = ["tree-dp"] if m < n else []
    if n <= 12:  # Nothing that has to be compiled.
        return [*table, *forest, *(["brute"] if n <= 6 else []), "cpsat", "ilp"]
    pieces = ["pieces"] if _small_parts(n, m, problem.k) else []
    if _hangs_on_hubs(network):
        return [*table, *forest, "cpsat", "ilp", *pieces, "search"]
    general = ["cpsat", "search"] if _light_nodes_decide(problem) else ["search", "cpsat"]
    return [*table, *forest, *pieces, *general, "ilp"]


def _small_parts(n: int, m: int, k: int) -> bool:
    """Whether the parts are small, and flows bound poorly because they are many or the graph is dense."""
    size = -(-n // k)
    return size <= 16 and (k >= 6 or (k > 2 and m >= 5 * n and math.comb(n, size) <= 10**8))


def _hangs_on_hubs(network: Network) -> bool:
    """Whether four edges in five end at three nodes. With weights that is a knapsack, which flows miss."""
    if len(set(network.node_weights)) == 1 and len(set(network.edge_weights)) <= 1:
        return False
    degrees = Counter(chain.from_iterable(network.edges))
    hubs = {v for v, _ in degrees.most_common(3)}
    return 5 * sum(u in hubs or v in hubs for u, v in network.edges) >= 4 * network.m


def _light_nodes_decide(problem: BalancedPartition) -> bool:
    """Whether the limits bind nodes so much lighter than the heaviest that the search cannot price them."""
    weights = problem.network.node_weights
    heaviest = max(weights)
    light = [weight for weight in weights if 0 < 1000 * weight < heaviest]
    slack = problem.k * problem.part_limit - sum(weights)
    return 4 * len(light) >= len(weights) and slack < problem.k * sum(light)


def _graph_decides(problem: BalancedPartition) -> bool:
    """Whether no solver is likely to overtake the search, as one may on a small graph with weighted nodes."""
    return problem.network.n > 64 or len(set(problem.network.node_weights)) == 1


PORTFOLIO = Portfolio(
    methods=(
        Method(
            "table",
            lazily(lambda: balanced.table.solve),
            "Looks through a cached table of all valid partitions. For up to 16 nodes.",
            admit=lazily(lambda: balanced.table.admit),
            warm=False,
        ),
        Method(
            "search",
            lazily(lambda: balanced.flow_search.solve),
            "Branch and bound on flows, with decomposition for large sparse graphs.",
            admit=lazily(lambda: balanced.flow_search.admit),
            parallel=_graph_decides,
        ),
        Method(
            "pieces",
            lazily(lambda: balanced.pieces.solve),
            "Column generation over the connected pieces of the parts. For many small parts.",
            admit=lazily(lambda: balanced.pieces.admit),
            shares=[MILP],
        ),
        Method(
            "cpsat",
            lazily(lambda: balanced.cpsat.solve),
            "A part for each node and a cut flag for each edge.",
            admit=lazily(lambda: balanced.cpsat.admit),
            shares=[CPSAT],
        ),
        Method(
            "ilp",
            lazily(lambda: balanced.ilp.solve),
            "A variable for each edge and each part that it may leave.",
            admit=lazily(lambda: balanced.ilp.admit),
            shares=[MILP],
        ),
    ),
    rank=_rank,
    warm_starts=("multistart",),
    ilp=lazily(lambda: balanced.ilp.build),
)
