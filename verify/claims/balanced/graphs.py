"""Section 4: decomposition trees, and the algorithm for general graphs."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations, product

from ....heuristics import balanced as algorithms
from ....heuristics.balanced.rooted import RootedTree
from ....instances.graphs.network import Network
from ....instances.numbers import Number, common_unit, show, simplest
from ....instances.problems.balanced import BalancedPartition
from ... import strategies
from ..claim import Claim, Finding
from .bicriteria import EPSILONS, within

_WEIGHTS = (1, 2, 5, 100)
_LOGARITHM = "4·log₂ n, where the constant is ours"
_GROWTH = "that the factor grows only as log n, which no small graph can show, and the running time"


def _factor(problem: BalancedPartition, congestion: Number) -> Number:
    """The congestion bounds any family, however poor, so a limit that does not come from it must hold too."""
    return min(congestion, Fraction(4 * math.log2(max(2, problem.network.n))))


def _heavy_pairs() -> Iterator[BalancedPartition]:
    """Paths whose edges are heavy and light in turn, with a part for each heavy edge."""
    for k in range(2, 5):
        edges = [(v, (v + k) if v < k else v - k + 1) for v in range(2 * k - 1)]
        network = Network.of(2 * k, edges, edge_weights=[100] * k + [1] * (k - 1))
        yield BalancedPartition(network, k=k, epsilon=Fraction(1, 4))


def _is_near_optimal(problem: BalancedPartition) -> Finding | None:
    answer = algorithms.graph_scheme.report(problem, shortcuts=False).solution
    return within(problem, answer, _factor(problem, algorithms.decompose(problem).congestion))


def separation_cost(tree: Network, group_of_leaf: Sequence[int]) -> Number:
    """The least weight of tree edges that separates the groups. The tree's first nodes are its leaves."""
    rooted, groups = RootedTree.of(tree, [1] * tree.n, "a leaf cut"), set(group_of_leaf)
    cost_in = [{group: 0} for group in group_of_leaf]
    cost_in += (dict.fromkeys(groups, 0) for _ in range(len(group_of_leaf), tree.n))
    for v in reversed(rooted.order[1:]):
        if_cut = min(cost_in[v].values()) + rooted.cost[v]
        for group in cost_in[rooted.parent[v]]:
            cost_in[rooted.parent[v]][group] += min(if_cut, cost_in[v].get(group, if_cut))
    return min(cost_in[rooted.root].values()) * common_unit(tree.edge_weights)


def _cuts_are_kept(problem: BalancedPartition) -> Finding:
    network, family = problem.network, algorithms.decompose(problem)
    if sum(item.multiplier for item in family.trees) != 1 or min(t.multiplier for t in family.trees) <= 0:
        return Finding(False, note="the multipliers are not positive numbers that add up to 1")
    distortion: Number = 1
    for others in product((0, 1), repeat=network.n - 1):
        side = (0, *others)
        cut = sum(w for u, v, w in network.weighted_edges if side[u] != side[v])
        in_trees = [separation_cost(item.tree, side) for item in family.trees]
        average = sum(item.multiplier * cost for item, cost in zip(family.trees, in_trees, strict=True))
        if min(in_trees) < cut or average > _factor(problem, family.congestion) * cut:
            found = f"as little as {show(min(in_trees))} in a tree, and {show(average)} on average"
            return Finding(False, note=f"the cut {side} costs {show(cut)} in the graph, {found}")
        distortion = max(distortion, Fraction(average, cut or 1))
    return Finding(True, simplest(distortion))


def _half_the_sum(problem: BalancedPartition) -> Finding:
    tree = algorithms.decompose(problem).trees[0].tree
    for groups in product(range(3), repeat=problem.network.n):
        whole = separation_cost(tree, groups)
        apart = sum(separation_cost(tree, [int(group == j) for group in groups]) for j in range(3))
        if 2 * whole != apart:
            note = f"the leaf partition {groups} costs {show(whole)}, and its sets {show(apart)} together"
            return Finding(False, note=note)
    return Finding(True)


CLAIMS = (
    Claim(
        id="balanced/theorem-14",
        max_listed=100,
        statement="A cut costs no less in any decomposition tree than in the graph, and on average at most "
        "O(log n) times as much.",
        domain="every cut of edge-weighted graphs of up to 7 nodes, and of three paths of up to 8. The "
        f"average is held against the congestion of the family and against {_LOGARITHM}",
        untested=_GROWTH,
        examples=_heavy_pairs,
        cases=strategies.balanced_problems(graphs=strategies.graphs(max_nodes=7, edge_weights=_WEIGHTS), k=2),
        check=_cuts_are_kept,
        bound="the congestion, and 4·log₂ n",
        max_cases=40,
    ),
    Claim(
        id="balanced/theorem-16",
        statement="On any graph, racke gives parts of at most (1+ε)·ceil(n/k) and cuts O(log n) times the "
        "optimum at ε=0.",
        domain="edge-weighted graphs of up to 9 nodes, k up to 4, with no shortcut. The ratio is held "
        f"against the congestion of the family and against {_LOGARITHM}",
        untested=_GROWTH,
        examples=_heavy_pairs,
        cases=strategies.balanced_problems(
            graphs=strategies.graphs(max_nodes=9, edge_weights=_WEIGHTS), epsilon=EPSILONS
        ),
        check=_is_near_optimal,
        bound="the congestion, and 4·log₂ n",
        max_cases=40,
    ),
    Claim(
        id="balanced/theorem-16-half-sum",
        statement="In the proof of Theorem 16: a leaf partition costs half the sum of its sets' cuts.",
        domain="the first decomposition tree of complete graphs, with the leaves in up to three sets",
        cases=lambda: (BalancedPartition(Network.of(n, combinations(range(n), 2)), k=3) for n in range(1, 6)),
        check=_half_the_sum,
        expected="refuted",
        fault="substance",
        remark="The tree of a triangle is a star with three edges of weight 2. Separating all three leaves "
        "costs 4, while half the sum is 3. The cost lies between half the sum and the whole sum, so the "
        "theorem stands.",
    ),
)
