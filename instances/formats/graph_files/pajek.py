"""Pajek: ``*Vertices n``, then sections of arcs or edges as pairs, as lists or as a matrix, counting from 1.

networkx's reader is not used: it rounds decimals, and passes over lists and unlisted vertices in silence.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ...errors import InputError
from ..settings import Settings
from ..text.source import Source
from ..text.table import Row, is_numeric
from ..text.values import declared_labels, number, weight
from .draft import Data, Draft, Edge
from .outgoing import Outgoing, numeral

_WORD = re.compile(r'"[^"]*"|\S+')
_EDGE_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    name: str
    line: int
    words: list[str]
    rows: list[Row] = field(default_factory=list[Row])


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    networks: list[list[_Section]] = []
    skipping = False
    for section in _sections(source):
        if section.name == "network" or section.name in _OTHER_DATA:
            skipping = section.name != "network"
            if skipping:
                source.note(f"the section *{section.name} is not part of the graph and was left out")
        elif section.name == "vertices" and not skipping:
            networks.append([section])
        elif section.name in _EDGE_SECTIONS and networks and not skipping:
            networks[-1].append(section)
        elif not skipping or section.name != "vertices":
            raise source.error(
                section.line, f"expected *Vertices and then *Edges or *Arcs, found *{section.name:.40}"
            )
    for vertices, *sections in networks:
        yield _graph(source, vertices, sections)


def _sections(source: Source) -> list[_Section]:
    sections: list[_Section] = []
    for line, text in enumerate(map(str.strip, source.lines), 1):
        if not text or text.startswith(("%", "#", "/*")):
            continue
        words = _WORD.findall(text)
        if text[0] == "*":
            sections.append(_Section(words[0][1:].lower(), line, words[1:]))
        elif sections and sections[-1].name != "network":
            sections[-1].rows.append((line, words))
        elif words[0].isdigit():
            raise source.error(
                line, "expected '*Vertices n' before this; for a list of edges give --format edgelist"
            )
    return sections


def _graph(source: Source, vertices: _Section, sections: list[_Section]) -> Draft:
    n = source.whole(vertices.line, "".join(vertices.words[:1]), "the count after *Vertices")
    source.require_size(vertices.line, n)
    draft = Draft(source)
    _declare_nodes(draft, vertices, n)
    label = [None, *draft.nodes]
    two_way: list[Edge] = []
    for section in sections:
        one_way = not section.name.startswith("edges")
        found = (
            _matrix(source, section, vertices, n) if section.name == "matrix" else _listed(source, section, n)
        )
        edges = [(label[u], label[v], data, line) for u, v, data, line in found]
        (
            draft.edges if one_way and not (section.name == "matrix" and len(vertices.words) > 1) else two_way
        ).extend(edges)
    draft.directed = bool(draft.edges) or (not two_way and [s.name for s in sections] == ["arcs"])
    draft.add_two_way(two_way)
    return draft


def _declare_nodes(draft: Draft, vertices: _Section, n: int) -> None:
    """Nodes go by their names if these tell all of them apart, and otherwise by their numbers."""
    source = draft.source
    rows: dict[int, Data] = {}
    for line, (first, *words) in vertices.rows:
        v = source.node(line, first, n)
        if v in rows:
            raise source.error(line, f"vertex {v} is listed twice; is a line *Edges or *Arcs missing above?")
        rows[v] = _parameters(source, line, words[1:])
        if words:
            rows[v]["label"] = words[0].strip('"')
        point = [number(word) for word in words[1:3]]
        if len(point) == 2 and None not in point:
            rows[v]["pos"] = tuple(point)
    texts = [rows.get(v, {}).get("label") or str(v) for v in range(1, n + 1)]
    named = len(set(texts)) == n
    if not named:
        draft.notes.append("the names do not tell all vertices apart, so they go by their numbers")
    as_label = declared_labels(texts)
    for v, text in enumerate(texts, 1):
        data = rows.get(v, {})
        if named:
            data.pop("label", None)
        draft.declare(as_label[text] if named else v, data, None)


def _parameters(source: Source, line: int, words: list[str]) -> Data:
    """Of the drawing parameters after a vertex, only the ``weight`` that networkx writes there counts."""
    if "weight" in words[:-1]:
        return {"weight": weight(source, line, words[words.index("weight") + 1].strip('"'))}
    return {}


def _listed(source: Source, section: _Section, n: int) -> Iterator[tuple[int, int, Data, int]]:
    for line, (first, *words) in section.rows:
        u = source.node(line, first, n)
        if section.name.endswith("list"):
            yield from ((u, source.node(line, word, n), {}, line) for word in words)
        elif not words:
            raise source.error(line, "an edge needs two vertices")
        else:
            weighted = len(words) > 1 and (
                is_numeric(words[1]) or not words[1][0].isalpha() or len(words) == 2
            )
            yield (
                u,
                source.node(line, words[0], n),
                {"weight": weight(source, line, words[1])} if weighted else {},
                line,
            )


def _matrix(
    source: Source, section: _Section, vertices: _Section, n: int
) -> Iterator[tuple[int, int, Data, int]]:
    """Zeros are no arcs. In a two-mode network the rows are the first mode and the columns the second."""
    first = (
        source.whole(vertices.line, vertices.words[1], "the size of the first mode")
        if vertices.words[1:]
        else 0
    )
    height, width = (first, n - first) if first else (n, n)
    cells = [(line, word) for line, words in section.rows for word in words]
    if len(cells) != height * width:
        raise source.error(
            section.line, f"the matrix needs {height} by {width} numbers, but {len(cells)} follow"
        )
    for position, (line, word) in enumerate(cells):
        if (given := weight(source, line, word)) != 0:
            yield position // width + 1, first + position % width + 1, {"weight": given}, line


def render(out: Outgoing) -> str:
    out.keep(nodes=("pos", "weight"), edges=("weight",))
    lines = [f"*Vertices {len(out.labels)}"]
    for v, (text, data) in enumerate(zip(out.text_labels(single_line=True), out.node_data, strict=True), 1):
        if '"' in text:
            raise InputError(f"pajek cannot hold the label {text!r:.60}; choose a format such as json")
        words = [
            f'{v} "{text}"',
            *map(numeral, data["pos"][:2] if isinstance(data.get("pos"), tuple | list) else ()),
        ]
        if "weight" in data:
            words += ["0 0"] * (len(words) == 1) + ["ellipse weight", numeral(data["weight"])]
        lines.append(" ".join(words))
    lines.append("*Arcs" if out.directed else "*Edges")
    for u, v, data in out.edges:
        lines.append(f"{u + 1} {v + 1}" + (f" {numeral(data['weight'])}" if "weight" in data else ""))
    return "\n".join(lines) + "\n"
