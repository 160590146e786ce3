"""Where the rows of an edge table begin: after any title, and after the header if it has one."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..settings import Settings
from ..text.table import SEARCHED, Row, Table, is_numeric, is_pandas_header, plain, split
from ..text.values import MISSING
from .edge_doubts import may_count
from .edge_ends import NEIGHBOUR, known_ends

_CENSUS_2010 = re.compile(r"(?:[^\t\n]+\t\d{5}\t[^\t\n]+\t\d{5}[ \r]*\n)+\t\t")


def take_header(table: Table, settings: Settings) -> Row | None:
    """Remove the title and the header from the rows of `table`, and give the header."""
    if _CENSUS_2010.match(table.source.text):
        for (_, above), (_, cells) in pairwise(table.rows):
            cells[:2] = cells[:2] if any(cells[:2]) else above[:2]
        table.source.note("read as the US Census's county adjacency file, which names each county once")
        return 0, ["County Name", "County GEOID", "Neighbor Name", "Neighbor GEOID"]
    line = settings.header_line
    header = _found(table, settings) if line is None else _named(table, line)
    if header is None:
        return None
    table.require_distinct(header)
    return table.with_all_names(header, settings.columns, "--columns")


def _named(table: Table, line: int) -> Row | None:
    if line == 0:
        return None
    if comment := next((text for at, text in table.comments if at == line), None):
        return line, split(table.source, line, comment, table.delimiter)
    position = next((i for i, (at, _) in enumerate(table.rows) if at == line), None)
    if position is None:
        raise table.source.error(None, f"--header-line {line} is not a line with names in it")
    del table.rows[:position]
    if counted := may_count(table.rows):
        table.source.note(f"line {table.rows.pop(0)[0]} counts the nodes and edges")
        if lone := counted[0] - counted[1]:
            table.source.note(f"{lone} of the nodes have no edge and so no name; --nodes adds them")
        return None
    return table.rows.pop(0)


def _found(table: Table, settings: Settings) -> Row | None:
    rows = table.rows
    if rows and is_pandas_header(rows[0][1]) and len(rows[0][1]) in (3, 4):
        line, names = rows.pop(0)
        return line, [*names[:3], "weight"][: len(names)]
    wanted = {
        name.strip().lower() for name in (settings.columns or "").split(",") if not name.strip().isdigit()
    }
    for position, (_, cells) in enumerate(rows[:SEARCHED]):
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
    if _is_above_row_names(table):
        return rows.pop(0)
    titles = 0
    while titles < min(SEARCHED, len(rows) - 1) and _is_title(rows[titles][1], rows[titles + 1 :]):
        titles += 1
    table.skip_title(titles)
    if len(rows) > 1 and _is_header(rows[0][1], rows[1:]):
        return rows.pop(0)
    return None


def _is_above_row_names(table: Table) -> bool:
    """Whether the first row is R's header: no cell is above the row names, which count or are in quotes."""
    names = table.rows[0][1] if len(table.rows) > 2 else []
    quoted = table.source.text.startswith('"')
    named = (
        len(cells) == len(names) + 1 and (cells[0] == str(i) or quoted)
        for i, (_, cells) in enumerate(table.rows[1:], 1)
    )
    return len(names) > 1 and not any(map(is_numeric, names)) and all(named)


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
    if any(NEIGHBOUR.search(plain(cell)) for cell in cells[1:]):
        return True
    if paired and not any(cell.startswith(stem) for row in body for cell in row):
        return True
    return len(cells) == max(map(len, body)) and any(
        all(is_numeric(row[column]) for row in body if len(row) > column and row[column])
        for column in range(len(cells))
    )


def _commented(table: Table) -> Row | None:
    """A header inside a comment, as SNAP and NumPy write it."""
    width = max((len(cells) for _, cells in table.rows[:200]), default=0)
    for line, text in reversed(table.comments[-SEARCHED:]):
        if '"' not in text:
            cells = split(table.source, line, text, table.delimiter if str(table.delimiter) in text else None)
            if len(cells) == width and known_ends(cells):
                return line, cells
    return None
