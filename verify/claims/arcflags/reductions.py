"""The reductions from 3-Partition."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, product

from ....heuristics.arcflags.flags import FlaggedGraph
from ....instances.generators import Reduction
from ....instances.generators import arcflags as build
from ....instances.generators.three_partition import ThreePartition, three_partitions
from ....instances.problems.arcflags import ArcFlags
from ....instances.solutions.partition import Partition
from ..claim import Claim, Finding
from .cases import optimum, value

_Builder = Callable[[Sequence[int]], Reduction]


def _sources(single: Iterable[int], double: Iterable[int]) -> Callable[[], Iterator[ThreePartition]]:
    """All instances with one triple and with two, for these values of B."""
    return lambda: chain(three_partitions(1, single), three_partitions(2, double))


def _instance(builder: _Builder, source: ThreePartition) -> tuple[ArcFlags, int, Partition | None]:
    """The problem, its threshold, and the cells from a solution of 3-Partition if there is one."""
    reduction, triples = builder(source.weights), source.solve()
    assert isinstance(reduction.problem, ArcFlags) and reduction.witness is not None
    cells = None if triples is None else reduction.problem.interpret(reduction.witness(triples))
    return reduction.problem, int(reduction.threshold), cells


def _forward(builder: _Builder) -> Callable[[ThreePartition], Finding | None]:
    def check(source: ThreePartition) -> Finding | None:
        problem, threshold, cells = _instance(builder, source)
        if cells is None:
            return None
        found = value(problem, cells)
        return Finding(found <= threshold, note=f"the triples give {found}, above {threshold}")

    return check


def _both_ways(builder: _Builder) -> Callable[[ThreePartition], Finding]:
    def check(source: ThreePartition) -> Finding:
        problem, threshold, cells = _instance(builder, source)
        best = optimum(problem)
        holds = best > threshold if cells is None else best <= value(problem, cells) <= threshold
        return Finding(holds, note=f"the optimum is {best} and the threshold {threshold}")

    return check


def _excesses(problem: ArcFlags, source: ThreePartition, cells: object) -> dict[str, int]:
    """For each node, how far all queries from it exceed its γ."""
    gamma = dict(zip("rsw", build.row_totals(source.m, source.bound), strict=True))
    rows = zip(map(str, problem.network.nodes), FlaggedGraph(problem, cells).search_spaces(), strict=True)
    return {node: sum(row) - gamma[node[0]] for node, row in rows}


def _row_totals(source: ThreePartition) -> bool | None:
    problem, _, cells = _instance(build.arcflags_theorem_11, source)
    return None if cells is None else not any(_excesses(problem, source, cells).values())


def _limb_partitions(source: ThreePartition) -> Iterator[tuple[list[int], bool]]:
    """Two cells with each limb whole, or else with its first element or its last leaf astray, and whether
    the partition is perfect: whole limbs, and B of their nodes in each cell."""
    for cell_of_limb in product((0, 1), repeat=len(source.weights) - 1):
        whole = [c for c, size in zip((0, *cell_of_limb), source.weights, strict=True) for _ in range(size)]
        yield [0, *whole], sum(whole) == source.bound
        yield [0, 1, *whole[1:]], False
        yield [0, *whole[:-1], 1 - whole[-1]], False


def _claim_1(source: ThreePartition) -> Finding:
    problem, _, _ = _instance(build.arcflags_theorem_11, source)
    for cell_of, perfect in _limb_partitions(source):
        excess = _excesses(problem, source, cell_of)
        sums = [sum(more for node, more in excess.items() if node[0] == kind) for kind in "rsw"]
        if min(sums) < 0 or (any(sums) if perfect else sums[0] == 0):
            return Finding(False, note=f"with the cells {cell_of}, the three kinds exceed their γ by {sums}")
    return Finding(True)


def _small_and_unsolvable(most: int) -> Callable[[], list[ThreePartition]]:
    """The small instances, of which one has no solution, and then the others without one up to this B."""
    return lambda: [*_SMALL(), *(s for s in three_partitions(2, range(14, most + 1)) if s.solve() is None)]


_SMALL = _sources(range(3, 11), [*range(3, 11), 13])
_BOTH = (
    "both directions: every instance with m ≤ 2 and B ≤ 10 or with m = 2 and B = 13, and every one with "
    "m = 2 and B ≤ {} that has no solution, which makes {} without one"
)
_ONE = "from a solution to the threshold: "
_CONVERSE = "that no partition meets the threshold without a solution: those trees are too large to solve"

CLAIMS = (
    Claim(
        id="arcflags/theorem-1",
        statement="The directed tree of height 2 has the worst case B + 1 exactly if 3-Partition has a "
        "solution.",
        domain=_BOTH.format(18, 5),
        cases=_small_and_unsolvable(18),
        check=_both_ways(build.arcflags_theorem_1),
    ),
    Claim(
        id="arcflags/theorem-2",
        statement="The undirected tree of height 2 has a worst case within B + 3 exactly if 3-Partition "
        "has a solution.",
        domain=_BOTH.format(18, 5),
        cases=_small_and_unsolvable(18),
        check=_both_ways(build.arcflags_theorem_2),
    ),
    Claim(
        id="arcflags/theorem-3",
        statement="The directed tree of degree 3 has a worst case within 24m²B + 12mB + 12m exactly if "
        "3-Partition has a solution.",
        domain=_ONE + "m = 1 with B ≤ 7, and m = 2 with B ≤ 6",
        cases=_sources(range(3, 8), range(3, 7)),
        untested=_CONVERSE,
        check=_forward(build.arcflags_theorem_3),
    ),
    Claim(
        id="arcflags/theorem-4",
        statement="The undirected tree of degree 3 has a worst case within the threshold c exactly if "
        "3-Partition has a solution.",
        domain=_ONE + "B = 3 with m = 1 and m = 2",
        cases=_sources([3], [3]),
        untested=_CONVERSE,
        check=_forward(build.arcflags_theorem_4),
    ),
    Claim(
        id="arcflags/theorem-11",
        statement="The undirected tree of height 2 has a total within Γ exactly if 3-Partition has a "
        "solution.",
        domain=_BOTH.format(16, 3),
        cases=_small_and_unsolvable(16),
        check=_both_ways(build.arcflags_theorem_11),
    ),
    Claim(
        id="arcflags/theorem-11-totals",
        statement="With a cell for each triple, the queries from the root, an element and a leaf settle "
        "γ1, γ2 and γ3.",
        domain="every solvable instance with m ≤ 3 and B ≤ 13",
        cases=lambda: (source for m in (1, 2, 3) for source in three_partitions(m, range(3, 14))),
        check=_row_totals,
    ),
    Claim(
        id="arcflags/claim-1",
        statement="On average over the nodes of each kind, the queries from the root, an element and a leaf "
        "settle at least γ1, γ2 and γ3. The bounds are tight, and only a perfect partition reaches γ1.",
        domain="m = 2 and 9 ≤ B ≤ 13, as the proof assumes, with each limb whole in either cell, and with an "
        "element or a leaf moved to the other cell",
        untested="other partitions, and more than two cells",
        cases=_sources([], range(9, 14)),
        check=_claim_1,
        remark="A single leaf can reach γ3 − 1, as the paper's proof notes.",
    ),
    Claim(
        id="arcflags/theorem-12",
        statement="The padded directed tree of height 2 has a total within Γ exactly if 3-Partition has "
        "a solution.",
        domain=_ONE + "m ≤ 2 with B ≤ 10, and m = 2 with B = 13",
        cases=_SMALL,
        untested=_CONVERSE,
        check=_forward(build.arcflags_theorem_12),
    ),
)
