"""A median path."""

from itertools import pairwise

from ...instances.errors import counted
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from .canvas import GREY, ORANGE, VERMILION, WHITE, Canvas


def paint(canvas: Canvas, problem: MedianPath, solution: NodePath | None) -> str:
    network = problem.network
    path = [network.index[label] for label in solution or () if label in network.index]
    canvas.edges(network.edges, GREY)
    canvas.edges(pairwise(path), VERMILION, 3)
    canvas.nodes(set(range(network.n)) - set(path), WHITE)
    canvas.nodes(path, ORANGE)
    canvas.rings(path[:1] + path[-1:])
    return f"the path holds {len(path)} of {counted(network.n, 'node')}; its ends are ringed" if path else ""
