"""The two tree shapes with optimal cells in linear time.

Reference: Bauer, Baum, Rutter and Wagner, "On the Complexity of Partitioning Graphs for Arc-Flags".
"""

from ...instances.errors import NotApplicable
from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from .shapes import rooted


def star(problem: ArcFlags) -> Partition | None:
    """Optimal cells for a star, undirected or directed outward: equally many leaves in each. O(n).

    The centre joins the first cell and does not count, since queries pass it anyway. None if no partition
    meets ``max_search``.

    >>> import networkx as nx
    >>> star(ArcFlags(nx.star_graph(4), k=2)).parts
    ((0, 1, 2), (3, 4))
    """
    network = problem.network
    hub = max(range(network.n), key=lambda v: len(network.neighbours[v]))
    (centre, *leaves), parent = rooted(network, "star", "star", hub)
    for v in leaves:
        if parent[v] != centre:
            ends = f"{network.nodes[v]!r} is not next to the centre {network.nodes[centre]!r}"
            raise NotApplicable(f"star needs a star, but {ends}")
    k = problem.most_cells
    if problem.max_search is not None:
        # A query settles the leaves of a cell, the centre and, if undirected, a leaf from another cell.
        room = problem.max_search - (1 if network.directed else 2)
        if problem.max_search < network.n and room < 1:
            return None
        k = 1 if problem.max_search >= network.n else -(-len(leaves) // room)
    cell_of = [0] * network.n
    for position, v in enumerate(leaves):
        cell_of[v] = position * k // len(leaves)
    return Partition.of(network, cell_of)


def path(problem: ArcFlags) -> Partition | None:
    """Optimal cells for a path, undirected or directed from one end: k runs of equal size. O(n).

    The worst case is n under any partition, so for ``min-cells`` the answer is one cell or None.

    >>> import networkx as nx
    >>> path(ArcFlags(nx.path_graph(5), k=2, objective="total")).parts
    ((0, 1, 2), (3, 4))
    """
    network = problem.network
    end = min(range(network.n), key=lambda v: len(network.neighbours[v]))
    order, parent = rooted(network, "path", "path", end)
    for position, v in enumerate(order[1:]):
        if parent[v] != order[position]:
            raise NotApplicable(f"path needs a path, but the graph branches at {network.nodes[parent[v]]!r}")
    if problem.max_search is not None and problem.max_search < network.n:
        return None
    k = problem.most_cells if problem.max_search is None else 1
    cell_of = [0] * network.n
    for position, v in enumerate(order):
        cell_of[v] = position * k // network.n
    return Partition.of(network, cell_of)
