"""Shards, executors and journals."""

import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import pytest
import subjects
from subjects import slow_stripes, stripes, wrong_on_dense

from optiproof.instances import InputError, define
from optiproof.verify import falsify, strategies

PROBLEMS = strategies.balanced_problems(graphs=strategies.connected_graphs(max_nodes=9))
HOLDING = {"ratio": 100, "cases": 1500, "timeout": 60}
SAMPLES = Path(__file__).parent.parent / "samples"


@pytest.mark.parametrize(
    ("subject", "options"), [(stripes, HOLDING), (wrong_on_dense, {"cases": 3000, "timeout": 60})]
)
def test_the_result_does_not_depend_on_the_workers(subject, options):
    problems = strategies.balanced_problems(graphs=strategies.connected_graphs(min_nodes=7, max_nodes=9), k=2)
    alone = falsify(subject, problems, **options)
    assert falsify(subject, problems, jobs=3, **options) == alone
    for kind in (ThreadPoolExecutor, ProcessPoolExecutor):
        with kind(2) as executor:
            assert falsify(subject, problems, executor=executor, **options) == alone


def test_a_reused_executor_forgets_the_last_deadline():
    with ProcessPoolExecutor(1) as executor:
        falsify(stripes, PROBLEMS, executor=executor, ratio=100, time_limit=0.5)
        assert falsify(stripes, PROBLEMS, executor=executor, cases=500).verdict == "refuted"


def test_time_in_an_executors_queue_counts():
    calls = []

    def slow(problem):
        calls.append(time.sleep(0.02))
        return stripes(problem)

    with ThreadPoolExecutor(1) as executor:
        falsify(slow, PROBLEMS, executor=executor, ratio=100, time_limit=0.4, isolate=False)
    assert len(calls) <= 0.4 / 0.02 + 1


def test_a_worker_whose_clock_is_ahead_still_does_its_shards():
    class Ahead(ThreadPoolExecutor):
        def submit(self, function, *arguments):
            *rest, sent = arguments
            return super().submit(function, *rest, sent - 3600)

    with Ahead(1) as executor:
        assert (
            falsify(stripes, PROBLEMS, executor=executor, ratio=100, cases=100, time_limit=600).cases == 100
        )


def test_a_journal_does_not_answer_for_another_stream():
    problems = strategies.balanced_problems(graphs=strategies.connected_graphs(max_nodes=2), k=2)
    streams = [[nx.to_graph6_bytes(g, header=False)] for g in (nx.path_graph(9), nx.lollipop_graph(7, 2))]
    reports = [falsify(wrong_on_dense, problems, search="exhaustive", graph6=s, journal="j") for s in streams]
    assert [report.verdict for report in reports] == ["held", "refuted"]


@pytest.mark.also_without_fork
def test_local_workers_take_a_closure(start_method):
    k = 2
    assert (
        falsify(lambda p: [v % k for v in p.graph], strategies.balanced_problems(k=k), jobs=2).verdict
        == "refuted"
    )


def test_progress_counts_up_and_estimates_the_time_left():
    seen = []
    falsify(stripes, PROBLEMS, progress=seen.append, **HOLDING)
    assert [state.cases for state in seen] == sorted({state.cases for state in seen})
    assert (seen[-1].cases, seen[-1].seconds_left) == (1500, 0)
    assert 0 < seen[len(seen) // 2].seconds_left < float("inf")


def test_a_killed_sweep_resumes_with_nothing_lost_or_counted_twice(cli):
    Path("paced.py").write_text(
        "import os, time\ndef stripes(problem):\n    time.sleep(0.01 * ('SLOW' in os.environ))\n"
        "    return [v % problem.k for v in range(problem.network.n)]\n"
    )
    words = [
        "falsify",
        "balanced",
        "paced:stripes",
        "--ratio",
        "100",
        "--cases",
        "1500",
        "--timeout",
        "60",
        "--json",
    ]
    journal = Path("sweep.jsonl")
    sweep = subprocess.Popen(
        [sys.executable, "-m", "optiproof.cli", *words, "--journal", journal, "--jobs", "2"],
        env=os.environ | {"SLOW": ""},
    )
    while sweep.poll() is None and (not journal.exists() or journal.read_text().count("\n") < 5):
        time.sleep(0.01)
    sweep.kill()
    assert sweep.wait() == -signal.SIGKILL
    before = journal.read_text()
    journal.write_text(before + '{"shard": "torn')
    assert cli(*words, "--journal", journal).json == cli(*words).json
    assert journal.read_text().startswith(before[: before.rfind("\n")])
    rows = [json.loads(line) for line in journal.read_text().splitlines()[1:]]
    assert len({row["shard"] for row in rows}) == len(rows)
    assert sum(row["cases"] for row in rows) == 1500


def test_a_journal_is_not_rerun_and_not_mixed_up():
    calls = []

    def counting(problem):
        calls.append(problem)
        return stripes(problem)

    first = falsify(counting, PROBLEMS, journal="j", isolate=False, ratio=100, cases=200)
    assert falsify(counting, PROBLEMS, journal="j", isolate=False, ratio=100, cases=200) == first
    assert len(calls) == 200
    with pytest.raises(InputError, match="another sweep: its ratio"):
        falsify(counting, PROBLEMS, journal="j", ratio=2)


@pytest.mark.parametrize("content", ["my thesis", "my thesis\nchapter 1\n"])
def test_another_file_is_not_taken_for_a_journal(content):
    Path("notes").write_text(content)
    with pytest.raises(InputError, match="no journal"):
        falsify(stripes, PROBLEMS, journal="notes")
    assert Path("notes").read_text() == content


@pytest.mark.parametrize(
    "sample", sorted(SAMPLES.glob("v*/journal.jsonl")), ids=lambda path: path.parent.name
)
def test_journals_of_every_release_resume_and_their_shards_mean_the_same(sample):
    shutil.copy(sample, "old.jsonl")
    options = {"ratio": 4, "cases": 2000, "timeout": 60}
    resumed = falsify("subjects:stripes", PROBLEMS, journal="old.jsonl", **options)
    assert resumed == falsify("subjects:stripes", PROBLEMS, journal="new.jsonl", **options)
    assert resumed.verdict == "refuted"
    assert Path("old.jsonl").read_text() == sample.read_text() == Path("new.jsonl").read_text()


class Relay(ThreadPoolExecutor):
    """Like Dask's scheduler, it unpickles each task and pickles it again for a worker."""

    def submit(self, function, /, *arguments):
        for _ in range(2):
            arguments = pickle.loads(pickle.dumps(arguments))
        return super().submit(function, *arguments)


def test_what_has_no_importable_name_passes_through_a_scheduler():
    fewest = define(answer="nodes")(lambda graph, chosen: len(chosen))
    with Relay(1) as relay:
        report = falsify(lambda problem: [0], strategies.problems(fewest), executor=relay, isolate=False)
    assert report.counterexample.kind == "suboptimal"


def test_dask_with_a_worker_killed_midway(cli, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setenv("PYTHONPATH", str(Path(subjects.__file__).parent))
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(**options, scheduler_kwargs={"dashboard": False}) as cluster,
        distributed.Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def kill_one(state):
            if victims and state.cases > 200:
                os.kill(victims.pop(), signal.SIGKILL)

        report = falsify(slow_stripes, PROBLEMS, executor=client.get_executor(), progress=kill_one, **HOLDING)
        words = ["falsify", "balanced", "subjects:stripes", "--ratio", 100, "--cases", 300, "--json"]
        assert cli(*words, "--scheduler", cluster.scheduler_address).json == cli(*words).json
        own = ["falsify", "own_problems:cover", "own_problems:greedy", "--takes", "graph", "--json"]
        assert cli(*own, "--scheduler", cluster.scheduler_address).json["counterexample"]["nodes"] == 5
        hurried = falsify(slow_stripes, PROBLEMS, executor=client.get_executor(), ratio=100, time_limit=0.2)
    assert hurried.cases <= 2 * (0.2 / 0.002 + 1)
    assert not victims
    assert report == falsify(stripes, PROBLEMS, **HOLDING)
