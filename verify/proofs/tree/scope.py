"""Which problems have tree proofs, and for which of them those are tried before DRAT."""

from ....instances.problems.balanced import BalancedPartition
from .checker import CutProblem, cases

_FEW_NODES = 12
"""Up to here DRAT takes less time than loading the search's kernels."""
_MOST_PARTS, _MOST_DRAT_NODES = 8, 60


def admit(problem: CutProblem) -> None:
    next(cases(problem, None), None)


def suits(problem: CutProblem) -> bool:
    """On a small graph, DRAT does better with many parts, and with the constraints that trees leave out."""
    if isinstance(problem, BalancedPartition):
        awkward = problem.k > _MOST_PARTS or len(problem.loads) > 1
    else:
        awkward = (problem.parts or problem.count_range().stop - 1) > _MOST_PARTS
        awkward |= problem.capacity is not None
    return problem.network.n > (_MOST_DRAT_NODES if awkward else _FEW_NODES)
