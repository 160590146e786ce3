import json
import os
import signal
import subprocess
import sys
import threading

import networkx as nx
import pytest
from planting import plant

from optiproof.heuristics.algorithm import Algorithm
from optiproof.heuristics.connected.plan import Plan
from optiproof.instances import (
    BalancedPartition,
    ConnectedPartition,
    InputError,
    InternalError,
    NotApplicable,
)
from optiproof.instances.support.clock import checkpoint
from optiproof.models import Interrupted, attempt, solve
from optiproof.models.backends.cpsat import CpSat
from optiproof.models.catalogue import methods, portfolio
from optiproof.models.portfolio import Method
from optiproof.verify import Certificate

LOLLIPOP = BalancedPartition(nx.lollipop_graph(4, 2), k=2, epsilon="1/3")
HARD = BalancedPartition(nx.gnm_random_graph(150, 1500, seed=1), k=5)


@pytest.fixture
def only(monkeypatch):
    """Make the given functions the ranked methods of ``balanced``."""

    def install(**functions):
        for name, function in functions.items():
            monkeypatch.setitem(methods(BalancedPartition), name, Method(name, function, "", warm=False))
        monkeypatch.setitem(vars(portfolio(BalancedPartition)), "rank", lambda _: list(functions))

    return install


def honest(problem, run):
    methods(BalancedPartition)["brute"].function(problem, run)


def endless(problem, run):
    while True:
        checkpoint()


def refusing(problem, run):
    raise NotApplicable("not today")


def test_confirm_catches_a_planted_model_bug(monkeypatch, cli, tmp_path):
    plant(monkeypatch, CpSat.at_most, "bound * scale // factor", "bound * scale // factor - (bound > 0)")
    assert solve(LOLLIPOP, method="cpsat", warm_start=False).value == 3  # Wrong, and nothing shows it.
    with pytest.raises(InternalError, match=r"disagree.*saved in"):
        solve(LOLLIPOP, method="cpsat", warm_start=False, confirm=True)
    (saved,) = tmp_path.glob("optiproof-disagreement-*.json")
    assert Certificate.load(saved).problem == LOLLIPOP
    reply = cli("solve", "balanced", saved, "--method", "cpsat", "--no-warm-start", "--confirm", "--json")
    assert (reply.code, reply.out) == (4, "")


def test_confirm_catches_a_false_infeasible(only):
    only(liar=lambda problem, run: run.prove_none_better(None), honest=honest)
    with pytest.raises(InternalError, match="liar says infeasible"):
        solve(LOLLIPOP, confirm=True)


def test_an_invalid_solution_never_reaches_the_user(only):
    only(sloppy=lambda problem, run: run.offer([0] * 6))
    with pytest.raises(InternalError, match="invalid solution"):
        solve(LOLLIPOP)


def test_a_method_that_just_returns_proves_nothing(only):
    only(lazy=lambda problem, run: run.offer([0, 0, 0, 0, 1, 1]))
    assert solve(LOLLIPOP).status == "feasible"


def test_auto_passes_over_a_refusal_and_confirm_says_when_it_cannot(only):
    only(refusing=refusing, honest=honest)
    result = solve(LOLLIPOP, confirm=True)
    assert (result.status, result.method, result.evidence) == ("optimal", "honest", "solver")
    assert "not confirmed" in result.reason


def test_a_confirmation_that_runs_out_of_time_is_not_claimed(only):
    only(honest=honest, endless=endless)
    result = solve(LOLLIPOP, confirm=True, time_limit=1)
    assert (result.status, result.evidence, result.timed_out) == ("optimal", "solver", True)


def test_an_algorithm_that_does_not_finish_leaves_time_for_the_next_method(only, monkeypatch):
    only(slow=endless, honest=honest)
    monkeypatch.setitem(
        methods(BalancedPartition), "slow", Algorithm("slow", lambda p: endless(p, None), "", exact=True)
    )
    assert solve(LOLLIPOP, time_limit=2).method == "honest"


def test_one_algorithm_does_not_confirm_another():
    result = solve(ConnectedPartition(nx.cycle_graph(6), upper=2), method="simple-dp", confirm=True)
    assert isinstance(methods(ConnectedPartition)[result.confirmed_by], Method)


def test_when_every_method_refuses_a_time_limit_still_gets_the_best_known(only):
    only(one=refusing, other=refusing)
    result = solve(LOLLIPOP, start=[0, 0, 0, 1, 1, 1], time_limit=60)
    assert (result.status, result.bound, "not today" in result.reason) == ("feasible", 0, True)
    with pytest.raises(NotApplicable, match="not today"):
        solve(LOLLIPOP, start=[0, 0, 0, 1, 1, 1])


def test_an_instance_too_large_for_every_method_is_refused_before_the_warm_start(monkeypatch):
    started = []
    monkeypatch.setitem(methods(BalancedPartition), "multistart", Algorithm("multistart", started.append, ""))
    with pytest.raises(NotApplicable, match="above the limit"):
        solve(BalancedPartition(nx.cycle_graph(10_000), k=2_000))
    assert started == []


def test_a_rival_wins_the_race(only, monkeypatch):
    monkeypatch.setattr(attempt, "_HEAD_START", 0.01)
    only(endless=endless, cpsat=refusing, ilp=honest)
    assert solve(LOLLIPOP, workers=1, time_limit=0.5).timed_out
    result = solve(LOLLIPOP, time_limit=60)
    assert (result.status, result.value, result.method, result.timed_out) == ("optimal", 1, "ilp", False)


def test_a_rival_confirms(only, monkeypatch):
    monkeypatch.setattr(attempt, "_HEAD_START", 0.01)
    rival_done = threading.Event()
    only(
        slow=lambda problem, run: (rival_done.wait(60), honest(problem, run)),
        cpsat=lambda problem, run: (honest(problem, run), rival_done.set()),
    )
    result = solve(LOLLIPOP, workers=2, confirm=True)
    assert {result.method, result.confirmed_by} == {"slow", "cpsat"}


def test_a_rival_that_contradicts_the_first_method_is_a_fault(only, monkeypatch):
    monkeypatch.setattr(attempt, "_HEAD_START", 0.01)
    only(liar=lambda problem, run: (run.prove_bound(2), endless(problem, run)), cpsat=honest)
    with pytest.raises(InternalError, match="liar"):
        solve(LOLLIPOP, time_limit=60)


def test_ctrl_c_goes_on_up_with_the_best_so_far(only):
    only(stopped=lambda problem, run: (run.offer([0, 0, 0, 1, 1, 1]), signal.raise_signal(signal.SIGINT)))
    with pytest.raises(KeyboardInterrupt) as caught:
        solve(LOLLIPOP)
    assert isinstance(caught.value, Interrupted)
    assert (caught.value.result.status, caught.value.result.value) == ("feasible", 3)


@pytest.mark.parametrize("method", ["cpsat", "recombination"])
def test_ctrl_c_during_recombination_keeps_its_best_plan(method, monkeypatch):
    improve = Plan.improve

    def interrupted(*arguments):
        improve(*arguments)
        raise KeyboardInterrupt

    monkeypatch.setattr(Plan, "improve", interrupted)
    with pytest.raises(Interrupted) as caught:
        solve(ConnectedPartition(nx.grid_2d_graph(4, 4), parts=2, lower=8), method=method)
    result = caught.value.result
    assert (result.status, result.value, result.timed_out) == ("feasible", 4, True)


_SIGNALLING = """
import os, signal, sys, threading, time
from optiproof.cli import main
def interrupt():
    while not {"ortools", "pulp"} & set(sys.modules):
        time.sleep(0.05)
    while not any(thread.name == "optiproof-native" for thread in threading.enumerate()):
        time.sleep(0.05)
    os.kill(os.getpid(), signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt, daemon=True).start()
main()
"""


@pytest.mark.parametrize("method", ["cpsat", "ilp"])
def test_ctrl_c_inside_a_solver_prints_the_best_so_far(method):
    nx.write_edgelist(HARD.graph, "hard.edges", data=False)
    words = ["solve", "balanced", "hard.edges", "-k", "5", "--method", method, "--json", "-o", "best.json"]
    done = subprocess.run(
        [sys.executable, "-c", _SIGNALLING, *words], capture_output=True, text=True, timeout=200
    )
    assert (done.returncode, done.stderr) == (3, "")
    assert json.loads(done.stdout)["status"] == "feasible"
    assert os.path.exists("best.json")


@pytest.mark.parametrize("method", ["auto", "cpsat", "ilp", "brute"])
def test_infeasibility_comes_with_its_reason(method):
    graph = nx.path_graph(3)
    graph.nodes[1]["weight"] = 9
    result = solve(BalancedPartition(graph, k=2), method=method, confirm=True)
    assert (result.status, result.solution, result.bound, result.evidence) == (
        "infeasible",
        None,
        None,
        "confirmed",
    )
    assert "node 1 weighs 9, above the part limit 6" in result.reason


def test_a_heuristic_claims_nothing():
    result = solve(BalancedPartition(nx.empty_graph(4), k=2), method="local-search")
    assert (result.status, result.value, result.bound, result.evidence) == ("feasible", 0, None, None)


def test_no_time_at_all():
    result = solve(HARD, time_limit=0)
    assert (result.status, result.timed_out) == ("unknown", True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "cpsta"}, "did you mean 'cpsat'"),
        ({"method": "brute"}, "candidates"),
        ({"method": "local-search", "confirm": True}, "certify"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"workers": 0}, "workers"),
        ({"start": [0] * 150}, "start is not valid"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(InputError, match=message):
        solve(HARD, **options)
