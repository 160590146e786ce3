"""Edge lists and CSV edge tables: a row for each edge, with its two ends and then its attributes."""

import re
import unicodedata
from collections.abc import Iterator
from typing import cast

from ...errors import counted, listing
from ...graphs.labels import Label
from ..catalogue import FORMATS
from ..settings import Settings
from ..text.decimals import respellings
from ..text.literals import python_literal
from ..text.source import Source
from ..text.table import Row, Table, csv_line, is_numeric, plain, table_of
from ..text.values import in_order, labels, lookalikes, value, weight
from . import edge_doubts
from .draft import Data, Draft, attribute_name
from .edge_ends import NEIGHBOUR, Ends, known_ends, take_ends
from .edge_header import take_header
from .outgoing import Outgoing, names, text_of

_DIRECTED = re.compile(r"directed\b|asym\b", re.IGNORECASE)
_COUNTS = re.compile(r"Nodes: (\d{1,20}),? +Edges: (\d{1,20})")
_ARROWS = {"-": False, "--": False, "<->": False, "->": True, "-->": True, "→": True}
"""What may stand between the two ends, and whether it makes an arc."""
_MEASURE = re.compile(r"weight|cost|len|dist|time|cap|value|flow", re.IGNORECASE)
_KONECT = re.compile(r"(a?sym|bip) \w+")


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    table = table_of(source)
    arrows = _take_arrows(table)
    header = take_header(table, settings)
    table.skip_totals(lambda word: _may_be_node(word, table.rows))
    if not table.rows and not settings.nodes:
        raise source.error(None, "there are no edges in it")
    a, b = ends = _question(table, header, settings)
    columns, rows = header[1] if header else _unnamed(table, ends, settings), table.rows
    label = _labels(source, rows, ends)
    draft = Draft(source, declares_nodes=False, assumed_order="in sorted order")
    draft.nodes = {node: {} for node in in_order(set(label.values()))}
    others = [(i, attribute_name(name)) for i, name in enumerate(columns) if name and i not in ends]
    draft.row_numbers |= {x for i, x in others if not _MEASURE.search(x) and _counts_rows(rows, i, ends)}
    alike = [name for _, name in others if name.lower().startswith("weight")]
    if alike and "weight" not in alike:
        source.note(f"the column {alike[0]!r} is not named 'weight', so it counts only under --edge-weight")
    respelt = respellings(
        table, ({c for _, row in rows for c in row[i : i + 1]} for i, _ in others), settings
    )
    for line, cells in rows:
        data: Data = {}
        for column, name in others:
            cell = cells[column] if column < len(cells) else ""
            if cell.startswith("{") and not header:
                data.update(_dictionary(source, line, cell))
            elif cell:
                cell = respelt.get(cell, cell)
                data[name] = weight(source, line, cell) if name == "weight" else value(cell)
        draft.edges.append((label[cells[a]], label[cells[b]], data, line))
    draft.directed = settings.directed or arrows or _says_directed(table, draft)
    _compare_counts(table, draft)
    yield draft


def _question(table: Table, header: Row | None, settings: Settings) -> Ends:
    """The columns of the ends, once it is clear that every row is an edge. The user's word settles that."""
    told = settings.format or settings.columns
    names = [plain(name) for name in header[1]] if header else []
    promised = table.source.suffix in FORMATS["edgelist"].extensions
    if not told and not header and settings.header_line is None:
        edge_doubts.question_counts(table, named=promised)
    if not told and not header and not promised and table.delimiter is None:
        edge_doubts.refuse_third_names(table)
    if not told and "weight" not in names and (not known_ends(names) or any(map(NEIGHBOUR.search, names))):
        edge_doubts.refuse_neighbour_lists(table, header, named=promised)
    if header:
        table.rows = list(table.fitted(header, table.rows))
    if header and not told:
        edge_doubts.refuse_named_kinds(table, header)
    as_listed = settings.columns or ("1,2" if settings.format and not header else None)
    ends = take_ends(table.source, header, table.rows, as_listed)
    for _, cells in table.rows if header and NEIGHBOUR.search(names[ends[1]]) else ():
        if cells[ends[0]] and not cells[ends[1]]:
            cells[ends[1]] = cells[ends[0]]  # As the Census lists an island: with none, or with itself.
            table.source.note("a row without a neighbour declares its node, and counts as a self-loop")
    if not told and settings.header_line != 0:
        edge_doubts.refuse_other_kinds(table, header, ends, named=promised)
    return ends


def _counts_rows(rows: list[Row], column: int, ends: Ends) -> bool:
    """Whether a column counts up. A few rows are evidence only before the ends, and from 0 or 1."""
    cells = ("".join(row[column : column + 1]) for _, row in rows)
    first = next(cells, "")
    if column in ends or not (first.isdecimal() and len(first) < 20):
        return False
    enough = 2 if column < min(ends) and int(first) < 2 else 6
    return len(rows) >= enough and all(cell == str(i) for i, cell in enumerate(cells, int(first) + 1))


def _take_arrows(table: Table) -> bool:
    """Reduce rows such as ``a -> b`` and ``a -- b`` to their ends. Gives whether they are arcs."""
    rows = table.rows
    if table.delimiter or not rows or not all(len(row) > 2 and row[1] in _ARROWS for _, row in rows):
        return False
    if any(text.split()[:2] == ["source", "target"] for _, text in table.comments):
        return False  # The second column is named as an end, so these are nodes.
    directed = _ARROWS[rows[0][1][1]]
    for line, cells in rows:
        if _ARROWS[cells.pop(1)] != directed:
            raise table.source.error(line, "arcs and edges are mixed; write each edge as two arcs")
    if directed:
        table.source.note("the arrows say that the graph is directed")
    return directed


def _compare_counts(table: Table, draft: Draft) -> None:
    """Hold the rows against SNAP's comment, which may count an edge that is listed from both ends once."""
    for line, text in table.comments:
        if stated := _COUNTS.match(text):
            n, m = map(int, stated.groups())
            if n > len(draft.nodes) or m > len(draft.edges):
                table.source.note(
                    f"line {line} announces {counted(n, 'node')} and {counted(m, 'edge')}, "
                    f"but the rows hold {len(draft.nodes)} "
                    f"and {len(draft.edges)}; is the file cut short?"
                )


def _may_be_node(word: str, rows: list[Row]) -> bool:
    """Whether the word that starts the last row occurs above it, or has a name beside it."""
    beside = "".join(rows[-1][1][1:2])
    return bool(beside and not is_numeric(beside)) or any(word in cells for _, cells in rows[:-1])


def _unnamed(table: Table, ends: Ends, settings: Settings) -> list[str]:
    """The names of columns without a header: the first after the ends is the weight."""
    source, rows = table.source, table.rows
    konect = next((match[1] for _, text in table.comments[:1] if (match := _KONECT.fullmatch(text))), None)
    if konect == "bip":
        raise source.error(
            1, "the two sides of a bipartite KONECT file share their numbers; renumber one side"
        )
    sure = settings.format or settings.columns or source.suffix in FORMATS["edgelist"].extensions
    width = max((len(cells) for _, cells in rows), default=2)
    if width > 3:
        line = next(line for line, cells in rows if len(cells) == width)
        even = all(len(row) == width for _, row in rows)
        if not (sure or konect) or not (even or konect):
            raise source.error(
                line,
                f"{width} cells, where an edge has two ends and at most a weight, and the rows are no "
                "square matrix either; add a header that names the columns, put quotes round names with "
                "spaces, or give --format edgelist, adjlist or matrix",
            )
        source.note(f"of the {width} unnamed columns, the first after the two ends is the weight")
    elif rows and settings.header_line is None and _may_be_header(table):
        source.note(edge_doubts.as_edge(rows[0][0]))
    columns = [f"column{i + 1}" for i in range(width)]
    for column in [i for i in range(_counts_rows(rows, 0, ends), width) if i not in ends][:1]:
        columns[column] = "weight"
    return columns


def _may_be_header(table: Table) -> bool:
    """Whether the first row has names of ends, or in a spreadsheet words or the numbers of pandas."""
    cells = table.rows[0][1]
    unusual = not is_numeric(cells[0]) or cells in (["0", "1"], ["0", "1", "2"])
    return bool(known_ends(cells)) or (unusual and table.source.suffix in (".csv", ".tsv"))


def _labels(source: Source, rows: list[Row], ends: Ends) -> dict[str, Label]:
    a, b = ends
    for line, cells in rows:
        if len(cells) <= max(a, b) or not cells[a] or not cells[b]:
            found = " ".join(cells).strip()
            raise source.error(
                line,
                f"an edge needs two ends, but the row is {found!r:.60}; mend it, or name another --format",
            )
    tails, heads = {cells[a] for _, cells in rows}, {cells[b] for _, cells in rows}
    found = labels(tails | heads)
    if any(type(label) is str for label in found.values()):
        found = _merge_lookalikes(source, sorted(found))
        _question_text(source, rows, ends, *({str(found[word]) for word in side} for side in (tails, heads)))
    return found


def _merge_lookalikes(source: Source, words: list[str]) -> dict[str, Label]:
    """Names that differ only in how an accent or a space is stored are one node."""
    first: dict[str, str] = {}
    found: dict[str, Label] = {}
    for word in words:
        found[word] = first.setdefault(unicodedata.normalize("NFC", word).replace("\u00a0", " "), word)
    if twin := next((word for word in words if found[word] != word), None):
        source.note(f"{twin!a} and {found[twin]!a} look the same, and are one node")
    return found


def _question_text(source: Source, rows: list[Row], ends: Ends, tails: set[str], heads: set[str]) -> None:
    """Point out text labels that look like damage: a few among numbers, or two spellings of one."""
    words = sorted(tails | heads)
    if broken := next((word for word in words if "\n" in word), None):
        line = next(line for line, cells in rows if broken in cells)
        raise source.error(line, "a node's name runs over several lines; look for a stray quotation mark")
    odd = [word for word in words if not word.isdigit()]
    if odd and (3 * len(odd) <= len(words) or 2 == len(odd) < len(words) - 2):
        source.note(
            f"most nodes are numbers, but not {listing(map(repr, odd), 4)}; all labels are kept as text"
        )
    twins = lookalikes(words)
    if not twins:
        return
    x, y = twins[0]
    apart = not any(side >= {*pair} for pair in twins for side in (tails, heads))
    if apart and len(twins) > 1 and is_numeric(x):
        line = next((line for line, cells in rows if x in (cells[column] for column in ends)), None)
        raise source.error(
            line,
            f"one column has {x!r} where the other has {y!r}; spell each node one way, leading zeros too",
        )
    source.note(f"{x!r} and {y!r} look alike but are spelt differently, so they are different nodes")


def _dictionary(source: Source, line: int, cell: str) -> Data:
    """The attributes as networkx's `write_edgelist` leaves them."""
    found: object = Data() if cell == "{}" else python_literal(cell)
    if not isinstance(found, dict):
        raise source.error(line, f"expected attributes such as {{'weight': 2}}, found {cell!r:.60}")
    return {attribute_name(str(name)): given for name, given in cast(dict[object, object], found).items()}


def _says_directed(table: Table, draft: Draft) -> bool:
    """Whether a comment says so, as in SNAP and KONECT, or Gephi's column ``Type``."""
    for line, text in table.comments:
        if _DIRECTED.match(text):
            table.source.note(f"the comment on line {line} says that the graph is directed")
            return True
    name = next((name for _, _, data, _ in draft.edges[:1] for name in data if name.lower() == "type"), None)
    kinds = {str(data.get(name)).lower() for _, _, data, _ in draft.edges} if name else set[str]()
    if "directed" not in kinds or not kinds <= {"directed", "undirected"}:
        return False
    two_way = [edge for edge in draft.edges if edge[2][name or ""].lower() == "undirected"]
    draft.edges = [edge for edge in draft.edges if edge[2][name or ""].lower() == "directed"]
    draft.directed = True
    draft.add_two_way(two_way)
    table.source.note(f"the column {name!r} says that the graph is directed")
    return True


def render(out: Outgoing) -> str:
    out.keep(nodes=(), edges=("weight",))
    columns = ["weight"] if "weight" in names(out.edge_data) else []
    lines = _rows(out, columns, " ", blank="1")
    words = not all(type(label) is int for label in out.labels)
    if words or edge_doubts.may_count([(0, line.split()) for line in lines]):  # It may pass for a header.
        lines.insert(0, " ".join(["# source target", *columns]))
    return "\n".join(["# Directed graph"] * out.directed + lines) + "\n"


def render_csv(out: Outgoing) -> str:
    out.keep(nodes=(), edges=None)
    out.reserve(edges=("source", "target", "type") if out.directed else ("source", "target"))
    for data in out.edge_data if out.directed else ():
        data["type"] = "directed"
    columns = names(out.edge_data)
    return "\n".join([csv_line(["source", "target", *columns]), *_rows(out, columns, ",", blank="")]) + "\n"


def _rows(out: Outgoing, columns: list[str], delimiter: str, blank: str) -> list[str]:
    texts = out.text_labels(single_line=True)
    ends = {end for edge in out.edges for end in edge[:2]}
    if len(ends) < len(texts):
        out.lose(f"the nodes without edges {listing((x for v, x in enumerate(texts) if v not in ends), 4)}")
    if list(map(str, in_order(texts))) != texts:
        out.notes.append("an edge list declares no nodes, so their order becomes the sorted one")
    return [
        csv_line([texts[u], texts[v], *(text_of(data.get(name, blank)) for name in columns)], delimiter)
        for u, v, data in out.edges
    ]
