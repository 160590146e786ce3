"""hMETIS: a header ``nets vertices [fmt]``, the pins of each net from 1, then any vertex weights.

fmt 1 puts a weight before each net, 10 adds the vertex weights, and 11 does both.
"""

from collections.abc import Iterator

from ...errors import counted
from ..settings import Settings
from ..text.source import Source
from ..text.values import weight
from .draft import Data, Draft


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    listed = ((line, text.partition("%")[0].split()) for line, text in enumerate(source.lines, 1))
    (start, header), *rows = [row for row in listed if row[1]] or [(1, list[str]())]
    if len(header) not in (2, 3) or "".join(header[2:]).lstrip("0") not in ("", "1", "10", "11"):
        raise source.error(start, "expected the hMETIS header 'nets vertices [fmt]', with fmt 1, 10 or 11")
    m, n, code = (source.whole(start, word, "a count") for word in [*header, "0"][:3])
    source.require_size(start, n, m)
    weighted, heavy = code % 10 == 1, code >= 10
    if len(rows) != m + n * heavy:
        promised = f"{counted(m, 'net')}" + f" and {counted(n, 'vertex weight')}" * heavy
        raise source.error(
            start,
            f"the header announces {promised}, but {counted(len(rows), 'line follows', 'lines follow')}",
        )
    draft = Draft(source, may_repeat=False)
    draft.count_from(1, n)
    for line, words in rows[:m]:
        pins = list(dict.fromkeys(source.node(line, word, n) for word in words[weighted:]))
        if not pins:
            raise source.error(line, "fmt announces a weight before the pins, and this net has no pin")
        if len(pins) > 2:
            raise source.error(
                line,
                f"this net has {counted(len(pins), 'pin')}, so the file is a hypergraph; "
                "an edge is a net of two",
            )
        data: Data = {"weight": weight(source, line, words[0])} if weighted else {}
        draft.edges.append((pins[0], pins[-1], data, line))
    for v, (line, words) in enumerate(rows[m:], 1):
        if len(words) != 1:
            raise source.error(
                line, f"expected the weight of vertex {v} alone, found {' '.join(words)!r:.60}"
            )
        draft.nodes[v]["weight"], draft.node_places[v] = weight(source, line, words[0]), line
    yield draft
