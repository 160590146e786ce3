"""A connected partition: parts in colour, and the cut."""

from ...instances.partition import Partition
from ...instances.problems.connected import ConnectedPartition
from .canvas import Canvas


def paint(canvas: Canvas, problem: ConnectedPartition, solution: Partition | None) -> str:
    canvas.parts(solution)
    return problem.objective + (f", {len(solution)} parts; dashed edges are cut" if solution else "")
