"""The memory limit, tables that swell, Ctrl-C, the kernel cache and the status line."""

import errno
import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from optiproof.heuristics.connected import traversal
from optiproof.instances import ArcFlags, BalancedPartition, InputError, NotApplicable
from optiproof.instances.support import memory
from optiproof.instances.support.clock import Deadline, TimeUp, checkpoint
from optiproof.instances.support.native import kernel
from optiproof.models import solve
from optiproof.models.arcflags import columns
from optiproof.models.arcflags.costs import CellCosts
from optiproof.models.catalogue import methods, portfolio
from optiproof.models.findings import Findings
from optiproof.models.portfolio import Method
from optiproof.verify import certify

SAMPLES = Path(__file__).parents[1] / "samples" / "verdicts"
LOLLIPOP = BalancedPartition(nx.lollipop_graph(4, 2), k=2, epsilon="1/3")


@pytest.mark.parametrize(
    ("name", "upper", "optimum"),
    [("stars11.json", 34379167080, 2256540015), ("stars.json", 36922558612, 2721413039)],
)
def test_a_swelling_dp_gives_way_early(cli, monkeypatch, name, upper, optimum):
    sizes, record = [], traversal.Traversal._record
    monkeypatch.setattr(
        traversal.Traversal, "_record", lambda *given: (sizes.append(len(given[2])), record(*given))[1]
    )
    found = cli("solve", "connected", SAMPLES / name, "--upper", upper, "--capacity", 10**12, "--json").json
    assert (found["status"], found["value"]) == ("optimal", optimum)
    assert 0 < max(sizes) < 300_000


def test_a_dp_that_was_asked_for_names_the_limit(cli):
    words = ["--upper", 36922558612, "--capacity", 10**12, "--method", "cactus-dp", "--memory-limit", "8M"]
    reply = cli("solve", "connected", SAMPLES / "stars.json", *words)
    assert reply.code in (2, 3)
    assert "memory limit of 8 MB (--memory-limit)" in reply.err + reply.out


def test_a_long_sort_heeds_the_clock(monkeypatch):
    monkeypatch.setattr(traversal, "_SORTED_AT_ONCE", 3)
    entries = [(7 * i % 11,) for i in range(11)]
    assert list(traversal.in_order(entries)) == sorted(entries)
    with pytest.raises(TimeUp), Deadline(0).enforced():
        list(traversal.in_order(entries))


def test_arc_flags_lists_no_more_cells_than_fit(monkeypatch):
    built, one_larger = [], columns._one_larger
    monkeypatch.setattr(
        columns, "_one_larger", lambda cells, n: (built.append(len(cells) * n), one_larger(cells, n))[1]
    )
    prices = columns._Prices(CellCosts(ArcFlags(nx.star_graph(40), k=6).network), [10**6] * 41)
    with memory.limited_to("1M"):
        assert prices.cells_within(0, None) is None
    assert 8 * max(built) < 2**20


@pytest.fixture
def hog(monkeypatch):
    """A method whose process seems to grow by a megabyte at each checkpoint, ranked before brute force."""
    grown = [1]

    def grow(problem, run):
        run.offer([0, 0, 0, 1, 1, 1])
        run.prove_bound(1)
        while True:
            grown[0] += 1
            checkpoint()

    monkeypatch.setattr(memory, "_POLL_SECONDS", 0)
    monkeypatch.setattr(memory, "_resident", lambda: grown[0] * 2**20)
    monkeypatch.setitem(methods(BalancedPartition), "hog", Method("hog", grow, "", warm=False))
    monkeypatch.setitem(vars(portfolio(BalancedPartition)), "rank", lambda _: ["hog", "brute"])
    return grown


def test_a_method_that_outgrows_the_limit_gives_way(hog):
    result = solve(LOLLIPOP, memory_limit=100, workers=1)
    assert (result.status, result.method, result.reason) == ("optimal", "brute", None)
    assert 80 < hog[0] <= 100


def test_the_last_method_keeps_its_solution_and_bound_at_the_limit(hog, monkeypatch):
    monkeypatch.setenv("OPTIPROOF_MEMORY_LIMIT", "0.25G")
    result = solve(LOLLIPOP, method="hog")
    assert (result.status, result.value, result.bound, result.timed_out) == ("feasible", 3, 1, False)
    assert result.reason == "hog reached the memory limit of 256 MB (--memory-limit)"
    report = certify(LOLLIPOP, [0, 0, 0, 1, 1, 1], method="hog", memory_limit="64M")
    assert "64 MB" in report.reference.reason


def test_real_growth_is_measured():
    watch, held = memory.MemoryWatch(share=2**-5), []
    with pytest.raises(TimeUp), watch.enforced():
        for _ in range(1000):
            held.append(b"x" * 2**20)
            watch._due = 0
            checkpoint()
    assert watch.exceeded


def test_the_limit_sizes_the_models_too():
    with pytest.raises(NotApplicable, match="--memory-limit"):
        solve(BalancedPartition(nx.cycle_graph(400), k=20), method="cpsat", warm_start=False, memory_limit=1)


@pytest.mark.parametrize("limit", [0, -1, "lots", "", True, float("nan"), "4X", [1]])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(InputError, match="memory limit"):
        solve(LOLLIPOP, memory_limit=limit)


_IMPATIENT = """
import signal
from optiproof.cli import main
from optiproof.cli.support.artefacts import Artefacts
from optiproof.models.findings import Findings
from optiproof.models.run import Run

def after_ctrl_c(function):
    return lambda *given, **named: (signal.raise_signal(signal.SIGINT), function(*given, **named))[1]

signal.signal(signal.SIGINT, signal.default_int_handler)
Run.prove_none_better = after_ctrl_c(Run.prove_none_better)
Findings.result = after_ctrl_c(Findings.result)
Artefacts.seal, Artefacts.write = after_ctrl_c(Artefacts.seal), after_ctrl_c(Artefacts.write)
main()
"""


def test_more_ctrl_c_loses_neither_the_solution_nor_the_file():
    Path("path.edges").write_text("0 1\n1 2\n2 3\n")
    words = ["solve", "balanced", "path.edges", "-k", "2", "--method", "brute", "--json", "-o", "best.json"]
    done = subprocess.run(
        [sys.executable, "-c", _IMPATIENT, *words], capture_output=True, text=True, timeout=200
    )
    assert (done.returncode, done.stderr) == (3, "")
    assert json.loads(done.stdout)["value"] == json.loads(Path("best.json").read_text())["value"] == 1


def successor(x):
    return x + 1


@pytest.mark.parametrize("signature", [None, "i8(i8)"])
def test_a_full_disk_does_not_stop_a_kernel(monkeypatch, tmp_path, signature):
    tried = []

    def full(*_):
        tried.append(True)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))
    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile._open_for_write", full)
    assert (kernel(signature)(successor)(1), tried) == (2, [True])


def test_progress_shows_the_best_bound_of_a_race():
    seen = []
    findings = Findings(LOLLIPOP, seen.append, racing=True)
    findings.begin("search", frozenset()).prove_bound(1)
    findings.begin("cpsat", frozenset()).offer([0, 0, 0, 1, 1, 1])
    assert (seen[-1].method, seen[-1].value, seen[-1].bound) == ("search", 3, 1)
