"""Near-balanced partitions of any graph, by way of its decomposition trees."""

import math
from fractions import Fraction

from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import TimeUp
from ..algorithm import Outcome
from .decomposition import Rounds
from .packing import Rounding
from .rooted import RootedTree
from .shortcuts import cheapest_cuts
from .sizes import Sizes, refuse_min_weight
from .tree_scheme import by_signatures, rounding_for, table_budget


def racke(problem: BalancedPartition, *, seed: int = 0) -> Partition | None:
    """A valid partition whose cut is at most O(log n) times the optimum at epsilon = 0.

    It runs `ptas` on the leaves of each tree of `decompose`, and keeps the result that cuts least in the
    graph. The factor is at most that family's `congestion`. The time is polynomial for a fixed epsilon and
    unit node weights. None means that no partition is valid.

    Feldmann and Foschini, "Balanced partitions of trees and applications", Theorem 16.

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.barbell_graph(4, 0), k=2, epsilon="1/4")
    >>> problem.evaluate(racke(problem)).value
    1
    """
    solution = report(problem, seed=seed).solution
    return None if solution is None else problem.interpret(solution)


def report(problem: BalancedPartition, *, seed: int = 0, shortcuts: bool = True) -> Outcome:
    """`racke` with the number of trees and the factor proved. At the time limit, the best so far.

    Without `shortcuts`, every tree goes through the signature tables.
    """
    refuse_min_weight(problem, "racke")
    network, sizes = problem.network, Sizes.of(problem)
    rounding, rounds = rounding_for(problem, sizes), Rounds(network, seed)
    cuts: list[Number] = []
    best: list[int] = []
    try:
        for item in rounds:
            weights = sizes.weights + [0] * (item.tree.n - network.n)
            tree = RootedTree.of(item.tree, weights, "racke")
            if (part_of := _on_leaves(tree, sizes, rounding, shortcuts)) is None:
                return Outcome(None, reason="the nodes do not fit into the parts")
            cut = sum(w for u, v, w in network.weighted_edges if part_of[u] != part_of[v])
            if not cuts or cut < min(cuts):
                best = part_of[: network.n]
            cuts.append(cut)
    except TimeUp:
        if not cuts:
            raise
        reason = f"stopped after {len(cuts)} of the trees, so no factor is guaranteed"
        return Outcome(Partition.of(network, best), {"trees": len(cuts), "factor": None}, reason)
    factor = Fraction(math.ceil(100 * rounds.congestion), 100)
    details: dict[str, Json] = {"trees": len(cuts), "factor": number_to_json(factor)}
    return Outcome(Partition.of(network, best), details)


def _on_leaves(tree: RootedTree, sizes: Sizes, rounding: Rounding, shortcuts: bool) -> list[int] | None:
    if sizes.hopeless:
        return None
    early = cheapest_cuts(tree, sizes, rounding.capacity, table_budget()) if shortcuts else ()
    return next(iter(early), None) or by_signatures(tree, sizes, rounding, shortcut=shortcuts)
