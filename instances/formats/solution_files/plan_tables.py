"""Tables from node to part: which column is which, and what a cell says about a node's part."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import cast

from ...errors import counted, listing
from ...graphs.labels import Json, Label
from ...solutions.partition import Partition
from ..text.table import ROW_NUMBERS, find_column, plain
from ..text.values import MISSING, lookalikes, number
from .nodes import Nodes

FLAG = "--plan-columns"
_PART = "district|part|partition|assignment|cluster|community|cell|region|zone|group|block|colou?r|membership"
PART_COLUMN = re.compile(rf"({_PART}|label|plan|modularityclass|cd|cdfp|sld[ul]st)(id|no|number|\d*)")
_PART_WORD = re.compile(rf"(?<![a-z])({_PART}|dist|plan|cd)(?![a-z])")
_UNASSIGNED = re.compile(r"ZZ+|(?i:unassigned|nan)")


@dataclass(frozen=True)
class Plan:
    """Nodes and the cell that names the part of each, with their lines where the file has them."""

    members: Sequence[Label]
    parts: Sequence[Json]
    lines: Sequence[int] = ()


def keyed(
    nodes: Nodes, keys: Sequence[Json], parts: Sequence[Json], heading: str = "", lines: Sequence[int] = ()
) -> Plan:
    """The plan that puts the node named by each key into its part."""
    if units := nodes.census_units(keys):
        part_of: dict[str, Json] = {}
        for row, (unit, part) in enumerate(zip(units, parts, strict=True)):
            if not _is_unassigned(str(part)) and part_of.setdefault(unit, part) != part:
                raise nodes.source.error(
                    lines[row] if lines else None,
                    f"the blocks of {unit} lie in the parts {part_of[unit]} and {part}, and the graph has "
                    "one node for them; judge this plan on a graph of blocks",
                )
        keys, parts, heading, lines = list(part_of), list(part_of.values()), "", ()
    return Plan(nodes.find_all(keys, heading, lines), parts, lines)


def from_columns(
    nodes: Nodes, columns: Mapping[str, Sequence[Json]], chosen: str | None, lines: Sequence[int] = ()
) -> Plan:
    """The plan in a table with named columns. `chosen` is the user's ``NODE,PART`` or ``PART``."""
    source, names = nodes.source, list(columns)
    told = [names[find_column(source, names, word, FLAG)] for word in chosen.split(",")] if chosen else []
    if len(names) < 2 or len(told) > 2 or len(set(told)) < len(told):
        raise source.error(None, f"a plan needs two columns, as in {FLAG} NODE,PART; it has {listing(names)}")
    short = not told and not nodes.partial and len(columns[names[0]]) < nodes.network.n
    cells = [cell for column in columns.values() for cell in column if cell != ""] if short else []
    if len(cells) == nodes.network.n == nodes.names.match(cells).hits:
        raise source.error(
            None,
            "the table names each node once, so a part may be a column or a row; write a part on each line "
            f"without a header, or give {FLAG} NODE,PART if it is a table from node to part",
        )
    key = told[0] if len(told) == 2 else _node_column(nodes, columns, told)
    part = told[-1] if told else _part_column(nodes, columns, key)
    parts = columns[part]
    if not told and list(map(plain, names)) == ["blockid", "countyfp", "district"]:
        source.note(f"the districts of {source.name} are numbered within each county, as the Census does")
        parts = [
            f"{a}-{b}" if not _is_unassigned(b) else b for a, b in zip(columns[names[1]], parts, strict=True)
        ]
    elif len(names) > 2 and not told:
        source.note(
            f"{source.name} has the nodes in {key!r} and the parts in {part!r}; {FLAG} chooses others"
        )
    return keyed(nodes, columns[key], parts, key, lines)


def _is_part(name: str) -> bool:
    return bool(PART_COLUMN.fullmatch(plain(name)) or _PART_WORD.search(name.lower()))


def _repeats(cells: Sequence[Json]) -> bool:
    return len(set(map(str, cells))) < len(cells)


def _node_column(nodes: Nodes, columns: Mapping[str, Sequence[Json]], taken: Sequence[str]) -> str:
    free = {name: cells for name, cells in columns.items() if name not in taken}
    if blocks := next((name for name in free if nodes.census_units(free[name])), None):
        return blocks
    parts = [name for name in free if _is_part(name) and not nodes.names.is_heading(name)]
    surely = [name for name in parts if _repeats(free[name])] or parts[-1:]
    (key, _), *rivals = nodes.names.key_columns({n: c for n, c in free.items() if n not in surely} or free)
    if rivals:
        raise nodes.source.error(
            None,
            f"the columns {key!r} and {rivals[0][0]!r} both name nodes, but not the same ones; "
            f"name the one that is meant, as in {FLAG} {key},PART or {FLAG} {rivals[0][0]},PART",
        )
    return key


def _part_column(nodes: Nodes, columns: Mapping[str, Sequence[Json]], key: str) -> str:
    """The column named as parts are, or the only one that can hold them."""
    others = [name for name in columns if name != key and plain(name) not in ROW_NUMBERS]
    grouping = [name for name in others if _repeats(columns[name])] or others
    found = [name for name in grouping if _is_part(name)] or grouping
    if not found:
        raise nodes.source.error(None, f"no column holds the parts; give {FLAG} NODE,PART")
    first, *rivals = found
    for rival in rivals:
        pairs = set(zip(map(str, columns[first]), map(str, columns[rival]), strict=True))
        if not len(pairs) == len(dict(pairs)) == len({b for _, b in pairs}) or not _is_part(first):
            ways = [f"{name!r} ({counted(len(set(map(str, columns[name]))), 'part')})" for name in found[:6]]
            raise nodes.source.error(
                None,
                f"the parts may be in {' or '.join(ways)}; name the one that is meant, "
                f"as in {FLAG} {key or 1},{first} or {FLAG} {key or 1},{rival}",
            )
    return first


def _is_unassigned(text: str) -> bool:
    return text.lower() in MISSING or bool(_UNASSIGNED.fullmatch(text))


def assignments(nodes: Nodes, plan: Plan) -> Iterable[tuple[int | None, Label, Hashable]]:
    """The line, node and part of each row that assigns a node. Parts are integers if all are written so."""
    source = nodes.source
    for odd in (part for part in plan.parts if type(part) in (list, dict)):
        raise source.error(None, f"expected the name or number of a part, found {odd!r:.60}")
    texts = {text for text in set(map(str, plan.parts)) if not _is_unassigned(text)}
    whole = {text: found for text in texts if type(found := number(text)) is int}
    name_of: Mapping[str, Hashable] = whole if len(whole) == len(texts) else {text: text for text in texts}
    if {-1, 0} <= set(whole.values()):
        source.note(
            f"-1 in {source.name} is read as a part; to leave a node unassigned, leave its cell empty"
        )
    for a, b in lookalikes(texts)[:1] if name_of is not whole else ():
        source.note(f"{a!r} and {b!r} in {source.name} look alike, and are read as two parts")
    left: dict[str, list[int]] = {}
    for row, (label, part) in enumerate(zip(plan.members, map(str, plan.parts), strict=True)):
        if label in nodes.dropped:
            source.note(f"what {source.name} says about nodes that were dropped is ignored")
        elif part in name_of:
            yield plan.lines[row] if plan.lines else None, label, name_of[part]
        else:
            left.setdefault(part, []).append(row)
    for mark, rows in left.items():
        members = [plan.members[row] for row in rows]
        shown = [nodes.names.nodes.get(label, {}).get(nodes.key or "", label) for label in members]
        place = source.place(plan.lines[rows[0]] if plan.lines else None)
        source.note(f"{place}: {mark or 'an empty cell'} means unassigned, so {listing(shown)} has no part")


def partition_of(nodes: Nodes, plan: Plan) -> Partition:
    """Group nodes by part. `evaluate` will report a node that has no part, or that comes twice."""
    groups: dict[Hashable, list[Label]] = {}
    for _, label, part in assignments(nodes, plan):
        groups.setdefault(part, []).append(label)
    names = sorted(cast(Iterable[int], groups)) if set(map(type, groups)) == {int} else list(groups)
    return Partition(tuple(tuple(groups[name]) for name in names), tuple(names))
