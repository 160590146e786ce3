"""Finding proofs, and giving up."""

import subprocess
import sys

import networkx as nx
import pytest

from optiproof.instances import BalancedPartition, InternalError, MedianPath, NotApplicable
from optiproof.instances.support.clock import TimeUp
from optiproof.verify.proofs import require_checker, verify_proof
from optiproof.verify.proofs.drat import prover as proving
from optiproof.verify.proofs.drat.prover import prove, require_prover

HARD = BalancedPartition(nx.complete_graph(30), k=3), 300


@pytest.fixture
def children(monkeypatch):
    """The processes that `prove` starts."""
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return started


@pytest.mark.parametrize(("value", "claim"), [(3, "no solution beats 3"), (None, "no valid solution exists")])
def test_a_wrong_claim_is_an_internal_error(value, claim):
    with pytest.raises(InternalError, match=claim):
        prove(BalancedPartition(nx.cycle_graph(6), k=2), value)


def test_infeasibility_is_proved():
    problem = MedianPath(nx.empty_graph(2))
    assert verify_proof(problem, None, prove(problem, None)) is None


def test_a_large_instance_is_refused_unless_its_value_is_zero():
    problem = BalancedPartition(nx.empty_graph(6000), k=2)
    with pytest.raises(NotApplicable, match="too large"):
        prove(problem, 1)
    assert verify_proof(problem, 0, prove(problem, 0)) is None


def test_the_search_gives_up_at_its_conflict_budget(monkeypatch):
    monkeypatch.setattr(proving, "MAX_CONFLICTS", 100)
    with pytest.raises(NotApplicable, match="100 conflicts"):
        prove(*HARD)


def test_without_a_time_limit_the_search_still_ends(monkeypatch, children):
    monkeypatch.setattr(proving, "DEFAULT_SECONDS", 0.1)
    with pytest.raises(NotApplicable, match="a time limit lets the search run longer"):
        prove(*HARD)
    assert [child.poll() is None for child in children] == [False]


def test_a_time_limit_ends_the_search(children):
    with pytest.raises(TimeUp):
        prove(*HARD, time_limit=1)
    assert all(child.poll() is not None for child in children)


def test_an_interrupt_ends_the_search(monkeypatch, children):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr(proving, "checkpoint", interrupt)
    with pytest.raises(KeyboardInterrupt):
        prove(*HARD)
    assert [child.poll() is None for child in children] == [False]


def test_a_proof_that_does_not_check_is_never_returned(monkeypatch):
    monkeypatch.setattr(proving, "_refute", lambda formula: b"0\n")
    with pytest.raises(NotApplicable, match="could not be checked"):
        prove(BalancedPartition(nx.petersen_graph(), k=2), 6)


def test_a_broken_solver_is_reported(monkeypatch, tmp_path):
    (tmp_path / "pysat.py").write_text("raise OSError('no such library')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(NotApplicable, match="no such library"):
        prove(BalancedPartition(nx.cycle_graph(6), k=2), 2)


@pytest.mark.parametrize(
    ("module", "require"),
    [("pysat", require_prover), ("dratify", require_prover), ("dratify", require_checker)],
)
def test_a_missing_package_names_the_extra(module, require, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(NotApplicable, match=r"optiproof\[proof\]"):
        require()
