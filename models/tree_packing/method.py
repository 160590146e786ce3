"""The tree packing as a method: which problems it bounds, and when it stops."""

import math
from fractions import Fraction
from typing import Any, TypeAlias

from ...instances.errors import NotApplicable
from ...instances.numbers import Number
from ...instances.problems.balanced import BalancedPartition
from ...instances.problems.connected import ConnectedPartition
from .. import tree_packing
from ..run import Run

CutProblem: TypeAlias = BalancedPartition | ConnectedPartition

_LEAST_TREES = 2048
_THOROUGH, _BRIEF = Fraction(1, 200), Fraction(1, 15)
"""It stops once four times as many trees have raised the bound by no more than such a share."""
_REACH_NODES, _REACH_EDGES = 1_000, 150


def heaviest_part(problem: CutProblem) -> Number:
    """The most that a part can weigh, by its own limit and by what the other parts need."""
    total = sum(problem.network.node_weights)
    if isinstance(problem, BalancedPartition):
        return min(problem.part_limit, total - (problem.k - 1) * problem.min_weight)
    left = total - ((problem.parts or 1) - 1) * problem.lower
    return left if problem.upper is None else min(left, problem.upper)


def _is_cut(problem: CutProblem) -> bool:
    return isinstance(problem, BalancedPartition) or (problem.objective, problem.weigh) == (
        "min-cost",
        "nodes",
    )


def admit(problem: CutProblem) -> None:
    if not _is_cut(problem):
        raise NotApplicable("tree-packing takes only min-cost, with parts weighed by their nodes")
    if heaviest_part(problem) >= sum(problem.network.node_weights):
        raise NotApplicable("tree-packing needs a limit that keeps one part from holding everything")


def out_of_reach(problem: CutProblem, value: Number) -> bool:
    """A rule of thumb for a large graph on which no search will prove a cut near `value` optimal."""
    network = problem.network
    if network.n < _REACH_NODES or not _is_cut(problem) or (heaviest := heaviest_part(problem)) <= 0:
        return False
    parts = -(-sum(network.node_weights) // heaviest)
    return value * network.m * (parts - 1) ** 2 > _REACH_EDGES * sum(network.edge_weights)


def solve(problem: CutProblem, run: Run[Any], *, brief: bool = False) -> None:
    """Raise the bound until it levels off. If `brief`, stop sooner where a search may well end."""
    admit(problem)
    if (obstacle := problem.obstacle()) is not None:
        run.prove_none_better(None, obstacle)
        return
    instance = tree_packing.packing.Instance.of(problem.network, heaviest_part(problem))
    best, history = Fraction(0), list[Fraction]()
    for stage in tree_packing.weights.stages(instance, run.settings.seed):
        best = max(best, stage.bound)
        run.prove_bound(math.ceil(best) * instance.unit)
        if stage.tried.bit_count() == 1:
            hurried = brief and not out_of_reach(problem, run.value or best * instance.unit)
            if stage.tried >= _LEAST_TREES and best <= history[-2] * (1 + (_BRIEF if hurried else _THOROUGH)):
                break
            history.append(best)
    if not (brief or run.closed):
        run.reason = "the bound has levelled off, and tree-packing does not search"
