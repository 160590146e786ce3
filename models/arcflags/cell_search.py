"""The purpose-built searches. All rest on two facts about the queries into a cell.

They depend on that cell alone, and none of them shrinks when the cell grows: more flags only bring nodes
nearer, while the target's distance and every shortest path to it stay as they are.
"""

from typing import Any

from ...instances.problems.arcflags import ArcFlags
from ..run import Run
from .branching import minimise_total
from .colouring import minimise_cells, minimise_worst
from .costs import CellCosts


def solve(problem: ArcFlags, run: Run[Any]) -> None:
    costs = CellCosts(problem.network)
    if problem.objective == "worst":
        minimise_worst(problem, run, costs)
    elif problem.objective == "min-cells":
        minimise_cells(problem, run, costs)
    else:
        if _suits_columns(problem):
            from .columns import cover

            cover(problem, run, costs)
        if not run.closed:
            minimise_total(problem, run, costs)


def _suits_columns(problem: ArcFlags) -> bool:
    """Branching slows down with each further cell, while listing cells speeds up as they get smaller."""
    n, k = problem.network.n, problem.most_cells
    return k >= 4 and 12 <= n <= min(62, 10 * k)
