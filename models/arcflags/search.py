"""The purpose-built searches. All rest on two facts about the queries into a cell.

They depend on that cell alone, and none of them shrinks when the cell grows: more flags only bring nodes
nearer, while the target's distance and every shortest path to it stay as they are.
"""

from typing import Any

from ...instances.problems.arcflags import ArcFlags
from ..run import Run
from .branching import minimise_total
from .colouring import minimise_cells, minimise_worst


def solve(problem: ArcFlags, run: Run[Any]) -> None:
    {"worst": minimise_worst, "total": minimise_total, "min-cells": minimise_cells}[problem.objective](
        problem, run
    )
