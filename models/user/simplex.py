"""The dual simplex method with bounded variables, in exact arithmetic on a sparse tableau.

Every variable has finite bounds, so putting each at its cheaper bound is a dual feasible start. Bland's rule
makes the method finite. It is exponential at worst, and meant for some dozens of rows.

Reference: Chvátal, "Linear Programming".
"""

from collections.abc import Mapping
from fractions import Fraction

from ...instances.numbers import Number, simplest
from ...instances.support.clock import checkpoint
from .program import Box, Terms


def quotient(top: Number, bottom: Number) -> Number:
    """An `int` where possible, since those are many times faster."""
    whole, rest = divmod(top, bottom)
    return Fraction(top, bottom) if rest else whole


def cheapest(cost: Number, low: Number, high: Number) -> Number:
    """The best value for a variable on its own; without a cost, the one nearest to zero."""
    return low if cost > 0 else high if cost < 0 else min(max(low, 0), high)


def dual_simplex(
    rows: Mapping[Terms, tuple[Number, Number]], box: Box, costs: Mapping[int, Number]
) -> dict[int, Number] | None:
    """The cheapest values within the box that keep each row within its range, or None if there are none.

    >>> dual_simplex({((0, 2), (1, 3)): (1, 9)}, {0: (0, 1), 1: (0, 1)}, {0: 1, 1: 1})
    {0: 0, 1: Fraction(1, 3)}
    """
    value = {j: cheapest(costs.get(j, 0), *ends) for j, ends in box.items()}
    reduced = {j: costs[j] for j in box if j in costs}
    bounds = dict(box)
    tableau: dict[int, dict[int, Number]] = {}
    for slack, (terms, ends) in enumerate(rows.items(), max(box) + 1):
        tableau[slack], bounds[slack] = dict(terms), ends
        value[slack] = sum([a * value[j] for j, a in terms])
    while violated := [i for i in tableau if not bounds[i][0] <= value[i] <= bounds[i][1]]:
        checkpoint()
        leaving = min(violated)
        row, (low, high) = tableau.pop(leaving), bounds[leaving]
        change = (low if value[leaving] < low else high) - value[leaving]
        ratios = [
            (abs(quotient(reduced.get(j, 0), a)), j)
            for j, a in row.items()
            if value[j] != bounds[j][(a > 0) == (change > 0)]
        ]
        if not ratios:
            return None
        _, entering = min(ratios)
        pivot = row.pop(entering)
        step = quotient(change, pivot)
        solved = {j: quotient(-a, pivot) for j, a in row.items()} | {leaving: quotient(1, pivot)}
        value[leaving] += change
        value[entering] += step
        for i, other in tableau.items():
            if entering in other:
                value[i] += step * _substitute(other, entering, solved)
        if entering in reduced:
            _substitute(reduced, entering, solved)
        tableau[entering] = solved
    return {j: simplest(value[j]) for j in box}


def _substitute(row: dict[int, Number], variable: int, expression: Mapping[int, Number]) -> Number:
    """Replace a variable of the row by an expression, and give the coefficient that it had."""
    factor = row.pop(variable)
    for j, a in expression.items():
        if total := row.get(j, 0) + factor * a:
            row[j] = total if type(total) is int else simplest(total)
        else:
            del row[j]
    return factor
