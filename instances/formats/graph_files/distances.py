"""A square table of numbers as a graph: what the formats that hold a full matrix share."""

from collections.abc import Sequence
from typing import TypeAlias

from ...errors import counted, listing
from ...numbers import Number
from ..settings import Settings
from .draft import Draft

Cell: TypeAlias = Number | str | None


def connect_matrix(
    draft: Draft,
    cells: Sequence[Sequence[Cell]],
    lines: Sequence[int | None],
    settings: Settings,
    *,
    doubt: bool,
) -> None:
    """Add an edge for each entry off the diagonal, or an arc if the matrix is not symmetric.

    A blank is None. With `doubt`, the format does not say whether a zero is an edge, so the user must.
    """
    nodes, n = list(draft.nodes), len(cells)
    absent = _zeros_are_absent(draft, cells, lines, settings, doubt)
    rows = [[None if absent and cell == 0 else cell for cell in row] for row in cells]
    unequal = next(((i, j) for i in range(n) for j in range(i) if rows[i][j] != rows[j][i]), None)
    draft.directed, draft.may_repeat = settings.directed or unequal is not None, False
    if unequal and not settings.symmetrize and not settings.directed:
        draft.notes.append(
            f"the matrix is not symmetric (first between {nodes[unequal[1]]!r} and {nodes[unequal[0]]!r}), "
            "so the graph is directed; --symmetrize takes the mean of the two directions"
        )
    for i, row in enumerate(rows):
        columns = range(0 if draft.directed else i + 1, n)
        draft.edges += [
            (nodes[i], nodes[j], {"weight": row[j]}, lines[i])
            for j in columns
            if j != i and row[j] is not None
        ]


def _zeros_are_absent(
    draft: Draft,
    cells: Sequence[Sequence[Cell]],
    lines: Sequence[int | None],
    settings: Settings,
    doubt: bool,
) -> bool:
    nodes = list(draft.nodes)
    count, blanks, first = 0, 0, list[tuple[int, int]]()
    for i, row in enumerate(cells):
        gaps = [j for j, cell in enumerate(row) if not cell and j != i]
        count += len(gaps)
        blanks += sum(row[j] is None for j in gaps)
        first += [(i, j) for j in gaps[: 5 - len(first)]]
    if not count:
        return False
    kinds = " and ".join(counted(k, name) for k, name in ((count - blanks, "zero"), (blanks, "blank")) if k)
    places = listing(f"{nodes[i]!r} to {nodes[j]!r}" for i, j in first)[1:-1] + ", ..." * (count > len(first))
    found = f"{kinds} off the diagonal ({places})"
    if settings.zeros_as_absent:
        draft.notes.append(f"{found} are absent edges")
        return True
    if settings.keep_zeros or not doubt:
        draft.notes.append(f"{found}: a zero is an edge of weight 0; --zeros-as-absent leaves such edges out")
        return False
    if not blanks and all(cell in (0, 1, None) for row in cells for cell in row):
        draft.notes.append(
            "every entry is 0 or 1, so this is an adjacency matrix and zeros are absent edges, as with "
            "--zeros-as-absent"
        )
        return True
    advice = "give --zeros-as-absent if they are missing edges or lost measurements"
    if count > blanks:
        advice += ", or --keep-zeros if a zero is an edge of weight 0"
    if not settings.describing:
        raise draft.source.error(lines[first[0][0]], f"the matrix has {found}; {advice}")
    draft.notes.append(f"{found} are not counted as edges here; to solve, {advice}")
    return True
