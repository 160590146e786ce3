"""A connected partition: parts in colour, and the cut."""

from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from .canvas import Canvas


def paint(canvas: Canvas, problem: ConnectedPartition, solution: Partition | None) -> str:
    canvas.parts(solution)
    return problem.objective + (f", {len(solution)} parts; {canvas.cut_legend}" if solution else "")
