"""Writing down the tree packings that bound the cut of a large graph."""

import math
from collections.abc import Iterator
from time import monotonic

from ....instances.numbers import Number, common_unit
from ....instances.support.clock import remaining
from ....models import tree_packing
from ..proof import Proof
from .checker import CutProblem, cases
from .writer import Writer, edge_set

_MOST_WEIGHT = 2**30
_FEWEST_TREES, _LEVEL_TREES = 128, 4096
"""From the second number on, it stops once twice as many trees have added next to nothing."""
_MOST_WORK = 200_000_000
"""The largest number of trees times edges."""
_CHECKING_RATIO = 10
"""Checking a packing takes about so many times as long as finding it."""


def packings(problem: CutProblem, target: Number) -> Iterator[tuple[Number, Proof]]:
    """Packings of doubling size and their bounds, unchecked, until one reaches the target or they level off.

    A packing is passed over if there is ample time to check the next one.
    """
    if (case := next(cases(problem, target), None)) is None:
        return
    network, divisor = problem.network, 1 + sum(case.weights) // _MOST_WEIGHT
    weights, limit = [weight // divisor for weight in case.weights], max(case.high) // divisor
    if limit >= sum(weights):
        return
    unit, previous, began = common_unit(network.edge_weights), 0, None
    instance = tree_packing.packing.Instance(network, weights, limit, case.costs, unit)
    for stage in tree_packing.weights.stages(instance, keep_trees=True):
        began = began or monotonic()  # Not counting the time to compile.
        bound = min(target, math.ceil(stage.bound) * unit)
        if bound < target and (stage.tried < _FEWEST_TREES or stage.tried.bit_count() > 1):
            continue
        level = stage.tried >= _LEVEL_TREES and 500 * stage.bound <= 501 * previous
        last, previous = bound == target or level or 2 * stage.tried * network.m > _MOST_WORK, stage.bound
        if last or 4 * _CHECKING_RATIO * (monotonic() - began) > remaining():
            writer, trees = Writer(), stage.packing.trees
            writer.step("packing", len(trees), *stage.scale.as_integer_ratio(), divisor)
            for tree in trees:
                writer.step("tree", tree.multiplier, data=edge_set(case, tree.edges))
            yield bound, writer.finish(problem.name)
        if last:
            return
