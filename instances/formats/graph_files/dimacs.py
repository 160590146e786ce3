"""DIMACS and PACE: ``p KIND n m``, then arcs ``a u v w``, edges ``e u v`` or bare pairs ``u v``, from 1."""

from collections.abc import Iterator

from ...errors import counted
from ..settings import Settings
from ..text.source import Source
from ..text.values import value, weight
from .draft import Data, Draft, Edge
from .outgoing import Outgoing, numeral


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    rows = ((line, text.split()) for line, text in enumerate(source.lines, 1))
    rows = ((line, words) for line, words in rows if words and words[0][0] not in "cC%#")
    start, header = next(rows, (None, list[str]()))
    if len(header) != 4 or header[0].lower() != "p":
        raise source.error(
            start,
            "expected the DIMACS header 'p KIND N M'; start a comment with c, or name another --format",
        )
    n, m = source.whole(start, header[2], "the node count"), source.whole(start, header[3], "the edge count")
    source.require_size(start, n, m)
    draft = Draft(source, directed=header[1].lower() == "sp")
    draft.count_from(1, n)
    edges: list[Edge] = []
    for line, words in rows:
        tag, fields = ("e", words) if words[0].isdigit() else (words[0].lower(), words[1:])
        if tag in ("a", "e") and len(fields) in (2, 3):
            data: Data = {"weight": weight(source, line, fields[2])} if len(fields) == 3 else {}
            if tag == "a" and not data and header[1].lower() == "sp":
                raise source.error(line, "this arc has no length; expected 'a FROM TO LENGTH'")
            edge = (source.node(line, fields[0], n), source.node(line, fields[1], n), data, line)
            (draft.edges if tag == "a" else edges).append(edge)
        elif tag in ("n", "v") and len(fields) in (2, 3):
            _describe_node(draft, line, fields)
        else:
            raise source.error(
                line,
                f"expected 'a FROM TO LENGTH', 'e U V' or 'n NODE WEIGHT', found {' '.join(words)!r:.60}",
            )
    _require_count(source, start, m, [*draft.edges, *edges])
    draft.directed = bool(draft.edges) or (draft.directed and not edges)
    draft.add_two_way(edges)
    yield draft


def _describe_node(draft: Draft, line: int, fields: list[str]) -> None:
    node = draft.source.node(line, fields[0], len(draft.nodes))
    if len(fields) == 3:
        draft.nodes[node]["pos"] = (value(fields[1]), value(fields[2]))
    elif fields[1] in ("s", "t"):
        draft.nodes[node]["terminal"] = fields[1]
    elif "weight" in draft.nodes[node]:
        raise draft.source.error(line, f"node {node} is given a second weight; remove one")
    else:
        draft.nodes[node]["weight"] = weight(draft.source, line, fields[1])
        draft.node_places[node] = line


def _require_count(source: Source, line: int | None, m: int, edges: list[Edge]) -> None:
    """A file that lists both directions may count lines or edges."""
    if m == len(edges) or m == len({frozenset(edge[:2]) for edge in edges}):
        return
    cause = (
        "it counts every edge twice" if m == 2 * len(edges) else "the file is cut short or the count is wrong"
    )
    raise source.error(
        line,
        f"the header says {counted(m, 'edge')} and {len(edges)} follow: {cause}; if all are there, "
        f"write {len(edges)}",
    )


def render(out: Outgoing) -> str:
    """Arcs as ``p sp``. An undirected graph is written as `render_col` does, since arcs would direct it."""
    if not out.directed:
        return render_col(out)
    nodes, arcs = out.numbered(node_weights=True, edge_weights=True)
    own_lines = [] if out.strict else _node_lines(nodes)  # Other programs do not expect them beside arcs.
    lines = [f"p sp {len(nodes)} {len(arcs)}", *own_lines]
    lines += [f"a {u} {v} {numeral(1 if w is None else w)}" for u, v, w in arcs]
    return "\n".join(lines) + "\n"


def render_col(out: Outgoing) -> str:
    nodes, edges = out.undirected().numbered(node_weights=True, edge_weights=True)
    lines = [f"p edge {len(nodes)} {len(edges)}", *_node_lines(nodes)]
    lines += [f"e {u} {v}" + ("" if w is None else f" {numeral(w)}") for u, v, w in edges]
    return "\n".join(lines) + "\n"


def _node_lines(weights: list[object]) -> list[str]:
    return [f"n {v} {numeral(w)}" for v, w in enumerate(weights, 1) if w is not None]
