"""Which ways of counting and listing each problem has, in the order in which they are tried."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from ...instances.definition.per_problem import PerProblem
from ...instances.definition.problem import Problem
from ...instances.problems.balanced import BalancedPartition
from ...instances.problems.connected import ConnectedPartition
from ...instances.support.lazy import lazily
from .. import enumeration
from . import brute
from .enumerator import Enumerator

Ranking: TypeAlias = Callable[[Any, bool], Sequence[Enumerator]]
"""From an instance, and whether there is a cutoff, to all its enumerators."""

BRUTE = Enumerator("brute", brute.answers, prunes=False)
_LOADS = Enumerator(
    "loads", lazily(lambda: enumeration.loads.partitions), lazily(lambda: enumeration.loads.count)
)
_FRONTIER = Enumerator(
    "frontier", lazily(lambda: enumeration.frontier.partitions), lazily(lambda: enumeration.frontier.count)
)
_BALANCED_FLOW = Enumerator("flow", lazily(lambda: enumeration.flows.balanced))
_CONNECTED_FLOW = Enumerator("flow", lazily(lambda: enumeration.flows.connected))


def _balanced(problem: BalancedPartition, cut_off: bool) -> list[Enumerator]:
    by_cut = cut_off and problem.network.n > 12
    return [_BALANCED_FLOW, _LOADS, BRUTE] if by_cut else [_LOADS, _BALANCED_FLOW, BRUTE]


def _connected(problem: ConnectedPartition, cut_off: bool) -> list[Enumerator]:
    """Flows bound the cut of a few large parts well. The frontier search is at its best on small ones."""
    n, parts = problem.network.n, problem.parts or problem.count_range().start
    if problem.candidate_count() <= 5000:  # Nothing that has to be compiled.
        return [BRUTE, _FRONTIER, _CONNECTED_FLOW]
    by_cut = cut_off and n > 40 and n > 9 * parts
    return [_CONNECTED_FLOW, _FRONTIER, BRUTE] if by_cut else [_FRONTIER, _CONNECTED_FLOW, BRUTE]


def _by_definition(problem: Problem[Any], cut_off: bool) -> list[Enumerator]:
    return [BRUTE]


enumerators = PerProblem[Ranking](
    {BalancedPartition: lambda: _balanced, ConnectedPartition: lambda: _connected},
    default=lambda kind: _by_definition,
)
