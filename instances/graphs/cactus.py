"""Cacti: graphs in which no edge lies on two cycles. Direction is ignored."""

from dataclasses import dataclass

from ..errors import NotApplicable
from .network import Network


@dataclass(frozen=True)
class CactusForest:
    """A graph whose components are cacti, each rooted at its first node. Nodes are positions.

    order: every node, each after all that hang below it.
    blocks: for each node, the bridges and cycles that hang from it. A block lists its other nodes: one for a
        bridge, and for a cycle all of them in order round it.
    """

    roots: tuple[int, ...]
    order: tuple[int, ...]
    blocks: tuple[tuple[tuple[int, ...], ...], ...]


def cactus_forest(network: Network) -> CactusForest:
    """The blocks of a graph whose components are cacti, in linear time.

    Each edge outside a depth-first forest closes a cycle with the tree path between its ends, and the graph
    is refused, with `NotApplicable`, if two of these paths share an edge.

    >>> cactus_forest(Network.of(4, [(0, 1), (1, 2), (1, 3), (2, 3)])).blocks
    (((1,),), ((2, 3),), (), ())
    """
    roots, order, parent, closing = _depth_first(network)
    blocks: list[list[tuple[int, ...]]] = [[] for _ in network.nodes]
    on_cycle = [False] * network.n  # Of the edge from a node to its parent.
    for top, v in closing:
        cycle: list[int] = []
        while v != top:
            if on_cycle[v]:
                ends = f"{network.nodes[parent[v]]!r}-{network.nodes[v]!r}"
                raise NotApplicable(f"the graph is not a cactus: edge {ends} lies on two cycles")
            on_cycle[v] = True
            cycle.append(v)
            v = parent[v]
        blocks[top].append(tuple(reversed(cycle)))
    for v in order:
        if parent[v] != v and not on_cycle[v]:
            blocks[parent[v]].append((v,))
    return CactusForest(tuple(roots), tuple(order), tuple(map(tuple, blocks)))


def is_cactus(network: Network) -> bool:
    """Whether the graph is connected and no edge lies on two cycles. Every tree is a cactus."""
    try:
        return len(cactus_forest(network).roots) == 1
    except NotApplicable:
        return False


def _depth_first(network: Network) -> tuple[list[int], list[int], list[int], list[tuple[int, int]]]:
    """The roots, the nodes as they finish, each node's parent, and the other edges as (ancestor, node)."""
    around: list[dict[int, None]] = [{} for _ in network.nodes]
    for u, v in network.edges:
        around[u][v] = around[v][u] = None
    parent, depth = list(range(network.n)), [-1] * network.n
    roots: list[int] = []
    order: list[int] = []
    closing: list[tuple[int, int]] = []
    for root in range(network.n):
        if depth[root] >= 0:
            continue
        roots.append(root)
        depth[root] = 0
        stack = [(root, iter(around[root]))]
        while stack:
            v, untried = stack[-1]
            u = next(untried, None)
            if u is None:
                order.append(stack.pop()[0])
            elif depth[u] < 0:
                parent[u], depth[u] = v, depth[v] + 1
                stack.append((u, iter(around[u])))
            elif depth[u] < depth[v] - 1:
                closing.append((u, v))
    return roots, order, parent, closing
