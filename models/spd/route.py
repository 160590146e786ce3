"""The proposed path as a unit flow."""

from ..backends.base import Backend, Variable
from .lengths import Lengths


def add_route(backend: Backend, lengths: Lengths, x: list[Variable]) -> dict[tuple[int, int, int], Variable]:
    """A binary for each (tail, head, edge) of a possible short path. The flow needs uncovered edges."""
    flow = {(u, v, e): backend.binary(f"f_{u}_{v}") for u, v, e in lengths.short_arcs()}
    surplus: list[list[tuple[int, Variable]]] = [[] for _ in lengths.leaving]
    on_edge: dict[int, list[tuple[int, Variable]]] = {}
    for (u, v, e), f in flow.items():
        surplus[u].append((1, f))
        surplus[v].append((-1, f))
        on_edge.setdefault(e, []).append((1, f))
    for v, terms in enumerate(surplus):
        supply = (v == lengths.source) - (v == lengths.target)
        backend.at_most(terms, supply)
        backend.at_least(terms, supply)
    for e, terms in on_edge.items():
        backend.at_most([*terms, (-1, x[e])], 0)
    return flow
