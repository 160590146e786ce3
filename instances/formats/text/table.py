"""Rows of cells, however a person or a spreadsheet separated, quoted and commented them."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import TypeAlias

from ...errors import counted, listing, nearest
from .source import Source
from .values import NOT_FINITE, NUMERAL

Row: TypeAlias = tuple[int, list[str]]
"""A line number and the cells."""

SEARCHED = 30
"""How many rows may stand above a header."""
ROW_NUMBERS = ("", "unnamed0", "row", "rowid", "rownumber", "no", "nr")
"""Plain headings of a column that only counts the rows."""

_COMMENT = ("#", "%", "//")
_GROUP = r""""(?:[^"]|"")*+"|(?<!\S)\([^()]*+\)(?!\S)|(?<!\S)\{.*+"""
_WORD = re.compile(rf"{_GROUP}|'[^']*+'(?!\S)|\S+")
_GROUPS = re.compile(_GROUP)
_SPECIAL = re.compile(r"""["'({#]""")
_COMMA_NUMBER = re.compile(r"[+-]?\d[\d.]*,\d+(?:[eE][+-]?\d+)?")
_FORMULA = re.compile(r"'*[=+@-]")
_SAFE = re.compile(r"(?!//)[\w.+/-]*")
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum):?", re.IGNORECASE)
_NO_NAME = re.compile(r"[-–]*|\[[^,]*\]|\([^,]*\)")
_DECLARED = re.compile(r'"?sep=(.)"?', re.IGNORECASE)


@dataclass
class Table:
    """The rows that are not empty. `delimiter` is None for white space; `comments` precede the first row."""

    source: Source
    delimiter: str | None
    rows: list[Row]
    comments: list[tuple[int, str]]

    def skip_title(self, count: int) -> None:
        if count:
            line, cells = self.rows[0]
            more = f" and the {count - 1} after it" if count > 1 else ""
            title = " ".join(filter(None, cells))
            self.source.note(f"{self.source.place(line)} ({title!r:.60}){more} skipped as a title")
            del self.rows[:count]

    def skip_totals(self, is_node: Callable[[str], object]) -> None:
        if len(self.rows) > 1 and _TOTAL.fullmatch(word := self.rows[-1][1][0]) and not is_node(word):
            self.source.note(f"{self.source.place(self.rows.pop()[0])} holds totals and was skipped")

    def fitted(self, header: Row, rows: Iterable[Row]) -> Iterator[Row]:
        """The rows under a header, each with a cell for every name. The header may come again."""
        width = len(header[1])
        for line, cells in rows:
            if cells == header[1]:
                self.source.note(f"{self.source.place(line)} repeats the header and was skipped")
                continue
            if len(cells) != width:
                if any(cells[width:]) or (len(cells) < width > 3 and self.delimiter is None):
                    mend = "put quotes round a name or number that holds the separator"
                    raise self.source.error(
                        line,
                        f"{counted(len(cells), 'cell')} under the {counted(width, 'name')} of line "
                        f"{header[0]}; " + (mend if len(cells) > width else "fill in the missing ones"),
                    )
                cells = cells[:width] + [""] * (width - len(cells))
            yield line, cells

    def with_all_names(self, header: Row, chosen: str | None, flag: str | None) -> Row:
        """The header, with a name for every column.

        One that is a cell short lacks its first name, as R writes it, or its last. The columns that the
        user has `chosen` by number tell which: the first is no row name if it is among them.
        """
        line, names = header
        if not self.rows or any(len(cells) != len(names) + 1 for _, cells in self.rows):
            return header
        if not any(cells[-1] for _, cells in self.rows):
            return header
        numbers = [word.strip() for word in (chosen or "").split(",")]
        if all(map(str.isdigit, numbers)):
            last = "weight" if len(names) == 2 else f"column{len(names) + 1}"
            return line, [*names, last] if "1" in numbers else ["", *names]
        cells = self.rows[0][1]
        ways = f"give {flag} 2,3 or {flag} 1,2, with the numbers of the columns meant" if flag else ""
        raise self.source.error(
            self.rows[0][0],
            f"{counted(len(cells), 'cell')} under the {counted(len(names), 'name')} of line {line}: "
            "either each row starts with a "
            f"row name, as R writes it, and {names[0]!r} is {cells[1]!r}, or the last column has no name, "
            f"and {names[0]!r} is {cells[0]!r}; {ways or 'add the missing name to the header'} "
            "(a name or number that holds the separator needs quotes)",
        )

    def columns(self, header: Row) -> tuple[list[int], dict[str, list[str]]]:
        """The line of each row, and the cells under each name. Only the first nameless column is kept."""
        self.require_distinct(header)
        rows = list(self.fitted(header, self.rows))
        found = {name: [cells[header[1].index(name)] for _, cells in rows] for name in header[1]}
        return [line for line, _ in rows], found

    def require_distinct(self, header: Row) -> None:
        seen: set[str] = set()
        for name in filter(None, header[1]):
            if name.lower() in seen:
                raise self.source.error(header[0], f"two columns are named {name!r}; rename one")
            seen.add(name.lower())


def table_of(source: Source, most: int | None = None) -> Table:
    """The table in a file, or its first `most` rows."""
    declared = _DECLARED.fullmatch(source.lines[0].rstrip(" "))
    delimiter = declared[1].strip(" ") or None if declared else _delimiter(source.lines)
    table = Table(source, delimiter, [], [])
    lines = islice(enumerate(source.lines, 1), bool(declared), None)
    for line, text in lines:
        if text.lstrip().startswith(_COMMENT):
            _comment(table, line, text.strip())
        elif any(cells := split(source, line, text, delimiter, lines)):
            table.rows.append((line, cells))
            if len(table.rows) == most:
                break
    if delimiter:
        _drop_empty_columns(table.rows)
        _drop_units(table)
    return table


def _comment(table: Table, line: int, text: str) -> None:
    if not table.rows:
        table.comments.append((line, text.lstrip("#%/ \t")))
    elif (
        table.delimiter and text[1:2].isalnum() and text.count(table.delimiter) + 1 == len(table.rows[-1][1])
    ):
        table.source.note(f"rows that start with {text[0]} are comments; put quotes round a name that does")


def split(
    source: Source, line: int, text: str, delimiter: str | None, rest: Iterable[tuple[int, str]] = ()
) -> list[str]:
    """The cells of a line. A quoted cell may go on into `rest`."""
    if not _SPECIAL.search(text):
        return [cell.strip() for cell in text.split(delimiter)] if delimiter else text.rstrip(",; \t").split()
    if delimiter is None:
        words: list[str] = []
        for word in _WORD.findall(text.rstrip(",; \t")):
            if word[0] == "#":
                break
            if word[0] == '"' and (len(word) == 1 or word[-1] != '"'):
                raise source.error(line, "a quotation mark is never closed")
            quoted = word[0] == '"'
            words.append(_unwrapped(word[1:-1].replace('""', '"') if quoted else word, quoted))
        return words
    tidy = re.sub(rf'(?<=[^"{re.escape(delimiter)} ]") +(?={re.escape(delimiter)}|$)', "", text)
    following = (f"{more}\n" for more in chain([tidy], (more for _, more in rest)))
    try:
        cells = next(csv.reader(following, delimiter=delimiter, skipinitialspace=True, strict=True), [""])
    except (csv.Error, ValueError, TypeError) as error:
        raise source.error(
            line, f'the quotation marks do not pair up ({error}); inside a cell write ""'
        ) from None
    return [_unwrapped(cell.strip(), '"' + cell.replace('"', '""') in text) for cell in cells]


def _unwrapped(cell: str, quoted: bool) -> str:
    """A cell without single quotes, or a spreadsheet's marks for text: ``'=a`` and ``="007"``."""
    if not quoted and len(cell) > 2 and cell[0] == cell[-1] == "'":
        return cell[1:-1]
    if cell.startswith("'") and _FORMULA.match(cell):
        return cell[1:]
    return cell[2:-1] if len(cell) > 3 and cell.startswith('="') and cell[-1] == '"' else cell


def _delimiter(lines: Sequence[str]) -> str | None:
    content = (text for text in map(str.strip, lines) if text and not text.startswith(_COMMENT))
    sample = [_GROUPS.sub("x", text[:2000]) for text in islice(content, 200)]
    for mark in "\t;|,":
        having = [text for text in sample if mark in text.rstrip(mark + " ")]
        padded = sum(text.endswith(mark) and not text.rstrip(mark).count(" ") for text in sample)
        if not having or 2 * (len(having) + padded) < len(sample):
            continue
        if mark in ";|" and _is_regular(sample, ",") and not _is_regular(sample, mark):
            continue
        if mark == "\t" and _tabs_only_align(sample):
            return None
        if mark == "," and all(map(_commas_are_decimal, having)):
            return None
        return mark
    return None


def _is_regular(sample: list[str], mark: str) -> bool:
    """Whether every line has the mark equally often."""
    return mark in sample[0] and len({text.count(mark) for text in sample}) == 1


def _tabs_only_align(sample: list[str]) -> bool:
    """Whether tabs and spaces are mixed as separators, as they are in a file that was typed."""
    body = sample[len(sample) > 2 :]
    by_space = {len(text.split()) for text in body}
    by_tab = {len(text.split("\t")) for text in body}
    if len(by_space) == 1 < len(by_tab):
        return True
    crowded = [words for text in body for cell in text.split("\t") if len(words := cell.split()) > 1]
    grouped = all(len(word.split(",")[0].split(".")[0]) == 3 for words in crowded for word in words[1:])
    return not grouped and all(is_numeric(word) for words in crowded for word in words)


def _commas_are_decimal(text: str) -> bool:
    words = text.split()
    return len(words) > 1 and all(_COMMA_NUMBER.fullmatch(word) for word in words if "," in word)


def _drop_empty_columns(rows: list[Row]) -> None:
    empty = set(range(max((len(cells) for _, cells in rows), default=0)))
    for _, cells in rows:
        empty.difference_update([column for column, cell in enumerate(cells) if cell])
        if not empty:
            return
    for _, cells in rows:
        cells[:] = [cell for column, cell in enumerate(cells) if column not in empty]


def _drop_units(table: Table) -> None:
    """Skip a row such as ``-,-,[km]`` between the header and the first row with a number."""
    first = next((i for i, (_, cells) in enumerate(table.rows[:SEARCHED]) if any(map(is_numeric, cells))), 0)
    if first >= 2:
        (_, header), (line, units) = table.rows[first - 2 : first]
        if len(header) == len(units) and all(header[1:]) and _NO_NAME.fullmatch(units[0]):
            table.source.note(f"{table.source.place(line)} holds units and was skipped")
            del table.rows[first - 1]


def is_numeric(cell: str) -> bool:
    """Whether a cell is a number under some convention, finite or not."""
    return bool(NUMERAL.fullmatch(cell) or _COMMA_NUMBER.fullmatch(cell) or NOT_FINITE.fullmatch(cell))


def is_pandas_header(cells: Sequence[str]) -> bool:
    """Whether a row is ``,0,1``, which pandas writes above an index and columns without names."""
    return len(cells) > 1 and list(cells) == ["", *map(str, range(len(cells) - 1))]


def find_column(source: Source, names: Sequence[str], given: str, flag: str) -> int:
    """The position of the column that the user names, or numbers from 1."""
    lowered, given = [name.lower() for name in names], given.strip()
    if given and given.lower() in lowered:
        return lowered.index(given.lower())
    if given in map(str, range(1, len(names) + 1)):
        return int(given) - 1
    known = f"; there are {listing(names)}" if any(names) else f"; give numbers from 1 to {len(names)}"
    raise source.error(None, f"{flag}: there is no column {given!r}{nearest(given, names) or known}")


def plain(name: str) -> str:
    """A column name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name.lower())


def csv_line(cells: Iterable[str], delimiter: str = ",") -> str:
    """A row in which no cell can be split, trimmed or skipped, or be run as a formula by a spreadsheet."""
    guarded = (f"'{cell}" if _FORMULA.match(cell) and not is_numeric(cell) else cell for cell in cells)
    return delimiter.join(c if _SAFE.fullmatch(c) else '"' + c.replace('"', '""') + '"' for c in guarded)
