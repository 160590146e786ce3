"""Finding tree proofs. Nothing here is trusted: a proof is returned only once the checker has accepted it."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import islice
from statistics import median_low

import numpy as np

from ....instances.errors import InternalError, NotApplicable
from ....instances.numbers import Number, common_unit, show
from ....instances.problems.balanced import BalancedPartition
from ....instances.solutions.partition import Partition
from ....instances.support.clock import at_most, remaining
from ....instances.support.native import run_native
from ....models import tree_packing
from ....models.flow_search.decomposition import edge_sets
from ....models.flow_search.instance import require_size
from ....models.tree_packing.method import out_of_reach
from ..proof import Proof
from .checker import Array, Case, Contracted, CutProblem, Flaw, cases, flaw
from .search import LoggedSearch, instance_of
from .writer import Writer

DEFAULT_SECONDS = 300
"""The seconds after which the search gives up if there is no time limit."""

_NODE_LIMIT = 2
"""For each contracted graph that a decomposition would have, the branches that the whole graph gets first."""
_LEAST_SET, _MOST_SET_WORK = 12, 50_000_000
_FIRST_PACKING, _LARGEST_PACKING = 128, 200_000_000
"""The first number of trees, and the largest number of trees times edges."""
_MOST_PACKED_WEIGHT = 2**30
_LONGEST_NUMBER = 4000
"""In bits. The numbers of a step are products of a few, and must stay within the format's 4,000 digits."""


def prove(problem: CutProblem, value: Number | None) -> Proof:
    """A checked proof that no valid partition cuts less than `value`, or with None, that none exists."""
    with at_most(_seconds()):
        if value is not None and out_of_reach(problem, value):
            with at_most(remaining() / 4):
                for bound, proof in _packings(problem, value):
                    if bound == value:
                        return _checked(problem, value, proof)
        return _checked(problem, value, _search(problem, value))
    raise NotApplicable(f"no proof was found in {DEFAULT_SECONDS} s; a time limit lets the search run longer")


def approach(problem: CutProblem, target: Number) -> Iterator[tuple[Number, Proof]]:
    """Checked proofs of rising bounds: ever larger packings, and then searches that halve the gap."""
    proved, unit = 0, common_unit(problem.network.edge_weights)
    with at_most(_seconds()):
        with at_most(remaining() / (1 if out_of_reach(problem, target) else 4)):
            for bound, proof in _packings(problem, target):
                if bound > proved:
                    yield bound, _checked(problem, bound, proof)
                    proved = bound
        while proved < target:
            gap = -((proved - target) // unit)
            proved = min(target, proved + (gap if 100 * gap * unit < target else -(-gap // 2)) * unit)
            yield proved, _checked(problem, proved, _search(problem, proved))


def _seconds() -> float:
    return DEFAULT_SECONDS if remaining() == math.inf else math.inf


def _checked(problem: CutProblem, value: Number | None, proof: Proof) -> Proof:
    if reason := flaw(problem, value, proof):
        raise InternalError(f"our own tree proof fails at {reason}")
    return proof


def _cases(problem: CutProblem, value: Number | None) -> Iterator[Case]:
    for case in cases(problem, value):
        if max(sum(case.weights), sum(case.costs), case.goal).bit_length() > _LONGEST_NUMBER:
            raise NotApplicable("the weights have too many digits for a tree proof")
        yield case


def _packings(problem: CutProblem, target: Number) -> Iterator[tuple[Number, Proof]]:
    """Packings of doubling size and their bounds, until one reaches the target or they level off."""
    for case in islice(_cases(problem, target), 1):
        network, divisor = problem.network, 1 + sum(case.weights) // _MOST_PACKED_WEIGHT
        weights, limit = [weight // divisor for weight in case.weights], max(case.high) // divisor
        if limit >= sum(weights):
            return
        unit, last = common_unit(network.edge_weights), 0
        instance = tree_packing.packing.Instance(network, weights, limit, case.costs, unit)
        for stage in tree_packing.weights.stages(instance, keep_trees=True):
            bound = min(target, math.ceil(stage.bound) * unit)
            if bound == target or (stage.tried >= _FIRST_PACKING and stage.tried.bit_count() == 1):
                writer, trees = Writer(), stage.packing.trees
                writer.step("packing", len(trees), *stage.scale.as_integer_ratio(), divisor)
                for tree in trees:
                    writer.edge_set("tree", tree.multiplier, chosen=_chosen(case, tree.edges))
                yield bound, writer.finish(problem.name)
                level = stage.tried >= 32 * _FIRST_PACKING and stage.bound < 1.002 * last
                if bound == target or level or 2 * stage.tried * network.m > _LARGEST_PACKING:
                    return
                last = stage.bound


def _search(problem: CutProblem, value: Number | None) -> Proof:
    writer = Writer()
    report = partial(_refute, problem, value)
    try:
        for case in _cases(problem, value):
            if case.goal < 0:
                writer.step("split", 0, 0)
                continue
            require_size(problem.network, len(case.low))
            _compile_kernels()
            worth, ceiling = _worth(case), case.goal + 1
            attempt = writer.fork()
            attempt.step("split", 1, ceiling)
            attempt.edge_set("contract", chosen=(nothing := _chosen(case, [])))
            whole = LoggedSearch(Contracted(case, nothing), attempt, report)
            if whole.close(math.inf if worth is None else _NODE_LIMIT * ceiling // worth) or worth is None:
                writer = attempt
                continue
            sets = edge_sets(instance_of(case), worth, ceiling, 0)
            writer.step("split", len(sets), worth)
            for edges in sets:
                writer.edge_set("contract", chosen=(uncut := _chosen(case, edges)))
                LoggedSearch(Contracted(case, uncut), writer, report).close()
    except Flaw as limit:
        raise NotApplicable(f"the proof is beyond the format's limits: {limit}") from None
    return writer.finish(problem.name)


def _worth(case: Case) -> int | None:
    """The cost of a typical edge, if sets of edges of that cost would be large enough to pay."""
    worth = median_low([cost for cost in case.costs if cost] or [1])
    count = -(-(case.goal + 1) // worth)
    if count * (len(case.weights) + len(case.edges)) > _MOST_SET_WORK:
        return None
    return worth if sum(min(cost // worth, count) for cost in case.costs) >= _LEAST_SET * count else None


def _chosen(case: Case, edges: Sequence[int]) -> Array:
    chosen = np.zeros(len(case.edges), bool)
    chosen[edges] = True
    return chosen


def _refute(problem: CutProblem, value: Number | None, part_of: list[int], admitted: bool) -> None:
    """Raise if the partition beats the claim, or is invalid only by what the cases leave out."""
    balanced = isinstance(problem, BalancedPartition)
    found = problem.evaluate(
        problem.partition(part_of) if balanced else Partition.of(problem.network, part_of)
    )
    if found.valid and found.value is not None and (value is None or found.value < value):
        claim = "no valid solution exists" if value is None else f"no solution beats {show(value)}"
        raise InternalError(f"the claim that {claim} has no proof: one has the value {show(found.value)}")
    if admitted:
        raise NotApplicable("the claim rests on a capacity or a second weight, for which there is no rule")


@cache
def _compile_kernels() -> None:
    """Have the kernels compiled, or loaded from Numba's cache, without holding up a time limit or Ctrl-C."""
    ring = Case([1] * 6, [(0, 5), *((v, v + 1) for v in range(5))], [1] * 6, [3, 3], [3, 3], [], False, 1)
    search = LoggedSearch(Contracted(ring, _chosen(ring, [])), Writer(), lambda part_of, admitted: None)
    run_native(search.close, lambda: None)
