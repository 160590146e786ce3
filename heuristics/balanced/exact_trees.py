"""Optimal balanced partitions of trees."""

from ...instances.graphs.network import Network
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from .budget import Budget, OverBudget
from .load_tables import fill_tables, table_steps
from .packing import Rounding
from .rooted import RootedTree
from .signatures import cheapest_packable
from .sizes import Sizes

_SEARCH_STEPS = 1_500_000
_TABLE_STEPS = 30_000_000
_START_UP_STEPS = 20_000
"""Steps are about a microsecond. The search may always take these, which is less than loading NumPy."""


def tree_dp(problem: BalancedPartition) -> Partition | None:
    """An optimal partition of a tree or forest, or None if there is none.

    With equal weights and no minimum weight, paths and trees of diameter at most 3 take linear time.
    Otherwise the tables over the weights of the parts take O(n^(2k-2)) steps for unit node weights
    (MacGregor, "On partitioning a graph: a theoretical and empirical study"). A search over the sizes of
    the pieces goes first, for a fraction of that time: it is quick for any k where few cuts are nearly
    cheapest. If neither is within reach, `NotApplicable` is raised after a second or two.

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
    budget = Budget(refusal, min(_START_UP_STEPS + steps / 3, _SEARCH_STEPS))
    try:
        return cheapest_packable(tree, Rounding.lossless(sizes), budget)
    except OverBudget:
        if steps > _TABLE_STEPS:
            raise
    return fill_tables(tree, sizes)


def _directly(network: Network, sizes: Sizes) -> list[int] | None:
    """The optimum of a forest where it needs no table, else None."""
    if sizes.parts == 1 or (sum(sizes.weights) <= sizes.limit and not sizes.least):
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
    """Each centre has a part of its own and keeps all the leaves it can. The rest fill the gaps.

    Two centres in one part would cut n - limit edges, which is never fewer.
    """
    part_of, room = [-1] * network.n, [sizes.limit] * sizes.parts
    for part, centre in enumerate(centres):
        leaves = [v for v, _ in network.neighbours[centre] if v not in centres]
        for v in [centre, *leaves][: sizes.limit]:
            part_of[v] = part
            room[part] -= 1
    gaps = (part for part, places in enumerate(room) for _ in range(places))
    return [next(gaps) if part < 0 else part for part in part_of]
