"""Near-balanced partitions of trees that cut no more than the best perfectly balanced one."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from .. import balanced
from ..algorithm import Outcome
from .budget import Budget
from .light_cuts import LightCuts
from .packing import Rounding
from .rooted import RootedTree
from .shortcuts import cheapest_cuts, priced_cuts
from .signatures import cheapest_packable
from .sizes import Sizes, refuse_min_weight


class Answer(NamedTuple):
    """The part of each node of a tree, and the step of the algorithm that settled it."""

    part_of: list[int]
    step: str


def ptas(problem: BalancedPartition) -> Partition | None:
    """A valid partition of a tree or forest whose cut is at most the optimum at epsilon = 0.

    It finds the cheapest cut for each signature of rounded piece sizes, and takes the cheapest that packs.
    For a fixed epsilon and unit node weights the time is polynomial in n and k. With weight 1 on the leaves
    and 0 elsewhere it balances the leaves. None means that no partition is valid.

    Heuristics go first, since any valid cut within a lower bound on that optimum meets the guarantee.

    Feldmann and Foschini, "Balanced partitions of trees and applications", Theorem 13 and Corollary 15.

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.balanced_tree(2, 4), k=8, epsilon="1/4")
    >>> found = problem.evaluate(ptas(problem))
    >>> found.valid, found.value <= 10
    (True, True)
    """
    solution = report(problem).solution
    return None if solution is None else problem.interpret(solution)


def report(problem: BalancedPartition) -> Outcome:
    """`ptas`, with the step that settled the answer."""
    refuse_min_weight(problem, "ptas")
    sizes = Sizes.of(problem)
    tree, rounding = RootedTree.of(problem.network, sizes.weights, "ptas"), rounding_for(problem, sizes)
    found = None if sizes.hopeless else _with_shortcuts(problem, tree, sizes, rounding)
    if found is None:
        return Outcome(None, reason="the nodes do not fit into the parts")
    return Outcome(Partition.of(problem.network, found.part_of), {"settled_by": found.step})


def rounding_for(problem: BalancedPartition, sizes: Sizes) -> Rounding:
    """The paper's intervals around the weight of a perfectly balanced part."""
    share = Fraction(problem.replace(epsilon=0).part_limit, sizes.unit)
    return Rounding.geometric(sizes.parts, share, problem.epsilon)


def table_budget() -> Budget:
    return Budget(
        "the signature tables of this tree are too large: raise epsilon, or use local-search, "
        "which guarantees nothing"
    )


def by_signatures(
    tree: RootedTree, sizes: Sizes, rounding: Rounding, *, shortcut: bool = True
) -> list[int] | None:
    """The paper's algorithm: the part of each node of the tree, under the guarantee of `ptas`."""
    return (
        cheapest_packable(tree, rounding, table_budget(), shortcut=shortcut)
        # Uneven node weights may allow no perfect balance. Nothing is promised then, but an answer is due.
        or cheapest_packable(tree, Rounding.lossless(sizes), table_budget())
    )


def _with_shortcuts(
    problem: BalancedPartition, tree: RootedTree, sizes: Sizes, rounding: Rounding
) -> Answer | None:
    """Every perfectly balanced partition cuts the tree into pieces of at most the share. So a valid one that
    costs no more than the cheapest such cut will do. Otherwise the tables look only below the incumbent."""
    share = max(rounding.capacity, *tree.weight)
    bound = LightCuts(tree, share, table_budget()).cost
    steps: dict[str, Iterable[list[int]]] = {
        "cheapest cut": cheapest_cuts(tree, sizes, share, table_budget()),
        "priced cut": priced_cuts(tree, sizes, share, bound),
        "local search": _local_search(problem),
    }
    incumbent = None
    for step, partitions in steps.items():
        for part_of in partitions:
            if tree.cut_cost(part_of) <= bound:
                return Answer(part_of, step)
            incumbent = min(incumbent or part_of, part_of, key=tree.cut_cost)
    if incumbent is None:
        best = by_signatures(tree, sizes, rounding)
    else:
        cheaper = cheapest_packable(tree, rounding, table_budget(), at_most=tree.cut_cost(incumbent) - 1)
        best = cheaper or incumbent
    return None if best is None else Answer(best, "signature tables")


def _local_search(problem: BalancedPartition) -> Iterator[list[int]]:
    if (found := balanced.local_search(problem)) is not None:
        yield list(found.locate(problem.network)[0])
