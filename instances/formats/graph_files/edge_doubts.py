"""Rows that would pass for edges but may be something else. A refusal names both readings and flags."""

import re
from collections import Counter
from itertools import takewhile

from ...errors import counted, listing
from ..text.table import Row, Table, is_numeric, plain
from ..text.values import MISSING
from .edge_ends import Ends
from .neighbours import by_position, lists_in
from .selection import KINDS

_AS_EDGES = "--format edgelist"
_COUNT = re.compile(r"[0-9]{1,9}")


def may_count(rows: list[Row]) -> tuple[int, int, bool] | None:
    """If the first row may be counts: the nodes that it states, those in the rows, and whether m is first.

    It may be ``n m``, ``m n`` or ``n n m``. Then m counts all the other rows, or those at the top that are
    of one width, and it may count an edge's two directions once. A third number may follow two counts; if it
    passes for a weight, m must be no node.
    """
    first = rows[0][1] if len(rows) > 2 else []
    if len(first) not in (2, 3) or not all(map(_COUNT.fullmatch, first)):
        return None
    a, b, c = map(int, (*first[:2], first[-1]))
    below = [cells for _, cells in rows[1:]]
    flagged = len(first) == 2 or c in (0, 1) or a == b or len(below[0]) != 3
    top = list(takewhile(lambda cells: len(cells) == len(below[0]), below))
    for body in (below, top) if 2 < len(top) < len(below) else (below,):
        m = len(body)
        twice = 2 * b == m and any(cells[:2] == body[0][1::-1] for cells in body)
        for n, ends, counts in (
            (a, slice(2), b == m or twice or (a == b and c == m)),
            (b, slice(-2, None), a == m and b <= 2 * m),
        ):
            nodes = {cell for cells in body for cell in cells[ends]} if counts else set[str]()
            highest = max(map(int, filter(_COUNT.fullmatch, nodes)), default=0)
            if (n == len(nodes) > 0 or 0 < len(nodes) < n >= highest) and (flagged or str(m) not in nodes):
                return n, len(nodes), ends.start is not None
    return None


def question_counts(table: Table, *, named: bool) -> None:
    """Deal with a first line that may be counts. `named` says that the file's name promises edges."""
    if (counted := may_count(table.rows)) is None:
        return
    (stated, found, nets_first), (line, first) = counted, table.rows[0]
    if (
        stated == found
        and not nets_first
        and {len(cells) for _, cells in table.rows[1:]} == {3} != {len(first)}
    ):
        table.source.note(f"line {line} counts the nodes and edges, and is no edge; {_AS_EDGES} makes it one")
        del table.rows[0]
    elif named and (stated > found or nets_first):
        table.source.note(
            f"line {line} was read as an edge; if it counts nodes and edges, give --header-line {line}"
        )
    else:
        what = "the nets and nodes, as in hMETIS" if nets_first else "the nodes and edges below"
        flag = "--format hmetis" if nets_first else f"--header-line {line}"
        raise table.source.error(
            line,
            f"'{' '.join(first)}' may be an edge, or may count {what}; "
            f"give {_AS_EDGES} if it is an edge, and {flag} if it counts",
        )


def refuse_neighbour_lists(table: Table, header: Row | None, *, named: bool) -> None:
    """A node and two neighbours would pass for an edge and its weight. `named` is as above."""
    rows = table.rows
    if not header and not named and by_position(rows):
        raise table.source.error(
            rows[0][0],
            f"{' '.join(rows[0][1])!r:.60} may be an edge, or the list of neighbours of the first node; "
            f"give {_AS_EDGES} or --format adjlist",
        )
    if len({cells[0] for _, cells in rows}) < len(rows):
        return
    lists = {node: others for _, node, others in lists_in(header, rows)}
    lengths = set(map(len, lists.values()))
    nodes = {*lists, *(others[0] for others in lists.values() if others)}
    listed = {(node, other) for node, others in lists.items() for other in others}
    colons = rows and all(len(cells[0]) > 1 and cells[0].endswith(":") for _, cells in rows)
    mutual = not named and all((other, node) in listed for node, other in listed)
    ragged = len(lengths) > 1 and all(other in nodes for _, other in listed)
    if colons or (max(lengths, default=0) > 1 and (mutual or ragged)):
        line, cells = next((row for row in rows if len(lists[row[1][0].removesuffix(":")]) > 1), rows[0])
        raise table.source.error(
            line,
            f"{' '.join(filter(None, cells))!r:.60} may be an edge, or a node with its list of neighbours; "
            f"give {_AS_EDGES} or --format adjlist",
        )


def refuse_named_kinds(table: Table, header: Row) -> None:
    """Refuse a table with a column that says that some of its rows are no edges."""
    for column, name in enumerate(map(plain, header[1])):
        kinds = {cells[column].lower() for _, cells in table.rows} if name in KINDS else set[str]()
        if len(kinds) > 1 and (name == "et" or kinds & {"node", "vertex"}):  # pandapower's element type.
            raise table.source.error(
                None,
                f"by the column {name!r}, the rows are of the kinds {listing(sorted(kinds))}, and some may "
                "be no edges; save the edges alone, or give --format csv to read every row as one",
            )


def refuse_other_kinds(table: Table, header: Row | None, ends: Ends, *, named: bool) -> None:
    """Refuse rows that are unlike the others. `named` is as above."""
    if len(table.rows) > 2 and all(len(cells) > max(ends) for _, cells in table.rows):
        tails, heads = ([cells[column] for _, cells in table.rows] for column in ends)
        _refuse_declarations(table, tails, heads)
        if not "".join(tails + heads).isdigit():
            _question_headings(table, header, tails, heads, named=named)


def _refuse_declarations(table: Table, tails: list[str], heads: list[str]) -> None:
    """A block with a row for each node, told from the edges below by width, by words or by a blank line."""
    rows = table.rows
    kinds = ((len(cells), heads[i].isdigit(), line - i) for i, (line, cells) in enumerate(rows))
    first = next(kinds)
    count = next((i for i, kind in enumerate(kinds, 1) if kind != first), 0)
    nodes = {*tails[count:], *heads[count:]} if count > 1 else set[str]()
    if nodes and sorted(nodes) == sorted(tails[:count]) and nodes != set(heads[:count]):
        raise table.source.error(
            rows[0][0],
            f"the first {counted(count, 'row')} may be edges, "
            "or may declare the nodes of the rows below them; "
            f"give {_AS_EDGES} if they are edges, and otherwise move them to a table for --nodes",
        )


def _question_headings(
    table: Table, header: Row | None, tails: list[str], heads: list[str], *, named: bool
) -> None:
    """Two words that occur nowhere else: among numbers, or on top of rows whose nodes do recur.

    The latter stay an edge if the file's name promises edges, or if all names are of one length.
    """
    uses, top = Counter(tails + heads), table.rows[0][1]
    words = {word for word in uses if not word.isdigit()}
    odd = [row for row, tail in enumerate(tails) if tail in words]
    if 0 < len(words) == 2 * len(odd) <= 2 * len(tails) - 4:
        row, likely = odd[-1], False
    elif not header and len(uses) <= len(tails) + 2 and not any(map(is_numeric, top)):
        row, likely = 0, named or len(set(map(len, uses))) == 1
    else:
        return
    if all(end in words and uses[end] == 1 for end in (tails[row], heads[row])):
        line, cells = table.rows[row]
        if likely:
            table.source.note(as_edge(line))
            return
        mend = f"give --header-line {line}" if row == 0 and not header else "put # before it"
        raise table.source.error(
            line,
            f"{' '.join(cells).strip()!r:.60} may be an edge between two nodes that have no other, or a "
            f"heading; give {_AS_EDGES} if it is an edge, and otherwise {mend}",
        )


def as_edge(line: int) -> str:
    return f"line {line} was read as an edge; if it names the columns, give --header-line {line}"


def refuse_third_names(table: Table) -> None:
    """A word in the place of a weight shows that the two cells before it may not be the ends."""
    for line, cells in table.rows:
        if cells[-1].startswith("{") and len(cells) == 2:
            raise table.source.error(line, "this is networkx's multiline adjacency list, which is not read")
        word = cells[2] if len(cells) == 3 else ""
        if word[:1].isalpha() and not is_numeric(word) and word.lower() not in MISSING and "(" not in word:
            raise table.source.error(
                line,
                f"{word!r:.40} is no weight; put quotes round names with spaces, "
                "say where the ends are, as in --columns 1,2, or give --format adjlist for neighbours",
            )
