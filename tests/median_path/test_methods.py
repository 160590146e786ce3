"""The exact methods against brute force, and against one another where that is too slow."""

from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import MedianPath, read
from optiproof.instances.generators.families import connected
from optiproof.instances.generators.median_path import outerplanar_blocks
from optiproof.models import export_ilp, solve
from optiproof.models.median_path import branch_cut
from optiproof.models.median_path.relaxation import MOST_COST, Relaxation, Row
from optiproof.verify import strategies

METHODS = ["search", "branch-cut", "cpsat", "ilp"]
NUMBERS = st.sampled_from(
    [(1,), (0, 1), (0, 1, 2, 7, "1/3"), ("0.30000000000000004", "0.3", "1.2345678901234567")]
)


@st.composite
def problems(draw, family, most):
    graph = draw(family(max_nodes=most, node_weights=draw(NUMBERS), edge_weights=draw(NUMBERS)))
    node = st.sampled_from(list(graph))
    return MedianPath(graph, ends=draw(st.none() | st.tuples(node, node)))


@pytest.mark.parametrize("method", METHODS)
@given(
    problems(strategies.connected_graphs, 6) | problems(strategies.graphs, 5) | problems(strategies.cacti, 9),
    st.booleans(),
)
def test_against_brute_force(method, problem, warm):
    found, truth = solve(problem, method=method, warm_start=warm), solve(problem, method="brute")
    assert (found.status, found.value) == (truth.status, truth.value)


@pytest.mark.parametrize("method", [*METHODS, "brute", "outerplanar", "tree-core"])
def test_any_labels(method):
    graph = nx.Graph([("hub", (0, 1)), ("hub", 2), ("hub", "2.5"), (2, frozenset())])
    assert solve(MedianPath(graph, ends=((0, 1), 2)), method=method, warm_start=False).value == 2


def test_branch_cut_against_the_outerplanar_algorithm():
    for seed in range(24):
        graph = outerplanar_blocks(90, 4 + 2 * seed, max_node_weight=1 + seed % 3 * 10, seed=seed)
        problem = MedianPath(graph, ends=None if seed % 4 else (seed, 89))
        found = solve(problem, method="branch-cut", warm_start=False)
        assert (found.status, found.value) == ("optimal", solve(problem, method="outerplanar").value)


def test_branching_alone_reaches_the_optimum(monkeypatch):
    """With the rounds of cuts cut short and no rounding, branching, fixing and pruning do the work."""
    monkeypatch.setattr(branch_cut.BranchAndCut, "_stalled", lambda *_, **__: True)
    monkeypatch.setattr(branch_cut, "anneal", lambda problem, path, *_, **__: path)
    subproblems = 0
    for seed in range(40):
        graph = connected(18, 20 + seed % 6, max_weight=1 + seed % 9, max_node_weight=5, seed=seed)
        problem = MedianPath(graph, ends=None if seed % 3 else (0, 1))
        found = solve(problem, method="branch-cut", warm_start=False)
        assert (found.status, found.value) == ("optimal", solve(problem, method="search").value)
        subproblems += found.details["subproblems"]
    assert subproblems > 100


def test_the_best_path_may_lie_within_a_hanging_tree():
    graph = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4, {"weight": 50}), (3, 5, {"weight": 50})])
    assert set(solve(MedianPath(graph), method="branch-cut", warm_start=False).solution) == {4, 3, 5}


def test_numbers_too_close_for_branch_cut_leave_an_honest_gap_that_auto_closes(monkeypatch):
    monkeypatch.setattr(branch_cut, "_MOST_TIES", 0)
    graph = nx.complete_bipartite_graph(2, 14)
    graph.add_nodes_from((v, {"weight": 10**17 + v}) for v in graph)
    optimum = sum(10**17 + v for v in range(2, 13))
    found = solve(MedianPath(graph), method="branch-cut")
    assert found.status == "feasible"
    assert found.bound < optimum <= found.value
    assert "digits" in found.reason
    closed = solve(MedianPath(graph))
    assert (closed.status, closed.value) == ("optimal", optimum)


def test_the_relaxation_proves_bounds_and_infeasibility_in_integers():
    lp = Relaxation()
    lp.add_columns([1, 1, 1])
    for column in range(3):
        lp.set_cost(column, MOST_COST // 3)
    lp.add_rows([Row({a: 1, b: 1}, 1) for a, b in ((0, 1), (1, 2), (0, 2))])
    assert lp.solve() == [0.5] * 3
    assert 0 <= Fraction(3, 2) * (MOST_COST // 3) - lp.bound()[0] < 5
    assert not lp.proves_infeasible()
    lp.add_rows([Row({0: -1, 1: -1, 2: -1}, -1)])
    assert lp.solve() is None
    assert lp.proves_infeasible()


@pytest.mark.parametrize("method", METHODS)
def test_a_time_limit_leaves_a_valid_bound(method):
    problem = MedianPath(outerplanar_blocks(150, 25, max_node_weight=9))
    found, optimum = solve(problem, method=method, time_limit=0.5), solve(problem).value
    assert found.bound <= optimum
    assert found.value is None or found.value >= optimum


def test_the_exported_model_has_the_same_optimum():
    import highspy

    problem = MedianPath(outerplanar_blocks(9, 6, max_node_weight=5))
    export_ilp(problem, "model.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("model.lp")
    highs.run()
    assert round(highs.getObjectiveValue()) == solve(problem).value > 0


@pytest.mark.parametrize(
    ("name", "lengths", "method"),
    [
        ("Sago", "dist", "tree-core"),
        ("Forthnet", "dist", "tree-core"),
        ("UniC", None, "outerplanar"),
        ("Biznet", None, "outerplanar"),
        ("Latnet", None, "outerplanar"),
        ("Biznet", "dist", "search"),
    ],
)
def test_real_networks(data, name, lengths, method):
    result = solve(MedianPath(read(data / "topologies" / f"{name}.json"), edge_weight=lengths), confirm=True)
    assert (result.status, result.evidence, result.method) == ("optimal", "confirmed", method)


def test_solve_certify_and_check_from_the_command_line(cli, tmp_path):
    (tmp_path / "g.txt").write_text("a b\nb c\nc d\nd a\nb x\nd y\n")
    (tmp_path / "mine.json").write_text('{"path": ["x", "b", "c"]}')
    solved = cli("solve", "median-path", "g.txt", "--ends", "x", "c", "--json", "-o", "cert.json").json
    assert (solved["value"], solved["solution"]) == (1, {"path": ["x", "b", "a", "d", "c"]})
    assert cli("check", "cert.json", "--json").json["valid"]
    judged = cli("certify", "median-path", "g.txt", "mine.json", "--json")
    assert (judged.code, judged.json["verdict"], judged.json["gap"]) == (1, "suboptimal", 3)
