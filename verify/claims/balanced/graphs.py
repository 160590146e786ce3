"""Section 4: decomposition trees, and the algorithm for general graphs."""

from collections.abc import Sequence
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
        if min(in_trees) < cut or average > family.congestion * cut:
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
        domain="every cut of edge-weighted graphs of up to 7 nodes. The upper bound names no constant, so it "
        "is tested with the congestion of the family; the ratio is the distortion seen",
        cases=strategies.balanced_problems(
            graphs=strategies.graphs(max_nodes=7, edge_weights=(1, 2, 5)), k=2
        ),
        check=_cuts_are_kept,
        bound="the congestion, which is O(log n)",
        max_cases=40,
    ),
    Claim(
        id="balanced/theorem-16",
        statement="On any graph, racke gives parts of at most (1+ε)·ceil(n/k) and cuts O(log n) times the "
        "optimum at ε=0.",
        domain="edge-weighted graphs of up to 9 nodes, k up to 4; the factor tested is the congestion",
        cases=strategies.balanced_problems(
            graphs=strategies.graphs(max_nodes=9, edge_weights=(1, 2, 5)), epsilon=EPSILONS
        ),
        check=lambda problem: within(
            problem, algorithms.racke(problem), algorithms.decompose(problem).congestion
        ),
        bound="the congestion, which is O(log n)",
        max_cases=40,
    ),
    Claim(
        id="balanced/theorem-16-half-sum",
        statement="In the proof of Theorem 16: a leaf partition costs half the sum of its sets' cuts.",
        domain="the first decomposition tree of complete graphs, with the leaves in up to three sets",
        cases=lambda: (BalancedPartition(Network.of(n, combinations(range(n), 2)), k=3) for n in range(1, 6)),
        check=_half_the_sum,
        expected="refuted",
        remark="The tree of a triangle is a star with three edges of weight 2. Separating all three leaves "
        "costs 4, while half the sum is 3. The cost lies between half the sum and the whole sum, so the "
        "theorem stands.",
    ),
)
