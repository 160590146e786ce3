"""Graphs in JSON: networkx's node-link and adjacency forms, and our own instances and certificates."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, cast

from ...errors import counted, listing
from ...graphs.labels import Json, Label, label_from_json
from ..settings import Settings
from ..text.json_text import json_text, json_values
from ..text.source import Source
from ..text.values import Spellings, declared_labels, in_order, value
from .draft import Data, Draft, attribute_name
from .outgoing import Outgoing
from .repeats import are_mutual_lists, keep_one_direction

_ENDS = (("source", "target"), ("from", "to"), ("u", "v"), ("src", "dst"))
_KEYS = {"nodes", "edges", "links", "adjacency", "parts", "path", "solution"}
_EXPECTED = "expected an object with 'nodes' and one of 'edges', 'links' and 'adjacency'"


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    for found in json_values(source):
        items = cast(list[Json], found) if isinstance(found, list) else [found]
        if len(items) > 2 and all(_is_matrix_row(item, i, len(items)) for i, item in enumerate(items)):
            raise source.error(None, 'if this is a matrix, save it as CSV; if not, put it under "edges"')
        if not settings.format and _may_list_neighbours(items):
            yield _neighbours_or_edges(source, items, settings)
            continue
        if not all(isinstance(item, dict) and not _ends(_keys(item)) for item in items):
            items = cast(list[Json], [{"edges": found}])
        for item in items:
            yield _graph(source, item, settings)


def _is_matrix_row(item: Json, position: int, n: int) -> bool:
    return type(item) is list and len(row := cast(list[Json], item)) == n and row[position] == 0


def _may_list_neighbours(items: list[Any]) -> bool:
    """Whether the lists are mutual as neighbours, or name only positions and are no uniform list of edges."""
    if not all(type(row) is list and all(type(v) is int for v in cast(list[Json], row)) for row in items):
        return False
    ragged = len(set(map(len, items))) > 1 and all(0 <= v <= len(items) for row in items for v in row)
    return ragged or are_mutual_lists(items)


def _neighbours_or_edges(source: Source, items: list[Any], settings: Settings) -> Draft:
    if set(map(len, items)) <= {2, 3}:
        raise source.error(
            None,
            f"the first list, {items[0]}, may be an edge or the neighbours of the first node; "
            "give --format json for edges, or --format adjlist for neighbours",
        )
    return from_neighbours(source, items, settings)


def from_neighbours(source: Source, found: Json, settings: Settings) -> Draft:
    """A list of neighbours for each node in turn, as PyMetis takes it, or an object of such lists."""
    if isinstance(found, dict):
        return _graph(source, cast(Data, found), settings)
    rows = [_list(source, row, "the neighbours of a node") for row in _list(source, found, "the file")]
    first = int(any(len(rows) in row for row in rows))
    source.note(f"each list holds the neighbours of one node, and the nodes count from {first}")
    return _by_node(source, {str(v): row for v, row in enumerate(rows, first)}, settings)


def _graph(source: Source, found: Data, settings: Settings) -> Draft:
    document, ours = _keys(found), "instance" in found
    if ours:
        document = _object(source, found["instance"], "'instance'")
    elif "nodes" not in document and isinstance(
        inner := document.get("graph", document.get("elements")), dict
    ):
        document = {**document, **_keys(inner)}
    elif not document.keys() & _KEYS and _is_by_node(found):
        return _by_node(source, found, settings)
    lists = [key for key in ("edges", "links", "adjacency") if document.get(key) is not None]
    if len(lists) != 1:
        raise source.error(None, f"{_EXPECTED}, but its keys are {listing(found)}")
    stated = _flag(source, document, "directed")
    if settings.directed and stated is False:
        raise source.error(None, "the file says that it is not directed; leave out --directed")
    draft = Draft(source, directed=stated or settings.directed)
    draft.may_repeat = not _flag(source, document, "multigraph")
    draft.declares_nodes = "nodes" in document
    entries = _list(source, document[lists[0]], repr(lists[0]))
    by_name = any(isinstance(_link(entry, keyed=False)[0], str) for entry in entries[:1])
    _declare_nodes(draft, document.get("nodes", []), ("id", "key", "name") if by_name else ("id",))
    (_adjacency if lists == ["adjacency"] else _links)(draft, entries)
    if ours:
        draft.attributes["instance"] = _instance(draft, document)
    elif unread := [
        key for key in sorted(document.keys() - _KEYS - {"graph"}) if type(document[key]) is list
    ]:
        draft.notes.append(f"the lists {listing(unread)} are not read; weights belong in the entries")
    return draft


def _is_by_node(found: Data) -> bool:
    return bool(found) and {type(row) for row in found.values()} in ({list}, {dict})


def _by_node(source: Source, found: Data, settings: Settings) -> Draft:
    """An object from each node to its neighbours: a list, or an object with their weights or attributes."""
    draft = Draft(source, directed=settings.directed)
    label = declared_labels(found)
    draft.nodes = {label[key]: {} for key in found}
    find = _Finder(draft)
    for key, row in found.items():
        for end, extra in cast(Data, row).items() if isinstance(row, dict) else ((end, None) for end in row):
            data = _attributes(cast(Data, extra) if isinstance(extra, dict) else {"weight": extra})
            draft.connect(label[key], find(end), data, None)
    return draft


def _instance(draft: Draft, document: Data) -> Data:
    """The problem and options of a file of ours. Its weights are text where they are not whole."""
    for data in (*draft.nodes.values(), *(edge[2] for edge in draft.edges)):
        data.update({key: value(given) for key, given in data.items() if isinstance(given, str)})
    options = _object(draft.source, document.get("options", {}), "'options'")
    own = {"defined": document["defined"]} if "defined" in document else {}
    return {"problem": document.get("problem"), "options": options, **own}


def _keys(found: Any) -> Data:
    return {key.strip().lower(): item for key, item in found.items()}


def _object(source: Source, found: object, what: str) -> Data:
    if not isinstance(found, dict):
        raise source.error(None, f"{what} must be an object, not {json_text(found):.60}")
    return cast(Data, found)


def _list(source: Source, found: object, what: str) -> list[Json]:
    if not isinstance(found, list):
        raise source.error(None, f"{what} must be a list, not {json_text(found):.60}")
    return cast(list[Json], found)


def _flag(source: Source, document: Data, key: str) -> bool | None:
    given = document.get(key)
    if given is None:
        return None
    if str(given).lower() not in ("true", "false", "1", "0"):
        raise source.error(None, f"{key!r} must be true or false, not {json_text(given):.40}")
    return str(given).lower() in ("true", "1")


def _attributes(entry: Data) -> Data:
    """An entry's keys, which Cytoscape wraps in ``data``. A null is an attribute that is not there."""
    if isinstance(entry.get("data"), dict) and "id" not in entry and "source" not in entry:
        entry = entry["data"]
    for wrapper in ("data", "attributes", "metadata"):
        if isinstance(entry.get(wrapper), dict) and "weight" in entry[wrapper]:
            entry = {"weight": entry[wrapper]["weight"], **entry}
    return {attribute_name(key): item for key, item in entry.items() if item is not None}


def _take(data: Data, name: str) -> Json:
    """Remove and give the key of this name in any letter case."""
    key = name if name in data else next((key for key in data if key.lower() == name), name)
    return data.pop(key, None)


def as_label(given: Json) -> Label:
    """A JSON value as a label. Decimals become floats, as they are in the graph that networkx wrote."""
    if isinstance(given, list):
        return tuple(map(as_label, cast(list[Json], given)))
    if isinstance(given, Fraction):
        return float(given) if abs(given) < 10**300 else given
    return given if type(given) in (int, str) else label_from_json(given)


def _declare_nodes(draft: Draft, entries: Json, names: tuple[str, ...]) -> None:
    """A node's label is the first of the attributes `names` that it has."""
    if isinstance(entries, dict):
        named = cast(Data, entries).items()
        entries = [{**_object(draft.source, data, f"node {key!r}"), "id": key} for key, data in named]
    unnamed = 0
    for position, entry in enumerate(_list(draft.source, entries, "'nodes'")):
        data = _attributes(cast(Data, entry)) if isinstance(entry, dict) else {"id": entry}
        given = next((label for name in names if (label := _take(data, name)) is not None), None)
        unnamed += given is None
        if 0 < unnamed <= position:
            raise draft.source.error(
                None, f"some nodes have an 'id' and some do not: see entry {position + 1}"
            )
        if isinstance(data.get("pos"), list):
            data["pos"] = tuple(data["pos"])
        draft.declare(position if given is None else as_label(given), data, None)
    if unnamed:
        draft.notes.append("the nodes have no 'id', so they count from 0")


class _Finder:
    """The declared node that an edge means, though it may spell the number 1 as "1"."""

    def __init__(self, draft: Draft) -> None:
        self._nodes = draft.nodes
        self._spellings: Spellings | None = None

    def __call__(self, given: Json) -> Label:
        label = as_label(cast(Data, given).get("id") if isinstance(given, dict) else given)
        if label in self._nodes:
            return label
        self._spellings = self._spellings or Spellings(self._nodes)
        found = self._spellings.find(label)
        return label if found is None else found


def _ends(keys: Data) -> tuple[str, str] | None:
    return next((pair for pair in _ENDS if pair[0] in keys and pair[1] in keys), None)


def _links(draft: Draft, entries: list[Json]) -> None:
    find = _Finder(draft)
    for position, entry in enumerate(entries, 1):
        u, v, data = _link(entry, keyed=not draft.may_repeat)
        if u is None or v is None:
            raise draft.source.error(
                None, f"edge {position} needs a 'source' and a 'target', but is {json_text(entry):.60}"
            )
        if draft.declares_nodes:
            draft.connect(find(u), find(v), data, None)
        else:
            draft.edges.append((as_label(u), as_label(v), data, None))
    if not draft.declares_nodes:
        ends = dict.fromkeys(end for edge in draft.edges for end in edge[:2])
        if twin := next((str(end) for end in ends if type(end) is int and str(end) in ends), None):
            raise draft.source.error(None, f'there are nodes {twin} and "{twin}"; spell each node one way')
        draft.nodes = {label: {} for label in in_order(ends)}
        draft.assumed_order = "in sorted order"


def _link(entry: Json, *, keyed: bool) -> tuple[Json, Json, Data]:
    if isinstance(entry, dict):
        data = _attributes(cast(Data, entry))
        if keyed:
            data.pop("key", None)
        tail, head = _ends(data) or _ends(_keys(data)) or _ENDS[0]
        return _take(data, tail), _take(data, head), data
    if isinstance(entry, list) and len(items := cast(list[Json], entry)) in (2, 3):
        extra: Json = items[2] if len(items) == 3 else {}
        return (
            items[0],
            items[1],
            _attributes(cast(Data, extra) if isinstance(extra, dict) else {"weight": extra}),
        )
    return None, None, {}


def _adjacency(draft: Draft, rows: list[Json]) -> None:
    source, find = draft.source, _Finder(draft)
    if len(rows) != len(draft.nodes):
        raise source.error(
            None,
            f"'adjacency' has {counted(len(rows), 'list')} for {counted(len(draft.nodes), 'node')}; "
            "give one each",
        )
    for u, row in zip(draft.nodes, rows, strict=True):
        for entry in _list(source, row, f"the adjacency of node {u!r}"):
            data = _attributes(cast(Data, entry)) if isinstance(entry, dict) else {"id": entry}
            if not draft.may_repeat:
                data.pop("key", None)
            draft.connect(u, find(_take(data, "id")), data, None)
    if not draft.directed:
        keep_one_direction(draft)


def render(out: Outgoing) -> str:
    out.reserve(nodes=("id",), edges=("source", "target", "key"))
    ids = out.json_labels()
    return _document(out, "edges", [{"source": ids[u], "target": ids[v], **data} for u, v, data in out.edges])


def render_adjacency(out: Outgoing) -> str:
    out.reserve(nodes=("id",), edges=("id", "key"))
    ids = out.json_labels()
    rows: list[list[Data]] = [[] for _ in ids]
    for key, (u, v, data) in enumerate(out.edges):
        keyed = {"key": key} if out.multigraph else {}
        rows[u].append({"id": ids[v], **keyed, **data})
        if not out.directed and u != v:
            rows[v].append({"id": ids[u], **keyed, **data})
    return _document(out, "adjacency", rows)


def _document(out: Outgoing, key: str, entries: list[Json]) -> str:
    nodes = [{"id": label, **data} for label, data in zip(out.json_labels(), out.node_data, strict=True)]
    head = json_text({"directed": out.directed, "multigraph": out.multigraph, "graph": {}})[:-1]
    blocks = [
        f' "{name}": [' + ",".join(f"\n  {json_text(item)}" for item in items) + "\n ]"
        for name, items in (("nodes", nodes), (key, entries))
    ]
    return ",\n".join([head, *blocks]) + "\n}\n"
