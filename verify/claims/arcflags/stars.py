"""Stars."""

from ....heuristics.arcflags.stars_and_paths import star
from ....instances.problems.arcflags import ArcFlags
from ... import strategies
from ..claim import Claim, Finding
from .cases import OBJECTIVES, drawn, is_optimal, listed, value


def _largest_cell_decides(problem: ArcFlags) -> bool:
    leaves = {problem.network.nodes[v] for _, v in problem.network.edges}
    return all(
        value(problem, cells) == 1 + max(len(leaves.intersection(cell)) for cell in cells)
        for cells in problem.candidates()
    )


def _balanced_cells_are_optimal(problem: ArcFlags) -> Finding:
    for cells in problem.candidates():
        sizes = [len(cell) for cell in cells]
        balanced = len(cells) == problem.most_cells and max(sizes) - min(sizes) <= 1
        if balanced and not (found := is_optimal(problem, cells)).holds:
            return Finding(False, note=f"with the cells {cells.parts}, {found.note}")
    return Finding(True)


CLAIMS = (
    Claim(
        id="arcflags/table-1-stars",
        statement="On a star, equally many leaves in each cell minimise both the worst case and the total.",
        domain="stars of up to 10 nodes, undirected and directed outward, lengths 1 to 9, k up to 5",
        examples=listed("stars", 9, objectives=OBJECTIVES),
        cases=drawn(strategies.stars, objectives=OBJECTIVES),
        check=lambda problem: is_optimal(problem, star(problem)),
    ),
    Claim(
        id="arcflags/star-worst-case",
        statement="On a directed star the worst case is one more than the most leaves in a cell.",
        domain="every partition of the directed stars of up to 7 nodes into at most 4 cells",
        cases=listed("stars", 7, directed=[True]),
        check=_largest_cell_decides,
    ),
    Claim(
        id="arcflags/star-balanced-cells",
        statement="On a star, any cells of balanced size minimise the worst case.",
        domain="every balanced partition of the stars of up to 7 nodes, k up to 4",
        cases=listed("stars", 7),
        check=_balanced_cells_are_optimal,
        expected="refuted",
        fault="substance",
        remark="On the directed star of 3 nodes with k = 2, the centre alone and both leaves together are "
        "balanced and give 3; the optimum is 2. It is the leaves that must be balanced, as the paper's "
        "own formula in the sentence before shows.",
    ),
)
