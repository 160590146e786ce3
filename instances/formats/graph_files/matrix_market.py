"""Matrix Market: a banner, the size, then ``row column [value]`` for each entry or every value by columns."""

from collections.abc import Iterator

from ...errors import InputError, counted
from ..settings import Settings
from ..text.source import Source
from ..text.table import Row
from ..text.values import weight
from .distances import Cell, connect_matrix
from .draft import Data, Draft
from .outgoing import Outgoing, numeral

_VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    start, banner = next(
        (line, text.lower().split()) for line, text in enumerate(source.lines, 1) if text.strip()
    )
    if (
        len(banner) != 5
        or banner[0].lstrip("%") != "matrixmarket"
        or banner[2] not in ("coordinate", "array")
        or banner[3] not in _VALUES
        or banner[4] not in _SYMMETRIES
    ):
        raise source.error(
            start, "expected a banner such as '%%MatrixMarket matrix coordinate real symmetric'"
        )
    layout, values, symmetry = banner[2], _VALUES[banner[3]], banner[4]
    rows = [(line, text.split()) for line, text in enumerate(source.lines, 1) if text.lstrip()[:1] not in "%"]
    if not rows or len(rows[0][1]) != (3 if layout == "coordinate" else 2):
        size = "ROWS COLUMNS ENTRIES" if layout == "coordinate" else "ROWS COLUMNS"
        raise source.error(rows[0][0] if rows else start, f"expected the size of the matrix, '{size}'")
    line, words = rows.pop(0)
    n, columns, *stated = (source.whole(line, word, "the size") for word in words)
    if n != columns:
        raise source.error(line, f"the matrix is {n} by {columns}, and only a square one is a graph")
    triangle = n * (n - 1) // 2 + n * (symmetry != "skew-symmetric")
    count = stated[0] if stated else n * n if symmetry == "general" else triangle
    source.require_size(line, n, count)
    if len(rows) != count:
        raise source.error(
            line,
            f"{counted(count, 'entry is', 'entries are')} declared and {len(rows)} follow; "
            "is the file cut short?",
        )
    draft = Draft(source, directed=symmetry in ("general", "skew-symmetric"))
    draft.count_from(1, n)
    if stated:
        _coordinates(draft, rows, values, symmetry, settings)
    else:
        _array(draft, rows, values, symmetry, settings)
    yield draft


def _value(source: Source, line: int, words: list[str]) -> Cell:
    real, *imaginary = (weight(source, line, word) for word in words)
    return f"{words[0]}+{words[1]}i" if any(imaginary) else real


def _negated(given: Cell) -> Cell:
    return given if given is None or isinstance(given, str) else -given


def _coordinates(draft: Draft, rows: list[Row], values: int, symmetry: str, settings: Settings) -> None:
    source, n = draft.source, len(draft.nodes)
    for line, words in rows:
        if len(words) != 2 + values:
            raise source.error(
                line, f"the banner announces {2 + values} numbers in a row, but here are {len(words)}"
            )
        u, v = source.node(line, words[0], n), source.node(line, words[1], n)
        data: Data = {"weight": _value(source, line, words[2:])} if values else {}
        if settings.zeros_as_absent and data.get("weight") == 0:
            continue
        draft.edges.append((u, v, data, line))
        if u != v and (symmetry == "skew-symmetric" or (settings.directed and symmetry != "general")):
            mirrored = {k: _negated(w) if symmetry == "skew-symmetric" else w for k, w in data.items()}
            draft.edges.append((v, u, mirrored, line))
    draft.directed |= settings.directed


def _array(draft: Draft, rows: list[Row], values: int, symmetry: str, settings: Settings) -> None:
    source, n = draft.source, len(draft.nodes)
    skew = symmetry == "skew-symmetric"
    places = ((i, j) for j in range(n) for i in range(0 if symmetry == "general" else j + skew, n))
    cells: list[list[Cell]] = [[0] * n for _ in range(n)]
    for (i, j), (line, words) in zip(places, rows, strict=True):
        if len(words) != max(values, 1):
            raise source.error(line, f"expected one value on each line, found {' '.join(words)!r:.60}")
        given = _value(source, line, words)
        if symmetry != "general":
            cells[j][i] = _negated(given) if skew else given
        cells[i][j] = given
    connect_matrix(draft, cells, [None] * n, settings, doubt=True)


def render(out: Outgoing) -> str:
    nodes, edges = out.numbered(node_weights=False, edge_weights=True)
    weighted = any(w is not None for _, _, w in edges)
    words = [numeral(1 if w is None else w) for _, _, w in edges]
    if fraction := next((word for word in words if "/" in word), None):
        raise InputError(
            f"Matrix Market holds decimals only, and {fraction} has no end; choose a format such as json"
        )
    field = (
        "pattern" if not weighted else "integer" if all(w.lstrip("-").isdigit() for w in words) else "real"
    )
    lines = [
        f"%%MatrixMarket matrix coordinate {field} {'general' if out.directed else 'symmetric'}",
        f"{len(nodes)} {len(nodes)} {len(edges)}",
    ]
    for (u, v, _), word in zip(edges, words, strict=True):
        lines.append((f"{u} {v}" if out.directed else f"{max(u, v)} {min(u, v)}") + f" {word}" * weighted)
    return "\n".join(lines) + "\n"
