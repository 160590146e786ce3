"""Nodes that can change places without changing the instance."""

from collections.abc import Hashable, Mapping, Sequence


def twin_classes(weights: Sequence[int], costs: Mapping[tuple[int, int], int]) -> list[list[int]]:
    """For each node, those of its weight that have the same edges to every third node, itself included.

    >>> twin_classes([1, 1, 1, 1], {(0, 1): 5, (0, 2): 1, (1, 2): 1, (2, 3): 1})
    [[0, 1], [0, 1], [2], [3]]
    """
    links: list[dict[int, int]] = [{} for _ in weights]
    for (u, v), cost in costs.items():
        links[u][v] = links[v][u] = cost
    apart: dict[Hashable, list[int]] = {}
    classes = [apart.setdefault((w, frozenset(to.items())), []) for w, to in zip(weights, links, strict=True)]
    outline = [(w, len(to), sum(to.values())) for w, to in zip(weights, links, strict=True)]
    for v, to in enumerate(links):
        for u in to:
            adjacent_twin = (
                u < v
                and outline[u] == outline[v]
                and all(x == u or links[u].get(x) == cost for x, cost in to.items())
            )
            if adjacent_twin:
                classes[v] = classes[u]
                break
        classes[v].append(v)
    return classes
