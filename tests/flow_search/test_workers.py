"""Sharing a search among threads and machines, some of which fail."""

import os
import signal
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import networkx as nx
import pytest

from optiproof.instances import BalancedPartition, InputError, write
from optiproof.models import solve
from optiproof.models.flow_search import relaxation, workers

PROBLEM = BalancedPartition(nx.random_regular_graph(4, 36, seed=1), k=3)


@pytest.fixture(autouse=True)
def _short_dives(monkeypatch):
    monkeypatch.setattr(relaxation, "_DIVE_WORK", 0)
    monkeypatch.setattr(workers, "_DIVES_ALONE", 0)
    monkeypatch.setattr(workers, "_TASK_SECONDS", 0.001)


def search(**options):
    return solve(PROBLEM, method="search", warm_start=False, **options)


@pytest.fixture(scope="module")
def optimum():
    return search(workers=1).value


def test_threads_share_the_branches_and_end_with_the_search(monkeypatch, optimum):
    divers, dive = set(), workers._dive_here
    monkeypatch.setattr(
        workers, "_dive_here", lambda *task: divers.add(threading.current_thread()) or dive(*task)
    )
    result = search(workers=3)
    assert (result.status, result.value) == ("optimal", optimum)
    assert len(divers) >= 3
    assert [thread for thread in divers if thread.is_alive()] == [threading.current_thread()]


def test_a_fault_on_another_thread_is_raised(monkeypatch):
    here, dive = threading.current_thread(), workers._dive_here
    monkeypatch.setattr(
        workers, "_dive_here", lambda *task: dive(*task) if threading.current_thread() is here else 1 / 0
    )
    with pytest.raises(ZeroDivisionError):
        search(workers=2)


def test_any_executor_will_do(optimum):
    with ThreadPoolExecutor(2) as pool:
        result = search(executor=pool)
    assert (result.status, result.value) == ("optimal", optimum)
    assert result.details["remote_tasks"] > 0
    with pytest.raises(InputError, match="get_executor"):
        search(executor="tcp://somewhere")


class Broken(Executor):
    def __init__(self, fate):
        self.fate = fate

    def submit(self, *_):
        self.fate(future := Future())
        return future


@pytest.mark.parametrize(
    "fate",
    [
        lambda future: future.set_exception(OSError()),
        Future.cancel,
        lambda future: None,
        lambda future: 1 / 0,
    ],
    ids=["dies", "is cancelled", "never answers", "is refused"],
)
def test_a_lost_task_comes_back_open(monkeypatch, optimum, fate):
    monkeypatch.setattr(workers, "_OVERDUE_SECONDS", 0.01)
    replaced, replace = [], workers.Frontier.replace

    def noting(frontier, task, branches):
        replaced.append(len(branches) == 1 and branches[0] is task.branch)
        replace(frontier, task, branches)

    monkeypatch.setattr(workers.Frontier, "replace", noting)
    result = search(executor=Broken(fate))
    assert (result.status, result.value) == ("optimal", optimum)
    assert sum(replaced) >= result.details["lost_tasks"] >= 4
    assert "went on without it" in result.reason


def test_dask_with_a_worker_killed_midway(cli, monkeypatch, optimum):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(**options, scheduler_kwargs={"dashboard": False}) as cluster,
        distributed.Client(cluster) as client,
    ):
        victims, count = list(client.run(os.getpid).values())[:1], workers.Workers._count

        def kill_one(self, *outcome):
            count(self, *outcome)
            if victims:
                os.kill(victims.pop(), signal.SIGKILL)

        monkeypatch.setattr(workers.Workers, "_count", kill_one)
        write(PROBLEM.graph, "graph.json")
        words = ["-k", 3, "--method", "search", "--scheduler", cluster.scheduler_address, "--json"]
        found = cli("solve", "balanced", "graph.json", *words).json
    assert (found["status"], found["value"], victims) == ("optimal", optimum, [])
    assert found["details"]["remote_tasks"] > 1
