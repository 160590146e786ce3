"""Solution files: JSON in the shapes that we write, and the text that other tools and people write."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any, cast

from ...definition.problem import Problem
from ...errors import InputError, listing
from ...graphs.labels import Json, Label
from ...support.files import PathLike
from ..graph_files.edge_header import is_pandas_header, known_ends, take_header
from ..settings import Settings
from ..text.json_text import parse_json
from ..text.literals import python_literal
from ..text.source import Source, load
from ..text.table import plain, table_of
from .plans import Nodes, parts_from_json, parts_from_text

_ARROW = re.compile(r"-?->|→|--|(?<=\s)(?:-|=?>)(?=\s)")
_PATH_LINE = re.compile(r"^[ \t]*path(?: of \d+ nodes?)?[ \t]*:(.*)", re.IGNORECASE | re.MULTILINE)
_GROUP = re.compile(r"\[[^][]*\]|\{[^{}:]*\}")
_PATH_COLUMNS = ("path", "node", "nodes", "vertex", "id", "name", "label")
_THIRD_CELL = "the third cell of a row is taken for the edge's length and is not used"
_OUT_OF_ORDER = "does not start where the last one ends; list them in order"


def read_solution(
    source: PathLike, problem: Problem[Any], *, encoding: str | None = None, notes: list[str] | None = None
) -> object:
    """The answer in a file, in a form that ``problem.evaluate`` and `certify` take.

    JSON may be a solution, the output of ``solve --json`` or a certificate. As text, a partition is a label
    for each node as METIS writes it, a table from node to part, or a part on each line; an edge set is a
    pair on each line; a path is its nodes in order. What the reader assumed is appended to `notes`.
    """
    return _answer(load(source, encoding), problem, notes)


def parse_solution(
    text: str, problem: Problem[Any], name: str = "the solution", *, notes: list[str] | None = None
) -> object:
    """Like `read_solution`, from the text of a file that messages call `name`."""
    return _answer(Source.of(name, text), problem, notes)


def _answer(source: Source, problem: Problem[Any], notes: list[str] | None) -> object:
    nodes = Nodes(source, problem.network)
    from_json, from_text = _READERS[problem.shape]
    found = _structured(source)
    answer = from_text(nodes) if found is None else from_json(nodes, _unwrapped(source, found, problem))
    try:
        problem.interpret(answer)
    except InputError as error:
        raise source.error(None, str(error)) from None
    if notes is not None:
        notes += source.notes
    return answer


def _structured(source: Source) -> Json:
    """The value of JSON, or of a list as Python prints it; None for other text."""
    text = re.sub(r"(?m)^[ \t]*(?:[#%]|//).*", "", source.text).strip()
    if text.startswith(("array([", "({", "([")) and (found := python_literal(text)) is not None:
        return found
    if not text.startswith(("[", "{")):
        return None
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    grouped = len(lines) > 1 and all(map(_GROUP.fullmatch, lines))
    if grouped and (found := python_literal(f"[{','.join(lines)}]")) is not None:
        return found
    try:
        return parse_json(source)
    except InputError as error:
        if "not valid JSON" not in str(error):
            raise
        if re.fullmatch(r"\[[\d\s.]*\]", text):  # A NumPy array has no commas.
            text = "[" + ",".join(text[1:-1].split()) + "]"
        found = python_literal(text)
        if found is None:
            raise
        return found


def _unwrapped(source: Source, found: Json, problem: Problem[Any]) -> Json:
    if not isinstance(found, dict):
        return found
    document = cast(dict[Any, Json], found)
    keys = {str(key).lower(): key for key in document}
    if "solution" in keys and not isinstance(document[keys["solution"]], str | int):
        inner = document[keys["solution"]]
        if inner is None:
            raise source.error(
                None, f"it holds no solution; its status is {document.get('status', 'not given')}"
            )
        return _unwrapped(source, inner, problem)
    shapes = {
        shape: document[keys[shape]] for shape in _READERS if isinstance(document.get(keys.get(shape)), list)
    }
    if problem.shape in shapes:
        return shapes
    if problem.shape != "parts" or (shapes and "nodes" not in keys) or "instance" in keys:
        raise source.error(
            None,
            f"a solution of {problem.name} has the key {problem.shape!r}, but this has {listing(document)}",
        )
    return document


def _list(nodes: Nodes, found: Json, what: str) -> list[Json]:
    if not isinstance(found, list):
        raise nodes.source.error(None, f"expected {what}, found {found!r:.60}")
    return cast(list[Json], found)


def _edges_from_json(nodes: Nodes, found: Json) -> object:
    given = cast(dict[str, Json], found) if isinstance(found, dict) else {"edges": found}
    edges: list[list[Label]] = []
    for item in _list(nodes, given["edges"], "a list of edges"):
        if isinstance(item, dict) and {"source", "target"} <= cast(dict[str, Json], item).keys():
            item = cast(list[Json], [item["source"], item["target"]])
        edges.append([nodes.find(end) for end in _list(nodes, item, "an edge as a pair of nodes")])
    return {"edges": edges, "path": [nodes.find(node) for node in given.get("path", ())]}


def _edges_from_text(nodes: Nodes) -> object:
    source = nodes.source
    stated = _PATH_LINE.search(source.text)
    path = _path_from_text(Nodes(Source(source.name, stated[1]), nodes.network)) if stated else []
    text = (
        _ARROW.sub(" ", _PATH_LINE.sub("", source.text)) if stated or not nodes.hold(_ARROW) else source.text
    )
    table = table_of(Source(source.name, text, source.notes))
    starts_with_edge = table.rows and any(map(nodes.knows, _pair(nodes, table.rows[0][1])[:2]))
    layout = take_header(table, Settings(header_line=0 if starts_with_edge else None))
    edges: list[list[Label]] = []
    for line, cells in table.fitted(layout.header, table.rows) if layout.header else table.rows:
        ends = [cells[column] for column in layout.ends] if layout.header else _pair(nodes, cells)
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


def _path_from_json(nodes: Nodes, found: Json) -> list[Label]:
    given = cast(dict[str, Json], found)["path"] if isinstance(found, dict) else found
    items = _list(nodes, given, "the nodes of a path in order")
    steps: list[list[Json]] = [item for item in items if type(item) is list and not nodes.knows(item)]
    if items and steps == items and all(len(step) == 2 and nodes.knows(step[0]) for step in steps):
        if any(before[1] != step[0] for before, step in pairwise(steps)):
            raise nodes.source.error(None, f"an edge {_OUT_OF_ORDER}")
        items = [steps[0][0], *(step[1] for step in steps)]
    return [nodes.find(node) for node in items]


def _path_from_text(nodes: Nodes) -> list[Label]:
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


_READERS: dict[str, tuple[Callable[[Nodes, Json], object], Callable[[Nodes], object]]] = {
    "parts": (parts_from_json, parts_from_text),
    "edges": (_edges_from_json, _edges_from_text),
    "path": (_path_from_json, _path_from_text),
}
