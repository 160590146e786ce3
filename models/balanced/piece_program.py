"""The integer program of `pieces`: choose the connected pieces that the parts fall into, and pack them.

Variables: binary ``z[S]``, the connected set S is a piece; integer ``f[l, s]``, the number of parts that go
from the load l to l + s by one more piece.

* Each node lies in exactly one piece.
* There are as many steps of size s as pieces of size s.
* k parts start at the load 0, and each ends at a load within the limits.
* Where sizes are rounded weights: pieces that turn out not to fit into k parts are not all chosen again.

Each edge between two pieces counts once. That is the cut if the pieces are the components of the parts, and
never less than the cut, so the minimum is exact.

Reference: Valério de Carvalho, "Exact solution of bin-packing problems using column generation and
branch-and-bound".
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count
from typing import Any, TypeAlias

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import Number
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import TimeUp, checkpoint
from ..backends.base import Formulation, Linear, Listener, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run
from .loads import TOO_FINE, Loads

Piece: TypeAlias = tuple[int, ...]
_Chosen: TypeAlias = dict[Piece, Variable]
_Steps: TypeAlias = dict[tuple[int, int], Variable]

_MOST_MISFITS = 60
"""How often a choice of pieces may fail to pack before the rounded sizes are given up as too coarse."""


def solve_up_to(most: Number, unit: Number, loads: Loads, pieces: Sequence[Piece], run: Run[Any]) -> None:
    """Find the optimum if it is at most `most`, given every piece of such a cut. Cuts count in `unit`s."""
    problem: Any = run.problem

    def pass_on(inner: Run[Any]) -> None:
        if inner.incumbent is not None and inner.value is not None:
            run.adopt(inner.incumbent, inner.value)
        run.prove_bound(most + unit if inner.infeasible else min(most + unit, inner.bound or 0))

    inner = Run(problem, run.method, run.settings)
    inner.on_change = pass_on
    milp = Milp(run.settings)
    formulation = _build(problem, loads, pieces, milp)
    milp.at_most(formulation.objective[0].terms, most)
    optimise(milp, formulation, inner)
    checkpoint()


def _build(problem: BalancedPartition, loads: Loads, pieces: Sequence[Piece], milp: Milp) -> Formulation:
    network = problem.network
    milp.reserve(sum(len(piece) + 3 for piece in pieces))
    z = {piece: milp.binary() for piece in pieces}
    f = {step: milp.integer(0, loads.k) for step in loads.steps(map(loads.size, pieces))}
    _one_piece_each(milp, network.n, z)
    _a_step_for_each_piece(milp, loads, z, f)
    _filled_parts(milp, loads, f)
    repacked: dict[tuple[Piece, ...], list[int]] = {}
    misfits = count(1)

    def chosen(value: Values) -> tuple[Piece, ...]:
        return tuple(piece for piece in pieces if value(z[piece]))

    def decode(value: Values) -> Partition:
        taken = chosen(value)
        parts = repacked.get(taken) or _follow(loads, taken, [s for s in f for _ in range(value(f[s]))])
        part_of = {v: p for piece, p in zip(taken, parts, strict=True) for v in piece}
        return Partition.of(network, (part_of[v] for v in range(network.n)))

    def separate(value: Values) -> bool:
        if problem.evaluate(decode(value)).valid:
            return False
        taken = chosen(value)
        if parts := _pack(problem, loads.k, taken, Milp(milp.settings)):
            repacked[taken] = parts
            return False
        if next(misfits) > _MOST_MISFITS:
            raise NotApplicable(TOO_FINE)
        milp.add(milp.sum(z[piece] for piece in taken) <= len(taken) - 1)
        return True

    return Formulation([_edges_between(network, z)], decode, separate=separate)


def _balance(milp: Milp, plus: list[Variable], minus: list[Variable], total: int) -> None:
    milp.add(milp.sum([*plus, milp.integer(0, 0)]) - milp.sum(minus) == total)  # No row may be empty.


def _one_piece_each(milp: Milp, n: int, z: _Chosen) -> None:
    covering: list[list[Variable]] = [[] for _ in range(n)]
    for piece, chosen in z.items():
        for v in piece:
            covering[v].append(chosen)
    for row in covering:
        _balance(milp, row, [], 1)


def _a_step_for_each_piece(milp: Milp, loads: Loads, z: _Chosen, f: _Steps) -> None:
    by_size: defaultdict[int, list[Variable]] = defaultdict(list)
    for piece, chosen in z.items():
        by_size[loads.size(piece)].append(chosen)
    for size in sorted(by_size.keys() - {0}):
        _balance(milp, by_size[size], [parts for (_, step), parts in f.items() if step == size], 0)


def _filled_parts(milp: Milp, loads: Loads, f: _Steps) -> None:
    leaving: defaultdict[int, list[Variable]] = defaultdict(list)
    entering: defaultdict[int, list[Variable]] = defaultdict(list)
    for (load, size), parts in f.items():
        leaving[load].append(parts)
        entering[load + size].append(parts)
    for load in sorted({0, *leaving, *entering}):
        ending = [milp.integer(0, loads.k)] if load >= loads.low else []
        _balance(milp, leaving[load] + ending, entering[load], 0 if load else loads.k)


def _edges_between(network: Network, z: _Chosen) -> Linear:
    """Each edge between two pieces is charged to the piece of its first end."""
    terms: list[tuple[Number, Variable]] = []
    for piece, chosen in z.items():
        checkpoint()
        cost = sum(w for v in piece for u, w in network.neighbours[v] if u > v and u not in piece)
        terms.append((cost, chosen))
    return Linear(terms)


def _follow(loads: Loads, pieces: Sequence[Piece], steps: list[tuple[int, int]]) -> list[int]:
    """The part of each piece, by these steps in order of load. Pieces of size 0 go into the first."""
    sizes, parts, load_of = [loads.size(piece) for piece in pieces], [0] * len(pieces), [0] * loads.k
    for load, size in steps:
        piece, part = sizes.index(size), load_of.index(load)
        sizes[piece], parts[piece], load_of[part] = 0, part, load + size
    return parts


def _pack(problem: BalancedPartition, k: int, pieces: Sequence[Piece], milp: Milp) -> list[int] | None:
    """The part of each piece in a packing by the true weights, or None if there is none."""
    weights = [sum(problem.network.node_weights[v] for v in piece) for piece in pieces]
    x = [[milp.binary() for _ in range(k)] for _ in pieces]
    for rank, i in enumerate(sorted(range(len(pieces)), key=lambda i: -weights[i])):
        _balance(milp, x[i][: rank + 1], [], 1)
        _balance(milp, x[i][rank + 1 :], [], 0)
    for column in zip(*x, strict=True):
        milp.at_most(list(zip(weights, column, strict=True)), problem.part_limit)
        milp.at_least(list(zip(weights, column, strict=True)), problem.min_weight)
    found: list[Values] = []
    ending = milp.minimise([], (), Listener(found.append, lambda _: None))
    if ending == "stopped":
        raise TimeUp
    return [next(p for p in range(k) if found[-1](row[p])) for row in x] if ending == "optimal" else None
