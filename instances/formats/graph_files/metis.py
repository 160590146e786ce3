"""METIS and Chaco: a header ``n m [fmt [ncon]]``, then a line of neighbours for each vertex from 1 to n.

The digits of fmt announce, from the right: edge weights, vertex weights, and a first number on each line,
which is a vertex size to METIS and the vertex's own number to Chaco.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise, repeat
from typing import Any, TypeAlias

from ...errors import InputError, counted
from ...numbers import MAX_DIGITS, Number
from ..settings import Settings
from ..text.source import Source
from ..text.table import is_numeric
from ..text.values import NOT_FINITE, number, weight
from .draft import Data, Draft
from .outgoing import Outgoing

_Row: TypeAlias = tuple[int, str]
_Entry: TypeAlias = tuple[int, Number | str]


@dataclass(frozen=True)
class _Header:
    line: int
    n: int
    m: int
    leading: bool
    vertex_weights: int
    edge_weights: bool


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    header, rows = _split(source)
    numbered = header.leading and not settings.format and _looks_numbered(header, rows)
    if header.leading and not settings.format:
        source.note(
            "fmt 1xx starts each line with a vertex size in METIS and with the vertex number in Chaco; "
            + ("these count up, so they were read as numbers" if numbered else "these were read as sizes")
            + " (--format metis or --format chaco decides)"
        )
    yield _graph(source, header, rows, numbered)


def parse_chaco(source: Source, settings: Settings) -> Iterator[Draft]:
    header, rows = _split(source)
    yield _graph(source, header, rows, header.leading)


def fits(source: Source) -> bool:
    """Whether a file without a telling name is METIS, sound or not, rather than an edge list or a matrix."""
    try:
        header, rows = _split(source)
    except InputError:
        return False
    filled = [text for _, text in rows if text]
    sample = [text.partition("%")[0].split() for text in filled[:1000]]
    if not filled:
        return header.m == 0 and len(rows) >= header.n > 0
    if header.n == 0 or not all(is_numeric(word) for words in sample for word in words):
        return False
    widths = {len(words) for words in sample}
    if len(filled) > header.n and not header.leading:
        return len(widths) > 2 and min(widths) == 1
    if 1 in widths or (max(widths) > 3 and widths != {len(source.lines[header.line - 1].split())}):
        return True
    if len(filled) == header.n > 2:
        neighbours = sum(len(text.split()) for text in filled)
        if len(widths) > 1 or (not header.edge_weights and neighbours in (header.m, 2 * header.m)):
            return True
    return len(filled) > 1 and _is_symmetric(source, header, rows)


def is_sound(source: Source) -> bool:
    """Whether a file is METIS beyond doubt, whatever its name says."""
    try:
        return len(next(parse(Source(source.name, source.text), Settings())).edges) > 2
    except InputError:
        return False


def _is_symmetric(source: Source, header: _Header, rows: list[_Row]) -> bool:
    try:
        _vertices(Source(source.name, ""), header, rows, header.leading and _looks_numbered(header, rows))
    except InputError:
        return False
    return True


def _split(source: Source) -> tuple[_Header, list[_Row]]:
    stripped = enumerate(map(str.strip, source.lines), 1)
    rows = [(line, text) for line, text in stripped if not text.startswith(("%", "#"))]
    start = next((position for position, (_, text) in enumerate(rows) if text), None)
    if start is None:
        raise source.error(None, "there are only comments; a METIS graph starts with the header 'n m'")
    line, text = rows[start]
    words = text.partition("%")[0].split()
    if not 2 <= len(words) <= 4 or not words[0].isdigit():
        raise source.error(
            line,
            f"expected the METIS header 'n m [fmt [ncon]]', found {text!r:.60}; "
            "start a comment with %, or name another --format",
        )
    n, m = source.whole(line, words[0], "the vertex count"), source.whole(line, words[1], "the edge count")
    code = (words[2] if len(words) > 2 else "").lstrip("0").zfill(3)
    if len(code) > 3 or code.strip("01"):
        raise source.error(
            line,
            f"fmt {words[2]!r:.20} is not three digits 0 or 1; for a list of edges give --format edgelist",
        )
    ncon = source.whole(line, words[3], "ncon") if len(words) > 3 else 0
    if ncon > 1 and code[1] == "0":
        raise source.error(line, f"ncon is {ncon}, but fmt {code} has no vertex weights; use fmt 010 or 011")
    header = _Header(line, n, m, code[0] == "1", max(ncon, 1) if code[1] == "1" else 0, code[2] == "1")
    return header, rows[start + 1 :]


def _looks_numbered(header: _Header, rows: list[_Row]) -> bool:
    firsts = [number(text.split(None, 1)[0]) for _, text in rows if text]
    if firsts[:1] != [1] or firsts[-1] != header.n or header.n == 1:
        return False
    return all(a is not None and b in (a, a + 1) for a, b in pairwise(firsts))


def _graph(source: Source, header: _Header, rows: list[_Row], numbered: bool) -> Draft:
    source.require_size(header.line, header.n, header.m)
    draft = _vertices(source, header, rows, numbered)
    loops = sum(u == v for u, v, _, _ in draft.edges)
    found = len(draft.edges) - loops
    if not found <= header.m <= found + loops:
        cause = "it counts every edge twice" if header.m == 2 * found else "the two must agree"
        raise source.error(
            header.line,
            f"the header says {counted(header.m, 'edge')} and the lines hold {found}: {cause}; "
            f"if the lines are right, write '{header.n} {found}'",
        )
    if header.vertex_weights > 1:
        choice = (
            f"each vertex has {header.vertex_weights} weights (ncon), and a problem takes one: choose with "
            f"--node-weight weight1 up to weight{header.vertex_weights}, "
            "or balance several with --balance weight1,weight2"
        )
        draft.unusable["node"]["weight"] = f"{source.place(header.line)}: {choice}, or give --unweighted"
        draft.notes.append(f"each vertex has the weights weight1 to weight{header.vertex_weights} (ncon)")
    return draft


def _vertices(source: Source, header: _Header, rows: list[_Row], numbered: bool) -> Draft:
    """Read the lines, and hold each one against what the earlier lines said about its vertex."""
    rows = _join_numbered(source, header, rows) if numbered else _one_each(source, header, rows)
    draft = Draft(source, may_repeat=False)
    expected: defaultdict[int, list[_Entry]] = defaultdict(list)
    sized, weighted, add = header.leading and not numbered, header.edge_weights, draft.edges.append
    skip = sized + header.vertex_weights
    mismatch: InputError | None = None
    for u, (line, text) in enumerate(rows, 1):
        numbers = _numbers(source, header, line, text, skip)
        draft.nodes[u] = _attributes(numbers[:skip], sized) if skip else {}
        if skip:
            draft.node_places[u] = line
        earlier: list[_Entry] = []
        weights = numbers[skip + 1 :: 2] if weighted else repeat(1)
        for v, w in zip(numbers[skip :: 1 + weighted], weights, strict=False):
            if v < u:
                earlier.append((v, w))
                continue
            add((u, v, {"weight": w} if weighted else {}, line))
            if v > u:
                expected[v].append((u, w))
        told = expected.pop(u, [])
        if earlier != told and not mismatch and not _same(earlier, told):
            mismatch = _one_sided(source, rows, u, Counter(earlier), Counter(told), header)
    if mismatch:  # Raised last, because a vertex 0 further down is the better explanation.
        raise mismatch
    return draft


def _attributes(given: list[Any], sized: bool) -> Data:
    data: Data = {"size": given.pop(0)} if sized else {}
    if len(given) == 1:
        data["weight"] = given[0]
    elif given:
        data |= {"weight": tuple(given), **{f"weight{i}": w for i, w in enumerate(given, 1)}}
    return data


def _same(first: list[_Entry], second: list[_Entry]) -> bool:
    as_set = set(first)
    if len(as_set) == len(first) == len(second):
        return as_set == set(second)
    return Counter(first) == Counter(second)


def _one_each(source: Source, header: _Header, rows: list[_Row]) -> list[_Row]:
    """Exactly n rows. A blank line is a vertex without neighbours, unless there are n lines without it."""
    end = len(rows)
    while end > header.n and not rows[end - 1][1]:
        end -= 1
    if end == header.n:
        return rows[:end]
    filled = [row for row in rows if row[1]]
    if len(filled) == header.n:
        source.note("blank lines were skipped, since every vertex has a line without them")
        return filled
    if end > header.n:
        line = next(line for line, text in rows[header.n :] if text)
        hint = "; --format chaco reads numbered lines" if header.leading else ""
        raise source.error(
            line,
            f"the header says {counted(header.n, 'vertex', 'vertices')}, "
            "but the lines go on (a blank line is a vertex too); "
            f"mend the header, or for a list of edges give --format edgelist{hint}",
        )
    if end == header.n - 1 and _last_may_be_isolated(header, rows):
        source.note(f"vertex {header.n} has no line, and was read as a vertex without neighbours")
        return [*rows, (len(source.lines) + 1, "")]
    raise source.error(
        header.line,
        f"the header says {counted(header.n, 'vertex', 'vertices')}, "
        f"but only {counted(end, 'line follows', 'lines follow')}: the file is cut short, "
        "or the blank lines of vertices without neighbours were lost",
    )


def _last_may_be_isolated(header: _Header, rows: list[_Row]) -> bool:
    """Whether the missing last line can be a blank one that has no line end of its own."""
    listed = any(str(header.n) in text.split()[:: 1 + header.edge_weights] for _, text in rows)
    return not (listed or header.leading or header.vertex_weights)


def _join_numbered(source: Source, header: _Header, rows: list[_Row]) -> list[_Row]:
    """Chaco's lines without their vertex numbers. A vertex may go on over several lines."""
    found: list[tuple[int, list[str]]] = []
    for line, text in rows:
        if not text:
            continue
        first, *rest = text.partition("%")[0].split()
        vertex = source.node(line, first, header.n)
        if vertex == len(found) + 1:
            found.append((line, rest))
        elif vertex == len(found):
            found[-1][1].extend(rest)
        else:
            raise source.error(
                line, f"vertex {vertex} is out of order; if the first numbers are sizes, give --format metis"
            )
    if len(found) < header.n:
        raise source.error(
            header.line, f"the header says {counted(header.n, 'vertex', 'vertices')}, but {len(found)} follow"
        )
    return [(line, " ".join(words)) for line, words in found]


def _numbers(source: Source, header: _Header, line: int, text: str, skip: int) -> list[Any]:
    """The numbers of a line: `skip` about the vertex, then the neighbours with or without weights."""
    words, step = text.partition("%")[0].split(), 1 + header.edge_weights
    if len(words) < skip:
        raise source.error(
            line, f"fmt announces {counted(skip, 'number')} before the neighbours; add them or mend fmt"
        )
    if (len(words) - skip) % step:
        raise source.error(
            line, "fmt announces edge weights, but a neighbour here has none; add it or mend fmt"
        )
    short = len(text) < MAX_DIGITS or max(map(len, words), default=0) < MAX_DIGITS
    if short and text.isascii() and "".join(words).isdigit():
        numbers = list(map(int, words))
        ends = numbers[skip::step]
        if not ends or (min(ends) > 0 and max(ends) <= header.n):
            return numbers
    return [
        source.node(line, word, header.n) if i >= 0 and i % step == 0 else _weight(source, line, word)
        for i, word in enumerate(words, -skip)
    ]


def _weight(source: Source, line: int, word: str) -> Number | str:
    found = weight(source, line, word)
    if isinstance(found, str) and not NOT_FINITE.fullmatch(word):
        raise source.error(line, f"the weight {word!r:.40} is not a number")
    return found


def _one_sided(
    source: Source, rows: list[_Row], u: int, own: Counter[_Entry], told: Counter[_Entry], header: _Header
) -> InputError:
    extra, lacking = own - told, told - own
    v, w = next(iter(extra or lacking))
    other = next((x for end, x in lacking if end == v), None) if extra else None
    if other is not None:
        return source.error(
            rows[u - 1][0],
            f"edge {v}-{u} weighs {w} here and {other} on line {rows[v - 1][0]}; make the two equal",
        )
    lister, silent = (u, v) if extra else (v, u)
    often = " as often" if (v, w) in own and (v, w) in told else ""
    hint = "; fmt 1xx may also mean numbered lines: try --format chaco" if header.leading else ""
    return source.error(
        rows[lister - 1][0],
        f"vertex {lister} lists {silent} as a neighbour, but {silent} (line {rows[silent - 1][0]}) does "
        f"not list {lister}{often}; every edge must be listed in both directions{hint}",
    )


def render(out: Outgoing) -> str:
    several = out.take_several_weights()
    network = out.simple(node_weights=not several, edge_weights=True)
    rows = several or [(w,) for w in network.node_weights]
    for w in chain(*rows, network.edge_weights):
        if not isinstance(w, int) or w < 0:
            raise InputError(
                f"METIS holds whole weights only, and one here is {w}; scale them, leave them out with "
                "--unweighted, or choose a format such as json"
            )
    on_nodes = any(row != (1,) for row in rows)
    on_edges = any(w != 1 for w in network.edge_weights)
    lines = [f"{network.n} {network.m}" + (f" 0{on_nodes:d}{on_edges:d}" if on_nodes or on_edges else "")]
    lines[0] += f" {len(several[0])}" if several else ""
    for own, neighbours in zip(rows, network.neighbours, strict=True):
        words = [f"{v + 1} {w}" if on_edges else str(v + 1) for v, w in neighbours]
        lines.append(" ".join([*map(str, own)] * on_nodes + words))
    return "\n".join(lines) + "\n"
