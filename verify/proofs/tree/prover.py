"""Finding tree proofs. Nothing here is trusted: a proof is returned only once the checker has accepted it."""

import math
from collections.abc import Iterator
from functools import cache, partial
from statistics import median_low

from ....instances.errors import InternalError, NotApplicable
from ....instances.numbers import Number, common_unit, show
from ....instances.problems.balanced import BalancedPartition
from ....instances.solutions.partition import Partition
from ....instances.support.clock import at_most, remaining
from ....instances.support.native import run_native
from ....models.flow_search.decomposition import edge_sets
from ....models.flow_search.instance import require_size
from ....models.tree_packing.method import out_of_reach
from ..proof import Proof
from .checker import Case, Contracted, CutProblem, Flaw, cases, flaw
from .logged_flow_search import LoggedSearch, instance_of
from .packing import packings
from .writer import Writer, chosen, edge_set

DEFAULT_SECONDS = 300
"""The seconds after which the search gives up if there is no time limit."""

_NODE_LIMIT = 2
"""For each contracted graph that a decomposition would have, the branches that the whole graph gets first."""
_LEAST_SET, _MOST_SET_WORK = 12, 50_000_000


def prove(problem: CutProblem, value: Number | None) -> Proof:
    """A checked proof that no valid partition cuts less than `value`, or with None, that none exists."""
    with at_most(_seconds()):
        if value is not None and out_of_reach(problem, value):
            with at_most(remaining() / 4):
                for bound, proof in packings(problem, value):
                    if bound == value:
                        return _checked(problem, value, proof)
        return _checked(problem, value, _search(problem, value))
    raise NotApplicable(f"no proof was found in {DEFAULT_SECONDS} s; a time limit lets the search run longer")


def approach(problem: CutProblem, target: Number) -> Iterator[tuple[Number, Proof]]:
    """Checked proofs of rising bounds: ever larger packings, and then searches that halve the gap."""
    proved, unit = 0, common_unit(problem.network.edge_weights)
    with at_most(_seconds()):
        with at_most(remaining() / (1 if out_of_reach(problem, target) else 4)):
            for bound, proof in packings(problem, target):
                if bound > proved:
                    yield bound, _checked(problem, bound, proof)
                    proved = bound
        while proved < target and not out_of_reach(problem, proved):
            gap = -((proved - target) // unit)
            proved = min(target, proved + (gap if 100 * gap * unit < target else -(-gap // 2)) * unit)
            yield proved, _checked(problem, proved, _search(problem, proved))


def _seconds() -> float:
    return DEFAULT_SECONDS if remaining() == math.inf else math.inf


def _checked(problem: CutProblem, value: Number | None, proof: Proof) -> Proof:
    if reason := flaw(problem, value, proof):
        raise InternalError(f"our own tree proof fails at {reason}")
    return proof


def _search(problem: CutProblem, value: Number | None) -> Proof:
    writer = Writer()
    report = partial(_refute, problem, value)
    try:
        for case in cases(problem, value):
            if case.goal < 0:
                writer.step("split", 0, 0)
                continue
            require_size(problem.network, len(case.low))
            _compile_kernels()
            worth, ceiling = _worth(case), case.goal + 1
            attempt = writer.fork()
            attempt.step("split", 1, ceiling)
            attempt.step("contract", data=edge_set(case, []))
            whole = LoggedSearch(Contracted(case, chosen(case, [])), attempt, report)
            if whole.close(math.inf if worth is None else _NODE_LIMIT * ceiling // worth) or worth is None:
                writer = attempt
                continue
            sets = edge_sets(instance_of(case), worth, ceiling, 0)
            writer.step("split", len(sets), worth)
            for edges in sets:
                writer.step("contract", data=edge_set(case, edges))
                LoggedSearch(Contracted(case, chosen(case, edges)), writer, report).close()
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
    search = LoggedSearch(Contracted(ring, chosen(ring, [])), Writer(), lambda part_of, admitted: None)
    run_native(search.close, lambda: None)
