"""An undirected edge that a file lists once in each direction."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from ...errors import counted
from ...graphs.labels import Label
from ..text.table import ROW_NUMBERS, plain

if TYPE_CHECKING:
    from .draft import Data, Draft, Edge

ROW_NAMES = (
    *ROW_NUMBERS,
    "id",
    "index",
    "edge",
    "edgeid",
    "line",
    "lineid",
    "branch",
    "link",
    "linkid",
    "fid",
    "oid",
    "objectid",
)
"""Plain names of attributes that only tell one edge's row from another's."""
_IDENTIFIER = re.compile(r"(?i:[\W_](id|no|nr|number)\.?)$|[a-z]I[Dd]$")
_OF_DIRECTION = re.compile(
    r"key|(is)?(reversed?|forward|backward)|dir(ection)?|.*(bearing|azimuth|heading)|grade|.*(geom(etry)?|wkt)"
)


def pair_off(draft: "Draft") -> bool:
    """Drop the second listing of each such edge, and give whether there was one.

    The two listings may differ in attributes that describe the row, its ends or its direction.
    """
    listed = {(u, v): data for u, v, data, _ in draft.edges}
    opposite = [(data, listed[v, u]) for u, v, data, _ in draft.edges if u != v and (v, u) in listed]
    if not opposite:
        return False
    names = sorted({name for a, b in opposite if a != b for name in {*a, *b} if a.get(name) != b.get(name)})
    idle = {name for name in names if plain(name) in ROW_NAMES or _OF_DIRECTION.fullmatch(plain(name))}
    for name in filter(_IDENTIFIER.search, names):
        if len({repr(data.get(name)) for _, _, data, _ in draft.edges}) == len(draft.edges):
            idle.add(name)
    idle |= draft.row_numbers | _of_the_ends(draft.edges, [name for name in names if name != "weight"])
    compared = [name for name in names if name not in idle]
    waiting: Counter[tuple[Label, Label, Hashable]] = Counter()
    kept: list[Edge] = []
    for edge in draft.edges:
        u, v, data, _ = edge
        content = tuple(_content(data, name) for name in compared) if compared else ()
        if u != v and waiting.get((v, u, content)):
            waiting[v, u, content] -= 1
        else:
            waiting[u, v, content] += 1
            kept.append(edge)
    paired = len(draft.edges) - len(kept)
    if paired:
        draft.notes.append(
            f"{counted(paired, 'edge is', 'edges are')} listed once in each direction, and counted once"
        )
    single = {(u, v): content for (u, v, content), count in waiting.items() if count and u != v}
    if unlike := next(((u, v) for u, v in single if (v, u) in single), None):
        there, back = (next(e[2] for e in kept if e[:2] == ends) for ends in (unlike, unlike[::-1]))
        name = next((name for name in compared if _content(there, name) != _content(back, name)), compared[0])
        draft.notes.append(
            f"{unlike[0]!r}-{unlike[1]!r} is listed in both directions with different values of {name!r}, so "
            "these are parallel edges; --symmetrize takes their mean, and --directed reads a table as arcs"
        )
    draft.edges = kept
    return paired > 0


def keep_one_direction(draft: "Draft") -> None:
    """Check that both ends list each edge alike, and keep the listing of the earlier end."""
    listed = Counter((u, v) for u, v, _, _ in draft.edges)
    alike = Counter((u, v, repr(sorted(data.items()))) for u, v, data, _ in draft.edges)
    for (u, v, content), count in alike.items():
        if listed[u, v] > listed[v, u]:
            raise draft.source.error(
                None,
                f"node {u!r} lists {v!r} as a neighbour, but {v!r} does not list {u!r}; in an undirected "
                "graph an adjacency must be listed in both directions, so add or remove it",
            )
        if count != alike[v, u, content] and listed[u, v] == listed[v, u]:
            raise draft.source.error(
                None,
                f"nodes {u!r} and {v!r} list their edge with different attributes; make them equal",
            )
    order = {label: position for position, label in enumerate(draft.nodes)}
    draft.edges = [edge for edge in draft.edges if order[edge[0]] <= order[edge[1]]]
    draft.may_repeat = False


def are_mutual_lists(lists: Sequence[Sequence[int]]) -> bool:
    """Whether list i may hold the neighbours of node i, from 0 or 1, and as edges they would differ."""
    first = int(not any(0 in row for row in lists))
    arcs = ((u, v) for u, row in enumerate(lists, first) for v in row)
    if not all(u != v and 0 <= v - first < len(lists) and u in lists[v - first] for u, v in arcs):
        return False
    edges = {frozenset((u, v)) for u, row in enumerate(lists, first) for v in row}
    return bool(edges) and edges != set(map(frozenset, lists))


def _content(data: "Data", name: str) -> str:
    """A value as text. OSMnx lists the ways of a merged street in an order that depends on the direction."""
    text = repr(given := data.get(name))
    listed = isinstance(given, list) or (isinstance(given, str) and given.startswith("["))
    return repr(sorted(re.findall(r"[^][,'\"]+", text.replace(", ", ",")))) if listed else text


def _of_the_ends(edges: Sequence["Edge"], names: Sequence[str]) -> set[str]:
    """The attributes that follow from one end: in pairs such as the two ends' names, or alone if text."""

    def said(end: int, name: str) -> Iterable[tuple[Hashable, str]]:
        return ((edge[:2][end], repr(edge[2].get(name))) for edge in edges)

    tails, heads = ([name for name in names if is_function(said(end, name))] for end in (0, 1))
    pairs = ((a, b) for a in tails for b in heads if is_function([*said(0, a), *said(1, b)]))
    recurring = len({edge[0] for edge in edges}) < len(edges)
    texts = (name for name in (*tails, *heads) if recurring and isinstance(edges[0][2].get(name), str))
    called = [name for name in names if "name" in name.lower()]  # Even if a row misspells one.
    return {*texts, *(name for pair in pairs for name in pair), *(called if len(called) == 2 else ())}


def is_function(pairs: Iterable[tuple[Hashable, object]]) -> bool:
    """Whether each key comes with one value only."""
    seen: dict[Hashable, object] = {}
    return all(seen.setdefault(key, value) == value for key, value in pairs)
