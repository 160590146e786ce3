"""Scotch source graphs: ``0``, ``vertices arcs``, ``base flags``, then ``[label] [load] degree`` and the
arcs ``[load] end`` of each vertex. The three flags announce labels, edge loads and vertex loads.
"""

from collections.abc import Iterator

from ...errors import counted
from ..settings import Settings
from ..text.source import Source
from .draft import Data, Draft, Edge
from .repeats import keep_one_direction


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    words = ((line, word) for line, text in enumerate(source.lines, 1) for word in text.split())
    line = 1

    def take(what: str) -> int:
        nonlocal line
        line, word = next(words, (line, None))
        if word is None:
            raise source.error(line, f"the file ends before {what}; is it cut short?")
        return source.whole(line, word, what)

    version, n, m, base, flags = map(
        take, ("the version", "the vertex count", "the arc count", "the base", "the flags")
    )
    if version != 0 or base > 1 or flags > 111 or str(flags).strip("01"):
        raise source.error(
            1, "expected a Scotch graph: the version 0, two counts, the base 0 or 1 and three flags"
        )
    source.require_size(2, n, m // 2)
    labelled, weighted, heavy = (digit == "1" for digit in f"{flags:03}")
    draft, arcs = Draft(source), list[Edge]()
    for position in range(base, base + n):
        u = take("a label") if labelled else position
        data: Data = {"weight": take("a vertex load")} if heavy else {}
        degree = take("a degree")
        draft.declare(u, data, line)
        for _ in range(degree):
            data = {"weight": take("an edge load")} if weighted else {}
            arcs.append((u, take("a neighbour"), data, line))
    if (extra := next(words, None)) or len(arcs) != m:
        fault = (
            f"{counted(n, 'vertex', 'vertices')}, but the file goes on"
            if extra
            else f"{counted(m, 'arc')}, but the lines hold {len(arcs)}"
        )
        raise source.error(extra[0] if extra else 2, f"the header says {fault}")
    for arc in arcs:
        draft.connect(*arc)
    keep_one_direction(draft)
    yield draft
