"""The bounds on sums hold for exactly the assignments that keep them, in both shapes of tree."""

from fractions import Fraction
from itertools import accumulate, pairwise, product
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Cadical195

from optiproof.verify.proofs.cnf import sums
from optiproof.verify.proofs.cnf.formula import FALSE, TRUE, Formula

weights = st.one_of(st.integers(0, 4), st.integers(0, 10**17), st.fractions(0, 5, max_denominator=7))
nudges = st.sampled_from([0, 0, 1, -1, Fraction(1, 10**20), -Fraction(1, 10**20)])
shapes = pytest.mark.parametrize("size", [sums._BALANCED_SIZE, 40, 0], ids=["balanced", "mixed", "chain"])


@shapes
@given(st.data(), st.booleans(), st.booleans())
def test_a_bound_admits_exactly_the_assignments_within_it(size, data, strict, upper):
    formula = Formula()
    variables = [formula.variable() for _ in range(5)]
    literals = st.sampled_from([*variables, *(-x for x in variables), TRUE, FALSE])
    terms = data.draw(st.lists(st.tuples(weights, literals), max_size=9))
    bound = sum(w for w, _ in terms if data.draw(st.booleans())) + data.draw(nudges)
    when = data.draw(st.just(TRUE) | literals)
    with patch.object(sums, "_BALANCED_SIZE", size):
        (sums.at_most if upper else sums.at_least)(formula, terms, bound, strict=strict, when=when)
    with Cadical195(bootstrap_with=formula.clauses) as solver:
        for true in product([TRUE], *((x, -x) for x in variables)):
            slack = (bound - sum(w for w, literal in terms if literal in true)) * (1 if upper else -1)
            kept = slack > 0 if strict else slack >= 0
            assert solver.solve(true) == (kept or when not in true)


@shapes
@given(st.data(), st.lists(st.lists(weights, min_size=1, max_size=3), max_size=4), st.booleans())
def test_ladders_add_up(size, data, steps, strict):
    formula = Formula()
    ladders = [[(t, formula.variable()) for t in accumulate(row)] for row in steps]
    for ladder in ladders:
        for (_, lower), (_, higher) in pairwise(ladder):
            formula.add(-higher, lower)
    bound = sum(data.draw(st.sampled_from(ladder))[0] for ladder in ladders) + data.draw(nudges)
    with patch.object(sums, "_BALANCED_SIZE", size):
        sums.ladders_at_most(formula, ladders, bound, strict=strict)
    with Cadical195(bootstrap_with=formula.clauses) as solver:
        for heights in product(*(range(len(ladder) + 1) for ladder in ladders)):
            pairs = list(zip(ladders, heights, strict=True))
            true = [x if i < height else -x for ladder, height in pairs for i, (_, x) in enumerate(ladder)]
            total = sum(ladder[height - 1][0] for ladder, height in pairs if height)
            assert solver.solve(true) == (total < bound if strict else total <= bound)


def test_size_is_linear_in_the_digits():
    def clauses(digits):
        formula = Formula()
        terms = [(pow(7, 1000 + i, 10**digits), formula.variable()) for i in range(40)]
        sums.at_most(formula, terms, sum(w for w, _ in terms) // 2)
        return len(formula.clauses)

    assert clauses(34) < 2.5 * clauses(17) < 200_000
