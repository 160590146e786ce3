"""NumPy arrays and SciPy sparse matrices as adjacency matrices."""

import sys
from importlib import import_module
from typing import Any, Protocol

from ..errors import InputError
from ..numbers import exact
from .network import new_graph


class Matrix(Protocol):
    """A NumPy array or a SciPy sparse matrix."""

    @property
    def shape(self) -> tuple[int, ...]: ...


def is_matrix(given: object) -> bool:
    """Neither library is imported to find out: whoever has such an object has done that."""
    numpy, sparse = sys.modules.get("numpy"), sys.modules.get("scipy.sparse")
    return bool((numpy and isinstance(given, numpy.ndarray)) or (sparse and sparse.issparse(given)))


def graph_of_matrix(matrix: Any, *, keep_zeros: bool | None = None, directed: bool = False) -> Any:
    """The graph on 0..n-1 with an edge for each entry, directed unless the matrix is symmetric.

    Unless `keep_zeros` says otherwise, a zero is an edge only where a sparse matrix stores it, as in
    ``scipy.sparse.csgraph``. NaN, infinity and masked entries are no edges.
    """
    np: Any = import_module("numpy")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind not in "biufO":
        raise InputError(
            f"an adjacency matrix is square and holds real numbers, but this has the shape {matrix.shape} "
            f"and the type {matrix.dtype}; for a list of edges, make a networkx graph or write a table"
        )
    n, notes = matrix.shape[0], list[str]()
    if isinstance(matrix, np.ndarray):
        present = ~np.ma.getmaskarray(matrix) & (bool(keep_zeros) | (np.asarray(matrix) != 0))
        rows, columns = np.nonzero(present)
        values = np.asarray(matrix)[rows, columns]
        if keep_zeros is None and np.count_nonzero(rows != columns) < n * (n - 1):
            notes.append(
                "zeros are absent edges; --keep-zeros, or read(array, keep_zeros=True), makes them edges"
            )
    else:
        stored = matrix.tocoo(copy=True)
        stored.sum_duplicates()
        if keep_zeros is False:
            stored.eliminate_zeros()
        rows, columns, values = stored.row, stored.col, stored.data
        if keep_zeros is None and np.any((values == 0) & (rows != columns)):
            notes.append(
                "stored zeros are edges of weight 0; --zeros-as-absent, or eliminate_zeros(), drops them"
            )
    kind = values.dtype.kind  # Through text, a short float keeps its own shortest decimal form.
    weights = (
        values.astype(str).tolist()
        if kind == "f"
        else (values.astype(int) if kind == "b" else values).tolist()
    )
    entries = {
        (u, v): exact(w) if w != "-inf" else w
        for u, v, w in zip(rows.tolist(), columns.tolist(), weights, strict=True)
        if w not in ("nan", "inf", None)
    }
    unequal = next(((u, v) for (u, v), w in entries.items() if entries.get((v, u)) != w), None)
    if unequal and not directed:
        notes.append(f"the matrix is not symmetric (first at {unequal}), so the graph is directed")
    graph = new_graph(directed=directed or unequal is not None)
    graph.add_nodes_from(range(n))
    graph.add_edges_from((u, v, {"weight": w}) for (u, v), w in entries.items())
    graph.graph["reader_notes"] = notes
    return graph
