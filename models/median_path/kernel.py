"""The part of a graph that `branch-cut` has to search: one component, without the trees that hang from it.

A hanging tree adds its weight to its root. A path can enter it only to end there, best by the descent that
saves most, so the tree leaves a gain for ending at its root. Paths that stay in one tree are priced directly.
A graph without a cycle is left whole, so that the search has edges to work on.
"""

from collections.abc import Iterator, Sequence

from ...heuristics.median_path.coverage import Coverage, anchor
from ...heuristics.median_path.trees import HangingTrees
from ...instances.graphs.network import Network
from ...instances.numbers import as_integers, common_unit
from ...instances.problems.median_path import MedianPath
from ...instances.support.clock import checkpoint


class Kernel:
    """A smaller `problem` in whole numbers.

    Its path from a to b, extended, has the value ``unit * (its cost + constant - gains[a] - gains[b])``.
    With `keep_trees` it is the whole component. `nodes` are its nodes' positions in the original.
    """

    def __init__(self, original: MedianPath, *, keep_trees: bool = False) -> None:
        network, ends, start = original.network, original.terminals, anchor(original)
        self._network, self._free = network, ends is None
        self.unit = common_unit(network.node_weights) * common_unit(network.edge_weights)
        home = set(next(piece for piece in network.pieces() if start in piece))
        prune = not keep_trees and sum(u in home for u, _ in network.edges) >= len(home)
        keep = {*(ends or ()), *(v for v in range(network.n) if v not in home or not prune)}
        self._trees = trees = HangingTrees(network, keep)
        self.nodes = [v for v in sorted(home) if trees.parent[v] < 0]
        self.constant = trees.cost
        self.gains = [trees.saving(v) * self._free for v in self.nodes]
        place = {v: i for i, v in enumerate(self.nodes)}
        lengths = {
            (place[u], place[v]): length
            for (u, v), length in zip(network.edges, as_integers(network.edge_weights)[0], strict=True)
            if u in place and v in place
        }
        weights = [trees.below[v] for v in self.nodes]
        graph = Network.of(len(place), lengths, edge_weights=lengths.values(), node_weights=weights)
        self.problem = MedianPath(graph, ends=(place[ends[0]], place[ends[1]]) if ends else None)

    def extend(self, path: Sequence[int]) -> list[int]:
        """A path of the kernel with at least one edge, as the best such path in the whole graph."""
        nodes = [self.nodes[i] for i in path]
        if not self._free:
            return nodes
        return [*reversed(self._trees.descent(nodes[0])), *nodes[1:-1], *self._trees.descent(nodes[-1])]

    def paths_within_trees(self) -> Iterator[list[int]]:
        """The best path with no edge of the kernel, unless some path with one is sure to be as good."""
        trees, coverage = self._trees, Coverage(self._network)
        options: list[tuple[int, int]] = []
        for root, (saving, top) in trees.best_tops().items():
            if self._free and saving > trees.saving(root):
                checkpoint()
                options.append((coverage.cost_with(root) - saving, top))
        if options:
            yield trees.path_under(min(options)[1])
