"""TreeApprox."""

from collections.abc import Iterator, Sequence

from ...instances.errors import NotApplicable
from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from .shapes import rooted


def tree_approx(problem: ArcFlags) -> Partition:
    """At most k cells of at most 2·ceil(n/k) nodes for a tree, each connected once one node is added. O(n).

    The worst case is within 3 times the optimum, and within 5/2 if the tree is undirected. The total has no
    guarantee. From the leaves up, a subtree is cut off as soon as it has ceil(n/k) nodes, and its branches
    are packed into cells. Reference: Bauer, Baum, Rutter and Wagner, "On the Complexity of Partitioning
    Graphs for Arc-Flags", Lemma 1 and Theorems 6 and 7.

    >>> import networkx as nx
    >>> tree_approx(ArcFlags(nx.balanced_tree(2, 2), k=3)).parts
    ((0,), (1, 3, 4), (2, 5, 6))
    """
    if problem.k is None:
        raise NotApplicable("tree-approx needs a number of cells: use it with -k, for worst or total")
    network = problem.network
    order, parent = rooted(network, "tree-approx", "tree")
    share = -(-network.n // problem.k)
    size, cell_of, opened = [1] * network.n, [0] * network.n, 0
    for v in reversed(order):
        if size[v] >= share:
            branches = [w for w, _ in network.neighbours[v] if parent[w] == v and not cell_of[w]]
            packed = list(_pack([1, *(size[w] for w in branches)], share))
            for top, cell in zip([v, *branches], packed, strict=True):
                cell_of[top] = opened + 1 + cell
            opened += 1 + max(packed)
        elif parent[v] != v:
            size[parent[v]] += size[v]
    for v in order:  # What hangs below a packed node follows it; what is left at the root stays in cell 0.
        cell_of[v] = cell_of[v] or cell_of[parent[v]]
    return Partition.of(network, cell_of)


def _pack(sizes: Sequence[int], share: int) -> Iterator[int]:
    """A cell for each piece, using at most ``sum(sizes) // share`` cells.

    No piece exceeds the share, so a cell that is closed on reaching it stays below twice the share. The
    others then leave less than twice the share for the last cell.
    """
    last = sum(sizes) // share - 1
    cell = load = 0
    for size in sizes:
        if load >= share and cell < last:
            cell, load = cell + 1, 0
        load += size
        yield cell
