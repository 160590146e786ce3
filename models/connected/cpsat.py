"""Connected partitions in CP-SAT, with a rooted tree in each part.

Variables: ``x[v][p]``, node v lies in part p; ``seen[v][p]``, part p holds v or an earlier node, with the
nodes in order of falling weight; ``cut[e]``; ``parent[u, v]``, u is the parent of v; ``depth[v]``; and, only
where inner edges are weighed or a capacity applies, ``inner[e][p]``, both ends of e lie in part p.

* Each node lies in exactly one part, and parts are numbered by their first nodes, which are their roots.
* An edge is cut exactly if its ends lie in different parts.
* A node that is no root has a parent across an uncut edge, and lies deeper than it.
* Each part in use respects the bounds and the capacity.

Following parents never leaves a part and cannot go round in a circle, so it ends at the part's one root:
parts are connected. Conversely a connected part has a breadth-first tree from its first node.
"""

from itertools import pairwise
from typing import Any

from ...instances.numbers import Number
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ..backends.base import Formulation, Hint, Linear, Terms, Values, Variable
from ..backends.cpsat import CpSat
from ..backends.optimise import optimise
from ..run import Run

_Grid = list[list[Variable]]


def admit(problem: ConnectedPartition, known: Number | None = None) -> None:
    CpSat.reserve(_most_parts(problem, known) * (14 * problem.network.n + 16 * problem.network.m))


def _most_parts(problem: ConnectedPartition, known: Number | None) -> int:
    if problem.objective == "min-parts" and known is not None:
        return int(known)
    network = problem.network
    total = sum(network.edge_weights if problem.weigh == "edges" else network.node_weights)
    filled = min(network.n, total // problem.lower) if problem.lower else network.n
    return min(problem.parts or max(filled, 1), network.n + 1)


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    sat = CpSat(run.settings)
    optimise(sat, build(problem, sat, run.value), run)


def build(problem: ConnectedPartition, sat: CpSat, known: Number | None = None) -> Formulation:
    """The model. A `known` value of a valid solution may limit the number of parts that it provides for."""
    network = problem.network
    count = _most_parts(problem, known)
    admit(problem, known)
    order = sorted(range(network.n), key=lambda v: -network.node_weights[v])
    x = [[sat.binary() for _ in range(count)] for _ in network.nodes]
    cut = [sat.binary() for _ in network.edges]
    used, roots = _numbered_parts(sat, x, order)
    _cut_edges(sat, problem, x, cut)
    _rooted_trees(sat, problem, cut, roots)
    inner = _inner_edges(sat, problem, x) if problem.weigh == "edges" or problem.capacity is not None else []
    for p in range(count):
        _bounded_part(sat, problem, _weight(problem, x, inner, p), used[p])
        _capacity(sat, problem, x, inner, p)
    if problem.parts is not None:
        sat.clause(used[-1])

    def decode(value: Values) -> Partition:
        return Partition.of(network, (next(p for p in range(count) if value(row[p])) for row in x))

    def hint(solution: Partition) -> Hint:
        part_of, _ = solution.locate(network)
        number = {part: p for p, part in enumerate(dict.fromkeys(part_of[v] for v in order))}
        return [(x[v][p], int(number[part_of[v]] == p)) for v in order for p in range(count)]

    return Formulation(_objective(problem, x, inner, cut, used), decode, hint)


def _numbered_parts(sat: CpSat, x: _Grid, order: list[int]) -> tuple[list[Variable], dict[int, Variable]]:
    """Whether each part is in use, and whether each node is a root."""
    before = [sat.integer(0, 0)] * len(x[0])
    roots: dict[int, Variable] = {}
    for v in order:
        sat.model.add_exactly_one(x[v])
        seen, roots[v] = [sat.binary() for _ in before], sat.binary()
        for here, earlier, now in zip(x[v], before, seen, strict=True):
            sat.clause(~here, now)
            sat.clause(~earlier, now)
            sat.clause(~now, here, earlier)
            sat.clause(~roots[v], ~here, ~earlier)
            sat.clause(roots[v], ~here, earlier)
        for opened, following in zip(before, seen[1:], strict=False):
            sat.clause(~following, opened)
        before = seen
    for this, following in pairwise(before):
        sat.clause(~following, this)
    return before, roots


def _cut_edges(sat: CpSat, problem: ConnectedPartition, x: _Grid, cut: list[Variable]) -> None:
    for (u, v), y in zip(problem.network.edges, cut, strict=True):
        for here, there in zip(x[u], x[v], strict=True):
            sat.clause(~here, there, y)
            sat.clause(here, ~there, y)
            sat.clause(~here, ~there, ~y)


def _rooted_trees(
    sat: CpSat, problem: ConnectedPartition, cut: list[Variable], roots: dict[int, Variable]
) -> None:
    network = problem.network
    depth = [sat.integer(0, network.n - 1) for _ in network.nodes]
    ways_up = {v: [root] for v, root in roots.items()}
    for edge, y in zip(network.edges, cut, strict=True):
        arcs = sat.binary(), sat.binary()
        sat.model.add_at_most_one(*arcs, y)
        for (u, v), parent in zip((edge, edge[::-1]), arcs, strict=True):
            sat.model.add(depth[v] >= depth[u] + 1).only_enforce_if(parent)
            ways_up[v].append(parent)
    for ways in ways_up.values():
        sat.model.add_exactly_one(ways)


def _inner_edges(sat: CpSat, problem: ConnectedPartition, x: _Grid) -> _Grid:
    inner = [[sat.binary() for _ in x[0]] for _ in problem.network.edges]
    for (u, v), row in zip(problem.network.edges, inner, strict=True):
        for both, here, there in zip(row, x[u], x[v], strict=True):
            sat.clause(~both, here)
            sat.clause(~both, there)
            sat.clause(both, ~here, ~there)
    return inner


def _column(numbers: tuple[Number, ...], grid: _Grid, p: int) -> Terms:
    return [(number, row[p]) for number, row in zip(numbers, grid, strict=True)]


def _weight(problem: ConnectedPartition, x: _Grid, inner: _Grid, p: int) -> Terms:
    if problem.weigh == "edges":
        return _column(problem.network.edge_weights, inner, p)
    return _column(problem.network.node_weights, x, p)


def _bounded_part(sat: CpSat, problem: ConnectedPartition, weight: Terms, used: Variable) -> None:
    sat.at_least([*weight, (-problem.lower, used)], 0)
    if problem.upper is not None:
        sat.at_most([*weight, (-problem.upper, used)], 0)


def _capacity(sat: CpSat, problem: ConnectedPartition, x: _Grid, inner: _Grid, p: int) -> None:
    """The cut edges at a part are all edges at its nodes, less twice those inside it."""
    network = problem.network
    if problem.capacity is not None:
        degrees = tuple(sum(w for _, w in row) for row in network.neighbours)
        twice = tuple(-2 * w for w in network.edge_weights)
        sat.at_most([*_column(degrees, x, p), *_column(twice, inner, p)], problem.capacity)


def _objective(
    problem: ConnectedPartition, x: _Grid, inner: _Grid, cut: list[Variable], used: list[Variable]
) -> list[Linear]:
    network = problem.network
    if problem.objective == "min-cost":
        return [Linear(list(zip(network.edge_weights, cut, strict=True)))]
    if problem.objective in ("min-parts", "max-parts"):
        return [Linear([(1, flag) for flag in used])]
    forms: list[Linear] = []
    for p, flag in enumerate(used):
        size = (
            _weight(problem, x, inner, p) if network.node_sizes is None else _column(network.node_sizes, x, p)
        )
        # A part that is not in use counts as the whole graph, so that it is never the smallest.
        whole = sum(number for number, _ in size) if problem.maximise and problem.parts is None else 0
        forms.append(Linear([*size, (-whole, flag)], whole))
    return forms
