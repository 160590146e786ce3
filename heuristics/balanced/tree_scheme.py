"""Near-balanced partitions of trees that cut no more than the best perfectly balanced one."""

from fractions import Fraction

from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from .budget import Budget
from .light_cuts import LightCuts
from .packing import Rounding, first_fit
from .rooted import RootedTree
from .signatures import cheapest_packable
from .sizes import Sizes, refuse_min_weight


def ptas(problem: BalancedPartition) -> Partition | None:
    """A valid partition of a tree or forest whose cut is at most the optimum at epsilon = 0.

    It finds the cheapest cut for each signature of rounded piece sizes, and takes the cheapest that packs.
    For a fixed epsilon and unit node weights the time is polynomial in n and k. With weight 1 on the leaves
    and 0 elsewhere it balances the leaves. None means that no partition is valid.

    Feldmann and Foschini, "Balanced partitions of trees and applications", Theorem 13 and Corollary 15.

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.balanced_tree(2, 4), k=8, epsilon="1/4")
    >>> found = problem.evaluate(ptas(problem))
    >>> found.valid, found.value <= 10
    (True, True)
    """
    refuse_min_weight(problem, "ptas")
    sizes = Sizes.of(problem)
    tree = RootedTree.of(problem.network, sizes.weights, "ptas")
    part_of = near_balanced(tree, sizes, rounding_for(problem, sizes))
    return None if part_of is None else Partition.of(problem.network, part_of)


def rounding_for(problem: BalancedPartition, sizes: Sizes) -> Rounding:
    """The paper's intervals around the weight of a perfectly balanced part."""
    share = Fraction(problem.replace(epsilon=0).part_limit, sizes.unit)
    return Rounding.geometric(sizes.parts, share, problem.epsilon)


def near_balanced(tree: RootedTree, sizes: Sizes, rounding: Rounding) -> list[int] | None:
    """The part of each node of the tree, under the guarantee of `ptas`."""
    if sizes.hopeless:
        return None
    budget = Budget("the signature tables of this tree would not fit the memory; raise epsilon")
    return (
        _lucky(tree, sizes, rounding.capacity, budget)
        or cheapest_packable(tree, rounding, budget)
        # Uneven node weights may allow no perfect balance. Nothing is promised then, but an answer is due.
        or cheapest_packable(tree, Rounding.lossless(sizes), budget)
    )


def _lucky(tree: RootedTree, sizes: Sizes, share: int, budget: Budget) -> list[int] | None:
    """A cheapest cut into pieces of at most the share, or of some larger size, if it happens to pack.

    It costs no more than any perfectly balanced partition, so no signature needs to be looked at.
    """
    smallest = max(share, *tree.weight)
    for capacity in dict.fromkeys((sizes.limit, (sizes.limit + smallest) // 2, smallest)):
        piece_of, pieces = tree.pieces(LightCuts(tree, capacity, budget).cut)
        bin_of = first_fit(pieces, sizes.parts, sizes.limit)
        if bin_of is not None:
            return [bin_of[piece] for piece in piece_of]
    return None
