"""TSPLIB: ``KEY: value`` lines and sections, with distances as a matrix or as a metric on coordinates.

Reference: G. Reinelt, TSPLIB 95.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from ...errors import counted, nearest
from ...numbers import Number
from ..settings import Settings
from ..text import limits
from ..text.source import Source
from ..text.values import NOT_FINITE, number, weight
from .distances import Cell, connect_matrix
from .draft import Draft
from .tsplib_metrics import METRICS

_KEYWORD = re.compile(r"([A-Za-z_]+)\s*(:?)\s*(.*)")

# The columns that each row lists. A column layout is the row layout of the other triangle.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda row, n: range(n),
    "UPPER_ROW": lambda row, n: range(row + 1, n),
    "LOWER_ROW": lambda row, n: range(row),
    "UPPER_DIAG_ROW": lambda row, n: range(row, n),
    "LOWER_DIAG_ROW": lambda row, n: range(row + 1),
    "UPPER_COL": lambda row, n: range(row),
    "LOWER_COL": lambda row, n: range(row + 1, n),
    "UPPER_DIAG_COL": lambda row, n: range(row + 1),
    "LOWER_DIAG_COL": lambda row, n: range(row, n),
}


@dataclass
class _Entry:
    """A keyword: its line, its value, and the rows under it if it starts a section."""

    line: int | None = None
    value: str = ""
    rows: list[tuple[int, list[str]]] = field(default_factory=list[tuple[int, list[str]]])


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    entries = _entries(source)
    if "DIMENSION" not in entries:
        raise source.error(None, "there is no line 'DIMENSION: n', which TSPLIB requires")
    size = entries["DIMENSION"]
    n = source.whole(size.line, size.value, "DIMENSION")
    source.require_size(size.line, n)
    draft = Draft(source, may_repeat=False)
    draft.count_from(1, n)
    if "EDGE_DATA_SECTION" in entries:
        _listed_edges(draft, entries)
    elif "EDGE_WEIGHT_SECTION" in entries:
        _explicit(draft, entries, settings)
    elif "NODE_COORD_SECTION" in entries:
        _metric(draft, entries, settings)
    else:
        raise source.error(None, "there is no EDGE_WEIGHT_SECTION, NODE_COORD_SECTION or EDGE_DATA_SECTION")
    if drawn := entries.get("DISPLAY_DATA_SECTION") or entries.get("NODE_COORD_SECTION"):
        geographic = "DISPLAY_DATA_SECTION" not in entries and _value(entries, "EDGE_WEIGHT_TYPE") == "GEO"
        for data, point in zip(draft.nodes.values(), _points(source, drawn, n), strict=True):
            data["pos"] = point[1::-1] if geographic else point[:2]
    yield draft


def _entries(source: Source) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    section: _Entry | None = None
    for line, text in enumerate(map(str.strip, source.lines), 1):
        if text.upper() == "EOF":
            break
        keyword = _KEYWORD.fullmatch(text)
        key = keyword[1].upper() if keyword else ""
        if keyword and (key.endswith("_SECTION") or keyword[2] or section is None):
            if key in entries and key != "COMMENT":
                raise source.error(line, f"{key} comes a second time; remove one")
            entry = entries[key] = _Entry(line, keyword[3])
            section = entry if key.endswith("_SECTION") else None
            if section and keyword[3]:
                section.rows.append((line, keyword[3].split()))
        elif section and text:
            section.rows.append((line, text.split()))
        elif text and text[0] not in "#%":
            raise source.error(
                line, f"expected 'KEYWORD: value' or the name of a section, found {text!r:.60}"
            )
    return entries


def _value(entries: dict[str, _Entry], key: str) -> str:
    return entries.get(key, _Entry()).value.upper()


def _choice(source: Source, entries: dict[str, _Entry], key: str, known: list[str]) -> str:
    given = _value(entries, key)
    if given not in known:
        hint = nearest(given, known) or f"; it can be {', '.join(known)}"
        fault = f"{given!r:.40} is not supported" if given else "is missing"
        raise source.error(entries.get(key, _Entry()).line, f"{key} {fault}{hint}")
    return given


def _explicit(draft: Draft, entries: dict[str, _Entry], settings: Settings) -> None:
    source, n, section = draft.source, len(draft.nodes), entries["EDGE_WEIGHT_SECTION"]
    layout = _choice(source, entries, "EDGE_WEIGHT_FORMAT", list(_LAYOUTS))
    columns = _LAYOUTS[layout]
    needed = sum(len(columns(row, n)) for row in range(n))
    found = sum(len(words) for _, words in section.rows)
    if found != needed:
        raise source.error(
            section.line,
            f"{layout} with DIMENSION {n} has {needed} numbers, but {found} follow; "
            "mend DIMENSION or EDGE_WEIGHT_FORMAT, or fetch the whole file",
        )
    source.require_size(section.line, n, needed)
    stream = ((line, word) for line, words in section.rows for word in words)
    cells: list[list[Cell]] = [[0] * n for _ in range(n)]
    for i in range(n):
        for j, (line, word) in zip(columns(i, n), stream, strict=False):
            cells[i][j] = given = weight(source, line, word)
            if isinstance(given, str) and not NOT_FINITE.fullmatch(word):
                raise source.error(line, f"the distance {word!r:.40} is not a number")
            if layout != "FULL_MATRIX":
                cells[j][i] = given
    connect_matrix(draft, cells, [section.line] * n, settings, doubt=False)


def _metric(draft: Draft, entries: dict[str, _Entry], settings: Settings) -> None:
    source, n, section = draft.source, len(draft.nodes), entries["NODE_COORD_SECTION"]
    name = _choice(source, entries, "EDGE_WEIGHT_TYPE", list(METRICS))
    if n * (n - 1) // 2 > limits.MAX_IMPLIED_EDGES:
        raise source.error(
            entries["DIMENSION"].line,
            f"{n:,} points make a complete graph beyond the limit of {limits.MAX_IMPLIED_EDGES:,} edges",
        )
    points = _points(source, section, n)
    axes = 3 if name.endswith("3D") else 2
    if points and len(points[0]) != axes:
        raise source.error(section.rows[0][0], f"{name} needs {axes} coordinates for each node")
    if name == "GEO" and any(abs(x) > 360 for point in points for x in point):
        raise source.error(section.line, "GEO coordinates are degrees, but one here is beyond 360")
    distance = METRICS[name](points)
    cells = [[0] * n for _ in range(n)]
    for i in range(n):
        for j in range(i):
            cells[i][j] = cells[j][i] = distance(i, j)
    connect_matrix(draft, cells, [section.line] * n, settings, doubt=False)


def _points(source: Source, section: _Entry, n: int) -> list[tuple[Number, ...]]:
    points: dict[int, tuple[Number, ...]] = {}
    for line, words in section.rows:
        node = source.node(line, words[0], n)
        point = tuple(x for word in words[1:] if (x := number(word)) is not None)
        if len(point) not in (2, 3) or not len(words) == len(point) + 1 == len(section.rows[0][1]):
            raise source.error(line, f"expected a node and its coordinates, found {' '.join(words)!r:.60}")
        if node in points:
            raise source.error(line, f"node {node} has coordinates twice; remove one line")
        points[node] = point
    if len(points) < n:
        raise source.error(
            section.line,
            f"DIMENSION is {n}, but only {counted(len(points), 'node has', 'nodes have')} coordinates",
        )
    return [points[node] for node in range(1, n + 1)]


def _listed_edges(draft: Draft, entries: dict[str, _Entry]) -> None:
    """The graph of a Hamiltonian cycle problem: pairs, or lists that each end in -1."""
    source, n = draft.source, len(draft.nodes)
    if _value(entries, "EDGE_WEIGHT_TYPE") or "EDGE_WEIGHT_SECTION" in entries:
        raise source.error(entries["EDGE_DATA_SECTION"].line, "listed edges with distances are not supported")
    pairs = _choice(source, entries, "EDGE_DATA_FORMAT", ["EDGE_LIST", "ADJ_LIST"]) == "EDGE_LIST"
    draft.may_repeat = True
    tail: int | None = None
    for line, words in entries["EDGE_DATA_SECTION"].rows:
        if pairs and words != ["-1"] and len(words) != 2:
            raise source.error(line, f"expected the two ends of an edge, found {' '.join(words)!r:.60}")
        for word in words:
            if word == "-1":
                tail = None
            elif tail is None:
                tail = source.node(line, word, n)
            else:
                draft.edges.append((tail, source.node(line, word, n), {}, line))
                tail = None if pairs else tail
