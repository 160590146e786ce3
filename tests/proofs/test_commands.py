"""``--proof``, ``check`` and ``export-proof`` as a user meets them."""

import json
import subprocess
import sys
from pathlib import Path

import dratify
import pytest

from optiproof.verify.proofs import Proof
from optiproof.verify.proofs.cnf import formula

SAMPLES = Path(__file__).parent / "samples"
EDGES = "0 1 3\n1 2 3\n2 3 3\n3 0 3\n4 5 3\n5 6 3\n6 7 3\n7 4 3\n0 4 2\n2 6 2\n1 5 1\n"


@pytest.fixture
def proved(cli):
    """The certificate for two squares, whose bisection cuts the three edges between them."""
    Path("squares.edgelist").write_text(EDGES)
    reply = cli("solve", "balanced", "squares.edgelist", "-k", 2, "--proof", "-o", "proved.json", "--json")
    assert (reply.code, reply.json["value"], reply.json["evidence"]) == (0, 5, "proved")
    assert cli("check", "proved.json", "--json").json["optimality"] == "proved"
    return json.loads(Path("proved.json").read_text())


def assert_proof_fails(cli, document):
    """The rest of the certificate is in order, so that it is the proof that is rejected."""
    Path("altered.json").write_text(json.dumps(document))
    reply = cli("check", "altered.json", "--json")
    assert (reply.code, reply.json["valid"], reply.json["optimality"]) == (1, False, None)
    assert "the proof fails" in reply.out


def test_a_truncated_proof_is_rejected(cli, proved):
    lines = Proof.from_json(proved["proof"]).drat().splitlines(keepends=True)
    assert_proof_fails(cli, proved | {"proof": Proof.of("balanced", 1, b"".join(lines[:-5])).to_json()})


def test_the_proof_of_another_instance_is_rejected(cli, proved):
    other = json.loads((SAMPLES / "balanced.v1.json").read_text())
    assert_proof_fails(cli, proved | {"proof": other["proof"]})


def test_altered_weights_that_change_the_optimum_are_rejected(cli, proved):
    for edge in proved["instance"]["edges"]:
        if edge["weight"] == 3:
            edge["weight"] = 1
    assert_proof_fails(cli, proved)


def test_an_altered_bound_that_changes_the_optimum_is_rejected(cli, proved):
    proved["instance"]["options"]["epsilon"] = 1
    assert_proof_fails(cli, proved)


def test_a_worse_solution_with_its_true_value_is_rejected(cli, proved):
    worse = {"solution": {"parts": [[0, 1, 4, 5], [2, 3, 6, 7]]}, "value": 12, "bound": 12}
    assert_proof_fails(cli, proved | worse)


def test_certify_proves_the_optimum_that_a_worse_answer_is_measured_by(cli):
    Path("squares.edgelist").write_text(EDGES)
    Path("answer.json").write_text('{"parts": [[0, 1, 4, 5], [2, 3, 6, 7]]}')
    words = ["balanced", "squares.edgelist", "answer.json", "-k", 2, "--proof", "-o", "judged.json"]
    assert cli("certify", *words, "--json").json["verdict"] == "suboptimal"
    assert "the optimum is 5: proved" in cli("check", "judged.json").out
    assert "beats 5" in cli("export-proof", "judged.json", "--cnf", "f.cnf", "--drat", "f.drat").out


def test_an_impractical_proof_leaves_the_ordinary_certificate(cli, monkeypatch):
    monkeypatch.setattr(formula, "MAX_SIZE", 10)
    Path("squares.edgelist").write_text(EDGES)
    reply = cli("solve", "balanced", "squares.edgelist", "-k", 2, "--proof-kind", "drat", "-o", "plain.json")
    assert reply.code == 0 and "too large" in reply.out + reply.err
    assert cli("check", "plain.json", "--json").json["optimality"] == "recorded"


@pytest.mark.parametrize("command", [["solve"], ["certify", "answer.json"]], ids=lambda words: words[0])
def test_a_missing_proof_ends_in_a_warning_and_fails_on_request(cli, monkeypatch, command):
    Path("squares.edgelist").write_text(EDGES)
    Path("answer.json").write_text('{"parts": [[0, 1, 2, 3], [4, 5, 6, 7]]}')
    words = [command[0], "balanced", "squares.edgelist", *command[1:], "-k", 2, "--json"]
    found = cli(*words, "--require-proof")
    assert (found.code, found.json["evidence"], found.err) == (0, "proved", "")
    monkeypatch.setattr(formula, "MAX_SIZE", 10)
    warned = cli(*words, "--proof-kind", "drat")
    assert warned.code == 0 and "NOT proved" in warned.err
    failed = cli(*words, "--proof-kind", "drat", "--require-proof", "-o", "plain.json")
    assert (failed.code, failed.json["value"]) == (3, 5) and "NOT proved" in failed.err
    assert cli("check", "plain.json", "--json").json["optimality"] == "recorded"


def test_a_negative_verdict_keeps_its_exit_code_without_a_proof(cli):
    Path("squares.edgelist").write_text(EDGES)
    Path("answer.json").write_text('{"parts": [[0], [1, 2, 3, 4, 5, 6, 7]]}')
    words = ["certify", "balanced", "squares.edgelist", "answer.json", "-k", 2, "--require-proof"]
    assert cli(*words).code == 1
    assert cli(*words, "--no-solve").code == 2


def test_without_the_checker_nothing_is_called_proved(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "dratify", None)
    reply = cli("check", SAMPLES / "spd.v1.json", "--json")
    assert reply.json["optimality"] != "proved" and "optiproof[proof]" in reply.out


def test_checking_imports_no_solver():
    script = """
import sys
from optiproof.cli import run
for path in sys.argv[1:]:
    run(["check", path])
sys.exit(", ".join({"ortools", "pulp", "highspy", "pysat", "pysolvers", "scipy"} & sys.modules.keys()) or 0)
"""
    paths = list(SAMPLES.glob("*.json"))
    done = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    assert (done.returncode, done.stderr, done.stdout.count(": proved")) == (0, "", len(paths))


@pytest.mark.parametrize("name", ["median-path.v1.json", "balanced-infeasible.v1.json"])
def test_exported_files_are_standard(cli, name):
    assert cli("export-proof", SAMPLES / name, "--cnf", "f.cnf", "--drat", "f.drat").code == 0
    cnf = dratify.parse_dimacs_file("f.cnf", strict=True)
    assert dratify.check_proof(cnf, Path("f.drat").read_text()).ok


@pytest.mark.parametrize(
    ("change", "files", "message"),
    [
        ({"proof": None}, ("f.cnf", "f.drat"), "holds no proof"),
        ({"status": "feasible"}, ("f.cnf", "f.drat"), "no optimum"),
        ({}, ("f.cnf", "./f.cnf"), "same file"),
        ({}, ("f.cnf", "c.json"), "overwritten"),
        ({}, ("f.cnf", "nowhere/f.drat"), "does not exist"),
    ],
)
def test_export_refuses_bad_input_and_writes_nothing(cli, change, files, message):
    Path("c.json").write_text(json.dumps(json.loads((SAMPLES / "spd.v1.json").read_text()) | change))
    reply = cli("export-proof", "c.json", "--cnf", files[0], "--drat", files[1])
    assert reply.code == 2 and message in reply.err
    assert not Path("f.cnf").exists()
