"""Whatever the code under test does, it is a verdict on that code and never our crash."""

import ctypes
import itertools
import os
import shutil
import sys
import time
from pathlib import Path

import networkx as nx
import pytest
from subjects import exact, stripes

from optiproof.instances import InputError, MedianPath
from optiproof.verify import Command, check, falsify, replay, strategies
from optiproof.verify.falsification import evidence

PATHS = strategies.balanced_problems(graphs=strategies.paths(max_nodes=5), k=2)
STARS = strategies.balanced_problems(graphs=strategies.stars(max_nodes=4), k=2)

pytestmark = pytest.mark.usefixtures("start_method")


@pytest.mark.parametrize(
    ("misdeed", "kind", "message"),
    [
        (lambda: 1 / 0, "crash", "ZeroDivisionError"),
        (lambda: sys.exit(0), "crash", "sys.exit(0)"),
        pytest.param(lambda: os._exit(7), "crash", "status 7", marks=pytest.mark.also_without_fork),
        (lambda: ctypes.string_at(0), "crash", "signal 11"),
        (lambda: input(), "crash", "Error"),
        pytest.param(lambda: time.sleep(600), "timeout", "no answer", marks=pytest.mark.also_without_fork),
        (lambda: "nonsense", "invalid", "expected sets of nodes"),
        (lambda: [[lambda: 0]], "invalid", "foreign"),
        (lambda: (1 / 0 for _ in "x"), "crash", "ZeroDivisionError"),
    ],
)
def test_misdeeds_become_counterexamples(misdeed, kind, message):
    def subject(problem):
        print("working on", problem.network.n)
        return misdeed() if problem.network.n >= 4 else exact(problem)

    exact(falsify(stripes, PATHS).counterexample.problem)  # Imports are not the subject's time.
    report = falsify(subject, PATHS, timeout=1.5 if kind == "timeout" else 60)
    found = report.counterexample
    assert (found.kind, found.nodes, report.minimal, found.flaky) == (kind, 4, True, False)
    assert message in found.message
    assert "working on 4" in found.output
    assert found.optimum == 1


def test_a_hang_at_the_end_of_the_budget_is_not_passed_over(start_method):
    seconds = 1 if start_method == "fork" else 6
    single = strategies.balanced_problems(graphs=strategies.paths(max_nodes=1), k=2)
    report = falsify(lambda p: time.sleep(600), single, time_limit=seconds, timeout=seconds + 0.2)
    assert report.counterexample.kind == "timeout"


@pytest.mark.also_without_fork
def test_it_cannot_alter_the_instance_that_it_is_judged_on():
    def cheat(problem):
        problem.graph.clear_edges()
        vars(problem).update(k=1, part_limit=99)
        vars(problem.network).update(edges=(), edge_weights=(), weighted_edges=())
        return [0] * problem.network.n

    found = falsify(cheat, PATHS).counterexample
    assert (found.kind, found.edges, found.problem.k) == ("invalid", 1, 2)


def test_nothing_that_it_prints_spoils_json(cli_process):
    Path("noisy.py").write_text(
        "import os\nprint('importing')\n"
        "def f(problem):\n    print('{')\n    os.write(1, b'\\xff' * 100000)\n    os.system('echo child')\n"
        "    return [0] * len(problem.graph)\n"
    )
    reply = cli_process("falsify", "balanced", "noisy:f", "--json")
    assert (reply.code, reply.json["counterexample"]["kind"], reply.err) == (1, "invalid", "")


@pytest.mark.parametrize("body", ["import sys; sys.exit(0)", "import os; os._exit(0)", "f = 3", "g = len"])
def test_a_module_that_gives_no_function_is_bad_input(body):
    Path("broken.py").write_text(body)
    with pytest.raises(InputError, match="broken"):
        falsify("broken:f", PATHS)


@pytest.mark.also_without_fork
def test_a_changing_answer_is_flaky_and_the_failing_one_is_kept():
    calls = itertools.count()
    found = falsify(lambda p: [0] * p.network.n if next(calls) == 1 else exact(p), PATHS).counterexample
    assert (found.kind, found.flaky, found.solution.parts) == ("invalid", True, ((0, 1),))


def test_without_isolation_side_effects_show():
    seen = []
    report = falsify(lambda p: seen.append(p) or exact(p), STARS, isolate=False)
    assert len(seen) == report.cases == 9


def program(body):
    Path("tool.py").write_text(f"import sys\n{body}\n")
    return f'"{sys.executable}" -S tool.py'


_HALVES = "n = int({}.split()[0]); text = ''.join(f'{{2 * v // n}}\\n' for v in range(n))"
_FROM_FILE = _HALVES.format("open(sys.argv[1]).read()")


@pytest.mark.parametrize(
    ("body", "arguments", "answer"),
    [
        (f"{_FROM_FILE}; print(text)", "{input}", None),
        (f"{_HALVES.format('sys.stdin.read()')}; print(text)", "", None),
        (f"{_FROM_FILE}; print('done'); open(sys.argv[2], 'w').write(text)", "{input} {output}", None),
        (f"{_FROM_FILE}; print('done'); open(sys.argv[1] + '.part', 'w').write(text)", "{input}", None),
        (f"{_FROM_FILE}; open('out' + sys.argv[2], 'w').write(text)", "{input} {k}", "out{k}"),
    ],
)
def test_a_command_is_read_wherever_it_answers(body, arguments, answer):
    problems = strategies.balanced_problems(graphs=strategies.paths(min_nodes=3, max_nodes=3), k=2)
    found = falsify(
        Command(f"{program(body)} {arguments}", answer=answer), problems, timeout=60
    ).counterexample
    assert (found.kind, found.value, found.optimum) == ("suboptimal", 2, 1)


def test_an_old_answer_file_is_not_taken_for_an_answer():
    Path("out").write_text("0\n")
    command = Command(program("pass"), answer="out")
    assert "wrote no out" in falsify(command, PATHS, timeout=60).counterexample.message
    with pytest.raises(InputError, match="overwrite"):
        falsify(command, PATHS, jobs=2)


@pytest.mark.also_without_fork
def test_a_commands_nodes_count_from_one_whatever_their_labels():
    problem = MedianPath(nx.path_graph(["$(touch x)", "--help"]), ends=("--help", "$(touch x)"))
    echo = Command(program("assert sys.argv[1:] == ['2', '1']; print(*sys.argv[1:])") + " {ends}")
    assert falsify(echo, [problem], timeout=60).verdict == "held"


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        ("sys.exit(3)", "crash"),
        ("import os; os.abort()", "crash"),
        ("print('hello, world')", "invalid"),
        ("input(); import time; time.sleep(600)", "timeout"),
    ],
)
def test_a_commands_misdeeds(body, kind, monkeypatch):
    monkeypatch.setattr(evidence, "save_picture", lambda *_: None)  # It would take most of the time.
    problems = strategies.balanced_problems(graphs=strategies.stars(min_nodes=3, max_nodes=3), k=2)
    command = Command(program(body) + " ; touch shell-was-used")
    report = falsify(command, problems, timeout=1 if kind == "timeout" else 60, save="c.json")
    assert report.counterexample.kind == kind
    assert check("c.json").valid
    assert not Path("shell-was-used").exists()
    assert replay(exact, "c.json").verdict == "held"


@pytest.mark.skipif(not shutil.which("gpmetis"), reason="needs METIS")
def test_gpmetis(cli):
    reply = cli(
        "falsify", "balanced", "--command", "gpmetis {input} {k}", "-k", 2, "--min-nodes", 4, "--json"
    )
    found = reply.json["counterexample"]
    assert (reply.code, found["kind"] in ("invalid", "suboptimal"), found["solution"] is not None) == (
        1,
        True,
        True,
    )
