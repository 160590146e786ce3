"""Which two columns of an edge table hold the ends.

The evidence is the columns' names, and that a node occurs in both. Two pairs of columns are one reading if
one only describes the other, as the names of counties do their codes.
"""

import re
from collections.abc import Sequence
from itertools import combinations
from typing import TypeAlias

from ..text.source import Source
from ..text.table import Row, find_column, is_numeric, plain
from .repeats import ROW_NAMES, is_function

Ends: TypeAlias = tuple[int, int]

NEIGHBOUR = re.compile(r"neighbou?r|nbr|adjacent")
_PAIRS = (
    *(("source", head) for head in ("target", "destination", "dest")),
    ("from", "to"),
    *(("src", head) for head in ("dst", "dest", "tgt", "trg", "nbr")),
    ("origin", "destination"),
    ("tail", "head"),
    ("parent", "child"),
    ("init", "term"),
    ("start", "end"),
    *((tail, head) for tail in ("county", "focal", "node") for head in ("neighbor", "neighbour")),
)
_WHOLE_NAMES = (
    *(("u" + affix, "v" + affix) for affix in ("", "node", "id", "nodeid", "bus", "vertex")),
    *(
        (name + a, name + b)
        for name in ("node", "vertex", "bus", "id", "end")
        for a, b in ("01", "12", "ab", "ij")
    ),
    ("nodeu", "nodev"),
    ("fbus", "tbus"),
    ("hvbus", "lvbus"),
)
_INTERVAL = re.compile(r"start|.*(time|date|year|day)")
_CODE = re.compile(r"(id|node|bus|vertex|code)$|fips")
_SAMPLE = 5000
_CLEAR = 1 / 3
"""An overlap of two columns that is unlikely to be chance."""


def named_ends(cells: Sequence[str]) -> list[Ends]:
    """The pairs of columns named as ends are: first such as from and to, then FromBus and ToBus."""
    column = {plain(cell): position for position, cell in reversed(list(enumerate(cells)))}
    derived = [(name, b + name[len(a) :]) for a, b in _PAIRS for name in column if name.startswith(a)]
    derived += [(name, name[: -len(a)] + b) for a, b in _PAIRS for name in column if name.endswith(a)]
    derived.sort(key=lambda pair: not _CODE.search(pair[0]))
    pairs = (pair for pair in (*_PAIRS, *_WHOLE_NAMES, *derived) if column.keys() >= set(pair))
    return list(dict.fromkeys((column[a], column[b]) for a, b in pairs))


def known_ends(cells: Sequence[str]) -> Ends | None:
    return next(iter(named_ends(cells)), None)


def take_ends(source: Source, header: Row | None, rows: Sequence[Row], chosen: str | None) -> Ends:
    """The columns that the user has `chosen`, or that the evidence points to. Two readings are an error."""
    width = len(header[1]) if header else max((len(cells) for _, cells in rows), default=2)
    names = header[1] if header else [""] * width
    if chosen is not None:
        found = [find_column(source, names, word, "--columns") for word in chosen.split(",")]
        if len(found) != 2 or found[0] == found[1]:
            raise source.error(None, f"--columns takes two different columns, as in from,to, not {chosen!r}")
        return found[0], found[1]
    if header and width < 2:
        raise source.error(header[0], "the header of an edge table needs two columns for the ends")
    sample = [cells for _, cells in rows[:_SAMPLE] if len(cells) == width]
    columns = _Columns(source, names, sample)
    if header is None:
        return columns.unnamed() if width > 2 else (0, 1)
    if named := named_ends(names):
        return columns.named(named)
    (a, b), other = columns.unknown()
    source.note(
        f"line {header[0]} is a header, and the ends of an edge are in {names[a]!r} and {names[b]!r}; "
        f"{columns.flag(other) if other else '--columns FROM,TO'} chooses others, "
        "and --header-line 0 reads the line as an edge"
    )
    if len(sample) > 2 and not columns.overlap((a, b)):
        source.note(
            f"no node occurs in both {names[a]!r} and {names[b]!r}; is this a table of nodes, or a plan?"
        )
    return a, b


class _Columns:
    def __init__(self, source: Source, names: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.source, self.names, self.rows = source, names, rows
        self.values = [{row[column] for row in rows} - {""} for column in range(len(names))]
        first = int(len(names) > 2 and any(names) and plain(names[0]) in (*ROW_NAMES, "weight"))
        self.first = first, first + 1

    def overlap(self, ends: Ends) -> float:
        """The share of the values in two columns that occur in both."""
        a, b = (self.values[column] for column in ends)
        return len(a & b) / (len(a | b) or 1)

    def flag(self, ends: Ends) -> str:
        words = ",".join(
            name if (name := self.names[column]) and "," not in name else str(column + 1) for column in ends
        )
        return f"--columns {words!r}" if " " in words else f"--columns {words}"

    def only(self, readings: Sequence[Ends]) -> Ends:
        """The first reading, if all the others merely describe its ends."""
        first, *others = readings
        for other in others:
            if not self._describes(other, first):
                raise self._both(first, other)
        return first

    def _describes(self, other: Ends, ends: Ends) -> bool:
        if _CODE.search(plain(self.names[ends[0]])) and plain(self.names[other[0]]).endswith("name"):
            return True  # Even where a name is misspelt or left out, as in the Census's files.
        sides = list(zip(ends, other, strict=True))
        return is_function((row[end], row[name]) for row in self.rows for end, name in sides) or all(
            {row[i] for i in ends} == {row[i] for i in other} for row in self.rows
        )

    def _both(self, *readings: Ends) -> Exception:
        shown = (
            f"with {self.flag((a, b))} the first edge is {self.rows[0][a]!r:.40}-{self.rows[0][b]!r:.40}"
            for a, b in readings
        )
        return self.source.error(
            None, f"two pairs of columns may hold the ends: {'; '.join(shown)}. Give one"
        )

    def named(self, named: Sequence[Ends]) -> Ends:
        """Names such as start and end may be those of an interval, so they yield to any others."""
        sure = [ends for ends in named if not _INTERVAL.fullmatch(plain(self.names[ends[0]]))]
        if sure:
            return self.only([sure[0], *filter(self.overlap, sure[1:])])
        beside = [] if {*self.first} & {column for ends in named for column in ends} else [self.first]
        return self.only(list(filter(self.overlap, [*named, *beside])) or named[:1])

    def unknown(self) -> tuple[Ends, Ends | None]:
        """The first two columns, unless the rows speak for others; and the best alternative.

        They are synonyms, such as a name and a code, if each value of one goes with one of the other.
        """
        usable = [i for i, name in enumerate(self.names[:40]) if plain(name) not in ("", "weight")]
        others = [ends for ends in combinations(usable, 2) if ends != self.first and self.overlap(ends)]
        numbered = self._is_key(self.first[0])
        others.sort(key=lambda ends: (numbered and self.first[0] in ends, -self.overlap(ends)))
        twins = [ends for ends in others if self._are_twins(ends)]
        twins.sort(key=lambda ends: not _CODE.search(plain(self.names[ends[0]])))
        shared, pairs = self.overlap(self.first), {tuple(row[i] for i in self.first) for row in self.rows}
        synonyms = not shared and all(len(self.values[column]) == len(pairs) for column in self.first)
        if synonyms or not self._are_twins(self.first):
            if twins and not shared and (synonyms or numbered):
                return self.only(twins), self.first
            if twins and (numbered or shared < _CLEAR):
                return self.only([self.first, twins[0]]), twins[0]
            if others and self._speak_for(others[0], unshared=not shared and self._are_nodes(others[0])):
                raise self._both(self.first, others[0])
        return self.first, next(iter(twins or others), None)

    def _are_nodes(self, other: Ends) -> bool:
        """Whether what two columns share is more than the small numbers that a node and a weight may."""
        numeric = all(is_numeric(cell) for column in {*self.first, *other} for cell in self.values[column])
        numbered = self._is_key(self.first[0]) and self.overlap(other) > 1 / 2
        return not numeric or numbered or not {*self.first} & {*other}

    def unnamed(self) -> Ends:
        """The first two columns, unless one of them only tags or numbers rows whose ends are the others."""
        tags, names = (not self.overlap((0, 1)) and not any(map(is_numeric, self.values[i])) for i in (0, 2))
        for other in filter(self.overlap, ((1, 2), (0, 2)) if names else ()):
            raise self._both((0, 1), other)
        if self._speak_for((1, 2), unshared=tags):
            raise self._both((0, 1), (1, 2))
        if self._is_key(0) and self.overlap((1, 2)) >= max(_CLEAR, self.overlap((0, 1))):
            self.source.note(
                "the ends are the first two columns; if the first numbers the rows, give --columns 2,3"
            )
        return 0, 1

    def _speak_for(self, other: Ends, *, unshared: bool) -> bool:
        """Whether `other` has nodes in common, and the first two columns none or a row number as a loop."""
        looped = self._is_key(self.first[0]) and self._has_loop(self.first) and self.first[0] not in other
        return self.overlap(other) >= _CLEAR and (unshared or (looped and not self._has_loop(other)))

    def _has_loop(self, ends: Ends) -> bool:
        return any(row[ends[0]] == row[ends[1]] for row in self.rows)

    def _is_key(self, column: int) -> bool:
        return len(self.values[column]) == len(self.rows)

    def _are_twins(self, ends: Ends) -> bool:
        """Whether two columns are named alike, as town_a and town_b are, or the second as a neighbour."""
        a, b = (plain(self.names[column]) for column in ends)
        return a[:3] == b[:3] or a[-3:] == b[-3:] or a[:-1] == b[:-1] or bool(NEIGHBOUR.search(b))
