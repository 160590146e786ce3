"""Spatial weights as GeoDa, libpysal and spdep write them, under the header ``n`` or ``0 n layer key``.

GAL has ``node degree`` and then a line of neighbours for each node; GWT has ``node neighbour weight``.
"""

from collections.abc import Iterator

from ...errors import counted
from ..settings import Settings
from ..text.source import Source
from ..text.table import Row
from ..text.values import declared_labels, in_order, weight
from .draft import Draft
from .repeats import keep_one_direction


def parse_gal(source: Source, settings: Settings) -> Iterator[Draft]:
    n, listed = _split(source)
    rows, records = iter(listed), list[tuple[int, str, list[str]]]()
    for line, words in rows:
        if len(words) != 2:
            raise source.error(
                line, f"expected a node and its number of neighbours, found {' '.join(words)!r:.60}"
            )
        degree = source.whole(line, words[1], "the number of neighbours")
        others = next(rows, (line, list[str]()))[1] if degree else []
        if len(others) != degree:
            raise source.error(
                line, f"node {words[0]} announces {counted(degree, 'neighbour')}, and {len(others)} follow"
            )
        records.append((line, words[0], others))
    if len(records) != n:
        raise source.error(1, f"the header says {counted(n, 'node')}, but {len(records)} follow")
    draft, label = Draft(source), declared_labels([word for _, word, _ in records])
    for line, word, _ in records:
        draft.declare(label[word], {}, line)
    for line, word, others in records:
        for other in others:
            draft.connect(label[word], label.get(other, other), {}, line)
    yield _undirected_if_mutual(draft)


def parse_gwt(source: Source, settings: Settings) -> Iterator[Draft]:
    n, rows = _split(source)
    for line, words in rows:
        if len(words) != 3:
            raise source.error(line, f"expected two nodes and a weight, found {' '.join(words)!r:.60}")
    label = declared_labels({word for _, words in rows for word in words[:2]})
    if len(label) > n:
        raise source.error(1, f"the header says {counted(n, 'node')}, but the rows name {len(label)}")
    draft = Draft(source, declares_nodes=False, assumed_order="in sorted order")
    draft.nodes = {node: {} for node in in_order(label.values())}
    if len(label) < n and not settings.nodes:
        first = 0 if 0 in draft.nodes else 1
        if not all(type(node) is int and first <= node < first + n for node in draft.nodes):
            raise source.error(
                1,
                f"{n - len(label)} of the {counted(n, 'node')} have no row, and so no name; "
                "list all in --nodes",
            )
        draft.count_from(first, n)
        draft.notes.append(
            f"{counted(n - len(label), 'node has', 'nodes have')} no row; "
            f"the nodes were taken to count from {first}"
        )
    draft.edges = [
        (label[u], label[v], {"weight": weight(source, line, w)}, line) for line, (u, v, w) in rows
    ]
    yield _undirected_if_mutual(draft)


def _split(source: Source) -> tuple[int, list[Row]]:
    (line, header), *rows = (
        (line, text.split()) for line, text in enumerate(source.lines, 1) if text.strip()
    )
    if len(header) > 1 and header[0] != "0" and not (header[0] == "1" and header[-1][0].isalpha()):
        raise source.error(line, "expected the number of nodes, alone or as in '0 49 layer KEY'")
    n = source.whole(line, header[len(header) > 1], "the number of nodes")
    source.require_size(line, n)
    return n, rows


def _undirected_if_mutual(draft: Draft) -> Draft:
    """Nearest neighbours and standardised weights need not be mutual."""
    arcs = {(u, v): data for u, v, data, _ in draft.edges}
    if lone := next(((u, v) for (u, v), data in arcs.items() if arcs.get((v, u)) != data), None):
        draft.directed = True
        draft.notes.append(
            f"{lone[1]!r} does not list {lone[0]!r} as it is listed there, so the graph is directed; "
            "--symmetrize makes one edge of each pair"
        )
    else:
        keep_one_direction(draft)
    return draft
