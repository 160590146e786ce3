"""A balanced partition: parts in colour, and the cut."""

from ...instances.numbers import show
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from .canvas import Canvas


def paint(canvas: Canvas, problem: BalancedPartition, solution: Partition | None) -> str:
    canvas.parts(solution)
    return f"k={problem.k}, part limit {show(problem.part_limit)}" + (
        f"; {canvas.cut_legend}" if solution else ""
    )
