"""The facts about the solvers on which the back ends rely."""

import signal

import highspy
import networkx as nx
import pytest

from optiproof.instances import BalancedPartition, ConnectedPartition, InputError, MedianPath
from optiproof.instances.support.clock import TimeUp
from optiproof.models import export_ilp, solve
from optiproof.models.backends.milp import solve_twice
from optiproof.models.median_path.relaxation import Relaxation, Row

METHODS = pytest.mark.parametrize("method", ["cpsat", "ilp"])
HARD = BalancedPartition(nx.gnm_random_graph(90, 700, seed=1), k=3)
PETERSEN = BalancedPartition(nx.petersen_graph(), k=2)


@METHODS
@pytest.mark.parametrize("warm_start", [True, False])
def test_a_time_out_is_never_optimal(method, warm_start):
    result = solve(HARD, method=method, time_limit=1, warm_start=warm_start)
    assert result.timed_out
    assert result.status in ("feasible", "unknown")
    if result.solution is not None:
        assert result.bound < result.value == HARD.evaluate(result.solution).value


@METHODS
def test_every_reported_bound_is_valid(method):
    """A start is completed in a side problem, whose bounds must not be taken for the model's."""
    seen = []
    poor = [0, 0, 1, 1, 0, 1, 0, 1, 0, 1]
    result = solve(PETERSEN, method=method, start=poor, warm_start=False, progress=seen.append)
    assert PETERSEN.evaluate(poor).value > result.value == 5
    assert max(state.bound for state in seen) == 5


@METHODS
def test_the_same_seed_gives_the_same_solution(method):
    problem = BalancedPartition(nx.circular_ladder_graph(7), k=3)
    assert len({solve(problem, method=method, warm_start=False).solution for _ in range(3)}) == 1


def test_cpsat_leaves_the_interrupt_handler_alone():
    solve(PETERSEN, method="cpsat", warm_start=False)
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_the_users_own_highs_with_other_threads_does_not_disturb_ours():
    """HiGHS refuses a thread count other than the first one used on the same thread."""
    theirs = highspy.Highs()
    theirs.silent()
    theirs.resetGlobalScheduler(True)
    theirs.setOptionValue("threads", 2)
    theirs.minimize(theirs.addVariable())
    assert solve(PETERSEN, method="ilp").value == 5
    assert solve(BalancedPartition(nx.cycle_graph(20), k=10), method="pieces", warm_start=False).value == 10
    relaxation = Relaxation()
    relaxation.add_columns([1])
    relaxation.add_rows([Row({0: 1}, 1)])
    assert relaxation.solve() == [1]


def test_an_unknown_solver_is_named():
    with pytest.raises(InputError, match="no solver 'nope'"):
        solve(PETERSEN, solver="nope")


def scripted(*runs):
    """What the double solve reports of runs that end in the given ways."""
    script, bounds = iter(runs), []

    def fake(start, on_solution, on_bound):
        ending, value = next(script)
        if value is not None:
            on_solution({"x": value})
            on_bound(value)
        return ending

    try:
        return solve_twice(fake, fake, {}, lambda _: None, bounds.append), bounds
    except TimeUp:
        return "stopped", bounds


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (("optimal", 7), ("optimal", 5), ("optimal", [5])),
        (("optimal", 5), ("optimal", 7), ("optimal", [5])),
        (("infeasible", None), ("optimal", 7), ("optimal", [7])),
        (("optimal", 7), ("infeasible", None), ("optimal", [7])),
        (("infeasible", None), ("infeasible", None), ("infeasible", [])),
        (("optimal", 7), ("stopped", None), ("stopped", [6])),
    ],
)
def test_a_delicate_model_is_believed_only_as_far_as_both_runs_go(first, second, expected):
    assert scripted(first, second) == expected


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
@pytest.mark.parametrize(
    "problem",
    [
        BalancedPartition(nx.relabel_nodes(nx.petersen_graph(), lambda v: f"<= {v}\nEnd"), k=3),
        ConnectedPartition(nx.wheel_graph(6), parts=2, objective="max-min"),
        ConnectedPartition(nx.cycle_graph(6), upper=2),
        MedianPath(nx.balanced_tree(3, 2)),
    ],
    ids=lambda problem: problem.name,
)
def test_an_exported_model_has_the_same_optimum(problem, suffix, tmp_path):
    notes = export_ilp(problem, tmp_path / f"model{suffix}")
    reader = highspy.Highs()
    reader.silent()
    assert reader.readModel(str(tmp_path / f"model{suffix}")) == highspy.HighsStatus.kOk
    reader.run()
    sign = -1 if problem.maximise else 1
    assert sign * reader.getObjectiveValue() == pytest.approx(solve(problem).value)
    assert bool(notes) == problem.maximise


def test_an_export_says_when_it_rounds(tmp_path):
    graph = nx.Graph([(0, 1, {"weight": "1/3"})])
    assert "rounded" in export_ilp(BalancedPartition(graph, k=2), tmp_path / "model.lp")[0]
