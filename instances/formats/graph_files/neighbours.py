"""Lists of neighbours: lines of a node and its neighbours, or a list for each node in turn."""

import re
from collections.abc import Iterator

from ..settings import Settings
from ..text.json_text import parse_json
from ..text.source import Source
from ..text.table import Row, plain, table_of
from ..text.values import labels
from . import node_link
from .draft import Draft
from .edge_ends import NEIGHBOUR
from .repeats import are_mutual_lists

_POSITION = re.compile(r"[0-9]{1,9}")
_BETWEEN = re.compile(r"\s*[,;|]\s*")


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    if source.text.lstrip().startswith(("[", "{")):
        yield node_link.from_neighbours(source, parse_json(source), settings)
        return
    rows = table_of(source).rows
    if (numbers := by_position(rows)) is not None:
        yield node_link.from_neighbours(source, numbers, settings)
        return
    start = _header_rows(rows, settings.header_line)
    if start:
        source.note(f"line {rows[start - 1][0]} is a header; --header-line 0 reads it as a node")
    lists = list(lists_in(rows[start - 1] if start else None, rows[start:]))
    label = labels({word for _, node, others in lists for word in (node, *others)})
    draft = Draft(source, directed=settings.directed)
    for line, node, _ in lists:
        draft.declare(label[node], {}, line)
    for line, node, others in lists:
        for other in others:
            draft.nodes.setdefault(label[other], {})
            draft.edges.append((label[node], label[other], {}, line))
    yield draft


def by_position(rows: list[Row]) -> list[list[int]] | None:
    """The rows as numbers, if each may hold only the neighbours of its node, as in METIS."""
    top = {cell for _, cells in rows[:2] for cell in cells if cell}
    near = [int(cell) for cell in top if _POSITION.fullmatch(cell)]
    listed = {cell for v in near for _, cells in rows[max(0, v - 1) : v + 1] for cell in cells}
    if len(near) < len(top) or listed.isdisjoint(("0", "1")):  # Most edge lists fail here, at no cost.
        return None
    lists = [[int(x) if _POSITION.fullmatch(x) else -1 for x in cells if x] for _, cells in rows]
    return lists if are_mutual_lists(lists) else None


def _header_rows(rows: list[Row], line: int | None) -> int:
    """How many rows stand above the lists: up to the given line, or a first one that speaks of neighbours."""
    if line is not None:
        return sum(at <= line for at, _ in rows)
    first = rows[0][1] if len(rows) > 1 else []
    above_numbers = not any(map(str.isdigit, first)) and all(cells[0].isdigit() for _, cells in rows[1:])
    return int(bool(first) and (above_numbers or any(NEIGHBOUR.search(plain(cell)) for cell in first)))


def lists_in(header: Row | None, rows: list[Row]) -> Iterator[tuple[int, str, list[str]]]:
    """The line, node and neighbours of each row. A cell may hold several, as in ``[2, 3]`` or ``2;3``."""
    nodes = {cells[0].removesuffix(":") for _, cells in rows}
    named = [i for i, name in enumerate(header[1] if header else ()) if i and NEIGHBOUR.search(plain(name))]
    for line, cells in rows:
        found: list[str] = []
        for cell in [cells[i] for i in named if i < len(cells)] or cells[1:]:
            pieces = [cell] if cell in nodes else [x.strip("'\"") for x in _BETWEEN.split(cell.strip("[]{}"))]
            found += [word for piece in pieces for word in ([piece] if piece in nodes else piece.split())]
        yield line, cells[0].removesuffix(":"), [word for word in found if word != ":"]
