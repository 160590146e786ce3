"""Tables with a row for each node: where the rows begin, and which column names the nodes.

The evidence is the graph: a column names the nodes if its cells are their labels, or the values of an
attribute that tells them all apart.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...graphs.labels import Label
from .table import ROW_NUMBERS, SEARCHED, Row, Table, is_numeric, plain
from .values import Spellings

NODE_COLUMN = re.compile(r"(node|vertex|bus|osm|block)?id|node|vertex|busi?|name|label|geoid\d*")
_YEAR = re.compile(r"(19|20)\d\d")
_SAMPLE = 40


@dataclass(frozen=True)
class Match:
    """The node that each cell of a column stands for, if any: by `attribute`, or else by label."""

    attribute: str | None
    nodes: Sequence[Label | None]

    @cached_property
    def hits(self) -> int:
        return len(set(self.nodes) - {None})

    def contradicts(self, other: "Match") -> bool:
        return any(a != b and None not in (a, b) for a, b in zip(self.nodes, other.nodes, strict=True))


class NodeNames:
    """All that the nodes may be called. `nodes` holds the attributes of each."""

    def __init__(self, nodes: Mapping[Label, Mapping[str, Any]]) -> None:
        self.nodes = nodes
        self.labels = Spellings(nodes)

    @cached_property
    def attributes(self) -> Mapping[str, Spellings]:
        """The attributes that tell all nodes apart."""
        found: dict[str, Spellings] = {}
        for name in next(iter(self.nodes.values()), ()):
            values = [data.get(name) for data in self.nodes.values()]
            if set(map(type, values)) <= {int, str} and len(set(values)) == len(values):
                found[str(name)] = Spellings(self.nodes, values)
        return found

    def knows(self, cell: str) -> bool:
        """Whether a cell is a label or, being no number, a value of such an attribute."""
        others = () if is_numeric(cell) else self.attributes.values()
        return any(names.find(cell) is not None for names in (self.labels, *others))

    def is_heading(self, cell: str) -> bool:
        return bool(NODE_COLUMN.fullmatch(plain(cell))) or plain(cell) in map(plain, self.attributes)

    def match(self, cells: Sequence[object], heading: str = "") -> Match:
        """The naming that fits most cells. Among equals the heading decides, and then the labels win."""
        sample = cells[:: len(cells) // _SAMPLE + 1]
        namings: dict[str | None, Spellings] = {None: self.labels, **self.attributes}

        def fit(name: str | None) -> tuple[int, bool]:
            named = name is not None and plain(name) == plain(heading) not in ("id", "node")
            return len(set(map(namings[name].find, sample)) - {None}), named

        best = max(namings, key=fit)
        return Match(best, list(map(namings[best].find, cells)))

    def key_columns(self, columns: Mapping[str, Sequence[object]]) -> list[tuple[str, Match]]:
        """The column that names the nodes, then any that has as good a claim and names other nodes.

        A column has a claim if most of its cells are different nodes. A telling heading or a match with an
        attribute makes the claim strong, and the heading of a row number makes it weak.
        """
        ranked: dict[int, list[tuple[str, Match]]] = {}
        for heading, cells in columns.items():
            found = self.match(cells, heading)
            if 2 * found.hits > min(len(cells), len(self.nodes)):
                strong = found.attribute is not None or self.is_heading(heading)
                rank = 0 if plain(heading) in ROW_NUMBERS else 1 + strong
                ranked.setdefault(rank, []).append((heading, found))
        if not ranked:
            heading = max(columns, key=lambda name: (self.is_heading(name), plain(name) not in ROW_NUMBERS))
            return [(heading, self.match(columns[heading], heading))]
        best = max(ranked[max(ranked)], key=lambda claim: claim[1].hits)
        return [best, *(claim for claim in ranked[max(ranked)] if claim[1].contradicts(best[1]))]


def take_header(table: Table, names: NodeNames, is_heading: Callable[[str], object]) -> Row | None:
    """Remove the rows above the first that holds a node or a number, and give the one that names columns."""
    rows = table.rows
    width = len(rows[-1][1]) if rows else 0
    for start, (_, cells) in enumerate(rows[:SEARCHED]):
        if is_numeric(cells[0]) or names.knows(cells[0]):
            break
        fits = len(cells) == width or 1 < len(cells) == width - 1 or (table.delimiter and len(cells) > width)
        if fits and any(is_heading(cell) and not names.knows(cell) for cell in cells):
            table.skip_title(start)
            return rows.pop(0)
        data = [cell for cell in cells if names.knows(cell) or is_numeric(cell)]
        above_numbers = {is_numeric(later[0]) for _, later in rows[start + 1 : SEARCHED]} == {True}
        if len(cells) == width and not above_numbers and not all(map(_YEAR.fullmatch, data)):
            break
    else:
        return None
    named = start > 0 and len(rows[start - 1][1]) == width > 1
    table.skip_title(start - named)
    return rows.pop(0) if named else None
