"""The one rule by which a float in a model becomes an exact number."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from ...instances.definition.problem import Problem
from ...instances.numbers import Number, exact, simplest

Blurred: TypeAlias = frozenset[float]

_TYPED_DIGITS = 9
"""A decimal this short was meant as it stands."""
_NOISE = Fraction(1, 10**14)
"""The relative error that some dozens of floating-point operations leave."""
_RESIDUE = Fraction(1, 10**12)
"""What is left of sums that should have cancelled."""
_FILE_DIGITS = 12
"""What LP and MPS files commonly keep of a number."""


class Reading(NamedTuple):
    """The number that was meant lies within `doubt` of `value`."""

    value: Number
    doubt: Number = 0


def read_number(given: object, blurred: Blurred = frozenset()) -> Reading:
    """A float is the short decimal or simple fraction that rounds to it, or else doubtful in its last digit.

    A fraction is simple if its denominator is so small that fewer than one float in 10,000 would match such
    a fraction by accident. If the instance has `blurred` numbers, any float may have come from them, and
    only small whole numbers that are not among them are taken at their word.

    >>> read_number(1 / 3).value, read_number(0.333333333333).value, read_number(0.1 + 0.2).value
    (Fraction(1, 3), Fraction(1, 3), Fraction(3, 10))
    >>> read_number(2**0.5).doubt > 0
    True
    """
    return _read_float(float(given), blurred) if isinstance(given, float) else Reading(exact(given))


@lru_cache(maxsize=4096)
def _read_float(given: float, blurred: Blurred) -> Reading:
    value, decimal = exact(given), Decimal(repr(given)).normalize()
    digits = len(decimal.as_tuple().digits)
    if blurred and (value.denominator > 1 or abs(value) >= 10**_FILE_DIGITS or abs(given) in blurred):
        return Reading(value, Fraction(abs(value), 10 ** (_FILE_DIGITS - 1)))
    if value.denominator == 1 or digits <= _TYPED_DIGITS:
        return Reading(value)
    doubt = max(Fraction(10) ** (decimal.adjusted() - digits + 1) / 2, _NOISE * abs(value), _RESIDUE)
    fraction = Fraction(value).limit_denominator(max(1, math.isqrt(1 // (10_000 * doubt))))
    for meant in (fraction, round(Fraction(value), math.floor(-math.log10(10_000 * doubt)))):
        if abs(meant - value) <= doubt:
            return Reading(simplest(meant))
    return Reading(value, doubt)


def blurred_numbers(problem: Problem[Any]) -> Blurred:
    """What a file makes of those numbers of the instance that do not come back from it exactly."""
    network = problem.network
    numbers = {*network.node_weights, *network.edge_weights, *(network.node_sizes or ())}
    numbers.update(x for _, column in network.node_loads for x in column)
    numbers.update(x for x in problem.options.values() if isinstance(x, int | Fraction))
    written = {x: float(f"{float(min(x, 10**300)):.{_FILE_DIGITS}g}") for x in map(abs, numbers)}
    return frozenset(y for x, y in written.items() if x >= 10**_FILE_DIGITS or read_number(y) != (x, 0))
