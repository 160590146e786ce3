"""Paths, sets of edges, and sets or orders of nodes in files."""

import re
from itertools import pairwise
from typing import cast

from ...graphs.labels import Json, Label
from ..graph_files.edge_ends import known_ends, take_ends
from ..graph_files.edge_header import take_header
from ..settings import Settings
from ..text.source import Source
from ..text.table import is_pandas_header, plain, table_of
from .nodes import Nodes

_ARROW = re.compile(r"-?->|→|--|(?<=\s)(?:-|=?>)(?=\s)")
_PATH_LINE = re.compile(r"^[ \t]*path(?: of \d+ nodes?)?[ \t]*:(.*)", re.IGNORECASE | re.MULTILINE)
_NODES_LINE = re.compile(r"\A\s*(?:\d+ )?(?:nodes?|order)[ \t]*:[ \t]*\{?([^{}]*)\}?", re.IGNORECASE)
_PATH_COLUMNS = ("path", "node", "nodes", "vertex", "id", "name", "label")
_THIRD_CELL = "the third cell of a row is taken for the edge's length and is not used"
_OUT_OF_ORDER = "does not start where the last one ends; list them in order"


def _list(nodes: Nodes, found: Json, what: str) -> list[Json]:
    if not isinstance(found, list):
        raise nodes.source.error(None, f"expected {what}, found {found!r:.60}")
    return cast(list[Json], found)


def edges_from_json(nodes: Nodes, found: Json) -> object:
    given = cast(dict[str, Json], found) if isinstance(found, dict) else {"edges": found}
    edges: list[list[Label]] = []
    for item in _list(nodes, given["edges"], "a list of edges"):
        if isinstance(item, dict) and {"source", "target"} <= cast(dict[str, Json], item).keys():
            item = cast(list[Json], [item["source"], item["target"]])
        edges.append([nodes.find(end) for end in _list(nodes, item, "an edge as a pair of nodes")])
    return {"edges": edges, "path": [nodes.find(node) for node in given.get("path", ())]}


def edges_from_text(nodes: Nodes) -> object:
    source = nodes.source
    stated = _PATH_LINE.search(source.text)
    path = path_from_text(Nodes(Source(source.name, stated[1]), nodes.network)) if stated else []
    text = (
        _ARROW.sub(" ", _PATH_LINE.sub("", source.text)) if stated or not nodes.hold(_ARROW) else source.text
    )
    table = table_of(Source(source.name, text, source.notes))
    starts_with_edge = table.rows and any(map(nodes.knows, _pair(nodes, table.rows[0][1])[:2]))
    header = take_header(table, Settings(header_line=0 if starts_with_edge else None))
    rows = list(table.fitted(header, table.rows)) if header else table.rows
    columns = take_ends(source, header, rows, None) if header else ()
    edges: list[list[Label]] = []
    for line, cells in rows:
        ends = [cells[column] for column in columns] or _pair(nodes, cells)
        if len(ends) not in (2, 3) or not all(ends[:2]):
            raise source.error(line, f"expected the two ends of an edge, found {' '.join(cells)!r:.60}")
        if len(ends) == 3:
            source.note(_THIRD_CELL)
        edges.append([nodes.find(end) for end in ends[:2]])
    return {"edges": edges, "path": path}


def _pair(nodes: Nodes, cells: list[str]) -> list[str]:
    """The cells of a row that may also be written ``1-2`` or ``(1, 2)``."""
    if len(cells) == 1 and not nodes.knows(cells[0]):
        return re.split(r"\s*[-,]\s*", cells[0].strip("()"))
    return cells


def path_from_json(nodes: Nodes, found: Json) -> list[Label]:
    given = cast(dict[str, Json], found)["path"] if isinstance(found, dict) else found
    items = _list(nodes, given, "the nodes of a path in order")
    steps: list[list[Json]] = [item for item in items if type(item) is list and not nodes.knows(item)]
    if items and steps == items and all(len(step) == 2 and nodes.knows(step[0]) for step in steps):
        if any(before[1] != step[0] for before, step in pairwise(steps)):
            raise nodes.source.error(None, f"an edge {_OUT_OF_ORDER}")
        items = [steps[0][0], *(step[1] for step in steps)]
    return [nodes.find(node) for node in items]


def path_from_text(nodes: Nodes) -> list[Label]:
    """Nodes along a line or down a column, or the edges of the path in order."""
    source = nodes.source
    text = _PATH_LINE.sub(r"\1", source.text)
    if _ARROW.search(text) and not nodes.hold(_ARROW):
        text = _ARROW.sub("\t", text)
    table = table_of(Source(source.name, text, source.notes))
    rows = [[cell for cell in cells if cell] for _, cells in table.rows]
    if table.delimiter is None and any(len(row) > 1 and nodes.knows(" ".join(row)) for row in rows):
        rows = [[" ".join(row)] for row in rows]
    start = next((i for i, row in enumerate(rows) if any(map(nodes.knows, row))), 0)
    names = [plain(cell) for cell in table.rows[start - 1][1]] if start else []
    column = [names.index(name) for name in _PATH_COLUMNS if name in names]
    if column and len(names) not in (1, len(table.rows[start][1])):
        table.skip_title(start)
        rows = rows[start:]
    elif column:
        table.skip_title(start - 1)
        rows = rows[start:] if len(names) == 1 else [cells[column[0] :][:1] for _, cells in table.rows[1:]]
    elif start and (ends := known_ends(names)):
        rows = [[row[i] for i in ends] for _, row in table.fitted(table.rows[start - 1], table.rows[start:])]
    elif rows and is_pandas_header(table.rows[0][1]):
        rows = [row[1:] for row in rows[1:]]
    elif (
        len(rows) > 1 and all(len(row) == 3 for row in rows) and all(a[1] == b[0] for a, b in pairwise(rows))
    ):
        source.note(_THIRD_CELL)
        rows = [row[:2] for row in rows]
    elif len(rows) == 2 and len(rows[1]) > 1 and rows[0] == [str(len(rows[1]))]:
        raise source.error(table.rows[0][0], "this seems to count the nodes of the path; remove it")
    if len(rows) > 1 and all(len(row) == 2 for row in rows):
        for (line, _), (before, row) in zip(table.rows[1 - len(rows) :], pairwise(rows), strict=True):
            if before[1] != row[0]:
                raise source.error(line, f"this edge {_OUT_OF_ORDER}")
        rows = [rows[0], *(row[1:] for row in rows[1:])]
    words = [cell for row in rows for cell in row]
    return [nodes.find(word) for word in (_pair(nodes, words) if len(words) == 1 else words)]


def nodes_from_json(nodes: Nodes, found: Json, key: str) -> list[Label]:
    given = cast(dict[str, Json], found)[key] if isinstance(found, dict) else found
    return [nodes.find(node) for node in _list(nodes, given, "a list of nodes")]


def nodes_from_text(nodes: Nodes) -> list[Label]:
    """Nodes along a line or down a column."""
    source = nodes.source
    rows = table_of(Source(source.name, _NODES_LINE.sub(r"\1", source.text), source.notes)).rows
    if rows and plain(rows[0][1][-1]) in _PATH_COLUMNS and not nodes.knows(rows[0][1][-1]):
        rows = [(line, cells[-1:]) for line, cells in rows[1:]]
    lines = [[" ".join(cells)] if nodes.knows(" ".join(cells)) else cells for _, cells in rows]
    words = [cell for cells in lines for cell in cells if cell]
    if len(lines) > 1 and len(words) > len(lines):
        raise source.error(None, "expected the nodes along one line or down one column, but this is a table")
    if len(words) == nodes.network.n > 2 and set(words) <= {"0", "1"}:
        raise source.error(None, "this seems to mark each node with 0 or 1; list the chosen nodes instead")
    return [nodes.find(word) for word in words]
