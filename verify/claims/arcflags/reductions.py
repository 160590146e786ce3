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


def _claim_1(source: ThreePartition) -> Finding:
    problem, _, _ = _instance(build.arcflags_theorem_11, source)
    for cell_of_limb in product((0, 1), repeat=6):
        cell_of = [
            0,
            *(cell for cell, size in zip(cell_of_limb, source.weights, strict=True) for _ in range(size)),
        ]
        excess = _excesses(problem, source, cell_of)
        if excess[node := min(excess, key=excess.__getitem__)] < 0:
            return Finding(
                False, note=f"with the limbs in cells {cell_of_limb}, {node} is {-excess[node]} below γ"
            )
    return Finding(True)


_SMALL = _sources(range(3, 11), [*range(3, 11), 13])
_BOTH = (
    "both directions: every instance with m ≤ 2 and B ≤ 10, and with m = 2 and B = 13, the "
    "least that can fail"
)
_ONE = "one direction only, from a solution to the threshold, as the trees are too large to solve: "

CLAIMS = (
    Claim(
        id="arcflags/theorem-1",
        statement="The directed tree of height 2 has the worst case B + 1 exactly if 3-Partition has a "
        "solution.",
        domain=_BOTH,
        cases=_SMALL,
        check=_both_ways(build.arcflags_theorem_1),
    ),
    Claim(
        id="arcflags/theorem-2",
        statement="The undirected tree of height 2 has a worst case within B + 3 exactly if 3-Partition "
        "has a solution.",
        domain=_BOTH,
        cases=_SMALL,
        check=_both_ways(build.arcflags_theorem_2),
    ),
    Claim(
        id="arcflags/theorem-3",
        statement="The directed tree of degree 3 has a worst case within 24m²B + 12mB + 12m exactly if "
        "3-Partition has a solution.",
        domain=_ONE + "m = 1 with B ≤ 7, and m = 2 with B ≤ 6",
        cases=_sources(range(3, 8), range(3, 7)),
        check=_forward(build.arcflags_theorem_3),
    ),
    Claim(
        id="arcflags/theorem-4",
        statement="The undirected tree of degree 3 has a worst case within the threshold c exactly if "
        "3-Partition has a solution.",
        domain=_ONE + "B = 3 with m = 1 and m = 2",
        cases=_sources([3], [3]),
        check=_forward(build.arcflags_theorem_4),
    ),
    Claim(
        id="arcflags/theorem-11",
        statement="The undirected tree of height 2 has a total within Γ exactly if 3-Partition has a "
        "solution.",
        domain=_BOTH,
        cases=_SMALL,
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
        statement="Under any partition, the queries from the root, an element and a leaf settle at least "
        "γ1, γ2 and γ3.",
        domain="m = 2 and 9 ≤ B ≤ 13, as the proof assumes, with each limb whole in either cell",
        cases=_sources([], range(9, 14)),
        check=_claim_1,
        expected="refuted",
        remark="For the weights 3, 3, 4 | 3, 3, 4, cells of weight 11 and 9 let a leaf of the first "
        "reach γ3 − 1. The proof itself allows for this: γ3 bounds only the average over all leaves, and "
        "Theorem 11 stands.",
    ),
    Claim(
        id="arcflags/theorem-12",
        statement="The padded directed tree of height 2 has a total within Γ exactly if 3-Partition has "
        "a solution.",
        domain=_ONE + "m ≤ 2 with B ≤ 10, and m = 2 with B = 13",
        cases=_SMALL,
        check=_forward(build.arcflags_theorem_12),
    ),
)
