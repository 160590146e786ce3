"""Paths, and the convexity that their proofs use."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate, combinations, pairwise, product

from hypothesis import strategies as st

from ....heuristics.arcflags.stars_and_paths import path
from ....instances.numbers import Number
from ....instances.problems.arcflags import ArcFlags
from ... import strategies
from ..claim import Claim, Finding
from .cases import drawn, is_optimal, listed, optimum, path_sizes, value

_TOTAL = ("total",)


def _penalty(size: Number) -> Number:
    return Fraction(size**3, 6) - Fraction(size**2, 2) + Fraction(size, 3)


def _equation_1(problem: ArcFlags) -> bool:
    network, sizes = problem.network, path_sizes(problem)
    least = sum(sizes.get((s, t), 1) for s, t in product(network.nodes, repeat=2))
    return all(
        value(problem, cells) - least == sum(_penalty(len(cell)) for cell in cells)
        for cells in problem.candidates()
        if len(network.pieces(cells.locate(network)[0])) == len(cells)
    )


def _penalty_rises(x: Fraction) -> Finding:
    before, here = _penalty(x - Fraction(1, 2)), _penalty(x)
    return Finding(0 <= before <= here, note=f"p falls from {before} to {here} at {x}")


def _splits(total: int, count: int) -> Iterator[list[int]]:
    """Every way to write the total as a sum of so many positive terms."""
    return (
        [b - a for a, b in pairwise([0, *cuts, total])] for cuts in combinations(range(1, total), count - 1)
    )


def _convex(slopes: Sequence[int]) -> list[int]:
    """The values at 0, 1, 2, ... of an increasing convex function."""
    return [0, *accumulate(sorted(slopes))]


def _lemma_2(slopes: Sequence[int]) -> bool:
    f = _convex(slopes)
    moves = ((x, y, d) for x in range(len(f)) for y in range(x + 1) for d in range(min(y + 1, len(f) - x)))
    return all(f[x + d] + f[y - d] >= f[x] + f[y] for x, y, d in moves)


def _corollary_1(slopes: Sequence[int]) -> bool:
    f, total = _convex(slopes), len(slopes)
    return all(
        sum(f[(total + i) // count] for i in range(count))
        == min(sum(f[x] for x in split) for split in _splits(total, count))
        for count in range(1, total + 1)
    )


def _cell_counts_add_up(case: tuple[int, int]) -> Finding:
    n, k = case
    covered = n % k * -(-n // k) + (n - n % k) * (n // k)
    return Finding(covered == n, note=f"for n = {n} and k = {k} these cells hold {covered} nodes")


def _slopes() -> st.SearchStrategy[list[int]]:
    return st.lists(st.integers(1, 50), min_size=1, max_size=9)


CLAIMS = (
    Claim(
        id="arcflags/table-1-paths",
        statement="On a path the worst case is n, whatever the cells.",
        domain="paths of up to 10 nodes, undirected and directed, lengths 1 to 9, k up to 5",
        examples=listed("paths", 8),
        cases=drawn(strategies.paths),
        check=lambda problem: optimum(problem) == problem.network.n,
    ),
    Claim(
        id="arcflags/lemma-2",
        statement="A sum of values of an increasing convex function does not fall when two arguments "
        "move apart.",
        domain="functions on 0 to 9 with whole slopes up to 50, and every move",
        cases=_slopes(),
        check=_lemma_2,
    ),
    Claim(
        id="arcflags/corollary-1",
        statement="For a given sum of arguments, a sum of values of an increasing convex function is least "
        "when the arguments are balanced.",
        domain="functions on 0 to 9 with whole slopes up to 50, against every split",
        cases=_slopes(),
        check=_corollary_1,
    ),
    Claim(
        id="arcflags/theorem-8",
        statement="On a directed path, k connected cells of balanced size minimise the total.",
        domain="directed paths of up to 10 nodes in any node order, lengths 1 to 9, k up to 5",
        examples=listed("paths", 9, directed=[True], objectives=_TOTAL),
        cases=drawn(strategies.paths, directed=[True], objectives=_TOTAL),
        check=lambda problem: is_optimal(problem, path(problem)),
    ),
    Claim(
        id="arcflags/theorem-9",
        statement="On an undirected path, k connected cells of balanced size minimise the total.",
        domain="paths of up to 10 nodes in any node order, lengths 1 to 9, k up to 5",
        examples=listed("paths", 9, directed=[False], objectives=_TOTAL),
        cases=drawn(strategies.paths, directed=[False], objectives=_TOTAL),
        check=lambda problem: is_optimal(problem, path(problem)),
    ),
    Claim(
        id="arcflags/equation-1",
        statement="On a path with connected cells, a cell of x nodes adds p(x) = x³/6 − x²/2 + x/3 "
        "settled nodes to those that no partition avoids.",
        domain="every partition into connected cells of paths of up to 7 nodes, undirected and directed",
        cases=drawn(strategies.paths, objectives=_TOTAL, most=7),
        check=_equation_1,
    ),
    Claim(
        id="arcflags/theorem-8-polynomial",
        statement="The penalty p of Equation 1 is non-negative and increasing on the non-negative reals.",
        domain="the multiples of 1/2 up to 10",
        cases=lambda: [Fraction(i, 2) for i in range(1, 21)],
        check=_penalty_rises,
        expected="refuted",
        fault="substance",
        remark="p(1/2) = 1/16, p(1) = 0 and p(3/2) = −1/16. On whole numbers p(x) is x choose 3, which "
        "is convex and never falls, so Theorems 8 and 9 stand.",
    ),
    Claim(
        id="arcflags/theorem-8-cell-count",
        statement="The optimal cells of a path are n mod k of size ceil(n/k) and n − (n mod k) of size "
        "floor(n/k).",
        domain="k ≤ n ≤ 10",
        cases=lambda: [(n, k) for n in range(1, 11) for k in range(1, n + 1)],
        check=_cell_counts_add_up,
        expected="refuted",
        fault="misprint",
        remark="For n = 2 and k = 1 that is two cells of two nodes. There are k − (n mod k) small cells.",
    ),
)
