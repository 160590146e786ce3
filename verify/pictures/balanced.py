"""A balanced partition: parts in colour, and the cut."""

from ...instances.numbers import show
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from .canvas import Canvas, brief
from .legend import bounds, part_sums, show_parts, weighed


def paint(canvas: Canvas, problem: BalancedPartition, solution: Partition | None) -> str:
    canvas.parts(solution)
    if solution is None:
        return f"k={problem.k}, part limit {show(problem.part_limit)}"
    listed = problem.numbered or problem.balance is not None  # Otherwise k may be huge.
    all_limits = problem.part_limits if listed else ((problem.part_limit,),)
    cells: dict[int, list[str]] = {part: [] for part in range(len(solution))}
    for column, limits in zip(problem.loads, all_limits, strict=True):
        for part, weight in part_sums(problem.network, solution, column).items():
            limit = limits[min(part, len(limits) - 1)]
            own = f" of at most {brief(limit)}" * (problem.targets is not None)
            cells[part].append(weighed(weight, problem.min_weight, limit) + own)
    windows = [bounds(problem.min_weight, max(limits)) for limits in all_limits]
    named = zip(problem.balance or ["part weights"], windows, strict=True)
    title = "; ".join(f"{name}, {window}" for name, window in named)
    show_parts(canvas, solution, title, {part: ", ".join(texts) for part, texts in cells.items()})
    return f"k={problem.k}; {canvas.cut_legend}"
