"""Where the rows of an edge table begin, and what its columns are.

Every guess beyond a header with well-known names leaves a note, and options overrule all of them.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

from ...errors import listing, nearest
from ..settings import Settings
from ..text.table import Row, Table, is_numeric, plain, split
from ..text.values import MISSING
from .draft import ROW_NAMES

_SEARCHED = 30
_PAIRS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("source", "destination"),
    ("source", "dest"),
    ("origin", "destination"),
    ("tail", "head"),
    ("parent", "child"),
    ("init", "term"),
    ("start", "end"),
    ("u", "v"),
)
_AFFIXES = ("", "node", "id", "nodeid", "bus", "vertex")
_NUMBERED = ("node", "vertex", "bus", "id", "end")
_ENDS = (
    *((a + affix, b + affix) for a, b in _PAIRS for affix in _AFFIXES),
    ("nodeu", "nodev"),
    *((name + a, name + b) for name in _NUMBERED for a, b in ("01", "12", "ab", "ij")),
    ("fbus", "tbus"),
)


@dataclass(frozen=True)
class Layout:
    """The header, if any, and the columns of the two ends."""

    header: Row | None
    ends: tuple[int, int] = (0, 1)


def known_ends(cells: Sequence[str]) -> tuple[int, int] | None:
    """The columns whose names say that they hold the ends, such as from and to, or FromBus and ToBus."""
    column = {plain(cell): position for position, cell in reversed(list(enumerate(cells)))}
    derived = (
        (name, other)
        for a, b in _PAIRS
        for name in column
        for other in (b + name.removeprefix(a), name.removesuffix(a) + b)
        if len(a) > 1 and (name.startswith(a) or name.endswith(a))
    )
    found = (pair for pair in chain(_ENDS, derived) if pair[0] in column and pair[1] in column)
    return next(((column[a], column[b]) for a, b in found), None)


def take_header(table: Table, settings: Settings) -> Layout:
    """Remove the title and the header from the rows of `table`."""
    header = (
        _named(table, settings.header_line) if settings.header_line is not None else _found(table, settings)
    )
    if header:
        table.require_distinct(header)
    if settings.columns is not None:
        return Layout(header, _chosen(table, header, settings.columns))
    if header is None:
        return Layout(None)
    line, names = header
    if ends := known_ends(names):
        return Layout(header, ends)
    if len(names) < 2:
        raise table.source.error(line, "the header of an edge table needs two columns for the ends")
    first = int(len(names) > 2 and plain(names[0]) in (*ROW_NAMES, "weight"))
    table.source.note(
        f"line {line} is a header, and the ends of an edge are in {names[first]!r} and {names[first + 1]!r}; "
        "--columns FROM,TO chooses others, and --header-line 0 reads the line as an edge"
    )
    return Layout(header, (first, first + 1))


def _named(table: Table, line: int) -> Row | None:
    if line == 0:
        return None
    if comment := next((text for at, text in table.comments if at == line), None):
        return line, split(table.source, line, comment, table.delimiter)
    position = next((i for i, (at, _) in enumerate(table.rows) if at == line), None)
    if position is None:
        raise table.source.error(None, f"--header-line {line} is not a line with names in it")
    del table.rows[:position]
    return table.rows.pop(0)


def _found(table: Table, settings: Settings) -> Row | None:
    rows = table.rows
    if rows and is_pandas_header(rows[0][1]) and len(rows[0][1]) in (3, 4):
        line, names = rows.pop(0)
        return line, [*names[:3], "weight"][: len(names)]
    wanted = {
        name.strip().lower() for name in (settings.columns or "").split(",") if not name.strip().isdigit()
    }
    for position, (_, cells) in enumerate(rows[:_SEARCHED]):
        ends = known_ends(cells)
        if (settings.columns and wanted and wanted <= {cell.lower() for cell in cells}) or (
            ends and not _is_edge(cells, ends, rows)
        ):
            table.skip_title(position)
            return rows.pop(0)
        if len(cells) > 1 and all(map(is_numeric, cells)):
            break
    if commented := _commented(table):
        return commented
    titles = 0
    while titles < min(_SEARCHED, len(rows) - 1) and _is_title(rows[titles][1], rows[titles + 1 :]):
        titles += 1
    table.skip_title(titles)
    if len(rows) > 1 and _is_header(rows[0][1], rows[1:]):
        return rows.pop(0)
    return None


def is_pandas_header(cells: Sequence[str]) -> bool:
    """Whether a row is ``,0,1``, which pandas writes above an index and columns without names."""
    return len(cells) > 1 and list(cells) == ["", *map(str, range(len(cells) - 1))]


def _names_numbers(cells: Sequence[str], rows: Sequence[Row]) -> bool:
    """Whether a word after the first two cells stands above numbers, as no edge's weight would."""
    body = [row for _, row in rows[:200] if row != cells]
    return bool(body) and any(
        cell[:1].isalpha()
        and not is_numeric(cell)
        and cell.lower() not in MISSING
        and all(len(row) == len(cells) and is_numeric(row[column]) for row in body)
        for column, cell in enumerate(cells[2:], 2)
    )


def _recurs(cells: Sequence[str], ends: tuple[int, int], rows: Sequence[Row]) -> bool:
    """Whether one of the two cells is an end of another row, and so a node."""
    names = {cells[column] for column in ends if column < len(cells)} - {""}
    a, b = ends
    return any(
        (row[a] in names or row[b] in names) and row != cells for _, row in rows if len(row) > max(a, b)
    )


def _is_edge(cells: Sequence[str], ends: tuple[int, int], rows: Sequence[Row]) -> bool:
    """Whether a row that reads like a header is an edge between nodes named u and v, say, or node1."""
    if _names_numbers(cells, rows):
        return False
    if _is_weighted(cells) or _recurs(cells, ends, rows):
        return True
    name = cells[ends[0]]
    if len(cells) > 2 or not (len(name) == 1 or name[-1].isdigit()):
        return False
    others = [cell for _, row in rows[:200] if row != cells for cell in row]
    like = re.compile(re.escape(name[:-1]) + (r"\d+" if name[-1].isdigit() else r"[^\W\d]"))
    return not others or any(map(like.fullmatch, others))


def _is_title(cells: Sequence[str], later: Sequence[Row]) -> bool:
    filled = [cell for cell in cells if cell]
    if is_numeric(filled[0]) or cells[-1].startswith("{") or _recurs(cells[:2], (0, 1), later):
        return False
    if len(cells) == 3 and not is_numeric(cells[2]) and _recurs([cells[2]], (0, 1), later):
        return False  # An edge such as ``New York Boston``.
    if len(filled) == 1 or (
        len(later) > 1 and _is_header(later[0][1], later[1:]) and not _is_weighted(cells)
    ):
        return True
    return not _is_weighted(cells) and all(len(row) != len(cells) for _, row in later[-200:])


def _is_weighted(cells: Sequence[str]) -> bool:
    return len(cells) == 3 and is_numeric(cells[2])


def _is_header(cells: Sequence[str], later: Sequence[Row]) -> bool:
    """Words, none of them a node, that stand above numbers or make a pair such as city1 and city2."""
    if any(is_numeric(cell) or cell.startswith("{") for cell in cells):
        return False
    if _recurs(cells, (0, 1), later):
        return plain(cells[-1]) == "weight" and _names_numbers(cells, later)
    body = [row for _, row in later[:200]]
    stem = cells[0][:-1]
    paired = (len(stem) > 3 and len(cells) > 1 and cells[1][:-1] == stem) or cells[:2] == ["V1", "V2"]
    if paired and not any(cell.startswith(stem) for row in body for cell in row):
        return True
    return len(cells) == max(map(len, body)) and any(
        all(is_numeric(row[column]) for row in body if len(row) > column and row[column])
        for column in range(len(cells))
    )


def _commented(table: Table) -> Row | None:
    """A header inside a comment, as SNAP and NumPy write it."""
    width = max((len(cells) for _, cells in table.rows[:200]), default=0)
    for line, text in reversed(table.comments[-_SEARCHED:]):
        if '"' not in text:
            cells = split(table.source, line, text, table.delimiter if str(table.delimiter) in text else None)
            if len(cells) == width and known_ends(cells):
                return line, cells
    return None


def _chosen(table: Table, header: Row | None, columns: str) -> tuple[int, int]:
    names = [cell.lower() for cell in header[1]] if header else []
    width = len(names) or max((len(cells) for _, cells in table.rows), default=2)
    found: list[int] = []
    for given in map(str.strip, columns.split(",")):
        if given.lower() in names:
            found.append(names.index(given.lower()))
        elif given in map(str, range(1, width + 1)):
            found.append(int(given) - 1)
        else:
            known = f"; there are {listing(header[1])}" if header else f"; give numbers from 1 to {width}"
            hint = nearest(given, header[1] if header else ()) or known
            raise table.source.error(None, f"--columns: there is no column {given!r}{hint}")
    if len(found) != 2 or found[0] == found[1]:
        raise table.source.error(
            None, f"--columns takes two different columns, as in from,to, not {columns!r}"
        )
    return found[0], found[1]
