"""Optimal balanced partitions of trees."""

import math

from ...instances.network import Network
from ...instances.partition import Partition
from ...instances.problems.balanced import BalancedPartition
from .budget import Budget, OverBudget
from .load_tables import fill_tables, table_steps
from .packing import Rounding
from .rooted import RootedTree
from .signatures import cheapest_packable
from .sizes import Sizes

_SEARCH_STEPS = 1_500_000
_TABLE_STEPS = 30_000_000


def tree_dp(problem: BalancedPartition) -> Partition | None:
    """An optimal partition of a tree or forest, or None if there is none.

    With equal weights and no minimum weight, paths and trees of diameter at most 3 take linear time.
    Otherwise the tables over the weights of the parts take O(n^(2k-2)) steps for unit node weights
    (MacGregor, "On partitioning a graph: a theoretical and empirical study"). A search over the sizes of
    the pieces goes first, for at most as long: it is quick for any k where few cuts are nearly cheapest.
    If neither is within reach, `NotApplicable` is raised after about a second at most.

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.balanced_tree(2, 4), k=8)
    >>> problem.evaluate(tree_dp(problem)).value
    10
    """
    network, sizes = problem.network, Sizes.of(problem)
    tree = RootedTree.of(network, sizes.weights, "tree-dp")
    if sizes.hopeless:
        return None
    part_of = _directly(network, sizes) or _by_tables(tree, sizes)
    return None if part_of is None else Partition.of(network, part_of)


def _by_tables(tree: RootedTree, sizes: Sizes) -> list[int] | None:
    steps = table_steps(tree, sizes)
    refusal = (
        f"the tables of tree-dp would be too large for {sizes.parts} parts of this tree; "
        "use an exact model, or ptas with a positive epsilon"
    )
    try:
        return cheapest_packable(tree, Rounding.lossless(sizes), Budget(refusal, min(steps, _SEARCH_STEPS)))
    except OverBudget:
        if steps > _TABLE_STEPS:
            raise
    return fill_tables(tree, sizes)


def _directly(network: Network, sizes: Sizes) -> list[int] | None:
    """The optimum of a forest where it needs no table, else None."""
    if sizes.parts == 1:
        return [0] * network.n
    uniform = set(sizes.weights) == {1} and len(set(network.edge_weights)) == 1
    if not uniform or sizes.least or network.m != network.n - 1:
        return None
    if max(map(len, network.neighbours)) <= 2:
        return _path(network, sizes.limit)
    centres = [v for v, around in enumerate(network.neighbours) if len(around) > 1]
    return _double_star(network, centres, sizes) if len(centres) <= 2 else None


def _path(network: Network, limit: int) -> list[int]:
    """Full stretches from one end: no fewer pieces can cover the path."""
    part_of = [0] * network.n
    previous = v = next(v for v, around in enumerate(network.neighbours) if len(around) == 1)
    for position in range(1, network.n):
        previous, v = v, next(u for u, _ in network.neighbours[v] if u != previous)
        part_of[v] = position // limit
    return part_of


def _double_star(network: Network, centres: list[int], sizes: Sizes) -> list[int]:
    """The centres share a part or do not. Each keeps all the leaves it can, and the rest fill the gaps."""
    best, least_cut = [0] * network.n, math.inf
    for homes in ([0, 0], [0, 1]) if sizes.limit > 1 else ([0, 1],):
        part_of, room = [-1] * network.n, [sizes.limit] * sizes.parts
        for centre, home in zip(centres, homes, strict=False):
            part_of[centre] = home
            room[home] -= 1
        for centre in centres:
            for leaf, _ in network.neighbours[centre]:
                if part_of[leaf] < 0 and room[part_of[centre]]:
                    part_of[leaf] = part_of[centre]
                    room[part_of[centre]] -= 1
        gaps = (part for part, places in enumerate(room) for _ in range(places))
        part_of = [next(gaps) if part < 0 else part for part in part_of]
        cut = sum(part_of[u] != part_of[v] for u, v in network.edges)
        if cut < least_cut:
            best, least_cut = part_of, cut
    return best
