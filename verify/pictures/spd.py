"""The uncovered edges and the path that they certify."""

from collections.abc import Iterable
from itertools import pairwise

from ...instances.errors import counted
from ...instances.graphs.labels import Label
from ...instances.problems.spd import ShortestPathDiscovery
from ...instances.solutions.edge_set import EdgeSet
from .canvas import BLUE, FAINT, ORANGE, VERMILION, WHITE, Canvas


def paint(canvas: Canvas, problem: ShortestPathDiscovery, solution: EdgeSet | None) -> str:
    network, index = problem.network, problem.network.index

    def known(pairs: Iterable[tuple[Label, Label]]) -> list[tuple[int, int]]:
        return [(index[u], index[v]) for u, v in pairs if u in index and v in index]

    found = solution or EdgeSet(())
    path = known(pairwise(found.path))
    canvas.edges(network.edges, FAINT, 0.9, dashed=True)
    canvas.edges(known(found.edges), BLUE, 0.8 if len(found.edges) > 50 else 1.2)
    canvas.edges(path, VERMILION, max(3, network.m**0.5 / 7), arrows=True)
    on_path = {v for edge in path for v in edge}
    canvas.nodes(set(range(network.n)) - on_path, WHITE)
    canvas.nodes(on_path, ORANGE)
    canvas.tag(index[problem.source], "s")
    canvas.tag(index[problem.target], "t")
    if solution is None:
        return ""
    uncovered = f"{len(found.edges):,} of {counted(network.m, 'edge')}"
    return f"uncovered, and solid: {uncovered}; the thick ones are the proposed path"
