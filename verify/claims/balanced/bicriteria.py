"""What the claims about near-balanced partitions share."""

from fractions import Fraction

from hypothesis import strategies as st

from ....instances.numbers import Number, show
from ....instances.problems.balanced import BalancedPartition
from ...judging.comparison import ratio_of
from ..claim import Finding, optimum_of

EPSILONS = st.sampled_from([Fraction(1, 2), Fraction(1, 3), Fraction(1, 4), Fraction(1, 10), 1])


def within(problem: BalancedPartition, answer: object, factor: Number = 1) -> Finding | None:
    """Whether an answer is valid, and cuts at most `factor` times the optimum at epsilon = 0, if any."""
    optimum = optimum_of(problem.replace(epsilon=0)).value
    if optimum is None:
        return None
    if answer is None:
        return Finding(False, note="the algorithm found no partition")
    found = problem.evaluate(answer)
    if found.violations or found.value is None:
        return Finding(False, note=str(found.violations[0]))
    note = f"it cuts {show(found.value)}, and the perfectly balanced optimum is {show(optimum)}"
    return Finding(found.value <= factor * optimum, ratio_of(problem, found.value, optimum), note)
