import csv
import math
import os
import sys
import time
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from optiproof.instances import BalancedPartition, ConnectedPartition, InputError, Invalid, define
from optiproof.models import Interrupted
from optiproof.verify import Command, compare
from optiproof.verify.comparing import contest

PATHS = {f"path{n}": BalancedPartition(nx.path_graph(n), k=2) for n in (2, 4, 6)}


def alternate(problem):
    return [v % 2 for v in problem.graph]


def halves(problem):
    return [2 * v // problem.network.n for v in problem.graph]


def fragile(problem):
    return {2: lambda: 1 / 0, 4: lambda: os._exit(7), 6: lambda: halves(problem)}[problem.network.n]()


@define(answer="nodes", maximise=True)
def independent_set(graph, chosen):
    if any(u in chosen and v in chosen for u, v in graph.edges):
        raise Invalid("two neighbours are chosen")
    return len(chosen)


def verdicts(found, name):
    return [row.verdict for row in found.rows_of(name)]


def test_every_failure_is_a_row_and_the_algorithm_goes_on():
    hang = Command(f"{sys.executable} -c 'import time; time.sleep(600)'")
    rivals = {
        "fragile": fragile,
        "lump": lambda p: [0] * p.network.n,
        "none": lambda p: None,
        "junk": lambda p: 3,
    }
    found = compare(rivals, PATHS)
    assert verdicts(found, "fragile") == ["crash", "crash", "optimal"]
    assert {row.verdict for row in found.rows if row.algorithm != "fragile"} == {"invalid"}
    assert "ZeroDivisionError" in found.rows[0].message
    assert all(row.ratio is None and row.optimum == 1 for row in found.rows if not row.valid)
    (row,) = compare([hang], [PATHS["path2"]], timeout=0.2).rows
    assert (row.verdict, row.seconds) == ("timeout", 0.2)


def test_each_instance_is_solved_once(monkeypatch):
    solved, solve = [], contest.solve
    monkeypatch.setattr(
        contest, "solve", lambda problem, **how: solved.append(problem) or solve(problem, **how)
    )
    steps = []
    found = compare([alternate, halves, "tree-dp"], PATHS, progress=steps.append, isolate=False)
    assert solved == list(PATHS.values())
    assert (steps[0].done, steps[-1].done, steps[-1].total) == (0, 3, 3)
    assert [row.ratio for row in found.rows_of("alternate")] == [1, 3, 5]
    assert found.summary["alternate"].mean_ratio == pytest.approx(15 ** (1 / 3))
    assert found.profile()["alternate"] == [(1, Fraction(1, 3)), (3, Fraction(2, 3)), (5, 1)]
    assert found.profile()["halves"] == [(1, 1)]


@pytest.mark.also_without_fork
def test_jobs_change_nothing(start_method):
    rivals = {"alternate": alternate, "lambda": lambda problem: halves(problem)}
    assert compare(rivals, PATHS, jobs=2) == compare(rivals, PATHS)


def test_without_time_nothing_is_called_optimal():
    found = compare([alternate, halves], [BalancedPartition(nx.cycle_graph(40), k=2)], time_limit=0)
    assert [(row.verdict, row.optimum, row.ratio, row.best_known) for row in found.rows] == [
        ("suboptimal", None, None, 2),
        ("undecided", None, None, 2),
    ]
    assert found.rows[0].bound < 2
    assert not found.summary["halves"].ratios_exact
    assert "bound" in str(found)


def test_no_solution_is_right_where_there_is_none():
    found = compare(
        [lambda p: None, lambda p: [0, 0, 0]], [ConnectedPartition(nx.path_graph(3), lower=2, upper=2)]
    )
    assert [row.verdict for row in found.rows] == ["optimal", "invalid"]
    assert len(set(found.algorithms)) == 2


def test_a_bicriteria_algorithm_meets_the_optimum_of_its_guarantee():
    found = compare(["ptas", "tree-dp"], [BalancedPartition(nx.star_graph(7), k=2, epsilon="1/2")])
    assert [(row.optimum, dict(row.against)) for row in found.rows] == [(4, {"epsilon": 0}), (2, {})]


def test_a_problem_of_ones_own_beyond_brute_force_still_gets_rows():
    rivals = {"even": lambda graph: [v for v in graph if v % 2 == 0], "empty": lambda graph: set()}
    found = compare(
        rivals, [independent_set(nx.path_graph(n)) for n in (5, 200)], takes="graph", time_limit=None
    )
    assert [row.verdict for row in found.rows] == ["optimal", "suboptimal", "undecided", "suboptimal"]
    assert found.rows[1].ratio == math.inf
    assert found.summary["even"].mean_ratio is None
    assert "brute force" in found.notes[0]


def test_ctrl_c_keeps_the_finished_instances():
    def stop(state):
        if state.done == 1:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        compare([halves], PATHS, progress=stop)
    assert (caught.value.result.instances, caught.value.result.complete) == (("path2",), False)


@pytest.mark.parametrize(
    ("algorithms", "problems", "more", "message"),
    [
        ([], PATHS, {}, "no algorithm"),
        ([halves], [], {}, "no instance"),
        (["metiss"], PATHS, {}, "did you mean 'metis'"),
        ([halves], [nx.path_graph(3)], {}, "expected a problem"),
        ([halves], PATHS, {"timeout": 0}, "timeout"),
        ([halves], PATHS, {"method": "greedy"}, "not exact"),
        ([halves], PATHS, {"against": {"alpha": 2}}, "no option"),
        ([time.time], PATHS, {"jobs": 0}, "at least 1"),
    ],
)
def test_bad_arguments_fail_at_once(algorithms, problems, more, message):
    with pytest.raises(InputError, match=message):
        compare(algorithms, problems, **more)


def test_the_command_line(cli):
    Path("two.g6").write_bytes(b"".join(nx.to_graph6_bytes(nx.path_graph(n), header=False) for n in (4, 6)))
    Path("zigzag.py").write_text("import sys\nfor v in range(int(sys.argv[1])): print(v % 2)")
    words = "compare", "balanced", "two.g6", "-k", 2, "--algorithm", "tree-dp"
    command = f"zigzag={sys.executable} zigzag.py {{n}}"
    reply = cli(*words, "--command", command, "--csv", "t.csv", "--profile", "p.svg", "--json")
    keys = "instance", "algorithm", "verdict", "value", "optimum", "bound"
    assert reply.code == 0
    assert [reply.json["rows"][-1][key] for key in keys] == ["two.g6#2", "zigzag", "suboptimal", 5, 1, 1]
    assert [row["ratio"] for row in csv.DictReader(Path("t.csv").read_text().splitlines())] == list("1315")
    assert "zigzag" in Path("p.svg").read_text()
    assert "would be overwritten" in cli(*words, "--csv", "two.g6").err
    assert "before each algorithm" in cli(*words, "greedy").err
