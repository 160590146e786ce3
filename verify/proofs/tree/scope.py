"""Which problems have tree proofs, and for which of them those are tried before DRAT."""

from itertools import islice

from ....instances.errors import NotApplicable
from ....instances.problems.balanced import BalancedPartition
from .checker import CutProblem, cases

_FEW_NODES = 12
"""Up to here DRAT takes less time than loading the search's kernels."""
_MOST_PARTS = 8
_LONGEST_NUMBER = 4000
"""In bits. The numbers of a step are products of a few, and must stay within the format's 4,000 digits."""


def admit(problem: CutProblem) -> None:
    for case in islice(cases(problem, 0), 1):
        if max(sum(case.weights), sum(case.costs)).bit_length() > _LONGEST_NUMBER:
            raise NotApplicable("the weights have too many digits for a tree proof")


def suits(problem: CutProblem) -> bool:
    """DRAT does better with many parts, and with the constraints that trees leave out."""
    if isinstance(problem, BalancedPartition):
        awkward = problem.k > _MOST_PARTS or len(problem.loads) > 1
    else:
        awkward = (problem.parts or problem.count_range().stop - 1) > _MOST_PARTS
        awkward |= problem.capacity is not None
    return problem.network.n > _FEW_NODES and not awkward
