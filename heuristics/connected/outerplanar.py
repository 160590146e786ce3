"""Optimal connected partitions of outerplanar graphs, by a DP over the arcs of each block's outer cycle."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ...instances.errors import NotApplicable
from ...instances.graphs.cactus import CactusForest
from ...instances.graphs.network import Network
from ...instances.graphs.outerplanar import embed
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from .dynamic import optimum, variant_for
from .traversal import Algebra, Step, Traversal


def outerplanar_dp(problem: ConnectedPartition) -> Partition | None:
    """An optimal partition of an outerplanar graph, or None if there is no valid one.

    Parts are weighed by their nodes, and there is no capacity. For p parts it takes O(n³p⁴ log p) time,
    whatever the size of the weights; for the fewest or the most parts, p is at most n. ``min-cost`` and
    separate sizes make it pseudopolynomial.

    Buchin and Selbach, "Partitioning algorithms for weighted trees and cactus graphs", leave this class open.
    The tables are those of their Algorithm 3, and the proof is in docs/connected.md.

    >>> import networkx as nx
    >>> len(outerplanar_dp(ConnectedPartition(nx.ladder_graph(6), lower=3, objective="max-parts")))
    4
    """
    if problem.weigh == "edges" or problem.capacity is not None:
        raise NotApplicable("the outerplanar DP takes neither a capacity nor parts weighed by their edges")
    traversal = partial(ArcTraversal, network=problem.network)
    return optimum(problem, variant_for(problem), traversal, outer_cycles(problem.network))


def outer_cycles(network: Network) -> CactusForest:
    """The cactus that is left without the chords."""
    try:
        embedded = embed(network)
    except NotApplicable as refusal:
        raise NotApplicable(f"the graph is not outerplanar: {refusal}") from None
    blocks: list[list[tuple[int, ...]]] = [[] for _ in network.nodes]
    order: list[int] = []
    for top, *ring in (block.cycle for block in embedded):
        blocks[top].append(tuple(ring))
        order += ring
    roots = sorted(set(range(network.n)).difference(order))
    return CactusForest(tuple(roots), (*order, *roots), tuple(map(tuple, blocks)))


class ArcTraversal(Traversal[Any]):
    """The traversal of a cactus whose cycles may have chords that do not cross."""

    def __init__(self, algebra: Algebra[Any], network: Network) -> None:
        super().__init__(algebra)
        self.network = network

    def _cycle(self, top: int, ring: Sequence[int]) -> Step[Any]:
        place = {v: i for i, v in enumerate([top, *ring])}
        back = [dict[int, int]()] + [
            {place[u]: self.task.edges[u, v] for u, _ in self.network.neighbours[v] if place.get(u, j) < j}
            for j, v in enumerate(ring, 1)
        ]
        if sum(map(len, back)) == len(place):
            return super()._cycle(top, ring)
        return self._arcs([self.start(None), *(self.below[v] for v in ring)], back)

    def _arcs(self, nodes: Sequence[Step[Any]], back: Sequence[dict[int, int]]) -> Step[Any]:
        """What a block gives to the part of its node 0. Nodes are numbered along the outer cycle, and
        `back[j]` holds the edges from j to earlier nodes, with their weights.

        A table for the arc from i to j leaves out node i, so that arcs can be joined end to end.
        spanning[j][i]: the open part holds i and j and is connected within the arc; other parts are closed.
        leading[i][j]: likewise, but the open part may end before j. Only as far as an edge from i reaches.
        starting[i]: for the j in hand, `spanning` with node i.
        closed[i]: `starting`, with that part closed too.
        """
        farthest = {i: j for j, edges in enumerate(back) for i in edges} | {0: len(nodes)}
        empty = nodes[0]
        spanning, leading = [{0: empty}], [{i: empty} for i in range(len(nodes))]
        for j in range(1, len(nodes)):
            spans, starting = {j: empty}, {j: nodes[j]}
            for i in reversed(range(j)):
                ways = self._joins({m: spanning[m][i] for m in back[j] if m > i and i in spanning[m]}, spans)
                if i in back[j]:  # The edge from i to j may be all that holds the part together.
                    ways += self._joins(leading[i], starting, shift=1)
                if ways and (step := self.union(ways)).table:
                    # An edge inside a part saves what it would cost at both its ends.
                    spans[i] = self.border(step, -2 * back[j][i]) if i in back[j] else step
                    starting[i] = self.join(nodes[i], spans[i])
            spanning.append(spans)
            closed = {i: step for i, table in starting.items() if (step := self.close(table, 0)).table}
            for i in range(j):
                if j < farthest.get(i, 0):
                    ways = self._joins(leading[i], closed, shift=1) + ([spans[i]] if i in spans else [])
                    if ways and (step := self.union(ways)).table:
                        leading[i][j] = step
        return leading[0].get(len(nodes) - 1) or self.union([])

    def _joins(
        self, left: dict[int, Step[Any]], right: dict[int, Step[Any]], shift: int = 0
    ) -> list[Step[Any]]:
        """Each arc of `left`, by its last node, with the arc of `right` that starts `shift` nodes later."""
        return [self.join(step, right[end + shift]) for end, step in left.items() if end + shift in right]
