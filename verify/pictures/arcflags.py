"""Arc-flags cells, and the query that settles the most nodes."""

from itertools import pairwise

from ...heuristics.arcflags import FlaggedGraph
from ...instances.errors import counted
from ...instances.problems.arcflags import ArcFlags
from ...instances.solutions.partition import Partition
from .canvas import GREY, INK, Canvas


def paint(canvas: Canvas, problem: ArcFlags, solution: Partition | None) -> str:
    canvas.parts(solution, mark_cut=False)
    if solution is None or solution.locate(problem.network)[1]:
        return ""
    index, query = problem.network.index, FlaggedGraph(problem, solution).worst_query()
    canvas.edges(pairwise(index[label] for label in query.path or ()), INK, 2, arrows=True)
    canvas.rings((index[label] for label in query.settled), GREY, 0.9)
    canvas.tag(index[query.target], "t")
    if query.source != query.target:
        canvas.tag(index[query.source], "s")
    sizes = {i: f"cell {solution.name(i)}: {counted(len(cell), 'node')}" for i, cell in enumerate(solution)}
    canvas.legend("cells" + f", at most {problem.k}" * (problem.k is not None), sizes)
    return f"the worst query, from s to t, settles the {counted(len(query.settled), 'ringed node')}"
