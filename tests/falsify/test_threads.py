"""Threads do not survive a fork, and that is no fault of the code under test."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from textwrap import dedent

import pytest
from subjects import exact

from optiproof.verify import falsify, strategies

PATHS = strategies.balanced_problems(graphs=strategies.paths(max_nodes=3), k=2)
LONG = pytest.mark.skipif(os.environ.get("OPTIPROOF_PROFILE") != "long", reason="in the long profile only")


@pytest.fixture
def pool():
    with ThreadPoolExecutor(1) as warm:
        warm.submit(int).result()
        yield warm


def only_in_a_fork(misdeed):
    here = os.getpid()
    state = sys.modules["subjects"]
    state.owner = here
    return lambda problem: misdeed() if getattr(state, "owner", None) == here else exact(problem)


@pytest.mark.parametrize("jobs", [1, pytest.param(2, marks=LONG)])
def test_a_closure_over_a_warm_pool_holds(pool, jobs):
    report = falsify(
        lambda problem: pool.submit(exact, problem).result(), PATHS, timeout=2, jobs=jobs, cases=5
    )
    assert (report.verdict, report.cases, report.undecided) == ("held", 5, 0)
    assert "fresh interpreter" in report.notes[0]


@LONG
def test_so_does_it_in_workers_without_isolation(pool):
    report = falsify(lambda p: pool.submit(exact, p).result(10), PATHS, jobs=2, cases=1, isolate=False)
    assert (report.verdict, report.cases) == ("held", 1)


def give_up():
    raise TimeoutError


@pytest.mark.parametrize("misdeed", [os.abort, give_up])
def test_a_death_or_a_vain_wait_in_a_fork_alone_does_not_count(misdeed):
    report = falsify(only_in_a_fork(misdeed), PATHS, search="exhaustive", timeout=60)
    assert (report.verdict, report.cases) == ("held", 5)


def test_workers_still_find_the_real_fault_of_threaded_code():
    threaded = only_in_a_fork(os.abort)
    report = falsify(lambda p: threaded(p) and [0] * p.network.n, PATHS, jobs=2, cases=5, timeout=60)
    found = report.counterexample
    assert (found.kind, found.nodes, found.flaky) == ("invalid", 2, False)


@pytest.mark.parametrize("problems", [PATHS, PATHS.filter(bool)], ids=["domain", "drawn"])
def test_what_cannot_be_tried_afresh_is_undecided(problems):
    lock = threading.Lock()
    report = falsify(lambda p: os._exit(1) if p.network.n == 3 and lock else exact(p), problems, timeout=60)
    assert (report.to_json()["verdict"], report.counterexample, report.undecided) == ("undecided", None, 1)
    assert report.exhausted_to < 3
    assert "fresh interpreter could not be tried" in str(report)
    assert "held" not in str(report)


def test_a_search_that_had_to_stop_does_not_exit_as_a_pass(cli, monkeypatch):
    monkeypatch.setattr(
        sys.modules["subjects"], "patched", lambda p: os._exit(1) if p.network.n == 3 else exact(p), False
    )
    reply = cli("falsify", "balanced", "subjects:patched", "-k", 2, "--timeout", 60, "--json")
    assert (reply.code, reply.json["verdict"], reply.json["cases"]) == (3, "undecided", 2)


def test_state_that_a_fresh_interpreter_lacks_is_no_crash(monkeypatch):
    subjects = sys.modules["subjects"]
    monkeypatch.setattr(subjects, "engine", os.abort, raising=False)
    report = falsify(lambda problem: subjects.engine(), PATHS, timeout=60)
    assert (report.counterexample, report.undecided) == (None, 1)
    assert "AttributeError" in report.notes[0]


def test_a_slow_import_is_no_hang():
    Path("heavy.py").write_text("import time\ntime.sleep(3)\n")
    Path("lazy.py").write_text("def f(problem):\n    import heavy\n    return [0]\n")
    single = strategies.balanced_problems(graphs=strategies.paths(max_nodes=1), k=2)
    assert falsify("lazy:f", single, timeout=1.5, search="exhaustive").verdict == "held"


def run_script(body, *, as_cell=False):
    """What a script prints. Its `check` warms a function up, and then falsifies it."""
    start = """
        import threading
        from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
        import networkx as nx
        from optiproof.instances import BalancedPartition
        from optiproof.models import solve
        from optiproof.verify import falsify, strategies

        def check(function, **options):
            function(BalancedPartition(nx.path_graph(2), k=2))
            paths = strategies.balanced_problems(graphs=strategies.paths(max_nodes=3), k=2)
            report = falsify(function, paths, search="exhaustive", timeout=2, **options)
            print(report.verdict, report.cases)
    """
    Path("script.py").write_text(dedent(start) + dedent(body))
    words = ["-c", Path("script.py").read_text()] if as_cell else ["script.py"]
    done = subprocess.run([sys.executable, *words], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


GUARDED = """
    POOL, LOCK, SETTINGS = ThreadPoolExecutor(1), threading.Lock(), {}
    print("top")

    def threaded(problem):
        with LOCK:
            return POOL.submit(solve, problem, method=SETTINGS["method"]).result()

    PROCESSES = ProcessPoolExecutor(1)

    def best(problem):
        return solve(problem).solution

    def pooled(problem):
        return PROCESSES.submit(best, problem).result()

    if __name__ == "__main__":
        SETTINGS["method"] = "auto"
        %s
"""
WITHOUT_FORK = "import multiprocessing, os; from optiproof.verify.falsification import sandbox; del os.fork; "
WITHOUT_FORK += "sandbox.CONTEXT = multiprocessing.get_context('spawn'); "


@pytest.mark.parametrize(
    "call",
    [
        "check(threaded)",
        pytest.param("check(lambda problem: LOCK and threaded(problem), jobs=2)", marks=LONG),
        pytest.param(WITHOUT_FORK + "check(threaded, jobs=2)", marks=LONG),
        pytest.param("check(pooled)", marks=LONG),
    ],
    ids=["function", "lambda in workers", "without fork", "processes"],
)
def test_a_script_with_a_main_guard_holds(call):
    assert run_script(GUARDED % call) == "top\nheld 5\n"


@pytest.mark.parametrize("as_cell", [False, pytest.param(True, marks=LONG)])
@pytest.mark.parametrize("start", ["", pytest.param(WITHOUT_FORK, marks=LONG)], ids=["fork", "spawn"])
def test_a_cell_or_a_script_without_a_guard_is_not_run_twice(start, as_cell):
    body = f"""
        {start}open("runs", "a").write("x")
        POOL = ThreadPoolExecutor(1)
        def threaded(problem):
            return POOL.submit(solve, problem).result()
        check(threaded)
    """
    assert (run_script(body, as_cell=as_cell), Path("runs").read_text()) == ("held 5\n", "x")


@LONG
@pytest.mark.parametrize(
    "work",
    [
        """
        import highspy
        def work():
            highs = highspy.Highs()
            highs.setOptionValue("output_flag", False)
            highs.setOptionValue("threads", 4)
            x = [highs.addBinary() for _ in range(12)]
            highs.addConstr(sum((2 * i + 3) * v for i, v in enumerate(x)) <= 50)
            highs.maximize(sum((i * i % 7 + 2 * i) * v for i, v in enumerate(x)))
        """,
        """
        import numba
        @numba.njit(parallel=True)
        def work():
            total = 0
            for i in numba.prange(1000):
                total += i
            return total
        """,
        """
        from scipy.optimize import linprog, milp
        from optiproof.instances import MedianPath
        solve(MedianPath(nx.convert_node_labels_to_integers(nx.grid_2d_graph(5, 5))))
        def work():
            milp([-3, -5, -4], integrality=1, bounds=(0, 1), constraints=([[2, 4, 3]], 0, 5))
            linprog([1, 1], [[-1, -2]], [-3])
        """,
    ],
    ids=["highs", "numba", "after our own solve"],
)
def test_native_thread_pools(work):
    guarded = "if __name__ == '__main__':\n    check(lambda problem: (work(), solve(problem))[1])\n"
    assert run_script(dedent(work) + guarded) == "held 5\n"
