"""Median paths: the simple path with the least weighted distance from all nodes."""

import heapq
from collections.abc import Iterator
from itertools import pairwise

from ..definition.options import option, unchanged
from ..definition.problem import Evaluation, Problem, Violation
from ..errors import listing
from ..graphs.labels import Label
from ..graphs.snapshot import Reading
from ..numbers import Number, simplest
from ..solutions.path import NodePath, most_paths_from_a_node, simple_paths


class MedianPath(Problem[NodePath]):
    """Find the simple path that minimises the sum over all nodes of weight times distance to the path.

    One node counts as a path. Every node of positive weight must be able to reach the path.

    >>> import networkx as nx
    >>> problem = MedianPath(nx.star_graph(4))
    >>> problem.evaluate([1, 0, 2]).value
    2
    >>> print(*problem.evaluate([1, 2]).violations)
    no edge joins 1 and 2
    """

    name = "median-path"
    shape = "path"

    ends: tuple[Label, Label] | None = option(
        converter=unchanged,
        default=None,
        kind="node-pair",
        metavar="A B",
        help="The two ends of the path. They are free by default.",
    )

    def reading(self) -> Reading:
        return Reading(self.node_weight, self.edge_weight, parallel="min")

    @property
    def terminals(self) -> tuple[int, int] | None:
        """The positions of the fixed ends in the network."""
        index = self.network.index
        return None if self.ends is None else (index[self.ends[0]], index[self.ends[1]])

    def interpret(self, answer: object) -> NodePath:
        return NodePath.interpret(self.network, answer)

    def evaluate(self, solution: object) -> Evaluation:
        network, path = self.network, self.interpret(solution).nodes
        if not path:
            return Evaluation(None, (Violation("empty-path", "the path has no node"),))
        if unknown := [label for label in path if label not in network.index]:
            more = f"; the path has {len(unknown) - 1} more such" if len(unknown) > 1 else ""
            message = network.unknown(unknown[0]) + more
            return Evaluation(None, (Violation("unknown-node", message, tuple(unknown)),))
        violations = list(self._faults(path))
        distance = self._distances(path)
        weighted = [(v, w) for v, w in enumerate(network.node_weights) if w]
        if stranded := tuple(network.nodes[v] for v, _ in weighted if v not in distance):
            message = f"{listing(stranded)} cannot reach the path"
            return Evaluation(None, (*violations, Violation("unreachable-node", message, stranded)))
        return Evaluation(simplest(sum(w * distance[v] for v, w in weighted)), tuple(violations))

    def _faults(self, path: tuple[Label, ...]) -> Iterator[Violation]:
        index, edges = self.network.index, set(self.network.edges)
        seen: set[Label] = set()
        for label in path:
            if label in seen:
                yield Violation("repeated-node", f"the path visits {label!r} again", (label,))
            seen.add(label)
        for a, b in pairwise(path):
            if (index[a], index[b]) not in edges and (index[b], index[a]) not in edges:
                yield Violation("missing-edge", f"no edge joins {a!r} and {b!r}", (a, b))
        first, last = path[0], path[-1]
        if self.ends is not None and self.ends not in ((first, last), (last, first)):
            message = f"the path ends at {first!r} and {last!r}, not at {self.ends[0]!r} and {self.ends[1]!r}"
            yield Violation("wrong-ends", message, (first, last))

    def _distances(self, path: tuple[Label, ...]) -> dict[int, Number]:
        """Dijkstra's algorithm from all nodes of the path at once."""
        neighbours, index = self.network.neighbours, self.network.index
        distance: dict[int, Number] = {index[label]: 0 for label in path}
        queue = sorted((length, u) for v in distance for u, length in neighbours[v] if u not in distance)
        while queue:
            d, v = heapq.heappop(queue)
            if v not in distance:
                distance[v] = d
                for u, length in neighbours[v]:
                    if u not in distance:
                        heapq.heappush(queue, (d + length, u))
        return distance

    def candidates(self) -> Iterator[NodePath]:
        network, ends = self.network, self.terminals
        for path in simple_paths(network, range(network.n) if ends is None else ends[:1]):
            if path[-1] >= path[0] if ends is None else path[-1] == ends[1]:
                yield NodePath.of(network, path)

    def candidate_count(self) -> int:
        return most_paths_from_a_node(self.network) * (self.network.n // 2 + 1 if self.ends is None else 1)

    def obstacle(self) -> str | None:
        network, ends = self.network, self.terminals or ()
        needed = [
            next((v for v in piece if network.node_weights[v] or v in ends), None)
            for piece in network.pieces()
        ]
        apart = [network.nodes[v] for v in needed if v is not None]
        if len(apart) < 2:
            return None
        return f"the graph is disconnected, and no path is within reach of both {apart[0]!r} and {apart[1]!r}"
