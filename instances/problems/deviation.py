"""How far parts lie from their ideal weight, as reports state it."""

from collections.abc import Sequence
from decimal import Context, Decimal
from fractions import Fraction

from ..errors import listing
from ..numbers import Number, simplest


def deviations(weights: Sequence[Number], shares: Sequence[Number]) -> list[Number | None]:
    """For each part, weight/ideal - 1, where the ideals split the total by `shares`. None if one is 0."""
    total, whole = sum(weights), sum(shares)
    return [
        simplest(Fraction(weight * whole, total * share) - 1) if total * share else None
        for weight, share in zip(weights, shares, strict=True)
    ]


def percentages(found: Sequence[Number | None]) -> str:
    """Deviations for people, to three digits.

    >>> percentages([Fraction(1, 300), 0, Fraction(-1, 20)])
    '+0.333%, 0%, -5%'
    """
    shown = ("none" if x is None else f"{_digits(100 * x):+f}%" if x else "0%" for x in found)
    return listing(shown, 12)[1:-1]


def _digits(value: Number) -> Decimal:
    return Context(prec=3).divide(value.numerator, value.denominator).normalize()
