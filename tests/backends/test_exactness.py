"""Rows and objectives of any size, on both back ends, against enumeration."""

from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from solvers import OTHER_SOLVERS

from optiproof.instances import BalancedPartition, Evaluation, NotApplicable
from optiproof.instances.numbers import simplest
from optiproof.models import solve
from optiproof.models.backends.base import Formulation, Linear
from optiproof.models.backends.cpsat import CpSat
from optiproof.models.backends.milp import Milp
from optiproof.models.backends.optimise import optimise
from optiproof.models.run import Run, Settings
from optiproof.verify import strategies

pytestmark = pytest.mark.filterwarnings("ignore:PULP_CBC_CMD is deprecated")

BACKENDS = pytest.mark.parametrize("backend", [CpSat, Milp])
NUMBERS = st.one_of(
    st.integers(-5, 5),
    st.builds(lambda a, b: a * 10**17 + b, st.integers(-2, 2), st.integers(-3, 3)),
    st.integers(-(10**25), 10**25),
    st.fractions(-3, 3, max_denominator=10**9),
)
VECTORS = st.lists(NUMBERS, min_size=4, max_size=4)


def dot(coefficients, point):
    return sum(c * x for c, x in zip(coefficients, point, strict=True))


class Points:
    """Just enough of a problem for a `Run`: points under rows, valued by the worst of some linear forms."""

    def __init__(self, rows, forms, maximise):
        self.rows, self.forms, self.maximise = rows, forms, maximise

    def interpret(self, answer):
        return answer

    def better(self, value, than):
        return value > than if self.maximise else value < than

    def evaluate(self, point):
        value = (min if self.maximise else max)(dot(form, point) + 10**27 for form in self.forms)
        return Evaluation(simplest(value), tuple(row for row, limit in self.rows if dot(row, point) > limit))


@pytest.mark.parametrize(
    ("backend", "settings"),
    [
        *((backend, Settings(descend=descend)) for backend in (CpSat, Milp) for descend in (False, True)),
        *((Milp, Settings(solver=solver)) for solver in OTHER_SOLVERS),
    ],
    ids=lambda given: (
        getattr(given, "__name__", None) or given.solver or ("descend" if given.descend else "plain")
    ),
)
@given(
    rows=st.lists(st.tuples(VECTORS, st.tuples(*[st.integers(0, 2)] * 4), st.integers(-1, 1)), max_size=2),
    forms=st.lists(VECTORS, min_size=1, max_size=3),
    maximise=st.booleans(),
)
@example(rows=[([0, 0, 0, -1], (0,) * 4, -1)], forms=[[0] * 4, [0, 0, -6292480, -1]], maximise=True)
def test_optimum_is_exact_at_any_size(backend, settings, rows, forms, maximise):
    problem = Points([(row, dot(row, point) + slack) for row, point, slack in rows], forms, maximise)
    model, run = backend(settings), Run(problem, "test", settings)
    x = [model.integer(0, 2) for _ in range(4)]
    for row, limit in problem.rows:
        model.at_most(list(zip(row, x, strict=True)), limit)
    objective = [Linear(list(zip(form, x, strict=True)), 10**27) for form in forms]
    optimise(model, Formulation(objective, lambda value: tuple(map(value, x))), run)

    values = [found.value for found in map(problem.evaluate, product(range(3), repeat=4)) if found.valid]
    assert run.closed
    assert run.value == (max if maximise else min)(values, default=None)


NEAR_TIES = [10**17, 10**17 + 1, 10**17 + 3, 2 * 10**17 + 1, Fraction("0.12345678901234567")]


@pytest.mark.parametrize("method", ["cpsat", "ilp"])
@given(
    strategies.balanced_problems(
        graphs=strategies.graphs(max_nodes=6, node_weights=NEAR_TIES, edge_weights=NEAR_TIES)
    ),
    st.booleans(),
)
def test_seventeen_digit_weights(method, problem, warm_start):
    found, truth = solve(problem, method=method, warm_start=warm_start), solve(problem, method="brute")
    assert (found.status, found.value) == (truth.status, truth.value)


def test_a_near_tie_that_highs_gets_wrong_in_coarser_digits():
    big = 10**17
    graph = nx.empty_graph(5)
    graph.add_weighted_edges_from([(0, 1, big + 3), (0, 4, 2 * big + 1), (1, 2, big + 3)])
    graph.add_weighted_edges_from([(1, 3, big + 1), (1, 4, big + 1), (3, 4, 2 * big)])
    assert solve(BalancedPartition(graph, k=3), method="ilp", warm_start=False).value == 5 * big + 5


@pytest.mark.parametrize("name", ["balanced", "arcflags", "spd", "connected", "median-path"])
@given(data=st.data())
def test_every_ilp_agrees_with_brute_force(name, data):
    problem = data.draw(
        strategies.problems(name, graphs=strategies.connected_graphs(max_nodes=4, weighted=True))
    )
    found, truth = solve(problem, method="ilp", warm_start=False), solve(problem, method="brute")
    assert (found.status, found.value) == (truth.status, truth.value)


@BACKENDS
def test_a_variable_beyond_the_safe_range_is_refused(backend):
    with pytest.raises(NotApplicable, match="safe range"):
        backend(Settings()).integer(0, 10**17)


@pytest.mark.parametrize("method", ["cpsat", "ilp"])
def test_a_model_too_large_is_refused_before_it_is_built(method):
    with pytest.raises(NotApplicable, match="above the limit"):
        solve(BalancedPartition(nx.cycle_graph(10_000), k=2_000), method=method, warm_start=False)
