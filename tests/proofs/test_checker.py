"""The checker accepts refutations and nothing else."""

import base64
import re
import sys
import zlib
from itertools import product
from types import SimpleNamespace

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, InputError, MedianPath, NotApplicable
from optiproof.instances.support.clock import Deadline, TimeUp
from optiproof.verify.proofs import Proof, prove, verify_proof
from optiproof.verify.proofs import proof as storage
from optiproof.verify.proofs.cnf.formula import Formula
from optiproof.verify.proofs.drat import rust
from optiproof.verify.proofs.drat.checker import flaw

SQUARE = [(2, 3), (2, -3), (-2, 3), (-2, -3)]
TRY_RUST = rust.usable.__wrapped__
PETERSEN = BalancedPartition(nx.petersen_graph(), k=2)


@pytest.fixture(autouse=True, scope="module", params=["python", "rust"])
def engine(request):
    """Every test here runs on both of dratify's engines."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "python":
            patch.setattr(rust, "usable", lambda: False)
        else:
            pytest.importorskip("cdclkit_native")
            assert rust.usable()
        yield


def verdict(clauses, drat):
    formula = Formula()
    formula.variables = 4
    for clause in clauses:
        formula.add(*clause)
    return flaw(formula, Proof.of("balanced", 1, drat.encode()))


@pytest.fixture(scope="module")
def proof():
    return prove(PETERSEN, 5)


@pytest.mark.parametrize(
    ("clauses", "drat"),
    [(SQUARE, "2 0\n0\n"), (SQUARE, "2 0\nd 2 3 0\nd 3 4 0\n0\n"), ([()], "0\n"), ([(2,), (-2,)], "0\n")],
)
def test_a_refutation_is_accepted(clauses, drat):
    assert verdict(clauses, drat) is None


@pytest.mark.parametrize(
    ("clauses", "drat", "reason"),
    [
        (SQUARE, "", "ends before"),
        ([()], "", "ends before"),
        (SQUARE, "2 0\n", "ends before"),
        (SQUARE, "0\n", "step 1 .* does not follow"),
        ([], "0\n", "step 1 .* does not follow"),
        (SQUARE, "d 2 3 0\n2 0\n0\n", "step 2 .* does not follow"),
        (SQUARE, "2\n0\n", "not a clause"),
        (SQUARE, "two 0\n0\n", "not a clause"),
        (SQUARE, "\n0\n", "not a clause"),
        (SQUARE, "2 0 0\n0\n", "names a variable"),
        (SQUARE, "99999999999 0\n0\n", "names a variable"),
    ],
)
def test_anything_else_is_rejected(clauses, drat, reason):
    assert re.search(reason, verdict(clauses, drat))


def test_a_false_rat_step_is_rejected():
    """With RAT allowed, dratify 0.1.10 takes this for a refutation of a satisfiable formula."""
    assert "step 2" in verdict([(2,), (-2, 3)], "d -2 3 0\n-3 0\n0\n")


def test_a_true_rat_step_is_refused_too():
    assert "step 1" in verdict(SQUARE, "4 0\n2 0\n0\n")


@pytest.mark.parametrize("fault", ["accepts anything", "allows RAT", "has other arguments", "is missing"])
def test_a_faulty_rust_engine_is_not_used(fault, monkeypatch):
    real = pytest.importorskip("cdclkit_native").check_proof
    checks = {
        "accepts anything": lambda *_: (True, "", 1, 1, 0, 0, 0, 0, -1, True),
        "allows RAT": lambda variables, clauses, steps, *_: real(variables, clauses, steps, True, True),
        "has other arguments": lambda: None,
    }
    module = SimpleNamespace(check_proof=checks[fault]) if fault in checks else None
    monkeypatch.setitem(sys.modules, "cdclkit_native", module)
    monkeypatch.setattr(rust, "usable", TRY_RUST)
    assert not rust.usable()
    assert verdict(SQUARE, "2 0\n0\n") is None
    assert "step 1" in verdict(SQUARE, "0\n")


def test_a_proof_too_large_to_hold_at_once_is_streamed(monkeypatch):
    monkeypatch.setattr(rust, "memory_limit", lambda: 100)
    monkeypatch.setattr(rust, "failed_step", lambda *_: pytest.fail("the Rust engine was called"))
    assert verdict(SQUARE, "2 0\n0\n") is None


clauses = st.lists(st.sampled_from([2, 3, 4, -2, -3, -4]), min_size=1, max_size=3)


@given(st.data(), st.lists(clauses, min_size=1, max_size=6))
def test_no_proof_refutes_a_satisfiable_formula(data, formula):
    model = data.draw(st.sampled_from(list(product([2, -2], [3, -3], [4, -4]))))
    formula = [clause if set(clause) & set(model) else [*clause, model[0]] for clause in formula]
    steps = st.tuples(st.just("d "), st.sampled_from(formula)) | st.tuples(st.just(""), clauses)
    drat = "".join(f"{kind}{' '.join(map(str, step))} 0\n" for kind, step in data.draw(st.lists(steps)))
    assert verdict(formula, drat + "0\n") is not None


def test_a_proof_survives_json(proof):
    assert Proof.from_json(proof.to_json()) == proof
    assert verify_proof(PETERSEN, 5, proof) is None


def test_a_truncated_proof_is_rejected(proof):
    lines = proof.drat().splitlines(keepends=True)
    half = b"".join(lines[: len(lines) // 2])
    assert "ends before" in verify_proof(PETERSEN, 5, Proof.of("balanced", 1, half))
    assert "does not follow" in verify_proof(PETERSEN, 5, Proof.of("balanced", 1, half + b"0\n"))
    assert "cut short" in verify_proof(PETERSEN, 5, Proof("balanced", 1, proof.packed[:-9]))
    assert "appended" in verify_proof(PETERSEN, 5, Proof("balanced", 1, proof.packed + b"x"))
    assert "damaged" in verify_proof(PETERSEN, 5, Proof("balanced", 1, b"no zlib"))


def test_a_proof_serves_no_other_claim(proof):
    assert verify_proof(PETERSEN, 6, proof) is not None
    assert verify_proof(PETERSEN, None, proof) is not None
    assert verify_proof(BalancedPartition(nx.circular_ladder_graph(5), k=2), 5, proof) is not None
    assert "for the problem 'balanced'" in verify_proof(MedianPath(nx.petersen_graph()), 0, proof)


def test_an_unknown_version_gets_no_verdict(proof):
    with pytest.raises(NotApplicable, match="version 99 of the balanced encoding"):
        verify_proof(PETERSEN, 5, Proof("balanced", 99, proof.packed))


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_STEPS"])
def test_a_proof_that_unpacks_beyond_the_limit_is_rejected(limit, monkeypatch):
    monkeypatch.setattr(storage, limit, 1000)
    bomb = Proof("balanced", 1, zlib.compress(b"1 0\n" * 10**5))
    assert "beyond the limit" in verify_proof(PETERSEN, 5, bomb)


@pytest.mark.parametrize(
    "change",
    [{"version": True}, {"version": "1"}, {"encoding": None}, {"format": "lrat"}, {"data": "é"}, {"data": 1}],
)
def test_malformed_json_is_bad_input(proof, change):
    with pytest.raises(InputError, match="the proof"):
        Proof.from_json(proof.to_json() | change)


def test_a_proof_is_an_object_with_data_that_standard_tools_unpack(proof):
    assert zlib.decompress(base64.b64decode(proof.to_json()["data"])) == proof.drat()
    with pytest.raises(InputError, match="must be an object"):
        Proof.from_json("proved")


def test_checking_keeps_to_a_time_limit(proof):
    with pytest.raises(TimeUp), Deadline(0).enforced():
        verify_proof(PETERSEN, 5, proof)
