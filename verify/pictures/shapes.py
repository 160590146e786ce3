"""A solution of any problem, drawn by its kind of answer."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from ...instances.definition.problem import Problem
from ...instances.errors import counted
from ...instances.graphs.labels import Label
from ...instances.solutions.partition import Partition
from ...instances.solutions.path import NodeOrder, NodePath
from ...instances.solutions.subsets import EdgeSubset, NodeSubset
from .canvas import FAINT, GREY, ORANGE, VERMILION, WHITE, Canvas, brief
from .legend import part_sums, show_parts


def paint(canvas: Canvas, problem: Problem[Any], solution: object) -> str:
    network = problem.network
    match solution:
        case NodeSubset(nodes):
            _mark(canvas, nodes, ())
            return f"chosen, and filled: {len(nodes):,} of {counted(network.n, 'node')}"
        case EdgeSubset(edges):
            _mark(canvas, (), edges)
            return f"chosen, and thick: {len(edges):,} of {counted(network.m, 'edge')}"
        case NodePath(nodes) | NodeOrder(nodes):
            _mark(canvas, nodes, pairwise(nodes), arrows=True)
            canvas.rings(network.index[label] for label in nodes[:1] if label in network.index)
            return f"the {problem.shape} starts at the ringed node and follows the arrows"
        case Partition():
            canvas.parts(solution)
            weights = part_sums(network, solution, network.node_weights)
            show_parts(canvas, solution, "part weights", {i: brief(weight) for i, weight in weights.items()})
            return canvas.cut_legend
        case _:
            canvas.parts(None)
            return "" if solution is None else str(solution)[:300]


def _mark(
    canvas: Canvas, nodes: Iterable[Label], pairs: Iterable[tuple[Label, Label]], arrows: bool | None = None
) -> None:
    network, index = canvas.network, canvas.network.index
    thick = [(index[x], index[y]) for x, y in pairs if x in index and y in index]
    filled = {index[label] for label in nodes if label in index}
    canvas.edges(network.edges, FAINT if thick else GREY)
    canvas.edges(thick, VERMILION, 2.5, arrows=arrows)
    canvas.nodes(set(range(network.n)) - filled, WHITE)
    canvas.nodes(filled, ORANGE)
