"""Graph families: how to draw a member, recognise one, and list all members of a size."""

import shutil
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise
from typing import Any, Literal, TypeAlias

import networkx

from ...instances.errors import InputError, InternalError, nearest
from .draws import Draw

nx: Any = networkx

Edges: TypeAlias = Sequence[tuple[int, int]]

ATLAS_NODES = 7


@dataclass(frozen=True)
class Family:
    """Graphs on 0..n-1. `members` gives one of each isomorphism class, or None where it has no means to.

    direction: how a directed member points: ``away`` from a root, ``around`` the cycle, ``both`` ways, or
    each edge ``freely`` one way, the other or both.
    """

    name: str
    noun: str
    draw: Callable[[Draw, int], Edges]
    contains: Callable[[int, Edges], bool]
    members: Callable[[int], Iterable[Edges] | None]
    direction: Literal["away", "around", "both", "freely"] = "freely"
    min_nodes: int = 1


def _path(n: int) -> Edges:
    return list(pairwise(range(n)))


def _star(n: int) -> Edges:
    return [(0, v) for v in range(1, n)]


def _cycle(n: int) -> Edges:
    return [*_path(n), (n - 1, 0)]


@cache
def _complete(n: int) -> Edges:
    return list(combinations(range(n), 2))


def _tree(draw: Draw, n: int) -> Edges:
    """Parents come from anywhere, from the last two nodes (deep trees) or from the first two (bushy ones)."""
    style = draw.integer(0, 3)
    return [
        (draw.integer(max(0, v - 2) if style == 2 else 0, min(1, v - 1) if style == 3 else v - 1), v)
        for v in range(1, n)
    ]


def _connected(draw: Draw, n: int) -> Edges:
    return list(dict.fromkeys([*_tree(draw, n), *draw.subset(_complete(n))]))


def _blocks(draw: Draw, n: int, chords: bool) -> Edges:
    """Bridges and cycles, each hung on an earlier node, and often on the same node as the last."""
    edges: list[tuple[int, int]] = []
    longest = draw.pick([n, 2, 3, n])
    count, hinge = 1, 0
    while count < n:
        if draw.integer(0, 2):
            hinge = draw.integer(0, count - 1)
        ring = [hinge, *range(count, count + draw.integer(1, min(longest, n - count)))]
        count += len(ring) - 1
        edges += pairwise(ring)
        if len(ring) > 2:
            edges.append((hinge, ring[-1]))
            edges += draw.subset(_triangulation(draw, ring)) if chords else []
    return edges


def _triangulation(draw: Draw, ring: list[int]) -> Edges:
    left, chords = list(ring), list[tuple[int, int]]()
    while len(left) > 3:
        ear = draw.integer(0, len(left) - 1)
        chords.append((left[ear - 1], left[(ear + 1) % len(left)]))
        del left[ear]
    return chords


def _graph(n: int, edges: Edges) -> Any:
    graph = nx.empty_graph(n)
    graph.add_edges_from(edges)
    return graph


def _is_connected(n: int, edges: Edges) -> bool:
    reached, before = 1, 0
    while reached != before:
        before = reached
        for u, v in edges:
            if reached >> u & 1 or reached >> v & 1:
                reached |= 1 << u | 1 << v
    return reached == (1 << n) - 1


def _is_tree(n: int, edges: Edges) -> bool:
    return len(edges) == n - 1 and _is_connected(n, edges)


def _top_degree(n: int, edges: Edges) -> int:
    ends = [v for edge in edges for v in edge]
    return max(map(ends.count, range(n)))


def _is_cactus(n: int, edges: Edges) -> bool:
    if 2 * len(edges) > 3 * (n - 1) or not _is_connected(n, edges):
        return False
    blocks = nx.biconnected_component_edges(_graph(n, edges))
    return all(len(block) <= len({v for edge in block for v in edge}) for block in blocks)


def _is_outerplanar(n: int, edges: Edges) -> bool:
    if len(edges) > max(0, 2 * n - 3) or not _is_connected(n, edges):
        return False
    return nx.is_planar(_graph(n + 1, [*edges, *((v, n) for v in range(n))]))


def _trees(n: int) -> Iterable[Edges]:
    return [_path(n)] if n < 3 else (list(tree.edges) for tree in nx.nonisomorphic_trees(n))


@cache
def _atlas() -> list[tuple[int, Edges]]:
    return [(len(graph), list(graph.edges)) for graph in nx.graph_atlas_g()]


def _geng(program: str, flags: list[str]) -> Iterator[Edges]:
    with subprocess.Popen(
        [program, "-q", *flags], stdout=subprocess.PIPE, stdin=subprocess.DEVNULL
    ) as process:
        try:
            for line in process.stdout or ():
                yield list(nx.from_graph6_bytes(line.strip()).edges)
            if process.wait():
                raise InternalError(f"{program} failed, so its list of graphs is incomplete")
        finally:
            process.kill()


def _listed(
    name: str,
    noun: str,
    draw: Callable[[Draw, int], Edges],
    contains: Callable[[int, Edges], bool],
    flags: Callable[[int], str],
) -> Family:
    """A family whose members are sifted from networkx's atlas and, beyond it, from nauty's ``geng``."""

    def members(n: int) -> Iterable[Edges] | None:
        if n <= ATLAS_NODES:
            graphs: Iterable[Edges] = (edges for size, edges in _atlas() if size == n)
        elif program := shutil.which("geng") or shutil.which("nauty-geng"):
            graphs = _geng(program, flags(n).split())
        else:
            return None
        return (edges for edges in graphs if contains(n, edges))

    return Family(name, noun, draw, contains, members)


def _single(
    name: str, noun: str, shape: Callable[[int], Edges], contains: Callable[[int, Edges], bool], **more: Any
) -> Family:
    return Family(name, noun, lambda _, n: shape(n), contains, lambda n: [shape(n)], **more)


_ALL = (
    _single(
        "paths", "paths", _path, lambda n, e: _is_tree(n, e) and _top_degree(n, e) <= 2, direction="away"
    ),
    _single(
        "stars", "stars", _star, lambda n, e: _is_tree(n, e) and _top_degree(n, e) == n - 1, direction="away"
    ),
    _single(
        "cycles",
        "cycles",
        _cycle,
        lambda n, e: len(e) == n and _is_connected(n, e) and _top_degree(n, e) == 2,
        direction="around",
        min_nodes=3,
    ),
    _single(
        "complete", "complete graphs", _complete, lambda n, e: len(e) == len(_complete(n)), direction="both"
    ),
    Family("trees", "trees", _tree, _is_tree, _trees, direction="away"),
    _listed(
        "cacti",
        "cacti",
        lambda d, n: _blocks(d, n, False),
        _is_cactus,
        lambda n: f"-c {n} {n - 1}:{3 * (n - 1) // 2}",
    ),
    _listed(
        "outerplanar",
        "connected outerplanar graphs",
        lambda d, n: _blocks(d, n, True),
        _is_outerplanar,
        lambda n: f"-c {n} {n - 1}:{2 * n - 3}",
    ),
    _listed("connected", "connected graphs", _connected, _is_connected, lambda n: f"-c {n}"),
    _listed("any", "graphs", lambda d, n: d.subset(_complete(n)), lambda n, e: True, str),
)
FAMILIES = {item.name: item for item in _ALL}
_OTHER_NAMES = {
    "path": "paths",
    "star": "stars",
    "cycle": "cycles",
    "tree": "trees",
    "cactus": "cacti",
    "all": "any",
}


def family(name: str) -> Family:
    """The family of that name; the singular will do."""
    found = FAMILIES.get(_OTHER_NAMES.get(name, name))
    if found is None:
        raise InputError(f"unknown graph class {name!r}{nearest(name, FAMILIES)} ({', '.join(FAMILIES)})")
    return found
