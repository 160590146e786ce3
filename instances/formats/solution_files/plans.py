"""Partitions in files: a label for each node, a table from node to part, or the parts one by one."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, cast

from ...errors import listing
from ...graphs.labels import Json, Label
from ...graphs.network import Network
from ...solutions.partition import Partition
from ..graph_files.edge_header import is_pandas_header
from ..graph_files.node_link import as_label
from ..graph_files.node_table import NODE_COLUMNS
from ..text.source import Source
from ..text.table import Row, Table, is_numeric, plain, split, table_of
from ..text.values import MISSING, Spellings, labels, loosely, number

_PART_COLUMNS = (
    *("district", "part", "partition", "assignment", "cluster", "community", "cell", "region", "zone"),
    *("group", "block", "color", "colour", "membership", "cd", "label"),
)
_SEARCHED = 30
_NAMED = re.compile(r"([^:]+):\s(.*)")
_WRAPPERS = ("parts", "assignment", "partition", "labels", "membership", "districts", "plan", "nodes")


class Nodes:
    """Finds the nodes of `network` that a solution file names."""

    def __init__(self, source: Source, network: Network) -> None:
        self.source, self.network = source, network

    @cached_property
    def _spellings(self) -> Spellings:
        return Spellings(self.network.nodes)

    def find(self, given: Json) -> Label:
        """The node meant. One that the graph lacks is kept, for `evaluate` to report."""
        label = self.network.spelt(as_label(given))
        if label in self.network.index:
            return label
        found = self._spellings.find(label)
        if found is None and isinstance(label, str) and type(self.network.nodes[0]) is int:
            return labels([label])[label]
        return label if found is None else found

    def knows(self, given: Json) -> bool:
        return self.find(given) in self.network.index

    def hold(self, pattern: re.Pattern[str]) -> bool:
        """Whether some label has `pattern` in it."""
        return any(isinstance(label, str) and pattern.search(label) for label in self.network.nodes)

    def by_attribute(self, keys: Sequence[Json], name: str | None = None) -> list[Label] | None:
        """The nodes that `keys` stand for, if they are values of an attribute that tells all nodes apart."""
        rows = self.network.node_data
        wanted = [loosely(key) for key in keys]
        for attribute in rows[0] if rows else ():
            if name is None or plain(str(attribute)) == name:
                node = {
                    loosely(row.get(attribute)): x for row, x in zip(rows, self.network.nodes, strict=True)
                }
                if len(node) == len(rows) and all(key in node for key in wanted):
                    self.source.note(f"{self.source.name} names the nodes by their attribute {attribute!r}")
                    return [node[key] for key in wanted]
        return None

    def find_all(self, keys: Sequence[Json]) -> list[Label]:
        found = [self.find(key) for key in keys]
        known = self.network.index.keys()
        if known >= set(found):
            return found
        if all(type(x) is int for x in (*found, *known)):
            for shift in (1, -1):
                if {cast(int, x) + shift for x in found} == set[object](known):
                    first = min(cast(list[int], found))
                    raise self.source.error(
                        None,
                        f"it numbers the nodes from {first} and the graph from {first + shift}; "
                        f"{'add 1 to' if shift > 0 else 'take 1 from'} every node",
                    )
        return (len(set(found)) == len(known) and self.by_attribute(keys)) or found


def parts_from_json(nodes: Nodes, found: Json) -> object:
    source = nodes.source
    if isinstance(found, dict):
        document = cast(dict[Any, Json], found)
        for key, inner in document.items():
            if (
                key == "parts"
                and isinstance(inner, list)
                and all(type(x) is list for x in cast(list[Json], inner))
            ):
                return _groups(nodes, cast(list[Json], inner))
            if str(key).lower() in _WRAPPERS and isinstance(inner, list | dict):
                return parts_from_json(nodes, inner)
        if document and all(isinstance(group, list) for group in document.values()):
            return _groups(nodes, list(document.values()), tuple(document))
        return _assigned(nodes, nodes.find_all(list(document)), list(document.values()))
    items = cast(list[Json], found)
    if all(isinstance(item, list) for item in items):
        if len(items) == nodes.network.n > 2 and all(len(item) == 2 for item in items):
            source.note(f"each pair in {source.name} was read as a node and its part")
            return _assigned(nodes, nodes.find_all([item[0] for item in items]), [item[1] for item in items])
        return _groups(nodes, items)
    if all(isinstance(item, dict) for item in items):
        names = list(dict.fromkeys(name for item in items for name in item))
        return _records(nodes, {str(name): [item.get(name) for item in items] for name in names}, None)
    if any(isinstance(item, list | dict) for item in items):
        raise source.error(None, "the list mixes part labels with groups of nodes; give one or the other")
    return _one_each(nodes, [(None, item) for item in items])


def parts_from_text(nodes: Nodes) -> object:
    lines = nodes.source.lines
    if len(lines) == nodes.network.n and all(map(str.isdigit, set(lines))):
        return _one_each(nodes, list(enumerate(lines, 1)))
    if (found := _with_colons(nodes)) is not None:
        return found
    table = table_of(nodes.source)
    rows, n = table.rows, nodes.network.n
    if rows and is_pandas_header(rows[0][1]) and len(rows[0][1]) == 2:
        rows[0][1][:] = "node", "part"
    table.skip_totals(nodes.knows)
    header = _take_header(table, nodes)
    if header and len(header[1]) > 1:
        body = [cells for _, cells in table.fitted(header, rows)]
        columns = {name: [cells[i] for cells in body] for i, name in enumerate(header[1])}
        return _records(nodes, columns, header[0])
    groups = [[cell for cell in cells if cell] for _, cells in rows]
    words = [(line, cell) for line, cells in rows for cell in cells if cell]
    if len(words) == len(rows):
        return _one_each(nodes, words)
    named = {nodes.find(word) for _, word in words} & nodes.network.index.keys()
    if len(words) == len(named) == n:
        if len(rows) > 1:
            return _groups(nodes, groups)
        raise nodes.source.error(
            rows[0][0], "this may be one part, or a part label for each node; put each label on its own line"
        )
    if len(rows) == 1 < n:
        return _one_each(nodes, words)
    if all(len(cells) == 2 for _, cells in rows):
        return _pairs(nodes, rows)
    usual = len(rows[len(rows) // 2][1])
    if usual > 1 and len(rows) < n and 4 * len(named) > 3 * len(words):
        return _groups(nodes, groups)
    line, cells = next((row for row in rows if len(row[1]) != usual), rows[0])
    raise nodes.source.error(
        line,
        f"expected on every line a part label, or a node and its part, but found {' '.join(cells)!r:.60}",
    )


def _with_colons(nodes: Nodes) -> Partition | None:
    """Lines ``node: part``, or lines ``part: nodes`` as `solve` prints them."""
    source, named = nodes.source, list[tuple[int, str, str]]()
    for line, text in enumerate(map(str.strip, source.lines), 1):
        if match := _NAMED.fullmatch(text):
            named.append((line, match[1].strip(), match[2].strip()))
        elif text and not text.startswith(("#", "%")):
            return None
    if not named or nodes.hold(re.compile(":")):
        return None
    names = [name for _, name, _ in named]
    if all(map(nodes.knows, names)) and len(names) == nodes.network.n:
        return _assigned(nodes, nodes.find_all(names), [rest for _, _, rest in named])
    groups = [
        [inner] if nodes.knows(inner) else split(source, line, inner, "," if "," in inner else None)
        for line, _, rest in named
        for inner in [rest.strip("{}[]")]
    ]
    if (
        len(groups) == nodes.network.n
        and all(len(group) == 1 for group in groups)
        and "".join(names).isdigit()
    ):
        return _assigned(nodes, nodes.find_all(names), [group[0] for group in groups])
    shown = tuple(name.removeprefix("part ").removeprefix("Part ") for name in names)
    return _groups(nodes, [list(filter(None, group)) for group in groups], shown)


def _take_header(table: Table, nodes: Nodes) -> Row | None:
    """Remove the rows above the data, and give the last of them if it names the columns."""
    rows = table.rows
    width = len(rows[-1][1]) if rows else 0

    def is_data(cells: list[str]) -> bool:
        return (
            is_numeric(cells[0]) or nodes.knows(cells[0]) or (len(cells) == width and is_numeric(cells[-1]))
        )

    for position, (_, cells) in enumerate(rows[:_SEARCHED]):
        if is_data(cells):
            break
        if len(cells) == width and any(plain(cell) in _PART_COLUMNS for cell in cells):
            table.skip_title(position)
            return rows.pop(0)
    else:
        return None
    if width == 1 and len(rows) <= nodes.network.n:
        return None
    named = position > 0 and len(rows[position - 1][1]) == width > 1
    table.skip_title(position - named)
    return rows.pop(0) if named else None


def _pairs(nodes: Nodes, rows: list[Row]) -> Partition:
    """Two columns without a header, of which the first names the nodes."""
    first, second = [cells[0] for _, cells in rows], [cells[1] for _, cells in rows]
    if len(set(first)) < len(set(second)) == nodes.network.n and all(map(nodes.knows, second)):
        nodes.source.note(
            f"in {nodes.source.name} the second column names the nodes and the first their parts"
        )
        first, second = second, first
    if len(set(first)) == 1 < len(rows) == nodes.network.n and not nodes.knows(first[0]):
        return _one_each(nodes, [(line, " ".join(cells)) for line, cells in rows])
    return _assigned(nodes, nodes.find_all(first), second)


def _records(nodes: Nodes, columns: Mapping[str, list[Json]], line: int | None) -> Partition:
    """A table with named columns: which one names the nodes, and which their parts."""
    named = {plain(name): cells for name, cells in columns.items()}
    part = next((name + end for name in _PART_COLUMNS for end in ("", "id") if name + end in named), None)
    if part is None and len(named) == 2:
        part = min(reversed(named), key=lambda name: name in (*NODE_COLUMNS, "index"))
    if part is None or len(named) < 2:
        raise nodes.source.error(
            line,
            f"of the columns {listing(columns)}, name the one with the nodes 'node' and the other 'part'",
        )
    return _assigned(
        nodes, _members(nodes, {k: cells for k, cells in named.items() if k != part}), named[part]
    )


def _members(nodes: Nodes, columns: Mapping[str, list[Json]]) -> list[Label]:
    """The node of each row: by a column named as an attribute is, or else by the best column of labels."""
    for name, cells in columns.items():
        labelled = name in NODE_COLUMNS and all(map(nodes.knows, cells))
        if not labelled and (found := nodes.by_attribute(cells, name)):
            return found
    told = [name for name in (*NODE_COLUMNS, "index") if name in columns]
    first = next((name for name in columns if name), "")
    key = max(told or [first], key=lambda name: sum(map(nodes.knows, columns[name])))
    return nodes.find_all(columns[key])


def _one_each(nodes: Nodes, given: Sequence[tuple[int | None, Json]]) -> Partition:
    """A part label for each node, in node order."""
    source, n = nodes.source, nodes.network.n
    parts = [part for _, part in given]
    counts = Counter(map(str, parts))
    odd = {text for text in counts if type(found := number(text)) is not int or found < 0}
    if odd and 2 * sum(count for text, count in counts.items() if is_numeric(text)) > len(parts):
        line, part = next((line, part) for line, part in given if str(part) in odd)
        raise source.error(line, f"{str(part)!r:.40} is no part label, which is a whole number from 0 or 1")
    if len(given) != n:
        line = given[n][0] if len(given) > n else None
        cause = "too few; is the file cut short, or for another graph?" if len(given) < n else "too many"
        if len(given) == n + 1 and str(parts[0]) == str(n):
            line, cause = given[0][0], "too many; if the first one counts the nodes, remove it"
        raise source.error(
            line, f"{len(given)} part labels for {n} nodes, which need one line each in node order: {cause}"
        )
    return _assigned(nodes, nodes.network.nodes, parts)


def _assigned(nodes: Nodes, members: Iterable[Label], parts: Sequence[Json]) -> Partition:
    """Group nodes by part. `evaluate` will report a node that has no part, or that comes twice."""
    for odd in (part for part in parts if type(part) in (list, dict)):
        raise nodes.source.error(None, f"expected the name or number of a part, found {odd!r:.60}")
    texts = {part for part in set(map(str, parts)) if part.lower() not in (*MISSING, "nan")}
    whole = {text: found for text in texts if type(found := number(text)) is int}
    name_of: Mapping[str, Hashable] = whole if len(whole) == len(texts) else {text: text for text in texts}
    groups: dict[Hashable, list[Label]] = {}
    for label, part in zip(members, map(str, parts), strict=True):
        if part in name_of:
            groups.setdefault(name_of[part], []).append(label)
    names = sorted(cast(Iterable[int], groups)) if name_of is whole else list(groups)
    return Partition(tuple(tuple(groups[name]) for name in names), tuple(names))


def _groups(nodes: Nodes, groups: Sequence[Sequence[Json]], names: tuple[Hashable, ...] = ()) -> Partition:
    found = iter(nodes.find_all([member for group in groups for member in group]))
    return Partition(tuple(tuple(next(found) for _ in group) for group in groups), names)
