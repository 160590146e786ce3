"""The exact reading and the exact search of a model, against brute force."""

import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from optiproof.models.user.floats import read_number
from optiproof.models.user.linear import Column, LinearModel, Row
from optiproof.models.user.program import FINITE
from optiproof.verify.formulations.conflict import conflict

INTEGERS, CONTINUOUS = 3, 3
numbers = st.integers(-4, 4)
vectors = st.lists(numbers, min_size=INTEGERS + CONTINUOUS, max_size=INTEGERS + CONTINUOUS)


@st.composite
def models(draw):
    columns = [Column(f"i{j}", -1, draw(st.integers(0, 2)), True) for j in range(INTEGERS)]
    ends = st.sampled_from([(0, None), (None, None), (-2, 3), (None, 1)])
    columns += [Column(f"c{j}", *draw(ends), False) for j in range(CONTINUOUS)]
    rows = []
    for r in range(draw(st.integers(1, 6))):
        bound = draw(numbers)
        low, high = draw(st.sampled_from([(None, bound), (bound, None), (bound, bound), (bound, bound + 2)]))
        rows.append(Row(f"r{r}", list(enumerate(draw(vectors))), low, high))
    return LinearModel(columns, rows, list(enumerate(draw(vectors))), links=[([(0, 1)], 0), ([(1, 1)], 0)])


def by_brute_force(model):
    """The least cost for each pair of linked values."""
    sides = [(row, sign, end) for row in model.rows for sign, end in ((1, row.high), (-1, row.low))]
    matrix = [[sign * c for _, c in row.terms] for row, sign, end in sides if end is not None]
    limits = [sign * end for _, sign, end in sides if end is not None]
    least = {}
    for whole in product(*(range(column.low, column.high + 1) for column in model.columns[:INTEGERS])):
        bounds = [(x, x) for x in whole] + [(c.low, c.high) for c in model.columns[INTEGERS:]]
        found = linprog(
            [c for _, c in model.objective], matrix, limits, bounds=bounds, options={"presolve": False}
        )
        if found.status != 2:
            cost = -math.inf if found.status == 3 else found.fun
            least[whole[:2]] = min(cost, least.get(whole[:2], math.inf))
    return least


@given(models())
def test_the_listing_gives_each_encoding_once_at_its_least_cost(model):
    program = model.program(frozenset())
    points = list(program.points({}))
    assert [program.vouch(point) for point in points] == points
    listed = {program.encoding(p): -math.inf if p.cost < -FINITE else float(p.cost) for p in points}
    assert len(listed) == len(points)
    assert listed == pytest.approx(by_brute_force(model), abs=1e-6)


@given(models())
def test_a_conflict_excludes_and_has_nothing_to_spare(model):
    program = model.program(frozenset())
    lacking = {(0, 0), (1, 2), (3, 0)} - set(map(program.encoding, program.points({})))
    constraints, irreducible = conflict(program, lacking, 60)
    kept = {program.constraints().index(item) for item in constraints}
    assert irreducible
    assert not program.admits(lacking, kept)
    assert all(program.admits(lacking, kept - {i}) for i in kept)


def test_integers_without_bounds_are_searched():
    columns = [Column("x", 0, 1, True), Column("a", None, None, True), Column("b", None, None, True)]
    parity = Row("parity", [(0, 1), (1, 6), (2, -10)], 4, 4)
    program = LinearModel(columns, [parity], links=[([(0, 1)], 0)]).program(frozenset())
    assert [program.encoding(point) for point in program.points({})] == [(0,)]


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        (1 / 3, Fraction(1, 3)),
        (0.666666666667, Fraction(2, 3)),
        (10**6 + 1 / 3, 10**6 + Fraction(1, 3)),
        (5 / 997, Fraction(5, 997)),
        (1.1 * 3, Fraction(33, 10)),
        (0.1 + 0.2 - 0.3, 0),
        (3 - 1e-7, 3 - Fraction(1, 10**7)),
        (0.333333, Fraction(333333, 10**6)),
        (1e-9, Fraction(1, 10**9)),
        (1e15, 10**15),
        (sum([1 / 3] * 300) - 100, 0),
    ],
)
def test_a_float_is_read_as_what_was_meant(given, meant):
    assert read_number(given) == (meant, 0)


def test_a_small_step_beside_a_big_m_survives():
    value, doubt = read_number(1e6 - 1e-6)
    assert value + doubt < 10**6
