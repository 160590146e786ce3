"""Exact numbers: every weight, bound and value is an `int` or a `Fraction`."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TypeAlias, cast

from .errors import InputError

Number: TypeAlias = int | Fraction
NumberLike: TypeAlias = int | Fraction | float | Decimal | str

MAX_DIGITS = 1000
"""The longest number that is read from text, and the largest exponent."""

_NUMBER = re.compile(r"[+-]?(?:\d+/\d+|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?)", re.ASCII)


def exact(value: object, *, digits: int = MAX_DIGITS) -> Number:
    """The number that `value` spells. A float means its shortest decimal form.

    >>> exact(0.1), exact("3/6"), exact(2.0)
    (Fraction(1, 10), Fraction(1, 2), 2)
    """
    if type(value) is int:
        return value
    if isinstance(value, Fraction):
        return simplest(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, str | Real | Decimal):
        return _parse(str(value).strip(), digits)
    raise InputError(f"{value!r:.60} is not a number")


def _parse(text: str, digits: int) -> Number:
    if len(text) > digits:
        raise InputError(f"'{text[:20]}...' is longer than the {digits} characters that a number may have")
    match = _NUMBER.fullmatch(text)
    if match is None:
        raise InputError(f"{text!r:.60} is not a finite number")
    if abs(int(match["exponent"] or 0)) > MAX_DIGITS:
        raise InputError(f"{text!r:.60} has an exponent beyond the limit of {MAX_DIGITS}")
    try:
        return simplest(Fraction(text))
    except ZeroDivisionError:
        raise InputError(f"{text!r} divides by zero") from None
    except ValueError as error:  # Python's own limit on digits.
        raise InputError(str(error)) from None


def simplest(value: Number) -> Number:
    """A whole `Fraction` as an `int`; anything else unchanged."""
    return value.numerator if value.denominator == 1 else value


def common_unit(values: Iterable[Number]) -> Number:
    """The largest number of which every value is a whole multiple; 1 if all are zero."""
    distinct = set(values)
    top = math.gcd(*(value.numerator for value in distinct)) or 1
    bottom = math.lcm(*(value.denominator for value in distinct))
    return top if bottom == 1 else Fraction(top, bottom)


def as_integers(values: Iterable[Number]) -> tuple[list[int], Number]:
    """Whole numbers and a unit such that each value is its whole number times the unit.

    >>> as_integers([Fraction(1, 2), 3])
    ([1, 6], Fraction(1, 2))
    """
    given = list(values)
    if set(map(type, given)) == {int}:
        whole = cast(list[int], given)
        if math.gcd(*whole) <= 1:
            return whole, 1
    unit = common_unit(given)
    return [value // unit for value in given], unit


def number_to_json(value: Number | float | None) -> int | str | None:
    """A whole number as itself, another as text for `Fraction`, and infinity as ``"inf"``."""
    if value is None:
        return None
    if isinstance(value, float):
        return "inf" if value == math.inf else number_to_json(exact(value))
    return value.numerator if value.denominator == 1 else str(value)


def show(value: Number | float | None) -> str:
    """A number for people, still exact: as a decimal where that ends, else as a fraction.

    >>> show(Fraction(5, 4)), show(Fraction(1, 3)), show(None)
    ('1.25', '1/3', 'none')
    """
    if value is None:
        return "none"
    if isinstance(value, float) or value.denominator == 1:
        return str(value)
    places = next((p for p in range(1, 60) if 10**p % value.denominator == 0), None)
    if places is None:
        return str(value)
    whole, part = divmod(abs(value.numerator) * 10**places // value.denominator, 10**places)
    return f"{'-' if value < 0 else ''}{whole}.{part:0{places}d}"
