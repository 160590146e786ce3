"""Nodes that can change places without changing the instance."""

from collections.abc import Hashable

from .instance import Instance


def twin_classes(instance: Instance) -> list[int]:
    """For each node, the first one of its weight that has the same edges to every third node.

    An edge that costs nothing counts only where parts must be connected.

    >>> twin_classes(Instance([1, 1, 1, 1], [(0, 1), (0, 2), (1, 2), (2, 3)], [5, 1, 1, 1], [2, 2], [2, 2]))
    [0, 0, 2, 3]
    """
    weights = instance.weights
    links: list[dict[int, int]] = [{} for _ in weights]
    for (u, v), cost in zip(instance.edges, instance.costs, strict=True):
        if cost or instance.connected:
            links[u][v] = links[v][u] = cost
    apart: dict[Hashable, int] = {}
    first = [apart.setdefault((weights[v], frozenset(to.items())), v) for v, to in enumerate(links)]
    outline = [(w, len(to), sum(to.values())) for w, to in zip(weights, links, strict=True)]
    for v, to in enumerate(links):
        for u in to:
            adjacent_twin = (
                u < v
                and outline[u] == outline[v]
                and all(x == u or links[u].get(x) == cost for x, cost in to.items())
            )
            if adjacent_twin:
                first[v] = first[u]
                break
    return first
