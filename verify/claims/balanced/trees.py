"""Section 3 and the remarks of the introduction: algorithms on trees."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, count, product

import networkx as nx
from hypothesis import strategies as st

from ....heuristics.balanced.budget import Budget
from ....heuristics.balanced.exact_trees import tree_dp
from ....heuristics.balanced.packing import first_fit
from ....heuristics.balanced.rooted import RootedTree
from ....heuristics.balanced.signatures import cheapest_packable
from ....heuristics.balanced.sizes import Sizes
from ....heuristics.balanced.tree_scheme import ptas, rounding_for
from ....instances.graphs.network import Network
from ....instances.numbers import Number
from ....instances.problems.balanced import BalancedPartition
from ... import strategies
from ..claim import Claim, Finding, optimum_of
from .bicriteria import EPSILONS, within

_WEIGHTED_TREES = strategies.trees(min_nodes=2, max_nodes=12, edge_weights=range(1, 10))
_NEAR_BALANCED = strategies.balanced_problems(graphs=_WEIGHTED_TREES, epsilon=EPSILONS)
_NO_LIMIT = Budget("the signature tables would not fit the memory")


def _near_balanced(problem: BalancedPartition) -> Finding | None:
    """Judge the signature tables alone too, since `ptas` often finds an answer without them."""
    sizes = Sizes.of(problem)
    tree = RootedTree.of(problem.network, sizes.weights, "ptas")
    by_tables = within(problem, cheapest_packable(tree, rounding_for(problem, sizes), _NO_LIMIT))
    return within(problem, ptas(problem)) if by_tables and by_tables.holds else by_tables


def _leaves_only(problem: BalancedPartition) -> BalancedPartition:
    weights = tuple(int(len(around) == 1) for around in problem.network.neighbours)
    return BalancedPartition(replace(problem.network, node_weights=weights), **problem.options)


def _signature(sizes: Sequence[int], share: Number, epsilon: Number) -> Counter[int]:
    """Definition 10, with each interval open at its upper end."""
    return Counter(next(i for i in count() if size < (1 + epsilon) ** i * epsilon * share) for size in sizes)


def _signature_packs(problem: BalancedPartition) -> Finding:
    network, perfect, sizes = problem.network, problem.replace(epsilon=0), Sizes.of(problem)
    part_of, _ = perfect.interpret(optimum_of(perfect).solution).locate(network)
    optimal = [len(piece) for piece in network.pieces(part_of)]
    wanted = _signature(optimal, perfect.part_limit, problem.epsilon)
    tree, rounding = RootedTree.of(network, sizes.weights, "ptas"), rounding_for(problem, sizes)
    for cut in combinations(tree.order[1:], len(optimal) - 1):
        piece_of, pieces = tree.pieces(cut)
        if _signature(pieces, perfect.part_limit, problem.epsilon) == wanted:
            bin_of = rounding.pack(pieces, _NO_LIMIT)
            if bin_of is None or not problem.evaluate([bin_of[piece] for piece in piece_of]).valid:
                return Finding(False, note=f"pieces of sizes {pieces} do not pack")
    return Finding(True)


def _is_optimal(problem: BalancedPartition, answer: object) -> bool:
    optimum = optimum_of(problem).value
    if answer is None:
        return optimum is None
    found = problem.evaluate(answer)
    return found.valid and found.value == optimum


def _small_epsilon_is_exact(problem: BalancedPartition) -> bool:
    epsilon = Fraction(1, math.ceil(Fraction(problem.network.n, problem.k)) + 1)
    return _is_optimal(problem, ptas(problem.replace(epsilon=epsilon)))


def _easy_trees() -> Iterator[BalancedPartition]:
    for n in range(2, 10):
        path = [(v, v + 1) for v in range(n - 1)]
        double_stars = (
            [(0, 1), *((int(v < split), v) for v in range(2, n))] for split in range(2, n // 2 + 2)
        )
        for edges, k, epsilon in product((path, *double_stars), range(2, n + 1), (0, Fraction(1, 2))):
            yield BalancedPartition(Network.of(n, edges), k=k, epsilon=epsilon)


def _packs_greedily(case: tuple[list[int], int]) -> bool | None:
    pieces, k = case
    limit = 2 * math.ceil(Fraction(sum(pieces), k))
    return None if max(pieces) > limit else first_fit(pieces, k, limit) is not None


def _figure_1(case: tuple[int, int]) -> bool:
    k, cut = case
    return optimum_of(BalancedPartition(nx.balanced_tree(2, 4), k=k)).value == cut


CLAIMS = (
    Claim(
        id="balanced/figure-1",
        statement="The perfect binary tree on 31 nodes costs 10 at k=8, but only 8 at k=9.",
        domain="these two instances",
        cases=lambda: [(9, 8), (8, 10)],
        check=_figure_1,
    ),
    Claim(
        id="balanced/lemma-12",
        statement="Pieces with the signature of an optimal perfectly balanced partition pack into k bins of "
        "(1+ε)·ceil(n/k).",
        domain="edge-weighted trees of up to 12 nodes, with every cut that has that signature",
        cases=_NEAR_BALANCED,
        check=_signature_packs,
    ),
    Claim(
        id="balanced/theorem-13",
        statement="On trees, ptas gives parts of at most (1+ε)·ceil(n/k) and cuts no more than the "
        "optimum at ε=0.",
        domain="edge-weighted trees of up to 12 nodes, k up to 4, ε from 1/10 to 1",
        cases=_NEAR_BALANCED,
        check=_near_balanced,
        bound="1",
    ),
    Claim(
        id="balanced/corollary-15",
        statement="The guarantee of Theorem 13 also holds where only the leaves count towards a part.",
        domain="edge-weighted trees of up to 12 nodes, with weight 1 on the leaves and 0 elsewhere",
        cases=_NEAR_BALANCED.map(_leaves_only),
        check=_near_balanced,
        bound="1",
    ),
    Claim(
        id="balanced/small-epsilon",
        statement="For ε below 1/ceil(n/k), which is a constant if k is in Θ(n), ptas gives a perfectly "
        "balanced optimum.",
        domain="edge-weighted trees of up to 12 nodes, k up to 6",
        cases=strategies.balanced_problems(graphs=_WEIGHTED_TREES, k=st.integers(2, 6)),
        check=_small_epsilon_is_exact,
    ),
    Claim(
        id="balanced/fixed-k",
        statement="On trees, tree-dp is optimal.",
        domain="node- and edge-weighted trees of up to 10 nodes, k up to 4, minimum weights up to 5",
        cases=strategies.balanced_problems(
            graphs=strategies.trees(max_nodes=10, weighted=True),
            epsilon=st.just(0) | EPSILONS,
            min_weight=st.integers(0, 5),
        ),
        check=lambda problem: _is_optimal(problem, tree_dp(problem)),
    ),
    Claim(
        id="balanced/easy-trees",
        statement="Unweighted paths and trees of diameter at most 3 are solved directly, for any k.",
        domain="all of them up to 9 nodes, every k, ε of 0 and 1/2",
        cases=_easy_trees,
        check=lambda problem: _is_optimal(problem, tree_dp(problem)),
    ),
    Claim(
        id="balanced/greedy-packing",
        statement="Pieces of at most 2·ceil(n/k) nodes pack greedily into k bins of that size.",
        domain="up to 12 pieces of up to 20 nodes, k up to 8",
        cases=st.tuples(st.lists(st.integers(1, 20), min_size=3, max_size=12), st.integers(2, 8)),
        check=_packs_greedily,
    ),
)
