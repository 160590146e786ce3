"""The core of a tree."""

from ...instances.clock import checkpoint
from ...instances.errors import NotApplicable
from ...instances.network import Network
from ...instances.numbers import Number, as_integers
from ...instances.problems.median_path import MedianPath, NodePath


def tree_core(problem: MedianPath) -> NodePath:
    """An optimal path in a tree with any edge lengths and node weights, in O(n).

    Leading a path on over an edge saves the edge's length times the weight beyond it. So the best path with
    its top at v costs what v alone costs, less the two largest savings of descents from v.

    Reference: C. A. Morgan and P. J. Slater, "A linear algorithm for a core of a tree".

    >>> import networkx as nx
    >>> spider = nx.Graph([(0, 1, {"weight": 5}), (0, 2, {"weight": 1}), (0, 3, {"weight": 4})])
    >>> tree_core(MedianPath(spider)).nodes
    (3, 0, 1)
    """
    network, ends = problem.network, problem.terminals
    order, parent, length = _rooted(network, ends[1] if ends else 0)
    if ends is not None:
        return NodePath.of(network, _follow(ends[0], parent))

    below = as_integers(network.node_weights)[0]
    descents = [[(0, -1), (0, -1)] for _ in order]  # The two best (saving, first step) from each node.
    for v in reversed(order[1:]):
        checkpoint()
        below[parent[v]] += below[v]
        descent = (length[v] * below[v] + descents[v][0][0], v)
        descents[parent[v]] = sorted([*descents[parent[v]], descent], reverse=True)[:2]
    price = _prices(order, parent, length, below)
    top = min(order, key=lambda v: price[v] - descents[v][0][0] - descents[v][1][0])
    step = [best[0][1] for best in descents]
    return NodePath.of(network, [*reversed(_follow(descents[top][1][1], step)), *_follow(top, step)])


def _rooted(network: Network, root: int) -> tuple[list[int], list[int], list[int]]:
    """The nodes from the root down, each one's parent, and the length to it in whole units."""
    if (pieces := len(network.pieces())) > 1:
        raise NotApplicable(f"tree-core needs a tree, but the graph has {pieces} components")
    if network.m >= network.n:
        raise NotApplicable("tree-core needs a tree, but the graph has a cycle")
    order, parent = [root], [-1] * network.n
    length: list[Number] = [0] * network.n
    for v in order:
        for u, w in network.neighbours[v]:
            if u != parent[v]:
                parent[u], length[u] = v, w
                order.append(u)
    return order, parent, as_integers(length)[0]


def _prices(order: list[int], parent: list[int], length: list[int], below: list[int]) -> list[int]:
    """The cost of each node as a path of its own, less that of the root."""
    price, total = [0] * len(order), below[order[0]]
    for v in order[1:]:
        price[v] = price[parent[v]] + length[v] * (total - 2 * below[v])
    return price


def _follow(v: int, step: list[int]) -> list[int]:
    path: list[int] = []
    while v >= 0:
        path.append(v)
        v = step[v]
    return path
