"""Partitions in files: a label for each node, a table from node to part, or the parts one by one."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, cast

from ...errors import counted, listing, nearest
from ...graphs.labels import Json
from ...solutions.partition import Partition
from ..text.names import take_header
from ..text.table import Row, Table, is_numeric, is_pandas_header, plain, split, table_of
from ..text.values import number
from .nodes import Nodes
from .plan_tables import FLAG, PART_COLUMN, Plan, from_columns, keyed

_NAMED = re.compile(r"([^:]+):\s(.*)")
_WRAPPERS = ("parts", "assignment", "partition", "labels", "membership", "districts", "plan", "nodes")


@dataclass(frozen=True)
class Labels:
    """A part label for each node in node order, each with its line."""

    given: Sequence[tuple[int | None, Json]]


Found = Plan | Partition | Labels


def from_attribute(nodes: Nodes, name: str) -> Plan:
    """The plan that the graph holds in a node attribute."""
    rows = nodes.network.node_data
    known = {str(key).lower(): key for row in rows for key in row}
    key = name if any(name in row for row in rows) else known.get(name.lower())
    if key is None:
        hint = nearest(name, known.values()) or f"; there are {listing(known.values(), 12)}"
        raise nodes.source.error(None, f"no node has the attribute {name!r}{hint}")
    return Plan(nodes.network.nodes, [row.get(key) for row in rows])


def from_json(nodes: Nodes, found: Json, columns: str | None) -> Found:
    source = nodes.source
    if isinstance(found, dict):
        return _from_object(nodes, cast(dict[Any, Json], found), columns)
    items = cast(list[Json], found)
    if len(items) == 2 and number(str(items[0])) is not None and isinstance(items[1], list):
        remark = f"a pair (cut, parts), as METIS's wrappers return it; the cut {items[0]} is not used"
        source.note(f"{source.name} is {remark}")
        source.guesses.append(f"it is {remark}")
        return from_json(nodes, items[1], columns)
    if all(isinstance(item, list) for item in items):
        if (nodes.partial or len(items) == nodes.network.n > 2) and all(len(item) == 2 for item in items):
            source.note(f"each pair in {source.name} was read as a node and its part")
            return keyed(nodes, [item[0] for item in items], [item[1] for item in items])
        return _groups(nodes, items)
    if all(isinstance(item, dict) for item in items):
        names = dict.fromkeys(name for item in items for name in item)
        return from_columns(nodes, {str(name): [item.get(name) for item in items] for name in names}, columns)
    if any(isinstance(item, list | dict) for item in items):
        raise source.error(None, "the list mixes part labels with groups of nodes; give one or the other")
    return Labels([(None, item) for item in items])


def _from_object(nodes: Nodes, document: dict[Any, Json], columns: str | None) -> Found:
    if isinstance(document.get("assignment"), dict) and document.keys() & {"idColumn", "parts"}:
        return _districtr(nodes, document)
    if document.keys() == {"columns", "index", "data"}:
        raise nodes.source.error(None, "this is pandas' orient='split'; write the table with to_csv")
    if isinstance(document.get("parts"), list) and {type(part) for part in document["parts"]} <= {list}:
        return _groups(nodes, document["parts"])
    nested: dict[str, Any] = {str(k): x for k, x in document.items() if isinstance(x, list | dict)}
    named = [key for key in nested if key != "labels" and nodes.names.is_heading(key.removesuffix("s"))]
    if named and len(nested) > 1 and len(set(map(len, nested.values()))) == 1:  # A table, column by column.
        cells = {key: list(x.values() if hasattr(x, "values") else x) for key, x in nested.items()}
        if not any(type(cell) in (list, dict) for column in cells.values() for cell in column):
            return from_columns(nodes, cells, columns)
    wrappers = [key for key in nested if key.lower() in _WRAPPERS]
    if columns in nested:
        return from_json(nodes, nested[columns], None)
    if any(nested[key] != nested[wrappers[0]] for key in wrappers):
        ways = " or ".join(f"{FLAG} {key}" for key in wrappers)
        raise nodes.source.error(None, f"the plan may be under any of {listing(wrappers)}; give {ways}")
    if wrappers:
        return from_json(nodes, nested[wrappers[0]], columns)
    if document and all(isinstance(group, list) for group in document.values()):
        return _groups(nodes, list(document.values()), tuple(document))
    return keyed(nodes, list(document), list(document.values()))


def _districtr(nodes: Nodes, document: dict[str, Any]) -> Plan:
    """A unit has a part or a list of parts, and -1 or an empty list if it has none."""
    assigned, column = document["assignment"], document.get("idColumn")
    heading = str(cast(dict[str, Json], column).get("key", "")) if isinstance(column, dict) else ""
    lists: list[Any] = [given if isinstance(given, list) else [given] for given in assigned.values()]
    pairs = [(unit, part) for unit, parts in zip(assigned, lists, strict=True) for part in parts or [None]]
    parts = [None if part == -1 else part for _, part in pairs]
    return keyed(nodes, [unit for unit, _ in pairs], parts, heading)


def from_text(nodes: Nodes, columns: str | None) -> Found:
    source, n = nodes.source, nodes.network.n
    if len(source.lines) == n and all(map(str.isdigit, set(source.lines))):
        return Labels(list(enumerate(source.lines, 1)))
    if (found := _with_colons(nodes)) is not None:
        return found
    table = table_of(source)
    rows = table.rows
    if all(len(cells) == 1 for _, cells in rows) and len(rows) <= n:
        return Labels([(line, cells[0]) for line, cells in rows])
    if is_pandas_header(rows[0][1]) and len(rows[0][1]) == 2:
        rows[0][1][:] = "node", "part"
    if rows[0][1] == [str(len(rows) - 1)] and {len(cells) for _, cells in rows[1:]} == {2}:
        source.note(f"{source.place(rows.pop(0)[0])} counts the rows, as in a Scotch mapping")
    table.skip_totals(nodes.knows)
    header = take_header(
        table, nodes.names, lambda x: nodes.names.is_heading(x) or PART_COLUMN.fullmatch(plain(x))
    )
    if header is None and columns and rows:
        header = 0, [f"column{i + 1}" for i in range(len(rows[0][1]))]
    if header and (len(header[1]) > 1 or not PART_COLUMN.fullmatch(plain(header[1][0]))):
        lines, cells = table.columns(table.with_all_names(header, columns, FLAG))
        return from_columns(nodes, cells, columns, lines)
    return _without_header(nodes, table)


def _without_header(nodes: Nodes, table: Table) -> Found:
    """Rows are parts if they name each node once, and otherwise what their width says."""
    rows, n, error = table.rows, nodes.network.n, nodes.source.error
    groups = [[cell for cell in cells if cell] for _, cells in rows]
    words = [(line, cell) for line, cells in rows for cell in cells if cell]
    if len(words) == len(rows):
        return Labels(words)
    named = nodes.names.match([word for _, word in words]).hits
    paired = all(len(cells) == 2 for _, cells in rows)
    if paired and nodes.partial:
        return _pairs(nodes, rows)
    if len(words) == named == n:
        if len(rows) > 1:
            return _groups(nodes, groups)
        raise error(
            rows[0][0], "this may be one part, or a part label for each node; put each label on its own line"
        )
    if len(rows) == 1 < n:
        return Labels(words)
    if paired:
        return _pairs(nodes, rows)
    rest = [cell for group in groups for cell in group[1:]]
    if len(rest) == n == nodes.names.match(rest).hits and len({group[0] for group in groups}) == len(rows):
        raise error(
            rows[0][0],
            f"{groups[0][0]!r} may be a node of this part, or its name; if each line starts with the name "
            "of a part, put a colon and a space after it",
        )
    usual = len(rows[len(rows) // 2][1])
    if usual > 1 and len(rows) < n and 4 * named > 3 * len(words):
        return _groups(nodes, groups)
    line, cells = next((row for row in rows if len(row[1]) != usual), rows[0])
    raise error(
        line,
        f"expected on every line a part label, or a node and its part, but found {' '.join(cells)!r:.60}"
        + f"; {FLAG} NODE,PART picks two columns by their numbers" * (usual > 2),
    )


def _with_colons(nodes: Nodes) -> Found | None:
    """Lines ``node: part``, or lines ``part: nodes`` as `solve` prints them."""
    source, named = nodes.source, list[tuple[int, str, str]]()
    for line, text in enumerate(map(str.strip, source.lines), 1):
        if match := _NAMED.fullmatch(text):
            named.append((line, match[1].strip(), match[2].strip()))
        elif text and not text.startswith(("#", "%")):
            return None
    if not named or nodes.hold(re.compile(":")):
        return None
    lines, names, rests = map(list, zip(*named, strict=True))
    groups = [
        [inner] if nodes.knows(inner) else split(source, line, inner, "," if "," in inner else None)
        for line, _, rest in named
        for inner in [rest.strip("{}[]")]
    ]
    n = nodes.network.n
    keys, members = (nodes.names.match(side).hits for side in (names, [x for group in groups for x in group]))
    single = {*map(len, groups)} == {1} and "".join(names).isdigit()
    if keys > members or keys == n or (single and members < n):
        return keyed(nodes, names, rests, lines=lines)
    shown = tuple(name.removeprefix("part ").removeprefix("Part ") for name in names)
    return _groups(nodes, [list(filter(None, group)) for group in groups], shown)


def _pairs(nodes: Nodes, rows: list[Row]) -> Found:
    """Two columns without a header, of which the first names the nodes unless only the second can."""
    first, second = [cells[0] for _, cells in rows], [cells[1] for _, cells in rows]
    if len(set(first)) < len(set(second)) and 2 * nodes.names.match(second).hits > nodes.network.n:
        nodes.source.note(
            f"in {nodes.source.name} the second column names the nodes and the first their parts"
        )
        first, second = second, first
    if len(set(first)) == 1 < len(rows) == nodes.network.n and not nodes.knows(first[0]):
        return Labels([(line, " ".join(cells)) for line, cells in rows])
    return keyed(nodes, first, second, lines=[line for line, _ in rows])


def in_node_order(nodes: Nodes, labels: Labels, *, least: int = 0) -> Plan:
    """The plan that gives each node in turn its label. Numbers must be whole and at least `least`."""
    source, n, given = nodes.source, nodes.network.n, labels.given
    parts = [part for _, part in given]
    counts = Counter(map(str, parts))
    odd = {text for text in counts if type(found := number(text)) is not int or found < least}
    if odd and 2 * sum(count for text, count in counts.items() if is_numeric(text)) > len(parts):
        line, part = next((line, part) for line, part in given if str(part) in odd)
        raise source.error(line, f"{str(part)!r:.40} is no part label, which is a whole number from 0 or 1")
    if len(given) != n:
        line = given[n][0] if len(given) > n else None
        cause = "too few; is the file cut short, or for another graph?" if len(given) < n else "too many"
        if len(given) == n + 1 and str(parts[0]) == str(n):
            line, cause = given[0][0], "too many; if the first one counts the nodes, remove it"
        raise source.error(
            line,
            f"{counted(len(given), 'part label')} for {counted(n, 'node')}, "
            f"which need one line each in node order: {cause}",
        )
    return Plan(nodes.network.nodes, parts)


def _groups(nodes: Nodes, groups: Sequence[Sequence[Json]], names: tuple[Hashable, ...] = ()) -> Partition:
    found = iter(nodes.find_all([member for group in groups for member in group]))
    parts = [[next(found) for _ in group] for group in groups]
    return Partition(tuple(tuple(x for x in part if x not in nodes.dropped) for part in parts), names)
