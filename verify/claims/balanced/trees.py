"""Section 3 and the remarks of the introduction: algorithms on trees."""

import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, combinations_with_replacement, count, product

import networkx as nx
from hypothesis import strategies as st

from ....heuristics.balanced.exact_trees import tree_dp
from ....heuristics.balanced.load_tables import fill_tables, table_steps
from ....heuristics.balanced.packing import Rounding, first_fit
from ....heuristics.balanced.rooted import RootedTree
from ....heuristics.balanced.signatures import cheapest_packable
from ....heuristics.balanced.sizes import Sizes
from ....heuristics.balanced.tree_scheme import rounding_for, table_budget
from ....instances.graphs.network import Network
from ....instances.numbers import Number
from ....instances.problems.balanced import BalancedPartition
from ... import strategies
from ..claim import Claim, Finding, optimum_of
from .bicriteria import EPSILONS, within

_WEIGHTED_TREES = strategies.trees(min_nodes=2, max_nodes=12, edge_weights=range(1, 10))
_NEAR_BALANCED = strategies.balanced_problems(graphs=_WEIGHTED_TREES, epsilon=EPSILONS)
_CLUSTERED = "20 trees of 25 to 45 nodes that consist of stars"
_TABLES_ALONE = "; by the signature tables alone, with no shortcut"
_MOST_TABLE_STEPS = 10**5


def _clustered() -> Iterator[BalancedPartition]:
    """More stars than parts, joined by cheap edges, so that the pieces are large and barely pack."""
    for draw in map(random.Random, range(20, 40)):
        n, k = draw.randint(25, 45), draw.randint(2, 4)
        centres = draw.randint(k + 1, 2 * k + 1)
        edges = [(draw.randrange(min(v, centres)), v) for v in range(1, n)]
        weights = [draw.randint(1, 3) if v < centres else draw.randint(4, 9) for _, v in edges]
        epsilon = Fraction(1, draw.choice([10, 6, 4, 3]))
        yield BalancedPartition(Network.of(n, edges, edge_weights=weights), k=k, epsilon=epsilon)


def _by_signatures(problem: BalancedPartition) -> list[int] | None:
    sizes = Sizes.of(problem)
    tree = RootedTree.of(problem.network, sizes.weights, "ptas")
    return cheapest_packable(tree, rounding_for(problem, sizes), table_budget(), shortcut=False)


def _near_balanced(problem: BalancedPartition) -> Finding | None:
    return within(problem, _by_signatures(problem))


def _leaves_only(problem: BalancedPartition) -> BalancedPartition:
    weights = tuple(int(len(around) == 1) for around in problem.network.neighbours)
    return BalancedPartition(replace(problem.network, node_weights=weights), **problem.options)


def _alike(pieces: Sequence[int], interval: dict[int, int]) -> Iterator[list[int]]:
    """All sizes with the same sum, and as many in each interval."""
    choices = (
        combinations_with_replacement([x for x in interval if interval[x] == i], how_many)
        for i, how_many in Counter(interval[x] for x in pieces).items()
    )
    return (found for groups in product(*choices) if sum(found := [*chain(*groups)]) == sum(pieces))


def _interval(size: int, share: Number, epsilon: Number) -> int:
    """Definition 10, with each interval open at its upper end."""
    return next(i for i in count() if size < (1 + epsilon) ** i * epsilon * share)


def _signature_packs(problem: BalancedPartition) -> Finding:
    """Signatures are taken both from the paper's intervals and from those that `ptas` rounds by."""
    network, perfect = problem.network, problem.replace(epsilon=0)
    part_of, _ = perfect.interpret(optimum_of(perfect).solution).locate(network)
    optimal = [len(piece) for piece in network.pieces(part_of)]
    rounding = rounding_for(problem, Sizes.of(problem))
    printed = {x: _interval(x, perfect.part_limit, problem.epsilon) for x in range(1, network.n + 1)}
    ours = {x: rounding.rounded(x) for x in range(1, rounding.capacity + 1)}
    for pieces in chain(_alike(optimal, printed), _alike(optimal, ours)):
        bin_of = rounding.pack(pieces, table_budget())
        loads = Counter(b for b, size in zip(bin_of or (), pieces, strict=False) for _ in range(size))
        if bin_of is None or len(loads) > problem.k or max(loads.values()) > problem.part_limit:
            return Finding(False, note=f"pieces of sizes {pieces} do not pack")
    return Finding(True)


def _is_optimal(problem: BalancedPartition, *answers: object) -> bool:
    optimum = optimum_of(problem).value
    if optimum is None or None in answers:
        return optimum is None and all(answer is None for answer in answers)
    return all(found.valid and found.value == optimum for found in map(problem.evaluate, answers))


def _small_epsilon_is_exact(problem: BalancedPartition) -> bool:
    epsilon = Fraction(1, math.ceil(Fraction(problem.network.n, problem.k)) + 1)
    return _is_optimal(problem, _by_signatures(problem.replace(epsilon=epsilon)))


def _each_way_is_optimal(problem: BalancedPartition) -> bool:
    """`tree_dp` stops at the first of its ways that answers, so the other two are also run alone."""
    sizes, answers = Sizes.of(problem), list[object]([tree_dp(problem)])
    tree = RootedTree.of(problem.network, sizes.weights, "tree-dp")
    if sizes.parts > 1 and not sizes.hopeless:
        answers.append(cheapest_packable(tree, Rounding.lossless(sizes), table_budget(), shortcut=False))
        if table_steps(tree, sizes) <= _MOST_TABLE_STEPS:
            answers.append(fill_tables(tree, sizes))
    return _is_optimal(problem, *answers)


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
        domain=f"edge-weighted trees of up to 12 nodes and {_CLUSTERED}; all piece sizes with that signature",
        examples=_clustered,
        cases=_NEAR_BALANCED,
        check=_signature_packs,
    ),
    Claim(
        id="balanced/theorem-13",
        statement="On trees, ptas gives parts of at most (1+ε)·ceil(n/k) and cuts no more than the "
        "optimum at ε=0.",
        domain=f"edge-weighted trees of up to 12 nodes and {_CLUSTERED}, k up to 4, ε from 1/10 to 1"
        + _TABLES_ALONE,
        untested="the running time",
        examples=_clustered,
        cases=_NEAR_BALANCED,
        check=_near_balanced,
        bound="1",
    ),
    Claim(
        id="balanced/corollary-15",
        statement="The guarantee of Theorem 13 also holds where only the leaves count towards a part.",
        domain="the trees of Theorem 13, with weight 1 on the leaves and 0 elsewhere" + _TABLES_ALONE,
        untested="the running time",
        examples=lambda: map(_leaves_only, _clustered()),
        cases=_NEAR_BALANCED.map(_leaves_only),
        check=_near_balanced,
        bound="1",
    ),
    Claim(
        id="balanced/small-epsilon",
        statement="For ε below 1/ceil(n/k), which is a constant if k is in Θ(n), ptas gives a perfectly "
        "balanced optimum.",
        domain=f"edge-weighted trees of up to 12 nodes, k up to 6, and {_CLUSTERED}{_TABLES_ALONE}",
        examples=lambda: (problem.replace(epsilon=0) for problem in _clustered()),
        cases=strategies.balanced_problems(graphs=_WEIGHTED_TREES, k=st.integers(2, 6)),
        check=_small_epsilon_is_exact,
    ),
    Claim(
        id="balanced/fixed-k",
        statement="On trees, tree-dp is optimal.",
        domain="node- and edge-weighted trees of up to 10 nodes, k up to 4, minimum weights up to 5; also "
        "by its search alone and by its tables alone",
        cases=strategies.balanced_problems(
            graphs=strategies.trees(max_nodes=10, weighted=True),
            epsilon=st.just(0) | EPSILONS,
            min_weight=st.integers(0, 5),
        ),
        examples=lambda: [
            BalancedPartition(
                Network.of(3, [(0, 1), (1, 2)], node_weights=[5, 1, 5]), k=3, epsilon=1, min_weight=2
            )
        ],
        check=_each_way_is_optimal,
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
        examples=lambda: [([4, 2, 2], 4)],
        check=_packs_greedily,
    ),
)
