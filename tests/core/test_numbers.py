from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import InputError
from optiproof.instances.numbers import as_integers, exact, number_to_json, show


@pytest.mark.parametrize(
    "given", [0.1, "0.1", " 1/10 ", "1e-1", ".1", Decimal("0.10"), np.float64(0.1), np.float32(0.1)]
)
def test_a_tenth_is_a_tenth(given):
    assert exact(given) == Fraction(1, 10)


@pytest.mark.parametrize("given", [2, 2.0, "2.0", "4/2", Fraction(2), np.int8(2)])
def test_whole_numbers_are_ints(given):
    assert type(exact(given)) is int
    assert exact(given) == 2


@pytest.mark.parametrize(
    "given", [float("nan"), float("inf"), "1e999999999", "9" * 5000, "1/0", "", "1_0", "٣", None, [1]]
)
def test_what_is_no_finite_number_is_refused(given):
    with pytest.raises(InputError):
        exact(given)


@given(st.fractions())
def test_text_and_json_are_exact(value):
    assert Fraction(show(value)) == Fraction(number_to_json(value)) == value


@given(st.lists(st.fractions()))
def test_scaling_to_integers(values):
    integers, unit = as_integers(values)
    assert [integer * unit for integer in integers] == values
    assert all(type(integer) is int for integer in integers)
