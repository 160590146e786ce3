"""Shortest path discovery as CNF.

A variable says that an edge is uncovered, and fewer of these hold than the value to beat. Let d be the true
distance, D = d(s,t), and d' the distance with hidden edges at length 0.

* A literal for "d'(s,v) ≤ ℓ" holds at ℓ = d(s,v). It passes over any arc with the arc's length added, and
  over a hidden arc unchanged. Only lengths that arise in this way and are below d(s,v) need a literal.
* A variable says that an arc is on the path. Such an arc is uncovered. One leaves s and none enters it, at
  most one enters any other node, and one leaves each node that is entered, except t. So they lead from s to
  t.
* The path is no longer than α·d'(s,t). Call w(u,v) + d(v,t) − d(u,t) the detour of an arc: a path is longer
  than D by the sum of its detours. The condition is then Σ detours + α·(D − d'(s,t)) ≤ (α − 1)·D.

It follows that no arc has d(s,u) + w + d(v,t) > α·D, and that α·(d'(s,v) + d(v,t)) ≥ D at every node v.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from ....instances.numbers import Number
from ....instances.problems.spd import ShortestPathDiscovery
from .formula import Formula
from .graphs import Arcs, State, distances, walks, whole_lengths
from .sums import Ladder, Term, at_most, ladders_at_most, ones

_Uncovered = Mapping[tuple[int, int], int]


def encode(formula: Formula, problem: ShortestPathDiscovery, value: Number | None) -> None:
    network, alpha = problem.network, problem.alpha
    s, t = network.index[problem.source], network.index[problem.target]
    leaving, entering, _ = whole_lengths(network)
    from_s, to_t = distances(formula, leaving, s), distances(formula, entering, t)
    if t not in from_s:
        formula.add()
        return
    uncovered = {edge: formula.variable() for edge in network.edges}
    if value is not None:
        place = {v: position for position, v in enumerate(from_s)}
        edges = sorted(uncovered, key=lambda edge: sorted(place.get(v, -1) for v in edge))
        at_most(formula, ones(uncovered[edge] for edge in edges), value, strict=True)
    if not network.directed:
        uncovered |= {(v, u): literal for (u, v), literal in uncovered.items()}
    if s != t:
        detours = _path(formula, leaving, uncovered, (s, t), from_s, to_t, alpha)
        shortfall = _shortfall(formula, leaving, uncovered, t, from_s, to_t, alpha)
        ladders_at_most(formula, [shortfall, *([term] for term in detours)], (alpha - 1) * from_s[t])


def _path(
    formula: Formula,
    leaving: Arcs,
    uncovered: _Uncovered,
    ends: tuple[int, int],
    from_s: Mapping[int, int],
    to_t: Mapping[int, int],
    alpha: Number,
) -> list[Term]:
    """An uncovered path from s to t. Gives the detours of its arcs."""
    s, t = ends
    into: list[list[int]] = [[] for _ in leaving]
    out_of: list[list[int]] = [[] for _ in leaving]
    detours: list[Term] = []
    for u in from_s:
        for v, w in leaving[u]:
            if u != t and v != s and v in to_t and from_s[u] + w + to_t[v] <= alpha * from_s[t]:
                taken = formula.variable()
                formula.add(-taken, uncovered[u, v])
                out_of[u].append(taken)
                into[v].append(taken)
                detours.append((w + to_t[v] - to_t[u], taken))
    formula.add(*out_of[s])
    for v in from_s:
        at_most(formula, ones(into[v]), 1)
        if v != t:
            formula.add(-formula.any_of(into[v]), *out_of[v])
    return detours


def _shortfall(
    formula: Formula,
    leaving: Arcs,
    uncovered: _Uncovered,
    t: int,
    from_s: Mapping[int, int],
    to_t: Mapping[int, int],
    alpha: Number,
) -> Ladder:
    """The literals for d'. Gives α·(D − d'(s,t))."""

    def too_short(length: int, v: int) -> bool:
        return alpha * (length + to_t[v]) < from_s[t]

    def steps(state: State) -> Iterator[tuple[State, int]]:
        length, u = state
        if u == t or too_short(length, u):
            return
        formula.spend(len(leaving[u]) // 8)
        for v, w in leaving[u]:
            if v in to_t and length < from_s[v]:
                yield (length, v), -uncovered[u, v]
                if length + w < from_s[v]:
                    yield (length + w, v), uncovered[u, v]

    within = walks(formula, [(length, v) for v, length in from_s.items() if v in to_t], steps)
    states = sorted(within, key=lambda state: state[::-1])
    for state, later in pairwise(states):
        if state[1] == later[1]:
            formula.add(-within[state], within[later])
        if too_short(*state):
            formula.add(-within[state])
    return [(alpha * (from_s[t] - length), within[length, v]) for length, v in reversed(states) if v == t]


ENCODINGS = {1: encode}
