"""TreeApprox and the bounds in its proofs."""

import random
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, product

from ....heuristics.arcflags.trees import tree_approx
from ....instances.graphs.network import Network
from ....instances.numbers import Number, show
from ....instances.problems.arcflags import ArcFlags
from ... import strategies
from ..claim import Claim, Finding
from .cases import BOTH, drawn, listed, longest_path, optimum, value

_UNDIRECTED = (False,)


def _bushy(directed: Sequence[bool]) -> Iterator[ArcFlags]:
    """Trees of height 2 with many cells. Only on such trees is the optimum far enough below n for a poor
    partition to break a factor of 3."""
    for (n, k), way in product([(16, 8), (21, 10), (25, 6), (31, 10)], directed):
        draw, inner = random.Random(n), n // 5
        edges = [(0 if v <= inner else draw.randint(0, inner), v) for v in range(1, n)]
        yield ArcFlags(Network.of(n, edges, directed=way), k=k)


def _share(problem: ArcFlags) -> int:
    return -(-problem.network.n // problem.most_cells)


def _lemma_1(problem: ArcFlags) -> Finding:
    network, cells = problem.network, tree_approx(problem)

    def is_connected(nodes: set[object]) -> bool:
        return sum({network.nodes[u], network.nodes[v]} <= nodes for u, v in network.edges) == len(nodes) - 1

    nearly = all(any(is_connected({*cell, extra}) for extra in network.nodes) for cell in cells)
    ratio = Fraction(max(map(len, cells)), _share(problem))
    return Finding(
        nearly and ratio <= 2 and len(cells) <= problem.most_cells, ratio, f"the cells are {cells.parts}"
    )


def _at_most(left: Number, right: Number, factor: Number = 1) -> Finding:
    ratio = Fraction(left) / right
    return Finding(ratio <= factor, ratio, f"{show(left)} is above {show(factor * right)}")


def _within(factor: Number) -> Callable[[ArcFlags], Finding]:
    return lambda problem: _at_most(value(problem, tree_approx(problem)), optimum(problem), factor)


def _quarter_bound(problem: ArcFlags) -> Finding:
    return _at_most(_share(problem) + Fraction(longest_path(problem), 4), optimum(problem))


_ALL_TREES = (
    "all trees of up to 7 nodes, undirected and from every root, and drawn ones of up to 10 "
    "with lengths 1 to 9"
)
_BUSHY = "; four trees of height 2 with 16 to 31 nodes and 6 to 10 cells"

CLAIMS = (
    Claim(
        id="arcflags/lemma-1",
        statement="TreeApprox gives at most k cells, each of at most 2·ceil(n/k) nodes and connected "
        "once one node is added.",
        domain="all trees of up to 7 nodes, undirected and from every root, and drawn ones of up to 40",
        examples=listed("trees", 7),
        cases=drawn(strategies.trees, most=40),
        check=_lemma_1,
        bound="largest cell / ceil(n/k) ≤ 2",
    ),
    Claim(
        id="arcflags/theorem-6",
        statement="On directed and undirected trees, TreeApprox's worst case is within 3 times the optimum.",
        domain=_ALL_TREES + _BUSHY,
        examples=lambda: chain(_bushy(BOTH), listed("trees", 7)()),
        cases=drawn(strategies.trees),
        check=_within(3),
        bound="ALG / OPT ≤ 3",
    ),
    Claim(
        id="arcflags/theorem-6-upper-bound",
        statement="TreeApprox's worst case is at most Δ + 2·ceil(n/k), where Δ counts the nodes of a "
        "longest path.",
        domain="all trees of up to 7 nodes, undirected and from every root, and drawn ones of up to 30",
        examples=listed("trees", 7),
        cases=drawn(strategies.trees, most=30),
        check=lambda p: _at_most(value(p, tree_approx(p)), longest_path(p) + 2 * _share(p)),
        bound="ALG / (Δ + 2·ceil(n/k)) ≤ 1",
    ),
    Claim(
        id="arcflags/theorem-6-lower-bound",
        statement="On a tree the optimal worst case is at least Δ and at least ceil(n/k).",
        domain=_ALL_TREES,
        examples=listed("trees", 7),
        cases=drawn(strategies.trees),
        check=lambda p: _at_most(max(longest_path(p), _share(p)), optimum(p)),
        bound="max(Δ, ceil(n/k)) / OPT ≤ 1",
    ),
    Claim(
        id="arcflags/theorem-7",
        statement="On undirected trees, TreeApprox's worst case is within 5/2 times the optimum.",
        domain="all trees of up to 9 nodes, and drawn ones of up to 10 with lengths 1 to 9" + _BUSHY,
        examples=lambda: chain(_bushy(_UNDIRECTED), listed("trees", 9, directed=_UNDIRECTED)()),
        cases=drawn(strategies.trees, directed=_UNDIRECTED),
        check=_within(Fraction(5, 2)),
        bound="ALG / OPT ≤ 5/2",
    ),
    Claim(
        id="arcflags/theorem-7-lower-bound",
        statement="On an undirected tree the optimal worst case is at least ceil(n/k) + Δ/4.",
        domain="all trees of up to 9 nodes, k up to 4",
        cases=listed("trees", 9, directed=_UNDIRECTED),
        check=_quarter_bound,
        expected="refuted",
        fault="substance",
        remark="It fails on every tree at k = 1, from the single node on, as no query settles more than "
        "n nodes: the proof assumes a second cell. Theorem 7 stands, since with one cell TreeApprox is "
        "optimal.",
    ),
    Claim(
        id="arcflags/theorem-7-lower-bound-mended",
        statement="For 2 ≤ k ≤ n, the optimal worst case on an undirected tree is at least ceil(n/k) + Δ/4.",
        domain="all trees of up to 9 nodes, k from 2 to 4",
        cases=listed("trees", 9, directed=_UNDIRECTED, least_k=2),
        check=_quarter_bound,
        bound="(ceil(n/k) + Δ/4) / OPT ≤ 1",
    ),
)
