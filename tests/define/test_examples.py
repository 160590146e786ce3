"""The examples. Nothing here depends on a bug of networkx staying as it is."""

import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from optiproof.instances import InputError
from optiproof.models import solve
from optiproof.verify import falsify, strategies

ROOT = Path(__file__).parents[2]


@pytest.fixture
def examples(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    import approximations

    yield approximations
    del sys.modules["approximations"], sys.modules["problems"]


def test_the_problems_have_their_known_optima(examples):
    problems, petersen = examples.problems, nx.petersen_graph()
    kinds = problems.vertex_cover, problems.dominating_set, problems.independent_set, problems.max_cut
    assert [solve(kind(petersen)).value for kind in kinds] == [6, 3, 4, 12]
    assert solve(problems.colouring(nx.wheel_graph(6))).value == 4
    assert solve(problems.steiner_tree(nx.grid_2d_graph(2, 3), terminals=[(0, 0), (1, 1), (0, 2)])).value == 3
    line = nx.Graph((u, v, {"weight": v - u}) for v in range(5) for u in range(v))
    assert solve(problems.metric_tsp(line)).value == 8
    line[0][4]["weight"] = 5
    with pytest.raises(InputError, match="is_metric"):
        problems.metric_tsp(line)


def test_a_steiner_tree_that_ignores_the_weights_is_found_out(examples):
    def by_hops(graph, terminals):
        return nx.approximation.steiner_tree(nx.Graph(list(graph.edges)), list(terminals))

    instances = strategies.problems(examples.problems.steiner_tree)
    found = falsify(by_hops, instances, takes="graph", ratio=examples.leaf_bound, cases=3000).counterexample
    assert (found.kind, found.nodes) == ("suboptimal", 3)


def test_the_script_prints_the_rows_of_the_tutorial():
    command = [sys.executable, ROOT / "examples/approximations.py", "30"]
    rows = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()[2:]
    page = (ROOT / "docs/define.md").read_text(encoding="utf-8")
    assert len(rows) == 8
    assert [row for row in rows if "|".join(row.split("|")[:4]) not in page] == []
