"""graph6, sparse6 and digraph6: a graph on each line, with nodes from 0. networkx codes the first two."""

import re
from collections.abc import Iterator
from typing import Any

import networkx as nx

from ...errors import InputError, counted
from ..settings import Settings
from ..text import limits
from ..text.source import Source
from .draft import Draft
from .outgoing import Outgoing

_LINE = re.compile(r"(?:>>\w+6<<)?([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_codec: Any = nx


def fits(source: Source) -> bool:
    first = _LINE.fullmatch(source.text.split(None, 1)[0])
    return bool(first and (first[1] == ":" or len(first[3]) == _length(first[1], _order(first[2]))))


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    for line, text in enumerate(map(str.strip, source.lines), 1):
        if text and not text.startswith(("#", "%")) and not re.fullmatch(r">>\w+6<<", text):
            yield _graph(source, line, text)


def _order(code: str) -> int:
    digits = code[{1: 0, 4: 1, 8: 2}[len(code)] :]
    return sum((ord(char) - 63) << 6 * place for place, char in enumerate(reversed(digits)))


def _length(kind: str, n: int) -> int:
    return ((n * n if kind == "&" else n * (n - 1) // 2) + 5) // 6


def _graph(source: Source, line: int, text: str) -> Draft:
    match = _LINE.fullmatch(text)
    if match is None:
        raise source.error(
            line, f"{text!r:.40} is not graph6 or sparse6, which use the characters ? to ~ only"
        )
    kind, code, body = match.groups()
    n = _order(code)
    source.require_size(line, n)
    if kind != ":" and len(body) != _length(kind, n):
        raise source.error(
            line,
            f"{n} nodes need {counted(_length(kind, n), 'character')} of edges, but there are {len(body)}",
        )
    most = 3 * len(body) if kind == ":" else sum(body.count(chr(63 + i)) * i.bit_count() for i in range(64))
    if most > limits.MAX_IMPLIED_EDGES * (3 if kind == ":" else 1):
        raise source.error(
            line, f"the graph is beyond the limit of {limits.MAX_IMPLIED_EDGES:,} packed edges"
        )
    draft = Draft(source, directed=kind == "&", may_repeat=False)
    draft.count_from(0, n)
    if kind == "&":
        bits = "".join(f"{ord(char) - 63:06b}" for char in body)[: n * n]
        pairs = [divmod(position, n) for position, bit in enumerate(bits) if bit == "1"]
    else:
        decode = _codec.from_sparse6_bytes if kind == ":" else _codec.from_graph6_bytes
        pairs = list(decode((kind + code + body).encode()).edges())
    draft.edges = [(u, v, {}, line) for u, v in pairs]
    return draft


def render(out: Outgoing) -> str:
    if _length("", len(out.labels)) > limits.MAX_IMPLIED_EDGES:
        raise InputError(
            f"graph6 spends a bit on every pair of the {len(out.labels):,} nodes; choose sparse6"
        )
    return _codec.to_graph6_bytes(_plain(out), header=False).decode()


def render_sparse(out: Outgoing) -> str:
    return _codec.to_sparse6_bytes(_plain(out), header=False).decode()


def _plain(out: Outgoing) -> Any:
    network = out.simple(node_weights=False, edge_weights=False, first=0)
    if any(w != 1 for w in network.edge_weights):
        out.lose("parallel edges")
    graph = _codec.empty_graph(network.n)
    graph.add_edges_from(network.edges)
    return graph
