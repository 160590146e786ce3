"""The core of a tree."""

from collections.abc import Container

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import as_integers
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ...instances.support.clock import checkpoint


def tree_core(problem: MedianPath) -> NodePath:
    """An optimal path in a tree with any edge lengths and node weights, in O(n).

    Leading a path on over an edge saves the edge's length times the weight beyond it. So the best path with
    its top at v costs what v alone costs, less the two largest savings of descents from v.

    Reference: C. A. Morgan and P. J. Slater, "A linear algorithm for a core of a tree".

    >>> import networkx as nx
    >>> spider = nx.Graph([(0, 1, {"weight": 5}), (0, 2, {"weight": 1}), (0, 3, {"weight": 4})])
    >>> sorted(tree_core(MedianPath(spider)))
    [0, 1, 3]
    """
    network, ends = problem.network, problem.terminals
    if (pieces := len(network.pieces())) > 1:
        raise NotApplicable(f"tree-core needs a tree, but the graph has {pieces} components")
    if network.m >= network.n:
        raise NotApplicable("tree-core needs a tree, but the graph has a cycle")
    trees = HangingTrees(network, keep=ends[1:] if ends else [0])
    if ends is not None:
        return NodePath.of(network, _follow(ends[0], trees.parent))
    return NodePath.of(network, trees.path_under(trees.best_tops()[0][1]))


class HangingTrees:
    """The trees that come off a connected graph when leaves, other than those to keep, are peeled away.

    Numbers are in whole units. `below[v]` is the weight of v and all that hangs from it, and `cost` is what
    the peeled nodes pay to reach the rest.
    """

    def __init__(self, network: Network, keep: Container[int]) -> None:
        self.below = as_integers(network.node_weights)[0]
        self.parent = [-1] * network.n
        self.cost = 0
        self._total = sum(self.below)
        self._peeled: list[tuple[int, int]] = []
        self._descents = [[(0, -1), (0, -1)]] * network.n  # The two best (saving, first step) from a node.
        degree = [len(around) for around in network.neighbours]
        lengths = dict(zip(network.edges, as_integers(network.edge_weights)[0], strict=True))
        leaves = [v for v in range(network.n) if degree[v] == 1 and v not in keep]
        for v in leaves:
            checkpoint()
            up = next(u for u, _ in network.neighbours[v] if self.parent[u] < 0)
            self._peel(v, up, lengths[min(up, v), max(up, v)])
            degree[up] -= 1
            if degree[up] == 1 and up not in keep:
                leaves.append(up)
        self._step = [best[0][1] for best in self._descents]

    def _peel(self, v: int, up: int, length: int) -> None:
        self.parent[v] = up
        self._peeled.append((v, length))
        self.below[up] += self.below[v]
        self.cost += length * self.below[v]
        descent = (length * self.below[v] + self.saving(v), v)
        self._descents[up] = sorted([*self._descents[up], descent], reverse=True)[:2]

    def saving(self, v: int) -> int:
        """The most that a path saves by going on down from v."""
        return self._descents[v][0][0]

    def descent(self, v: int) -> list[int]:
        """The path that saves that much, from v."""
        return _follow(v, self._step)

    def path_under(self, top: int) -> list[int]:
        """The best path whose highest node is `top`."""
        return [*reversed(self.descent(self._descents[top][1][1])), *self.descent(top)]

    def best_tops(self) -> dict[int, tuple[int, int]]:
        """For each tree's root, what the best path in that tree saves over the root alone, and its top."""
        root, price = list(range(len(self.parent))), [0] * len(self.parent)
        for v, length in reversed(self._peeled):
            root[v] = root[self.parent[v]]
            price[v] = price[self.parent[v]] + length * (self._total - 2 * self.below[v])
        best: dict[int, tuple[int, int]] = {}
        for v, (one, other) in enumerate(self._descents):
            saving = one[0] + other[0] - price[v]
            if root[v] not in best or saving > best[root[v]][0]:
                best[root[v]] = saving, v
        return best


def _follow(v: int, step: list[int]) -> list[int]:
    path: list[int] = []
    while v >= 0:
        path.append(v)
        v = step[v]
    return path
