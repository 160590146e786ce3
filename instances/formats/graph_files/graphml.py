"""GraphML, also as yEd and OSMnx write it.

networkx's reader is not used: it rounds decimals, expands entities, and gives no line numbers.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Integral, Real
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from ...errors import InputError, counted
from ..settings import Settings
from ..text import limits
from ..text.source import Source
from ..text.values import declared_labels, weight
from .draft import Data, Draft, Edge, attribute_name
from .outgoing import Outgoing, names, text_of

_NUMERIC = ("int", "integer", "long", "float", "double")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(slots=True)
class _Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list["_Element"] = field(default_factory=list["_Element"])
    pieces: list[str] = field(default_factory=list[str])

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    def all(self, tag: str) -> list["_Element"]:
        return [child for child in self.children if child.tag == tag]

    def below(self, tag: str) -> Iterator["_Element"]:
        for child in self.children:
            if child.tag == tag:
                yield child
            yield from child.below(tag)


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    root = tree_of(source)
    if root.tag != "graphml":
        raise source.error(root.line, f"this XML is <{root.tag}>, not <graphml>; save the graph as GraphML")
    keys = {key.attributes.get("id", ""): key for key in root.all("key")}
    for graph in root.all("graph"):
        yield _graph(source, graph, keys)


def tree_of(source: Source) -> _Element:
    parser = expat.ParserCreate()
    stack = [_Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = _Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        if len(stack) > limits.MAX_DEPTH:
            raise source.error(
                element.line, f"the XML is nested deeper than the limit of {limits.MAX_DEPTH} levels"
            )
        stack[-1].children.append(element)
        stack.append(element)

    def refuse(*_: object) -> None:
        raise source.error(
            parser.CurrentLineNumber + skipped,
            "the file declares XML entities or defaults, which can expand without limit; remove its DOCTYPE",
        )

    text = source.text.lstrip()
    skipped = source.text.count("\n", 0, len(source.text) - len(text))
    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = lambda piece: stack[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise source.error(
            error.lineno + skipped, f"not well-formed XML: {expat.ErrorString(error.code)}"
        ) from None
    except UnicodeError:
        raise source.error(None, "not well-formed XML: it holds half of a surrogate pair") from None
    return stack[0].children[0]


def _graph(source: Source, graph: _Element, keys: dict[str, _Element]) -> Draft:
    if hyperedge := next(graph.below("hyperedge"), None):
        raise source.error(hyperedge.line, "a hyperedge is no edge of a graph; replace it with edges")
    nodes, edges = list(graph.below("node")), list(graph.below("edge"))
    ends = {_required(source, edge, end) for edge in edges for end in ("source", "target")}
    groups = [node for node in nodes if node.all("graph") and _required(source, node, "id") not in ends]
    if groups:
        source.note(f"{counted(len(groups), 'group')} left out: only the nodes inside a group are nodes")
        nodes = [node for node in nodes if not node.all("graph") or node.attributes["id"] in ends]
    ids = [_required(source, node, "id") for node in nodes]
    label = declared_labels(ids)
    draft = Draft(source)
    defaults = {kind: _defaults(source, keys, kind) for kind in ("node", "edge")}
    for node, word in zip(nodes, ids, strict=True):
        draft.declare(label[word], defaults["node"] | _data(source, node, keys), node.line)
    usual = graph.attributes.get("edgedefault", "undirected").lower() == "directed"
    arcs = set(map(id, _arcs(graph, usual)))
    two_way: list[Edge] = []
    for edge in edges:
        u, v = (label.get(edge.attributes[end], edge.attributes[end]) for end in ("source", "target"))
        data = defaults["edge"] | _data(source, edge, keys)
        if id(edge) in arcs:
            draft.connect(u, v, data, edge.line)
        else:
            two_way.append((u, v, data, edge.line))
    draft.directed = bool(draft.edges) or (usual and not two_way)
    draft.add_two_way(two_way)
    return draft


def _arcs(element: _Element, directed: bool) -> Iterator[_Element]:
    """The directed edges. A nested graph has a default of its own, or else that of the graph around it."""
    if element.tag == "graph" and "edgedefault" in element.attributes:
        directed = element.attributes["edgedefault"].lower() == "directed"
    if element.tag == "edge" and element.attributes.get("directed", str(directed)).lower() in ("true", "1"):
        yield element
    for child in element.children:
        yield from _arcs(child, directed)


def _required(source: Source, element: _Element, name: str) -> str:
    if name not in element.attributes:
        raise source.error(element.line, f"this <{element.tag}> has no {name}")
    return element.attributes[name]


def _defaults(source: Source, keys: dict[str, _Element], kind: str) -> Data:
    return {
        _name(key): _typed(source, default, key)
        for key in keys.values()
        if key.attributes.get("for", "all") in (kind, "all")
        for default in key.all("default")
        if default.text.strip()
    }


def _name(key: _Element) -> str:
    return attribute_name(key.attributes.get("attr.name", key.attributes.get("id", "")))


def _typed(source: Source, element: _Element, key: _Element) -> object:
    kind, word = key.attributes.get("attr.type", "string").lower(), element.text.strip()
    if kind == "boolean" and word.lower() in ("true", "false", "1", "0"):
        return word.lower() in ("true", "1")
    return weight(source, element.line, word) if kind in _NUMERIC or _name(key) == "weight" else element.text


def _data(source: Source, element: _Element, keys: dict[str, _Element]) -> Data:
    found: Data = {}
    for data in element.all("data"):
        name = _required(source, data, "key")
        key = keys.get(name) or _Element("key", {"id": name}, data.line)
        if not data.children and data.text.strip():
            found[_name(key)] = _typed(source, data, key)
        # yEd keeps what it shows inside its drawing instructions.
        for shown in (*data.below("NodeLabel"), *data.below("EdgeLabel")):
            if shown.text.strip():
                found.setdefault("label", shown.text.strip())
        for box in data.below("Geometry"):
            x, y = (weight(source, box.line, box.attributes.get(axis, "0")) for axis in "xy")
            if not isinstance(y, str):
                found.setdefault("pos", (x, -y))
    return found


def render(out: Outgoing) -> str:
    for data in out.node_data:
        if isinstance(data.get("pos"), tuple | list) and len(data["pos"]) == 2:
            x, y = data.pop("pos")
            data.update({"x": x, "y": y} if not {"x", "y"} & data.keys() else {})
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">',
    ]
    key: dict[tuple[str, str], str] = {}
    for kind, rows in (("node", out.node_data), ("edge", out.edge_data)):
        for name in names(rows):
            key[kind, name] = f"d{len(key)}"
            type_name = _type_name([data[name] for data in rows if name in data])
            meaning = f'attr.name={quoteattr(name)} attr.type="{type_name}"'
            lines.append(f'  <key id="{key[kind, name]}" for="{kind}" {meaning}/>')

    def element(kind: str, identity: str, data: Data) -> str:
        cells = (f'<data key="{key[kind, name]}">{_content(given)}</data>' for name, given in data.items())
        return f"    <{kind} {identity}>{''.join(cells)}</{kind}>"

    ids = list(map(quoteattr, out.text_labels()))
    lines.append(f'  <graph edgedefault="{"directed" if out.directed else "undirected"}">')
    lines += [element("node", f"id={text}", data) for text, data in zip(ids, out.node_data, strict=True)]
    lines += [element("edge", f"source={ids[u]} target={ids[v]}", data) for u, v, data in out.edges]
    text = "\n".join([*lines, "  </graph>", "</graphml>"]) + "\n"
    if foreign := _NOT_XML.search(text):
        raise InputError(f"XML cannot hold the character {foreign[0]!r}; choose a format such as json")
    return text


def _content(given: object) -> str:
    return str(given).lower() if isinstance(given, bool) else escape(text_of(given), {"\r": "&#13;"})


def _type_name(values: list[object]) -> str:
    if any(isinstance(given, bool) for given in values):
        return "boolean" if all(isinstance(given, bool) for given in values) else "string"
    if all(isinstance(given, Integral) for given in values):
        return "long"
    decimal = all(isinstance(given, Real | Fraction) and "/" not in text_of(given) for given in values)
    return "double" if decimal else "string"
