"""Balanced partitioning as an integer program.

Variables: binary ``x_v_p``, node v lies in part p; continuous ``z_u_v_p`` for each edge uv with u < v,
u lies in part p and v does not.

* Each node lies in exactly one part.
* Each part weighs between the minimum and its limit, by each of the balanced weights.
* A fixed node lies in its part.
* ``z_u_v_p >= x_u_p - x_v_p``. A cut edge forces this for exactly one p, so the weighted sum is the cut.
* The nodes with the most neighbours come first, and each may open only the next part.

Any partition can be numbered so as to meet the last rule. It is left out where parts have their own numbers.
"""

from typing import Any

from ...instances.numbers import Number
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ..backends.base import Formulation, Hint, Linear, Values, Variable
from ..backends.milp import Milp
from ..backends.optimise import optimise
from ..run import Run


def admit(problem: BalancedPartition) -> None:
    network = problem.network
    Milp.reserve(_part_count(problem) * ((2 + len(problem.loads)) * network.n + 4 * network.m))


def _part_count(problem: BalancedPartition) -> int:
    """Among interchangeable parts, one more than there are nodes is enough to leave one empty."""
    return problem.k if problem.numbered else min(problem.k, problem.network.n + 1)


def solve(problem: BalancedPartition, run: Run[Any]) -> None:
    milp = Milp(run.settings)
    optimise(milp, build(problem, milp), run)


def build(problem: BalancedPartition, milp: Milp) -> Formulation:
    network = problem.network
    parts = range(_part_count(problem))
    admit(problem)
    leaders = sorted(range(network.n), key=lambda v: -len(network.neighbours[v]))
    x = [[milp.binary(f"x_{v}_{p}") for p in parts] for v in range(network.n)]
    _assignment(milp, x)
    _capacity(milp, problem, x)
    _fixed_nodes(milp, problem, x)
    if not problem.numbered:
        _opening_order(milp, [x[v] for v in leaders[: 2 * len(parts)]])

    def decode(value: Values) -> Partition:
        return problem.partition(sum(p * value(row[p]) for p in parts) for row in x)

    def hint(solution: Partition) -> Hint:
        part_of, _ = solution.locate(network)
        opened = list(parts if problem.numbered else dict.fromkeys(part_of[v] for v in leaders))
        return [(x[v][opened.index(part_of[v])], 1) for v in leaders]

    return Formulation([_leaving_edges(milp, problem, x)], decode, hint)


def _assignment(milp: Milp, x: list[list[Variable]]) -> None:
    for row in x:
        milp.add(milp.sum(row) == 1)


def _capacity(milp: Milp, problem: BalancedPartition, x: list[list[Variable]]) -> None:
    for c, column in enumerate(problem.loads):
        for p in range(len(x[0])):
            load = [(w, x[v][p]) for v, w in enumerate(column)]
            milp.at_most(load, problem.part_limit if problem.uniform else problem.part_limits[c][p])
            milp.at_least(load, problem.min_weight)


def _fixed_nodes(milp: Milp, problem: BalancedPartition, x: list[list[Variable]]) -> None:
    for node, p in (problem.fixed or {}).items():
        milp.add(x[problem.network.index[node]][p] == 1)


def _opening_order(milp: Milp, rows: list[list[Variable]]) -> None:
    for i, row in enumerate(rows):
        for p in range(1, len(row)):
            milp.add(row[p] <= milp.sum(earlier[p - 1] for earlier in rows[:i]))


def _leaving_edges(milp: Milp, problem: BalancedPartition, x: list[list[Variable]]) -> Linear:
    terms: list[tuple[Number, Variable]] = []
    for u, v, w in problem.network.weighted_edges:
        for p in range(len(x[u])):
            z = milp.continuous(0, 1, f"z_{u}_{v}_{p}")
            milp.add(z >= x[u][p] - x[v][p])
            terms.append((w, z))
    return Linear(terms)
