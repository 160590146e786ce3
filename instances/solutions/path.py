"""`NodePath` and `NodeOrder`: answers that are a sequence of nodes."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice, pairwise, permutations

from ..definition.evaluation import Violation
from ..errors import counted, listing
from ..graphs.labels import Json, Label
from ..graphs.network import Network
from ..support.clock import checkpoint
from .items import missing_edge, read_sequence, unknown_nodes, written


@dataclass(frozen=True)
class _NodeSequence:
    nodes: tuple[Label, ...]

    def _misfits(self, network: Network) -> list[Violation]:
        """The labels that are no nodes, or that come again."""
        faults = unknown_nodes(network, self.nodes)
        if len(set(self.nodes)) < len(self.nodes):
            again = tuple(label for label, count in Counter(self.nodes).items() if count > 1)
            faults.append(Violation("repeated-node", f"{listing(again)} must not be listed twice", again))
        return faults

    def _shown(self, link: str) -> str:
        shown = self.nodes if len(self) <= 200 else (*self.nodes[:20], "...", *self.nodes[-20:])
        return link.join(map(str, shown))

    def __iter__(self) -> Iterator[Label]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)


class NodePath(_NodeSequence):
    """Node labels in the order in which a path visits them."""

    @classmethod
    def of(cls, network: Network, positions: Iterable[int]) -> "NodePath":
        return cls(tuple(network.nodes[v] for v in positions))

    @classmethod
    def interpret(cls, network: Network, answer: object) -> "NodePath":
        """Read nodes in order, or ``{"path": [...]}``."""
        if isinstance(answer, NodePath):
            return answer
        return cls(read_sequence(network, answer, "the nodes of a path in order, as a list", key="path"))

    @classmethod
    def every(cls, network: Network) -> Iterator["NodePath"]:
        """Every simple path; an undirected one from each of its ends."""
        return (cls.of(network, path) for path in simple_paths(network, range(network.n)))

    def positions(self, network: Network) -> list[int]:
        return [network.index[label] for label in self.nodes]

    def faults(self, network: Network) -> list[Violation]:
        if not self.nodes:
            return [Violation("empty-path", "the path has no node")]
        known, directed = network.edge_index, network.directed
        return self._misfits(network) or [
            missing_edge(network, x, y)
            for x, y in pairwise(self.nodes)
            if (x, y) not in known and (directed or (y, x) not in known)
        ]

    def to_json(self, network: Network) -> dict[str, Json]:
        return {"path": written(network, self.nodes)}

    def __str__(self) -> str:
        return f"path of {counted(len(self), 'node')}: {self._shown(' - ')}"


class NodeOrder(_NodeSequence):
    """Every node label once, in sequence: a tour, a layout or a ranking."""

    @classmethod
    def interpret(cls, network: Network, answer: object) -> "NodeOrder":
        """Read nodes in order, or ``{"order": [...]}``."""
        if isinstance(answer, NodeOrder):
            return answer
        return cls(read_sequence(network, answer, "every node once, as a list", key="order"))

    @classmethod
    def every(cls, network: Network) -> Iterator["NodeOrder"]:
        return map(cls, permutations(network.nodes))

    def faults(self, network: Network) -> list[Violation]:
        faults, listed = self._misfits(network), set(self.nodes)
        if missing := tuple([label for label in network.nodes if label not in listed]):
            faults.append(Violation("missing-node", f"the order lacks {listing(missing)}", missing))
        return faults

    def to_json(self, network: Network) -> dict[str, Json]:
        return {"order": written(network, self.nodes)}

    def __str__(self) -> str:
        return f"order: {self._shown(', ')}"


def simple_paths(network: Network, starts: Iterable[int]) -> Iterator[list[int]]:
    """Every simple path from these positions, depth first. The one list is changed between yields."""
    path: list[int] = []
    choices = [iter(starts)]
    while choices:
        checkpoint()
        v = next(choices[-1], None)
        if v is None:
            choices.pop()
            del path[-1:]
        elif v not in path:
            path.append(v)
            choices.append(u for u, _ in network.neighbours[v])
            yield path


def most_paths_from_a_node(network: Network) -> int:
    """Two paths between the same ends differ by a set of cycles, and each is an ordering of nodes."""
    links = len({frozenset(edge) for edge in network.edges}) if network.directed else network.m
    cycles = links - network.n + len(network.pieces())
    return min(network.n * 2 ** min(cycles, 64), 3 * math.factorial(min(network.n - 1, 21)))


def count_paths(network: Network) -> int:
    """A bound on how many `NodePath.every` yields. A small graph's may be far too large, and is tested."""
    most = network.n * most_paths_from_a_node(network)
    if most <= 10**6 or network.n > 100:
        return most
    counted = sum(1 for _ in islice(simple_paths(network, range(network.n)), 10**6))
    return most if counted == 10**6 else counted
