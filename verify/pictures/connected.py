"""A connected partition: parts in colour, and the cut."""

from ...instances.errors import counted
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from .canvas import Canvas
from .legend import bounds, part_sums, show_parts, weighed


def paint(canvas: Canvas, problem: ConnectedPartition, solution: Partition | None) -> str:
    canvas.parts(solution)
    if solution is None:
        return f"{problem.objective}; part weights {bounds(problem.lower, problem.upper)}"
    network = problem.network
    weights = part_sums(
        network, solution, network.node_weights if problem.weigh == "nodes" else [0] * network.n
    )
    if problem.weigh == "edges":
        part_of, _ = solution.locate(network)
        for (u, v), weight in zip(network.edges, network.edge_weights, strict=True):
            if part_of[u] == part_of[v] >= 0:
                weights[part_of[u]] += weight
    texts = {part: weighed(weight, problem.lower, problem.upper) for part, weight in weights.items()}
    show_parts(canvas, solution, f"part weights, {bounds(problem.lower, problem.upper)}", texts)
    return f"{problem.objective}, {counted(len(solution), 'part')}; {canvas.cut_legend}"
