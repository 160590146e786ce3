"""A balanced partition: parts in colour, and the cut."""

from ...instances.numbers import show
from ...instances.partition import Partition
from ...instances.problems.balanced import BalancedPartition
from .canvas import Canvas


def paint(canvas: Canvas, problem: BalancedPartition, solution: Partition | None) -> str:
    canvas.parts(solution)
    return f"k={problem.k}, part limit {show(problem.part_limit)}" + (
        "; dashed edges are cut" if solution else ""
    )
