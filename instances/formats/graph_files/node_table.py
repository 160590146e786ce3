"""``--nodes``: a table with a header, a row for each node and a column for each attribute."""

from ...errors import InputError, counted, listing, nearest
from ...graphs.labels import Label
from ..settings import Settings
from ..text.decimals import respellings
from ..text.names import Match, NodeNames, take_header
from ..text.source import Source
from ..text.table import Row, Table, table_of
from ..text.values import declared_labels, value, weight
from .draft import Data, Draft, attribute_name
from .selection import attribute_in, named_nodes, rename


def attach(draft: Draft, source: Source, settings: Settings) -> None:
    """Give the nodes their attributes. For an edge list the table also declares the nodes, in its order."""
    if settings.node_key and attribute_in(draft.nodes.values(), settings.node_key):
        rename(draft, settings.node_key)
    table, names = table_of(source), NodeNames(draft.nodes)
    table.skip_totals(names.knows)
    header = table.with_all_names(
        take_header(table, names, lambda cell: names.is_heading(cell) or attribute_name(cell) == "weight")
        or _unnamed(table),
        None,
        None,
    )
    lines, columns = table.columns(header)
    key, match = _key_column(source, names, columns, settings.node_key)
    if settings.node_key and key.lower() == settings.node_key.lower() and match.attribute is None:
        draft.key = key
    words = columns.pop(key)
    others = {attribute_name(name): cells for name, cells in columns.items() if name}
    respelt = respellings(table, others.values(), settings)
    as_label = declared_labels(set(words))
    exact = {label for label, word in zip(match.nodes, words, strict=True) if str(label) == word}
    listed: dict[Label, Data] = {}
    for row, (line, word, label) in enumerate(zip(lines, words, match.nodes, strict=True)):
        if not word:
            raise source.error(line, f"the row has no node in the column {key!r}")
        if label is None and match.attribute:
            known = (data[match.attribute] for data in draft.nodes.values())
            raise source.error(line, f"no node has the {match.attribute} {word!r}{nearest(word, known)}")
        if label is None or (label in exact and str(label) != word and not match.attribute):
            label = as_label[word]
        if label in listed:
            raise source.error(line, f"node {label!r} has a second row; remove one")
        given = ((name, respelt.get(cells[row], cells[row])) for name, cells in others.items() if cells[row])
        listed[label] = {n: weight(source, line, cell) if n == "weight" else value(cell) for n, cell in given}
        draft.node_places[label] = source.place(line)
    leaving = named_nodes(draft, settings.drop_nodes).values()
    _merge(draft, source, listed | {label: {} for label in leaving if label not in {None, *listed}})
    if "weight" in others:
        draft.unusable["node"].pop("weight", None)
    draft.notes += source.notes


def _unnamed(table: Table) -> Row:
    if table.rows and len(table.rows[0][1]) <= 2:
        table.source.note(f"{table.source.name} has no header, so its columns are the node and its weight")
        return 0, ["node", "weight"]
    line = table.rows[0][0] if table.rows else None
    raise table.source.error(line, "a node table needs a header that names its columns")


def _key_column(
    source: Source, names: NodeNames, columns: dict[str, list[str]], chosen: str | None
) -> tuple[str, Match]:
    """The column that names the nodes. Of two without telling names it is the first."""
    usable = {name: cells for name, cells in columns.items() if attribute_name(name) != "weight"}
    if not usable:
        raise source.error(None, "no column names the nodes; add one such as 'node'")
    (key, match), *rivals = claims = names.key_columns(usable)
    if told := next((claim for claim in claims if claim[0].lower() == str(chosen).lower()), None):
        return told
    if rivals and names.is_heading(key):
        raise source.error(
            None,
            f"the columns {key!r} and {rivals[0][0]!r} both name nodes, but not the same ones; "
            f"give --node-key {key} or --node-key {rivals[0][0]}",
        )
    if match.attribute:
        source.note(f"{source.name} names the nodes by their attribute {match.attribute!r}")
    elif not names.is_heading(key) and sum(names.match(c).hits == match.hits for c in columns.values()) > 1:
        source.note(
            f"the column {key!r} of {source.name} was taken to name the nodes; --node-key names another"
        )
    return key, match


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
        draft.notes.append(
            f"{source.name} has no row for {counted(len(absent), 'node')}: {listing(absent, 4)}"
        )
    if unknown:
        draft.notes.append(
            f"there is no edge at {counted(len(unknown), 'node')} of {source.name}: {listing(unknown, 4)}"
        )
    if not draft.declares_nodes:
        draft.assumed_order = f"in the order of {source.name}"
    order = draft.nodes if draft.declares_nodes else [*listed, *absent]
    draft.nodes = {label: {**draft.nodes.get(label, {}), **listed.get(label, {})} for label in order}
