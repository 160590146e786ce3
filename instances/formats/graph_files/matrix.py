"""A plain or CSV matrix of weights, with or without the names of the nodes above and beside it."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import mode

from ...errors import counted
from ...graphs.labels import Label
from ..settings import Settings
from ..text.decimals import respellings
from ..text.source import Source
from ..text.table import Row, Table, is_numeric, table_of
from ..text.values import MISSING, NOT_FINITE, declared_labels, loosely, number, weight
from .distances import Cell, connect_matrix
from .draft import Draft
from .edge_ends import known_ends

_TITLES = 30


@dataclass(frozen=True)
class _Square:
    """The n rows without their names, and what stands around them."""

    rows: list[Row]
    beside: list[str] | None
    above: Row | None
    titles: int

    @property
    def hollow(self) -> bool:
        diagonal = (cells[i] for i, (_, cells) in enumerate(self.rows))
        return all(_is_blank(cell) or number(cell.replace(",", ".")) == 0 for cell in diagonal)

    @property
    def mirrored(self) -> bool:
        """Whether it is symmetric, with one value down the diagonal."""
        rows = [tuple(cells) for _, cells in self.rows]
        return rows == list(zip(*rows, strict=True)) and len({row[i] for i, row in enumerate(rows)}) == 1

    @property
    def named_twice(self) -> bool:
        if not self.beside or not self.above:
            return False
        return set(map(_key, self.beside)) == set(map(_key, self.above[1]))


def fits(source: Source, settings: Settings) -> bool:
    """Whether rows without a telling file name are a matrix rather than a list of edges."""
    width = max((len(cells) for _, cells in table_of(source, _TITLES + 2).rows), default=0)
    table = table_of(source, width + _TITLES + 2)
    square = _square(table)
    if square and square.named_twice:
        return True
    if width < 2 or any(known_ends(cells) for _, cells in table.rows[:_TITLES]):
        return False
    if settings.zeros_as_absent or settings.keep_zeros:
        return True
    if square and width == 2:
        return square.hollow and {cell for _, cells in table.rows for cell in cells} != {"0", "1", "2"}
    if square:
        return square.hollow or square.mirrored or (len(square.rows) > 3 and not square.above)
    return _is_damaged_matrix(table.rows)


def _is_damaged_matrix(rows: list[Row]) -> bool:
    """Whether the rows begin as a matrix does: with zeros down the diagonal, or with the same names twice."""
    if len(rows) < 4 or len(rows[0][1]) < 4:
        return False
    hollow = all(number("".join(cells[i : i + 1])) == 0 for i, (_, cells) in enumerate(rows[:4]))
    return hollow or rows[0][1][1:4] == [cells[0] for _, cells in rows[1:4]]


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    table = table_of(source)
    square = _square(table)
    if square is None:
        raise _not_square(table)
    table.skip_title(square.titles)
    n, rows = len(square.rows), square.rows
    source.require_size(None, n, n * (n - 1) // 2)
    draft = Draft(source)
    names = square.beside or (square.above[1] if square.above else None)
    if names is None:
        draft.count_from(0, n)
        draft.notes.append(f"read as a {n} by {n} matrix without names, so the nodes count from 0")
    else:
        as_label = declared_labels(names)
        for name, (line, _) in zip(names, rows, strict=True):
            draft.declare(as_label[name], {}, line)
    if square.beside and square.above:
        rows = _aligned(source, square.beside, square.above, rows)
    if not square.hollow:
        draft.notes.append("the diagonal of the matrix is not zero; it is left out, as self-loops are")
    words = {cell for _, cells in rows for cell in cells}
    respelt = respellings(table, [words], settings)
    known: dict[str, Cell] = {word: None for word in words if _is_blank(word)}
    for line, cells in rows:
        known.update(
            {cell: weight(source, line, respelt.get(cell, cell)) for cell in set(cells).difference(known)}
        )
    cells = [[known[cell] for cell in row] for _, row in rows]
    connect_matrix(draft, cells, [line for line, _ in rows], settings, doubt=True)
    yield draft


def _key(name: str) -> Label:
    return loosely(name.casefold())


def _is_blank(cell: str) -> bool:
    return cell.lower() in MISSING or bool(NOT_FINITE.fullmatch(cell))


def _is_entry(cell: str) -> bool:
    return _is_blank(cell) or is_numeric(cell) or (cell[0].isdigit() and cell[-1].isdigit())


def _square(table: Table) -> _Square | None:
    """The matrix that ends at the last row."""
    table.skip_totals(lambda word: any(word in cells for _, cells in table.rows[:-1]))
    width = len(table.rows[-1][1]) if table.rows else 0
    block = [cells for _, cells in table.rows[-width:]]
    right = sorted(cells[-1] for cells in block[1:])
    if len(right) > 1 and sorted(block[0][:-1]) == right and not any(map(_is_entry, right)):
        for cells in block:
            cells.insert(0, cells.pop())  # The names stand on the right.
    found = [square for named in (True, False) if (square := _try(table.rows, width - named, named))]
    return max(found, key=lambda square: (square.named_twice, square.hollow), default=None)


def _try(rows: list[Row], n: int, named: bool) -> _Square | None:
    """The last `n` rows as a matrix, each with a name before it if `named`."""
    before, body = rows[:-n], rows[-n:]
    if n < 1 or len(body) < n or len(before) > _TITLES or any(len(cells) != n + named for _, cells in body):
        return None
    beside = [cells[0] for _, cells in body] if named else None
    body = [(line, cells[named:]) for line, cells in body]
    for cells in (body[0][1], [cells[0] for _, cells in body], [cells[-1] for _, cells in body]):
        if 2 * sum(map(_is_entry, cells)) <= n:
            return None
    above = None
    if before and n > 1 and len(before[-1][1]) in (n, n + named) and all(before[-1][1][-n:]):
        line, cells = before.pop()
        if len(cells) > n and is_numeric(cells[0]):
            return None  # A number in the corner: this is a row of a larger matrix.
        above = (line, cells[-n:])
    square = _Square(body, beside, above, len(before))
    return square if all(_is_title(cells) for _, cells in before) and _names_are_plausible(square) else None


def _is_title(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 or 2 * sum(map(is_numeric, filled)) <= len(filled)


def _names_are_plausible(square: _Square) -> bool:
    """Numbers pass for names only if both sides have them, or if they count the rows of a hollow matrix."""
    n = len(square.rows)
    counting = [[str(i + first) for i in range(n)] for first in (0, 1)]
    return square.named_twice or all(
        not any(map(is_numeric, names)) or (names in counting and square.hollow and n > 3)
        for names in (square.beside or [], square.above[1] if square.above else [])
    )


def _aligned(source: Source, beside: list[str], above: Row, rows: list[Row]) -> list[Row]:
    """The rows with their columns in the order of the rows."""
    column = {name: position for position, name in enumerate(above[1])}
    loose = {_key(name): position for position, name in enumerate(above[1])}
    order = [column.get(name, loose.get(_key(name), -1)) for name in beside]
    if -1 in order or len(set(order)) < len(order):
        name = beside[order.index(-1)] if -1 in order else beside[0]
        raise source.error(
            above[0], f"the row {name!r} has no column of its own; give rows and columns the same names"
        )
    return [(line, [cells[i] for i in order]) for line, cells in rows]


def _not_square(table: Table) -> Exception:
    rows = table.rows
    width = mode(len(cells) for _, cells in rows) if rows else 0
    for line, cells in rows[1:]:
        if len(cells) != width:
            return table.source.error(
                line,
                f"{counted(len(cells), 'entry', 'entries')}, where other rows of the matrix have {width}",
            )
    return table.source.error(
        None,
        f"{counted(len(rows), 'row')} of {counted(width, 'entry', 'entries')} are no square matrix of "
        "numbers, with or without names",
    )
