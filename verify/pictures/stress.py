"""A layout of a large connected graph in which distances on the page follow those in the graph.

It majorises the sparse stress (Ortmann, Klimenta and Brandes, *A Sparse Stress Model*), in which each node
keeps its distance to its neighbours and to a few pivots. That mends no fold, so a planar mesh starts from a
drawing without crossings (Tutte, *How to Draw a Graph*). Any other graph starts from a projection (Brandes
and Pich, *Eigensolver Methods for Progressive Multidimensional Scaling of Large Data*).
"""

from importlib import import_module
from typing import Any

import networkx

nx: Any = networkx
np: Any = import_module("numpy")
sparse: Any = import_module("scipy.sparse")
solvers: Any = import_module("scipy.sparse.linalg")

_PIVOTS = 120
_ROUNDS = 60


def sparse_stress(graph: Any, rounds: int = _ROUNDS) -> dict[Any, Any]:
    """The place of each node, within the square from -1 to 1."""
    adjacency = nx.to_scipy_sparse_array(graph, dtype=float)
    pivots, hops = _far_apart(adjacency)
    is_mesh = bool(rounds) and hops.max() > len(graph) ** 0.4  # Then its Laplacian has sparse factors.
    flat = _without_crossings(adjacency) if is_mesh else None
    points = _projection(hops) if flat is None else flat * hops.max() / 2
    jitter = 0.05 * hops.max() / len(graph) ** 0.5 if flat is None else 1e-3  # Twins would coincide.
    points += np.random.default_rng(0).normal(0, jitter, (len(graph), 2)) @ [1, 1j]
    tails, heads = adjacency.nonzero()
    # A pivot stands for the nodes that are nearest to it.
    weights = np.bincount(hops.argmin(axis=1)) / 2 / np.maximum(hops, 1) ** 2 * (hops > 1)
    laplacian = sparse.diags(adjacency.sum(axis=1) + weights.sum(axis=1) + 1e-9) - adjacency
    solver = solvers.splu(laplacian.tocsc()) if is_mesh else None
    for _ in range(rounds):
        along = points[tails] - points[heads]
        along /= np.abs(along) + 1e-9
        pull = np.bincount(tails, along.real) + 1j * np.bincount(tails, along.imag)
        push = weights * hops / (np.abs(points[:, None] - points[pivots]) + 1e-9)
        pull += points * push.sum(axis=1) + _times(weights - push, points[pivots])
        if solver is None:  # One step of Jacobi's method.
            points = (pull + adjacency @ points) / laplacian.diagonal()
        else:
            points = solver.solve(np.column_stack([pull.real, pull.imag])) @ [1, 1j]
    return dict(zip(graph, nx.rescale_layout(np.column_stack([points.real, points.imag])), strict=True))


def _times(matrix: Any, points: Any) -> Any:
    return matrix @ points.real + 1j * (matrix @ points.imag)


def _without_crossings(adjacency: Any) -> Any:
    """If the graph is planar: its longest face on a circle, and every other node amid its neighbours."""
    is_planar, embedding = nx.check_planarity(nx.from_scipy_sparse_array(adjacency))
    if not is_planar:
        return None
    seen: set[tuple[int, int]] = set()
    faces = (embedding.traverse_face(*arc, seen) for arc in embedding.edges if arc not in seen)
    rim = list(dict.fromkeys(max(faces, key=len)))
    pinned, places = np.zeros(adjacency.shape[0]), np.zeros(adjacency.shape[0], dtype=complex)
    pinned[rim], places[rim] = 1e6, np.exp(2j * np.pi * np.arange(len(rim)) / len(rim))
    system = sparse.diags(adjacency.sum(axis=1) + pinned) - adjacency
    return solvers.spsolve(system.tocsc(), pinned * places)


def _far_apart(adjacency: Any) -> tuple[list[int], Any]:
    """Pivots, each the farthest from those before it, and the distance from every node to each."""
    distances = import_module("scipy.sparse.csgraph").dijkstra
    nearest = np.full(adjacency.shape[0], np.inf)
    pivots: list[int] = []
    columns: list[Any] = []
    while len(pivots) < _PIVOTS and nearest.any():
        pivots.append(int(nearest.argmax()))
        columns.append(distances(adjacency, indices=pivots[-1], unweighted=True))
        nearest = np.minimum(nearest, columns[-1])
    return pivots, np.array(columns).T


def _projection(hops: Any) -> Any:
    """Classical scaling of the distances, with the points as complex numbers."""
    squared = hops**2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    scales, directions = np.linalg.eigh(centred.T @ centred)
    points = centred @ directions[:, [-1, -2]] / (np.abs(scales[[-1, -2]]) ** 0.25 + 1e-9)
    points *= hops.max() / 2 / np.abs(points).max()
    return points @ [1, 1j]
