"""Recognising the graph classes of the special algorithms. Each refusal says why."""

from ...instances.errors import NotApplicable, counted
from ...instances.graphs.network import Network


def require_positive(network: Network, method: str) -> None:
    if 0 in network.edge_weights:
        u, v = (network.nodes[end] for end in network.edges[network.edge_weights.index(0)])
        raise NotApplicable(f"{method} needs positive lengths, but {u!r}-{v!r} has length 0")


def rooted(network: Network, method: str, shape: str, root: int = 0) -> tuple[list[int], list[int]]:
    """A tree's nodes with parents first, and each node's parent. A directed tree has a root of its own."""
    require_positive(network, method)
    if network.m != network.n - 1:
        raise NotApplicable(
            f"{method} needs a {shape}, but the graph has {network.n} nodes and {network.m} edges"
        )
    if network.directed:
        root = min(set(range(network.n)).difference(v for _, v in network.edges))
    order, parent = [root], [-1] * network.n
    parent[root] = root
    for u in order:
        for v, _ in network.neighbours[u]:
            if parent[v] < 0:
                parent[v] = u
                order.append(v)
    if len(order) < network.n:
        away = " directed away from its root" if network.directed else ""
        lost = network.nodes[parent.index(-1)]
        raise NotApplicable(
            f"{method} needs a {shape}{away}, but {network.nodes[root]!r} does not reach {lost!r}"
        )
    return order, parent


def around(network: Network, method: str) -> list[int]:
    """The nodes of a cycle in order along it, whatever the directions of its arcs."""
    beside = [
        sorted({v for v, _ in (*out, *into)})
        for out, into in zip(network.neighbours, network.predecessors, strict=True)
    ]
    for v, found in enumerate(beside):
        if len(found) != 2:
            raise NotApplicable(
                f"{method} needs a cycle, but {network.nodes[v]!r} has {counted(len(found), 'neighbour')}"
            )
    order = [0, beside[0][0]]
    while (onward := sum(beside[order[-1]]) - order[-2]) != 0:
        order.append(onward)
    if len(order) < network.n:
        raise NotApplicable(f"{method} needs a cycle, but the graph is not connected")
    return order
