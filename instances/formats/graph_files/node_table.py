"""``--nodes``: a table with a header, a row for each node and a column for each attribute."""

from ...errors import InputError, listing, nearest
from ...graphs.labels import Label
from ..settings import Settings
from ..text.decimals import respellings
from ..text.source import Source
from ..text.table import Row, Table, is_numeric, plain, table_of
from ..text.values import Spellings, declared_labels, value, weight
from .draft import Data, Draft, attribute_name

NODE_COLUMNS = (
    "id",
    "node",
    "nodeid",
    "vertex",
    "vertexid",
    "bus",
    "busi",
    "busid",
    "osmid",
    "name",
    "label",
)


def attach(draft: Draft, source: Source, settings: Settings) -> None:
    """Give the nodes their attributes. For an edge list the table also declares the nodes, in its order."""
    table = table_of(source)
    spellings = Spellings(draft.nodes)
    table.skip_totals(spellings.find)
    header = _take_header(table, spellings)
    rows = list(table.fitted(header, table.rows))
    key = _key_column(table, header, rows, spellings)
    others = [(i, attribute_name(name)) for i, name in enumerate(header[1]) if name and i != key]
    respelt = respellings(table, (cells[i] for i, _ in others for _, cells in rows), settings)
    as_label = declared_labels({cells[key] for _, cells in rows})
    exact = {spellings.find(word) for word in as_label if str(spellings.find(word)) == word}
    listed: dict[Label, Data] = {}
    for line, cells in rows:
        if not cells[key]:
            raise source.error(line, f"the row has no node in the column {header[1][key]!r}")
        label = spellings.find(cells[key])
        if label is None or (label in exact and str(label) != cells[key]):
            label = as_label[cells[key]]
        if label in listed:
            raise source.error(line, f"node {label!r} has a second row; remove one")
        given = ((name, respelt.get(cells[i], cells[i])) for i, name in others if cells[i])
        listed[label] = {n: weight(source, line, cell) if n == "weight" else value(cell) for n, cell in given}
        draft.node_places[label] = source.place(line)
    _merge(draft, source, listed)
    if "weight" in (name for _, name in others):
        draft.unusable["node"].pop("weight", None)
    draft.notes += source.notes


def _take_header(table: Table, spellings: Spellings) -> Row:
    """The last row before the first that names a node or holds a number."""
    rows = table.rows
    numbered = len(rows) > 1 and all(is_numeric(cells[0]) for _, cells in rows[1:])

    def is_data(cells: list[str]) -> bool:
        if any(plain(cell) in NODE_COLUMNS and spellings.find(cell) is None for cell in cells):
            return False
        if numbered and not is_numeric(cells[0]) and not any(map(spellings.find, cells)):
            return False  # Such as ``county,2020``.
        return len(cells) == len(rows[-1][1]) and any(is_numeric(c) or spellings.find(c) for c in cells)

    start = next((i for i, (_, cells) in enumerate(rows[:30]) if is_data(cells)), min(1, len(rows)))
    if start:
        table.skip_title(start - 1)
        table.require_distinct(rows[0])
        return rows.pop(0)
    if rows and len(rows[0][1]) <= 2:
        table.source.note(f"{table.source.name} has no header, so its columns are the node and its weight")
        return 0, ["node", "weight"]
    raise table.source.error(
        rows[0][0] if rows else None, "a node table needs a header that names its columns"
    )


def _key_column(table: Table, header: Row, rows: list[Row], spellings: Spellings) -> int:
    """The column that names the nodes: one with a telling name that fits the graph, or else the first."""
    names = [plain(name) for name in header[1]]
    told = [names.index(name) for name in NODE_COLUMNS if name in names]
    first = next((i for i, name in enumerate(names) if name not in ("", "weight")), 0)
    if names == ["weight"]:
        raise table.source.error(header[0], "no column names the nodes; add one such as 'node'")

    def hits(column: int) -> int:
        return len({spellings.find(cells[column]) for _, cells in rows} - {None})

    key = max([*told, first, *[0] * (names[0] != "weight")], key=hits)
    if key not in told and sum(hits(column) == hits(key) for column in range(len(names))) > 1:
        table.source.note(
            f"the column {header[1][key]!r} of {table.source.name} was taken to name the nodes; "
            "if another does, call it 'node'"
        )
    return key


def _merge(draft: Draft, source: Source, listed: dict[Label, Data]) -> None:
    unknown = [label for label in listed if label not in draft.nodes]
    absent = [label for label in draft.nodes if label not in listed]
    if unknown and (draft.declares_nodes or absent):
        hint = nearest(unknown[0], absent or draft.nodes) if isinstance(unknown[0], str) else ""
        lacking = f", and the table has no row for {listing(absent, 4)}" if absent else ""
        raise InputError(
            f"{draft.node_places[unknown[0]]}: {draft.source.name} has no node {unknown[0]!r}{lacking}"
            + (hint or "; spell the nodes alike in both")
        )
    if absent:
        draft.notes.append(f"{source.name} has no row for {len(absent)} node(s): {listing(absent, 4)}")
    if unknown:
        draft.notes.append(f"{len(unknown)} node(s) of {source.name} have no edge: {listing(unknown, 4)}")
    order = draft.nodes if draft.declares_nodes else [*listed, *absent]
    draft.nodes = {label: {**draft.nodes.get(label, {}), **listed.get(label, {})} for label in order}
