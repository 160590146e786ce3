"""GML: nested ``key value`` lists.

networkx's reader is not used: it rounds decimals, and refuses accents and the repeated edges of real files.
"""

import html
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, cast

from ...graphs.labels import Label
from ..settings import Settings
from ..text import limits
from ..text.source import Source
from ..text.values import NUMERAL, declared_labels, weight
from .draft import Data, Draft, attribute_name
from .outgoing import Outgoing, names, text_of

_TOKEN = re.compile(r'\n|#[^\n]*|"[^"]*"?|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.-]*")
_ENTITY = re.compile(r"&#?\w{1,10};")


@dataclass
class _List:
    line: int
    items: list[tuple[str, Any]] = field(default_factory=list[tuple[str, Any]])

    def lists(self, key: str) -> list["_List"]:
        return [item for name, item in self.items if name.lower() == key and isinstance(item, _List)]

    def data(self) -> Data:
        """The keys and values. A key that comes several times has the tuple of its values."""
        found: dict[str, list[Any]] = {}
        for name, item in self.items:
            key = (
                name.lower() if name.lower() in ("id", "label", "source", "target") else attribute_name(name)
            )
            found.setdefault(key, []).append(item.data() if isinstance(item, _List) else item)
        return {name: values[0] if len(values) == 1 else tuple(values) for name, values in found.items()}


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    for graph in _tree(source).lists("graph"):
        flags = {name.lower(): item for name, item in graph.items if not isinstance(item, _List)}
        directed, multigraph = (
            str(flags.get(key)).lower() in ("1", "true") for key in ("directed", "multigraph")
        )
        draft = Draft(source, directed=directed, may_repeat=not multigraph)
        label = _declare_nodes(draft, graph.lists("node"))
        for edge in graph.lists("edge"):
            data = edge.data()
            if multigraph:
                data.pop("key", None)
            ends = [_name(source, edge, data, key) for key in ("source", "target")]
            if unknown := [end for end in ends if end not in label]:
                raise source.error(
                    edge.line, f"no node has the id {unknown[0]}; declare it, or mend the edge"
                )
            draft.edges.append((label[ends[0]], label[ends[1]], data, edge.line))
        yield draft


def _tree(source: Source) -> _List:
    stack, line = [_List(1)], 1
    key: str | None = None
    for match in _TOKEN.finditer(source.text):
        token = match[0]
        if token[0] in "\n#":
            line += token == "\n"
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None:
            if not _KEY.fullmatch(token):
                raise source.error(line, f"expected a GML key such as 'node' or 'id', found {token!r:.40}")
            key = token
        elif token == "]" or (token[0] == '"' and token.count('"') < 2):
            raise source.error(line, f"{key!r} has no value, or its quotation mark is never closed")
        else:
            item = _List(line) if token == "[" else _scalar(source, line, token)
            stack[-1].items.append((key, item))
            key, line = None, line + token.count("\n")
            if isinstance(item, _List):
                stack.append(item)
                if len(stack) > limits.MAX_DEPTH:
                    raise source.error(
                        line, f"the GML is nested deeper than the limit of {limits.MAX_DEPTH} levels"
                    )
    if len(stack) > 1 or key is not None:
        raise source.error(
            stack[-1].line, "the file ends before this list is closed with ]; is it cut short?"
        )
    return stack[0]


def _scalar(source: Source, line: int, token: str) -> object:
    if token[0] == '"':
        return _ENTITY.sub(lambda entity: _character(entity[0]), token[1:-1])
    return weight(source, line, token)


def _character(entity: str) -> str:
    """Like `html.unescape`, which however drops or replaces control characters."""
    code = re.fullmatch(r"&#([0-9]+);", entity)
    return chr(int(code[1])) if code and int(code[1]) < 0xD800 else html.unescape(entity)


def _name(source: Source, entry: _List, data: Data, key: str) -> str:
    given = data.pop(key, None)
    if not isinstance(given, int | str | Fraction):
        raise source.error(entry.line, f"this entry needs exactly one {key!r}")
    return text_of(given)


def _declare_nodes(draft: Draft, entries: list[_List]) -> dict[str, Label]:
    """The label for each id: the file's `label` if that tells all nodes apart, and otherwise the id."""
    rows = [entry.data() for entry in entries]
    ids = [_name(draft.source, entry, data, "id") for entry, data in zip(entries, rows, strict=True)]
    texts = [text_of(data["label"]) for data in rows if data.get("label", "") != ""]
    labelled = len(set(texts)) == len(rows)
    if texts and not labelled:
        draft.notes.append("the labels do not tell all nodes apart, so the nodes go by their ids")
    words = texts if labelled else ids
    as_label = declared_labels(words)
    label: dict[str, Label] = {}
    for entry, data, key, word in zip(entries, rows, ids, words, strict=True):
        if key in label:
            raise draft.source.error(entry.line, f"two nodes have the id {key}; change one")
        if labelled:
            del data["label"]
        graphics = cast(Data, data.pop("graphics")) if isinstance(data.get("graphics"), dict) else {}
        if "x" in graphics and "y" in graphics:
            data.setdefault("pos", (graphics["x"], graphics["y"]))
        label[key] = as_label[word]
        draft.declare(label[key], data, entry.line)
    return label


def render(out: Outgoing) -> str:
    out.reserve(nodes=("id", "label", "graphics"), edges=("source", "target", "key"))
    nodes, edges = (
        [name for name in names(rows) if re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)]
        for rows in (out.node_data, out.edge_data)
    )
    out.keep(nodes=nodes, edges=edges)
    lines = ["graph [", *["  directed 1"] * out.directed, *["  multigraph 1"] * out.multigraph]
    for v, (text, data) in enumerate(zip(out.text_labels(), out.node_data, strict=True)):
        lines.append(f"  node {_text({'id': v, 'label': text, **{k: data[k] for k in nodes if k in data}})}")
    for u, v, data in out.edges:
        lines.append(
            f"  edge {_text({'source': u, 'target': v, **{k: data[k] for k in edges if k in data}})}"
        )
    return "\n".join([*lines, "]"]) + "\n"


def _text(given: object) -> str:
    if isinstance(given, Mapping) and all(_KEY.fullmatch(str(key)) for key in cast(Data, given)):
        pairs = (
            f"{key} {_text(item)}"
            for key, items in cast(Data, given).items()
            for item in (cast(Sequence[object], items) if isinstance(items, list | tuple) else [items])
        )
        return f"[ {' '.join(pairs)} ]"
    text = text_of(cast(object, given))
    if not isinstance(given, str) and NUMERAL.fullmatch(text) and "/" not in text:
        return re.sub(r"^([+-]?\d+)e", r"\1.0e", text)
    return '"' + re.sub(r'[^ -~]|[&"]', lambda char: f"&#{ord(char[0])};", text) + '"'
