"""Every PuLP solver that we name is held to the guards that HiGHS has."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import networkx as nx
import psutil
import pulp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from solvers import OTHER_SOLVERS

from optiproof.instances import BalancedPartition, NotApplicable
from optiproof.models import solve
from optiproof.models.backends import others
from optiproof.models.backends.milp import Milp
from optiproof.verify import strategies

pytestmark = pytest.mark.filterwarnings("ignore:PULP_CBC_CMD is deprecated")

SOLVERS = pytest.mark.parametrize("solver", OTHER_SOLVERS)
LONG = os.environ.get("OPTIPROOF_PROFILE") == "long"
SAMPLES = Path(__file__).parents[1] / "samples" / "verdicts"
HARD = BalancedPartition(nx.gnm_random_graph(60, 500, seed=1), k=3)
PETERSEN = BalancedPartition(nx.petersen_graph(), k=2)


@SOLVERS
@settings(max_examples=settings().max_examples // 2)
@given(st.sampled_from(["balanced", "arcflags", "spd", "connected", "median-path"]), st.data())
def test_every_ilp_agrees_with_brute_force(solver, name, data):
    graphs = strategies.connected_graphs(max_nodes=4, weighted=True)
    problem = data.draw(strategies.problems(name, graphs=graphs))
    found, truth = solve(problem, solver=solver.lower(), warm_start=False), solve(problem, method="brute")
    assert (found.status, found.value) == (truth.status, truth.value)


@SOLVERS
@pytest.mark.parametrize(("name", "k", "optimum"), [("cbc62.graph", 3, 4), ("cbc4.json", 2, 200005)])
def test_a_false_infeasible_and_a_second_solve(cli, solver, name, k, optimum):
    words = ["-k", k, "--solver", solver, "--no-warm-start", "--json"]
    found = cli("solve", "balanced", SAMPLES / name, *words).json
    assert (found["status"], found["value"], found["method"]) == ("optimal", optimum, "ilp")


@SOLVERS
def test_a_time_out_is_never_a_verdict(solver):
    result = solve(HARD, solver=solver, time_limit=1.2, warm_start=False)
    assert result.timed_out
    assert result.status in ("feasible", "unknown")


@SOLVERS
@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
@pytest.mark.parametrize("how", [signal.SIGINT, *[signal.SIGTERM] * LONG])
def test_a_signal_ends_the_solver_and_ctrl_c_prints_only_the_best(solver, how):
    nx.write_edgelist(HARD.graph, "hard.edges", data=False)
    words = ["solve", "balanced", "hard.edges", "-k", "3", "--solver", solver, "--json", "-o", "best.json"]
    command = [sys.executable, "-m", "optiproof.cli", *words]
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        while sum(child.cpu_times().user for child in process.children(recursive=True)) < 0.6:
            assert process.poll() is None
            time.sleep(0.05)
        family = process.children(recursive=True)
        for member in [process, *family] if how == signal.SIGINT else [process]:  # As a terminal does.
            member.send_signal(how)
        out, err = process.communicate(timeout=120)
    _, left = psutil.wait_procs(family, timeout=3)
    while left := [child for child in left if child.is_running() and child.status() != "zombie"]:
        assert sum(child.cpu_times().user for child in left) < 20
        time.sleep(0.05)
    if how == signal.SIGINT:
        assert (process.returncode, err, json.loads(out)["status"]) == (3, "", "feasible")
        assert Path("best.json").exists()


@SOLVERS
def test_the_memory_limit_holds_in_the_solvers_process(solver, monkeypatch):
    monkeypatch.setattr(others, "memory_limit", lambda: 1)
    result = solve(HARD, solver=solver, time_limit=100)
    assert (result.status, result.timed_out) == ("feasible", False)
    assert "ilp reached the memory limit" in result.reason


@SOLVERS
def test_highs_checks_an_unknown_solver_that_says_infeasible(solver, monkeypatch):
    monkeypatch.delitem(others.GUARDS, solver)
    monkeypatch.setattr(others, "solve_with_other", lambda *_: "infeasible")
    assert solve(PETERSEN, solver=solver, warm_start=False).value == 5


@pytest.mark.parametrize("solver", sorted({"GLOP"} & set(pulp.listSolvers(onlyAvailable=True))))
def test_a_solver_without_whole_numbers_is_refused(solver):
    with pytest.raises(NotApplicable, match="cannot solve this model exactly"):
        solve(PETERSEN, solver=solver, warm_start=False)


def test_a_solver_that_stops_early_proves_nothing_for_column_generation(monkeypatch):
    monkeypatch.setattr(Milp, "minimise", lambda *_: "stopped")
    problem = BalancedPartition(nx.petersen_graph(), k=4)
    assert (
        solve(problem, method="pieces", start=[0, 1, 2, 3, 1, 2, 3, 0, 0, 1], warm_start=False).status
        == "feasible"
    )
