"""Optimal connected cells on a cycle."""

from collections.abc import Callable, Sequence
from operator import add

from ...instances.errors import NotApplicable
from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from .lanes import Lanes, partition_of
from .shapes import around

_Join = Callable[[int, int], int]


def cycle_dp(problem: ArcFlags) -> Partition:
    """The best partition of a cycle into at most k connected cells, for ``worst`` or ``total``.

    Disconnected cells can be better. The cost of every run of nodes is measured, and for each place of a
    first boundary a dynamic program chooses the others: O(n⁴) for the costs, with n runs sharing each
    operation, and O(k·n³) for the rest. Reference: Bauer, Baum, Rutter and Wagner, "On the Complexity of
    Partitioning Graphs for Arc-Flags", Theorem 10.

    >>> import networkx as nx
    >>> cycle_dp(ArcFlags(nx.cycle_graph(7), k=3, objective="total")).parts
    ((0, 1, 2), (3, 4), (5, 6))
    """
    if problem.k is None:
        raise NotApplicable("cycle-dp needs a number of cells; for min-cells there is cycle-matching")
    order = around(problem.network, "cycle-dp")
    n, lanes = len(order), Lanes(problem.network)
    runs: list[list[int]] = []
    costs: list[Sequence[int]] = []
    for start in range(n):
        runs.append([0])
        for v in order[start:] + order[:start]:
            runs[start].append(runs[start][-1] | 1 << v)
        found = lanes.measure(runs[start])
        costs.append(found.worst if problem.objective == "worst" else found.total)
    join: _Join = max if problem.objective == "worst" else add
    plans = (_cut_from(start, costs, problem.most_cells, join) for start in range(n))
    _, cells = min(plans, key=lambda plan: plan[0])
    return partition_of(problem.network, (runs[start][length] for start, length in cells))


def _cut_from(
    start: int, costs: Sequence[Sequence[int]], k: int, join: _Join
) -> tuple[int, list[tuple[int, int]]]:
    """The best value with a boundary before `start`, and its cells as (first place, length), some empty."""
    n = len(costs)
    ending = [[costs[(start + i) % n][j - i] for i in range(j + 1)] for j in range(n + 1)]
    best = [[row[0] for row in ending]]  # best[c][j]: the first j nodes in at most c + 1 cells.
    for _ in range(k - 1):
        checkpoint()
        best.append([min(map(join, best[-1], row)) for row in ending])
    cells, end = list[tuple[int, int]](), n
    for before in reversed(best[:-1]):
        values = list(map(join, before, ending[end]))
        cut = values.index(min(values))
        cells.append(((start + cut) % n, end - cut))
        end = cut
    return best[-1][n], [*cells, (start, end)]
