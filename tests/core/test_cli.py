"""The command line's contract: JSON keys, exit codes, and what it imports."""

import os
import pty
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

KEYS = {
    "solve": {"status", "value", "bound", "method", "evidence", "solution"},
    "certify": {"verdict", "value", "optimum", "bound", "gap", "violations"},
    "check": {"valid", "optimality"},
    "falsify": {"verdict", "cases", "minimal", "counterexample"},
    "info": {"nodes", "edges", "directed", "classes"},
}
OPTIONS = {
    "balanced": ["-k", 2],
    "arcflags": ["-k", 2],
    "spd": ["--source", "a", "--target", "c"],
    "connected": ["--upper", 3],
    "median-path": ["--ends", "a", "c"],
}


@pytest.fixture(autouse=True)
def graph(_scratch_folder):
    Path("g.txt").write_text("a b 0.5\nb c 2\nc d 1\nd a 3\nd e 1\n")


@pytest.mark.parametrize("problem", OPTIONS)
def test_the_three_jobs_fit_together(cli, problem):
    solved = cli("solve", problem, "g.txt", *OPTIONS[problem], "--confirm", "--json", "-o", "c.json")
    assert (solved.code, solved.json["status"], solved.json["evidence"]) == (0, "optimal", "confirmed")
    Path("answer.json").write_text(solved.out)
    for answer in ("answer.json", "c.json"):
        certified = cli("certify", problem, "g.txt", answer, *OPTIONS[problem], "--json")
        assert (certified.code, certified.json["optimum"], certified.json["gap"]) == (
            0,
            solved.json["value"],
            0,
        )
    checked = cli("check", "c.json", "--json")
    assert (checked.code, checked.json["valid"], checked.json["optimality"]) == (0, True, "recorded")
    assert cli("solve", problem, "c.json", "--json").json["value"] == solved.json["value"]
    held = cli("falsify", problem, "brute", "--max-nodes", 4, "--cases", 30, "--json")
    assert (held.code, held.json["verdict"], held.json["counterexample"]) == (0, "held", None)
    replies = {
        "solve": solved,
        "certify": certified,
        "check": checked,
        "falsify": held,
        "info": cli("info", "g.txt", "--json"),
    }
    assert all(KEYS[command] <= reply.json.keys() for command, reply in replies.items())


def test_fractions_are_strings_and_weights_are_named(cli):
    reply = cli("solve", "balanced", "g.txt", "-k", 2, "--json").json
    assert (reply["value"], reply["part_limit"], reply["weights"]) == (
        "3/2",
        3,
        {"node": None, "edge": "weight"},
    )
    assert cli("solve", "balanced", "g.txt", "-k", 2, "--unweighted", "--json").json["value"] == 2


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve balanced g.txt", "needs -k"),
        ("solve balanced g.txt -k two", "k:"),
        ("solve balanced missing.graph -k 2", "missing.graph"),
        ("solve balance g.txt -k 2", "balance"),
        ("solve balanced g.txt -k 2 --alpha 2", "--alpha"),
        ("solve balanced g.txt -k 2 -o no/such/c.json", "does not exist"),
        ("solve balanced g.txt -k 2 -o g.txt", "overwritten"),
        ("solve balanced g.txt -k 2 --plot p.bmp", ".png"),
        ("solve balanced g.txt -k 2 --method ptas --epsilon 1", "tree"),
        ("solve spd g.txt --source a --target z", "no node 'z'"),
        ("certify balanced g.txt g.txt -k 2 --ratio 0.5", "g.txt"),
        ("check g.txt", "g.txt"),
        ("claims arcflags/theorem-66", "did you mean"),
        ("falsify balanced", "name one thing"),
        ("falsify balanced nowhere:f", "cannot import"),
        ("falsify balanced ptas --graphs tress", "did you mean 'trees'"),
        ("falsify balanced --command no-such-program", "not on the PATH"),
        ("falsify balanced greedy --edge-weights 5..1", "range"),
        ("export balanced g.txt -k 2 -o model.txt", ".lp"),
    ],
)
def test_bad_input_is_one_message_and_exit_2(cli, words, message):
    reply = cli(*words.split(), "--json")
    assert (reply.code, reply.out) == (2, "")
    assert message in reply.err
    assert "Traceback" not in reply.err


def test_time_running_out_is_exit_3_with_the_best_so_far(cli):
    nx.write_edgelist(nx.gnm_random_graph(150, 1500, seed=1), "hard.txt", data=False)
    reply = cli("solve", "balanced", "hard.txt", "-k", 5, "--time-limit", 2, "--method", "ilp", "--json")
    assert (reply.code, reply.json["status"]) == (3, "feasible")
    assert reply.json["bound"] < reply.json["value"]


def test_a_file_of_many_graphs_is_a_batch(cli):
    Path("many.g6").write_bytes(
        b"".join(nx.to_graph6_bytes(g, header=False) for g in (nx.path_graph(4), nx.complete_graph(4)))
    )
    assert [
        row["value"] for row in cli("solve", "balanced", "many.g6", "-k", 2, "--json").json["results"]
    ] == [1, 4]
    refused = cli("solve", "balanced", "many.g6", "-k", 2, "--method", "tree-dp")
    assert (refused.code, [line.split()[3] for line in refused.out.splitlines()]) == (
        2,
        ["status", "optimal", "refused"],
    )


def test_labels_stay_text(cli):
    Path("odd.json").write_text('{"nodes": [{"id": "[bold]x"}, {"id": "\\u001b[2J"}], "links": []}')
    out = cli("solve", "balanced", "odd.json", "-k", 2).out
    assert "[bold]x" in out
    assert "\x1b" not in out


def test_claims(cli):
    reply = cli("claims", "arcflags/theorem-6", "--cases", 5, "--json")
    (claim,) = reply.json["claims"]
    assert (reply.code, claim["id"], claim["verdict"]) == (0, "arcflags/theorem-6", claim["expected"])
    assert claim["cases"] > 0


def test_a_users_claim_that_is_not_as_recorded(cli_process):
    Path("mine.py").write_text(
        "from optiproof.verify import Claim, optimum_of, strategies as s\n"
        "CLAIMS = [Claim(id='mine/one-edge', statement='One edge bisects a tree.', domain='trees',\n"
        "    cases=s.balanced_problems(graphs=s.trees(), k=2), check=lambda p: optimum_of(p).value <= 1)]\n"
    )
    reply = cli_process("claims", "--from", "mine", "--json")
    assert (reply.code, reply.json["claims"][0]["verdict"]) == (1, "refuted")
    assert len(reply.json["claims"][0]["counterexample"]["nodes"]) == 4


@pytest.mark.parametrize(("body", "code"), [("assert case < 2", 1), ("return 1 / (2 - case) > 0", 2)])
def test_a_users_check_that_asserts_or_raises(cli_process, body, code):
    Path("mine.py").write_text(
        f"from optiproof.verify import Claim\ndef check(case): {body}\n"
        "CLAIMS = [Claim(id='mine/x', statement='', domain='', cases=lambda: [1, 2], check=check)]\n"
    )
    reply = cli_process("claims", "--from", "mine")
    assert (reply.code, "Traceback" in reply.err) == (code, False)


_IMPORTS = """
import sys
from optiproof.cli import run
assert run(["--help"]) == run(["check", "c.json"]) == 0
assert run(["certify", "balanced", "g.txt", "c.json", "-k", "2", "--no-solve"]) == 0
heavy = {"ortools", "pulp", "highspy", "pysat", "numba", "scipy", "hypothesis", "matplotlib"}
print(heavy & sys.modules.keys())
"""


def test_help_check_and_no_solve_import_no_solver(cli):
    cli("solve", "balanced", "g.txt", "-k", 2, "-o", "c.json")
    done = subprocess.run([sys.executable, "-c", _IMPORTS], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines()[-1] == "set()"


def test_progress_shows_on_a_terminal():
    nx.write_edgelist(nx.gnm_random_graph(150, 1500, seed=1), "hard.txt", data=False)
    screen, terminal = pty.openpty()
    words = "solve balanced hard.txt -k 5 --time-limit 3 --method ilp --json"
    command, environment = (
        [sys.executable, "-m", "optiproof.cli", *words.split()],
        {**os.environ, "TERM": "xterm"},
    )
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=environment, timeout=200)
    shown = os.read(screen, 65536)
    os.close(screen)
    os.close(terminal)
    assert done.stdout.startswith(b'{"status"')
    assert b"best" in shown
    assert b"bound" in shown
