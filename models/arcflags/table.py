"""Tiny instances: the cost of every cell, then dynamic programming over subsets.

The queries into a cell depend on that cell alone. So the best value for the nodes X in at most j cells is
the minimum, over the cells C that hold the last node of X, of C's cost joined with the best for X − C in
j − 1 cells. Costs join by maximum for ``worst`` and by sum otherwise; for ``min-cells`` a cell costs 1, or
more than all nodes together if it breaks the limit. It takes O(3^n) steps and starts no solver.
"""

import operator
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from ...heuristics.arcflags.lanes import Lanes, partition_of
from ...instances.errors import NotApplicable
from ...instances.problems.arcflags import ArcFlags
from ...instances.support.clock import checkpoint
from ..run import Run

MOST_NODES = 13


def admit(problem: ArcFlags) -> None:
    if (n := problem.network.n) > MOST_NODES:
        raise NotApplicable(f"the table of all cells takes at most {MOST_NODES} nodes, not {n}")


def solve(problem: ArcFlags, run: Run[Any]) -> None:
    n, k = problem.network.n, problem.most_cells
    admit(problem)
    cost = _cell_costs(problem)
    join: Callable[[int, int], int] = getattr(operator, "or_" if problem.objective == "worst" else "add")
    layers = [cost]
    for cells in range(2, k):
        checkpoint()
        splits = map(_splits, range(1, 1 << (n - k + cells)))
        layers.append([0, *(min(map(join, cell(cost), rest(layers[-1]))) for cell, rest in splits)])
    left, chosen = (1 << n) - 1, list[int]()
    for best in reversed(layers[: k - 1]):
        if left:
            cell, rest = _splits(left)
            values = list(map(join, cell(cost), rest(best)))
            chosen.append(cell(range(1 << n))[values.index(min(values))])
            left ^= chosen[-1]
    value = run.consider(partition_of(problem.network, [*chosen, left]))
    run.prove_none_better(value, "even cells of one node have larger search spaces")


def _cell_costs(problem: ArcFlags) -> Sequence[int]:
    costs = Lanes(problem.network).measure_all()
    if problem.objective == "worst":
        return [(1 << worst) - 1 for worst in costs.worst]  # In unary, where `or_` is a quicker `max`.
    if problem.max_search is None:
        return costs.total
    return [min(worst, 1) if worst <= problem.max_search else MOST_NODES + 1 for worst in costs.worst]


@cache
def _splits(nodes: int) -> tuple[Any, Any]:
    """Getters for each cell that holds the last of these nodes, and for what each leaves over."""
    others = nodes ^ (1 << (nodes.bit_length() - 1))
    rests = [0, others]  # The empty rest comes twice, so that a getter always gives a tuple.
    while rests[-1]:
        rests.append((rests[-1] - 1) & others)
    return operator.itemgetter(*(nodes ^ rest for rest in rests)), operator.itemgetter(*rests)
