"""Recognising outerplanar graphs in linear time: each block's outer cycle and faces, or why it has none.

A graph is outerplanar exactly if each of its blocks is. A block is taken apart by removing nodes of degree
two and joining their neighbours, then put together again in reverse as a cycle. If no node of degree two
is left, the block has a K4 minor. If a node's two neighbours are not next to each other on the cycle when
it returns, three disjoint routes join them, which is a K2,3 minor.

Reference: S. L. Mitchell, "Linear algorithms to recognize outerplanar and maximal outerplanar graphs".
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..errors import NotApplicable, listing
from ..support.clock import checkpoint
from .labels import Label
from .network import Network, NxGraph
from .snapshot import Reading, snapshot


@dataclass(frozen=True, slots=True)
class Block:
    """A block of a network. A bridge has a `cycle` of two nodes and no face.

    cycle: the nodes along the outer cycle, from the one that is nearest to the root.
    faces: each inner face as rising indices into `cycle`. The edge from its first node to its last is its
        base. A face comes after those whose bases lie on it, so the last face holds the edge that closes
        the cycle.
    """

    cycle: Sequence[int]
    faces: Sequence[Sequence[int]]


@dataclass(frozen=True)
class Outerplanarity:
    """True if the graph is outerplanar; otherwise `reason` says why not and the other fields are empty.

    outer_cycles: the outer cycle of each block with three nodes or more.
    faces: the nodes around each inner face.
    bridges: the edges that lie on no cycle.
    """

    outer_cycles: tuple[tuple[Label, ...], ...] = ()
    faces: tuple[tuple[Label, ...], ...] = ()
    bridges: tuple[tuple[Label, ...], ...] = ()
    reason: str | None = None

    def __bool__(self) -> bool:
        return self.reason is None


def outerplanarity(graph: NxGraph | Network) -> Outerplanarity:
    """Test whether a graph can be drawn without crossings with every node on the outer face.

    Directions, loops, parallel edges and weights are ignored. The graph need not be connected.

    >>> import networkx as nx
    >>> found = outerplanarity(nx.Graph(["ab", "bc", "cd", "da", "ac", "de"]))
    >>> found.outer_cycles, found.faces, found.bridges
    ((('a', 'b', 'c', 'd'),), (('a', 'b', 'c'), ('a', 'c', 'd')), (('d', 'e'),))
    >>> outerplanarity(nx.complete_graph(4)).reason
    'the block {0, 1, 2, 3} has a K4 minor'
    """
    network = graph if isinstance(graph, Network) else snapshot(graph, Reading(None, None, "min")).network
    try:
        found = embed(network)
    except NotApplicable as refusal:
        return Outerplanarity(reason=str(refusal))
    rings = [tuple(network.nodes[v] for v in block.cycle) for block in found]
    return Outerplanarity(
        tuple(ring for ring in rings if len(ring) > 2),
        tuple(tuple(ring[i] for i in face) for ring, b in zip(rings, found, strict=True) for face in b.faces),
        tuple(ring for ring in rings if len(ring) == 2),
    )


def embed(network: Network, root: int = 0) -> list[Block]:
    """The blocks in the order of `blocks`, or `NotApplicable` with the reason that one is not outerplanar."""
    adjacent = _adjacency(network)
    found: list[Block] = []
    for nodes in _blocks(adjacent, root):
        if len(nodes) == 2:
            found.append(Block(nodes, ()))
        else:
            cycle = _outer_cycle(network, _within(adjacent, nodes), nodes[0])
            found.append(Block(cycle, _faces(adjacent, cycle)))
    return found


def blocks(network: Network, root: int = 0) -> list[list[int]]:
    """The nodes of each block of any graph, bridges included.

    Each list starts with its node nearest to `root`, and comes after the blocks that hang from its other
    nodes. Other components follow, each rooted at its first node.
    """
    return list(_blocks(_adjacency(network), root))


def _adjacency(network: Network) -> list[list[int]]:
    adjacent: list[list[int]] = [[] for _ in network.nodes]
    for u, v in sorted({(min(e), max(e)) for e in network.edges}) if network.directed else network.edges:
        adjacent[u].append(v)
        adjacent[v].append(u)
    return adjacent


def _blocks(adjacent: list[list[int]], root: int) -> Iterator[list[int]]:
    """Hopcroft and Tarjan's search, numbering each node by its height on the stack `waiting`."""
    number = [-1] * len(adjacent)
    low = number.copy()
    for start in (root, *range(len(adjacent))):
        if number[start] >= 0:
            continue
        number[start] = 0
        waiting, trail = [start], [(start, iter(adjacent[start]))]
        while True:
            checkpoint()
            v, rest = trail[-1]
            for u in rest:
                if number[u] < 0:
                    number[u] = low[u] = len(waiting)
                    waiting.append(u)
                    trail.append((u, iter(adjacent[u])))
                    break
                if number[u] < low[v]:
                    low[v] = number[u]
            else:
                trail.pop()
                if not trail:
                    break
                parent = trail[-1][0]
                if low[v] >= number[parent]:
                    yield [parent, *waiting[number[v] :]]
                    del waiting[number[v] :]
                elif low[v] < low[parent]:
                    low[parent] = low[v]


def _within(adjacent: list[list[int]], nodes: list[int]) -> dict[int, set[int]]:
    """A block's own adjacency. The first node's list is not read: it may serve very many blocks."""
    members, top = set(nodes), nodes[0]
    inside = {v: members.intersection(adjacent[v]) for v in nodes[1:]}
    inside[top] = {v for v, around in inside.items() if top in around}
    return inside


def _outer_cycle(network: Network, inside: dict[int, set[int]], top: int) -> list[int]:
    removed: list[tuple[int, int, int]] = []
    ready = [v for v, around in inside.items() if len(around) == 2]
    while len(inside) > 2:
        checkpoint()
        if not ready:
            members = sorted([*inside, *(v for v, _, _ in removed)])
            raise NotApplicable(f"the block {listing(network.nodes[v] for v in members)} has a K4 minor")
        v = ready.pop()
        a, b = inside.pop(v)
        removed.append((v, a, b))
        for end, other in ((a, b), (b, a)):
            around = inside[end]
            around.remove(v)
            if other not in around:
                around.add(other)
            elif len(around) == 2:
                ready.append(end)
    a, b = inside
    after = {a: b, b: a}
    for v, a, b in reversed(removed):
        if after[a] != b:
            a, b = b, a
        if after[a] != b:
            pair = " and ".join(repr(network.nodes[end]) for end in sorted((a, b)))
            raise NotApplicable(f"three disjoint routes of two edges or more join {pair}, a K2,3 minor")
        after[a], after[v] = v, b
    cycle = [top]
    while after[cycle[-1]] != top:
        cycle.append(after[cycle[-1]])
    return cycle if cycle[1] < cycle[-1] else [top, *cycle[:0:-1]]


def _faces(adjacent: list[list[int]], cycle: list[int]) -> list[list[int]]:
    """Walk along the cycle: each edge back to an earlier node closes a face over the nodes still in view."""
    place = {v: i for i, v in enumerate(cycle)}
    faces: list[list[int]] = []
    in_view = [0]
    for j in range(1, len(cycle)):
        back = {i for u in adjacent[cycle[j]] if (i := place.get(u, j)) < j - 1}
        for _ in back:
            k = len(in_view) - 2
            while in_view[k] not in back:
                k -= 1
            faces.append([*in_view[k:], j])
            del in_view[k + 1 :]
        in_view.append(j)
    return faces
