"""Balanced partitioning in CP-SAT.

Variables: ``x[v][p]``, node v lies in part p; ``cut[e]``, edge e may be cut.

* Each node lies in exactly one part.
* Each part weighs between the minimum and its limit, by each of the balanced weights.
* A fixed node lies in its part.
* If one end of an edge lies in a part and the other does not, the edge is cut.
* With the nodes in order of falling weighted degree, the i-th node lies in one of the first i parts.

Numbering the parts of any partition by their first node in that order meets the last rule, so no partition
is lost. The rule is left out where parts have numbers of their own. Cut flags may be set needlessly, but
never in a minimum.

Given a partition to beat, the solver places the nodes in that same order, which lifts its bound fastest.
"""

from typing import Any

from ortools.sat.python import cp_model

from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ..backends.base import Formulation, Hint, Linear, Values, Variable
from ..backends.cpsat import CpSat
from ..backends.optimise import optimise
from ..run import Run


def admit(problem: BalancedPartition) -> None:
    network = problem.network
    CpSat.reserve(_part_count(problem) * ((2 + len(problem.loads)) * network.n + 6 * network.m))


def _part_count(problem: BalancedPartition) -> int:
    """Among interchangeable parts, one more than there are nodes is enough to leave one empty."""
    return problem.k if problem.numbered else min(problem.k, problem.network.n + 1)


def solve(problem: BalancedPartition, run: Run[Any]) -> None:
    plan = {} if run.incumbent is None else {"search_branching": cp_model.FIXED_SEARCH}
    sat = CpSat(run.settings, **plan)
    optimise(sat, build(problem, sat), run)


def build(problem: BalancedPartition, sat: CpSat) -> Formulation:
    network = problem.network
    k = _part_count(problem)
    admit(problem)
    order = sorted(range(network.n), key=lambda v: -sum(w for _, w in network.neighbours[v]))
    x = [[sat.binary() for _ in range(k)] for _ in network.nodes]
    cut = [sat.binary() for _ in network.edges]
    _one_part_each(sat, x)
    _bounded_parts(sat, problem, x)
    _cut_edges(sat, problem, x, cut)
    _fixed_nodes(sat, problem, x)
    if not problem.numbered:
        _ordered_parts(sat, x, order)
    places = [place for v in order for place in x[v]]
    sat.model.add_decision_strategy(places, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)

    def decode(value: Values) -> Partition:
        return problem.partition(next(p for p in range(k) if value(row[p])) for row in x)

    def hint(solution: Partition) -> Hint:
        part_of, _ = solution.locate(network)
        opened = range(k) if problem.numbered else dict.fromkeys(part_of[v] for v in order)
        number = {part: p for p, part in enumerate(opened)}
        placed = [(x[v][p], int(number[part_of[v]] == p)) for v in order for p in range(k)]
        return placed + [
            (y, int(part_of[u] != part_of[v])) for y, (u, v) in zip(cut, network.edges, strict=True)
        ]

    return Formulation([Linear(list(zip(network.edge_weights, cut, strict=True)))], decode, hint)


def _one_part_each(sat: CpSat, x: list[list[Variable]]) -> None:
    for row in x:
        sat.model.add_exactly_one(row)


def _bounded_parts(sat: CpSat, problem: BalancedPartition, x: list[list[Variable]]) -> None:
    for c, column in enumerate(problem.loads):
        for p, members in enumerate(zip(*x, strict=True)):
            weight = list(zip(column, members, strict=True))
            sat.at_most(weight, problem.part_limit if problem.uniform else problem.part_limits[c][p])
            sat.at_least(weight, problem.min_weight)


def _fixed_nodes(sat: CpSat, problem: BalancedPartition, x: list[list[Variable]]) -> None:
    for node, p in (problem.fixed or {}).items():
        sat.clause(x[problem.network.index[node]][p])


def _cut_edges(sat: CpSat, problem: BalancedPartition, x: list[list[Variable]], cut: list[Variable]) -> None:
    for (u, v), y in zip(problem.network.edges, cut, strict=True):
        for here, there in zip(x[u], x[v], strict=True):
            sat.clause(~here, there, y)
            sat.clause(here, ~there, y)


def _ordered_parts(sat: CpSat, x: list[list[Variable]], order: list[int]) -> None:
    for rank, v in enumerate(order):
        for later in x[v][rank + 1 :]:
            sat.clause(~later)
