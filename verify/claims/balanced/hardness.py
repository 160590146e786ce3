"""Section 2: the reductions from 3-Partition, on their smallest instances.

The trees of Theorems 5 and 8 have 8 parts and over 100 nodes before a source instance can lack a solution,
which is too much for the models. Exact dynamic programmes settle those. They use none of these lemmas, and
are held against the models on small trees by ``balanced/fixed-k``.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from ....heuristics.balanced.budget import Budget
from ....heuristics.balanced.exact_trees import tree_dp
from ....heuristics.balanced.light_cuts import LightCuts
from ....heuristics.balanced.packing import Rounding
from ....heuristics.balanced.rooted import RootedTree
from ....heuristics.balanced.signatures import cheapest_packable
from ....heuristics.balanced.sizes import Sizes
from ....instances.generators import Reduction
from ....instances.generators.balanced import degree_five_tree, degree_seven_tree, diameter_four_tree
from ....instances.generators.three_partition import ThreePartition, three_partitions
from ....instances.numbers import common_unit, show
from ....instances.problems.balanced import BalancedPartition
from ..claim import Claim, Finding, optimum_of

_MODEL_BOUND = 12
"""Up to this weight of a triple, a model solves the tree of Theorem 2."""


def _sources(*bounds: int) -> Iterator[ThreePartition]:
    return (source for triples in (1, 2) for source in three_partitions(triples, bounds))


def _problem(reduction: Reduction) -> BalancedPartition:
    assert isinstance(reduction.problem, BalancedPartition)
    return reduction.problem


def _decides(source: ThreePartition, reduction: Reduction, optimum: object, otherwise: Fraction) -> Finding:
    """Whether the optimum is within the threshold for a solvable source, and else at least `otherwise`."""
    assert isinstance(optimum, int), "unit weights always allow a partition"
    within = optimum <= reduction.threshold
    holds = optimum >= otherwise and not within if source.solve() is None else within
    return Finding(holds, note=f"the optimum is {optimum}, and the threshold {show(reduction.threshold)}")


def _lemma_3(source: ThreePartition) -> Finding:
    gap = 3 * source.m + 1
    reduction = diameter_four_tree(source.weights, gap=gap)
    problem = _problem(reduction)
    found = optimum_of(problem) if source.bound <= _MODEL_BOUND else problem.evaluate(tree_dp(problem))
    return _decides(source, reduction, found.value, Fraction(gap))


def _most_triples(weights: tuple[int, ...], bound: int) -> int:
    fitting = (t for t in combinations(range(len(weights)), 3) if sum(weights[i] for i in t) == bound)
    rests = (tuple(w for i, w in enumerate(weights) if i not in triple) for triple in fitting)
    return max((1 + _most_triples(rest, bound) for rest in rests), default=0)


def _lemma_6(source: ThreePartition) -> Finding:
    reduction = degree_seven_tree(source.weights)
    optimum = reduction.problem.evaluate(tree_dp(_problem(reduction))).value
    missing = source.m - _most_triples(source.weights, source.bound)
    return _decides(source, reduction, optimum, reduction.threshold + Fraction(missing, 4))


def _links_are_cheapest(reduction: Reduction, *, link: int, other: int) -> bool:
    """Whether A ∪ B, the links between blocks, is a cheapest cut into light pieces at these prices."""
    problem = _problem(reduction)
    block = [data["block"] for data in problem.network.node_data]
    prices = tuple(other if block[u] == block[v] else link for u, v in problem.network.edges)
    tree = RootedTree.of(replace(problem.network, edge_weights=prices), [1] * len(block), "a light cut")
    cheapest = LightCuts(tree, int(problem.part_limit), Budget("the tree is too large")).cost
    return cheapest * common_unit(prices) == link * reduction.threshold


def _lemma_7(source: ThreePartition) -> bool:
    """|C| >= 2·|uncut links| says that no cut beats A ∪ B when links cost double."""
    return _links_are_cheapest(degree_seven_tree(source.weights), link=2, other=1)


def _lemma_9(source: ThreePartition) -> bool:
    """A ∪ B is the only smallest cut if it stays cheapest when links cost slightly more."""
    return _links_are_cheapest(degree_five_tree(source.weights), link=6 * source.m + 1, other=6 * source.m)


def _theorem_8(source: ThreePartition) -> Finding:
    """By the search of tree-dp, which need not look beyond the threshold."""
    reduction = degree_five_tree(source.weights)
    problem, threshold = _problem(reduction), int(reduction.threshold)
    sizes = Sizes.of(problem)
    tree, budget = RootedTree.of(problem.network, sizes.weights, "tree-dp"), Budget("the tree is too large")
    found = cheapest_packable(tree, Rounding.lossless(sizes), budget, at_most=threshold)
    cut = None if found is None else problem.evaluate(found).value
    holds = cut == (6 * source.m - 1 if source.solve() else None)
    return Finding(holds, note=f"the least cut within the threshold {threshold} is {show(cut)}")


CLAIMS = (
    Claim(
        id="balanced/lemma-3",
        statement="The tree of Theorem 2 costs at most 3k-1 if the 3-Partition instance has a solution, and "
        "else at least m.",
        domain="both directions, for all instances with one or two triples of weight 12 to 19, of which 8 "
        "have no solution, and m = 3k+1; above weight 12 by tree-dp",
        cases=lambda: _sources(*range(12, 20)),
        check=_lemma_3,
    ),
    Claim(
        id="balanced/lemma-6",
        statement="The tree of Theorem 5 costs 6k-1 if the instance has a solution, and (k-t)/4 more if at "
        "most t triples can be formed.",
        domain="both directions, for all instances with one or two triples of weight 24, of which 3 have no "
        "solution, by tree-dp",
        untested="that the gap grows with k: at this size the second direction asks for one more edge only",
        cases=lambda: _sources(24),
        check=_lemma_6,
    ),
    Claim(
        id="balanced/lemma-7",
        statement="A cut of the tree of Theorem 5 has two edges outside A ∪ B for each edge of A ∪ B that it "
        "lacks.",
        domain="all cuts into pieces of at most s nodes, by a tree DP, for all instances with one or two "
        "triples of weight 24 or 28",
        cases=lambda: _sources(24, 28),
        check=_lemma_7,
    ),
    Claim(
        id="balanced/lemma-9",
        statement="A ∪ B is the only smallest cut of the tree of Theorem 8 into pieces of at most s nodes.",
        domain="all such cuts, by a tree DP, for each instance of one or two triples of weight 12, 16 or 20",
        cases=lambda: _sources(12, 16, 20),
        check=_lemma_9,
    ),
    Claim(
        id="balanced/theorem-8",
        statement="The tree of Theorem 8 costs 6k-1 if the instance has a solution, and else at least 6k.",
        domain="both directions, for all instances with one or two triples of weight 12 or 16, and the 4 "
        "of weight 20 or 24 that have no solution, by tree-dp. In all, 5 have none",
        cases=lambda: [*_sources(12, 16), *(source for source in _sources(20, 24) if not source.solve())],
        check=_theorem_8,
    ),
)
