import ctypes
import math
import sys
from fractions import Fraction

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.heuristics.balanced import (
    cut_and_pack,
    decompose,
    graph_scheme,
    greedy,
    kernighan_lin,
    racke,
    tools,
)
from optiproof.instances import BalancedPartition, NotApplicable, read
from optiproof.instances.support.clock import TimeUp
from optiproof.models import solve
from optiproof.verify import strategies

AWKWARD = [0, 1, 2, Fraction(1, 3), 10**17 + 1, 10**25, Fraction(1, 10**20)]
ANY_GRAPHS = strategies.graphs(max_nodes=7, node_weights=AWKWARD[:5], edge_weights=AWKWARD)
UNIT_NODES = strategies.graphs(max_nodes=14, edge_weights=AWKWARD)
PARTS = st.integers(1, 16)
EPSILONS = st.sampled_from([0, Fraction(1, 4), Fraction(1, 2), 1])


@pytest.fixture(params=["metis", "kahip"])
def tool(request):
    pytest.importorskip({"metis": "pymetis", "kahip": "kahip"}[request.param])
    return request.param


@given(strategies.balanced_problems(graphs=ANY_GRAPHS, epsilon=EPSILONS))
def test_racke_is_valid_and_within_the_factor_that_it_reports(problem):
    result = solve(problem, method="racke")
    assert (result.value is None) == (solve(problem, method="brute").value is None)
    perfect = solve(problem.replace(epsilon=0), method="brute").value
    assert perfect is None or result.value <= Fraction(result.details["factor"]) * perfect


@given(ANY_GRAPHS)
def test_each_tree_edge_weighs_the_cut_around_its_leaves(graph):
    problem = BalancedPartition(graph, k=2)
    family, nodes = decompose(problem), problem.network.nodes
    assert sum(item.multiplier for item in family.trees) == 1
    for item in family.trees:
        tree = item.tree.to_networkx()
        assert nx.is_tree(tree)
        assert [v for v in tree if tree.degree[v] <= 1] == list(range(len(nodes)))
        for u, v, weight in item.tree.weighted_edges:
            side = nx.node_connected_component(nx.restricted_view(tree, [], [(u, v)]), u)
            assert weight == nx.cut_size(graph, [nodes[x] for x in side if x < len(nodes)], weight="weight")


@pytest.mark.parametrize("graph", [nx.grid_2d_graph(6, 6), nx.hypercube_graph(5), nx.cycle_graph(40)])
def test_the_congestion_is_logarithmic(graph):
    assert decompose(BalancedPartition(graph, k=2)).congestion <= 2 * math.log2(len(graph))


def test_the_seed_decides_the_trees():
    problem = BalancedPartition(nx.petersen_graph(), k=3, epsilon="1/4")
    assert decompose(problem, seed=1) == decompose(problem, seed=1) != decompose(problem, seed=2)
    assert racke(problem, seed=1) == racke(problem, seed=1)


def test_racke_gives_its_best_so_far_without_a_factor(monkeypatch):
    whole_family = graph_scheme.Rounds.__iter__

    def one_tree(rounds):
        yield next(whole_family(rounds))
        raise TimeUp

    monkeypatch.setattr(graph_scheme.Rounds, "__iter__", one_tree)
    result = solve(BalancedPartition(nx.petersen_graph(), k=2, epsilon="1/2"), method="racke")
    assert result.status == "feasible"
    assert result.details == {"trees": 1, "factor": None}


def test_racke_refuses_a_graph_whose_distances_do_not_fit():
    with pytest.raises(NotApplicable, match="at most 2000 nodes"):
        racke(BalancedPartition(nx.path_graph(2001), k=2, epsilon=1))
    with pytest.raises(NotApplicable, match="orders of magnitude"):
        racke(BalancedPartition(nx.Graph([(0, 1, {"weight": 10**300}), (1, 2)]), k=2, epsilon=1))


def test_racke_on_karate_beats_perfect_balance(data):
    problem = BalancedPartition(read(data / "partitioning/karate.graph"), k=4, epsilon="1/2")
    assert solve(problem, method="racke").value <= 27


@given(strategies.balanced_problems(graphs=UNIT_NODES, k=PARTS, epsilon=EPSILONS))
def test_the_baselines_are_valid_with_unit_node_weights(problem):
    assert problem.evaluate(greedy(problem)).valid
    sizes = [len(part) for part in kernighan_lin(problem)]
    assert len(sizes) == min(problem.k, problem.network.n)
    assert max(sizes) - min(sizes) <= 1


@given(strategies.balanced_problems(graphs=ANY_GRAPHS, k=PARTS, epsilon=1))
def test_greedy_always_packs_at_epsilon_1(problem):
    answer = greedy(problem)
    assert problem.obstacle() if answer is None else problem.evaluate(answer).valid


@given(strategies.balanced_problems(graphs=UNIT_NODES, k=PARTS, epsilon=1))
def test_greedy_merges_while_any_two_linked_pieces_fit(problem):
    network, limit = problem.network, problem.part_limit
    piece = {v: found for found in cut_and_pack._merged(network, [1] * network.n, limit) for v in found}
    for u, v, w in network.weighted_edges:
        assert not w or piece[u] is piece[v] or len(piece[u]) + len(piece[v]) > limit


def test_greedy_takes_a_linear_number_of_steps_at_a_hub(monkeypatch):
    steps = []
    monkeypatch.setattr(cut_and_pack, "checkpoint", lambda: steps.append(None))
    greedy(BalancedPartition(nx.star_graph(500), k=4, epsilon=1))
    assert len(steps) < 1000


@pytest.mark.parametrize("method", ["greedy", "kernighan-lin", "racke"])
def test_they_find_planted_cliques(method):
    assert solve(BalancedPartition(nx.ring_of_cliques(3, 6), k=3), method=method).value == 3


def test_an_unbalanced_answer_is_reported_as_invalid():
    graph = nx.Graph([(0, 1), (2, 3)])
    nx.set_node_attributes(graph, {0: 5, 1: 5, 2: 1, 3: 1}, "weight")
    result = solve(BalancedPartition(graph, k=2), method="kernighan-lin")
    assert result.status == "invalid"
    assert result.violations[0].kind == "heavy-part"


def test_the_tools_find_planted_cliques_in_silence(tool, capfd):
    graph = nx.relabel_nodes(nx.ring_of_cliques(4, 6), lambda v: f"v{v}")
    result = solve(BalancedPartition(graph, k=4), method=tool)
    assert (result.status, result.value) == ("feasible", 4)
    assert capfd.readouterr().out == ""


def test_the_tools_use_the_slack_of_epsilon(tool):
    graph = nx.disjoint_union(nx.complete_graph(12), nx.complete_graph(8))
    graph.add_edge(0, 12)
    assert solve(BalancedPartition(graph, k=2, epsilon="1/2"), method=tool).value == 1


@pytest.mark.parametrize(("n", "k"), [(1, 1), (1, 3), (3, 1), (3, 7), (6, 2)])
def test_the_tools_take_graphs_without_edges(tool, n, k):
    assert solve(BalancedPartition(nx.empty_graph(n), k=k), method=tool).value == 0


def test_the_tools_say_when_they_saw_rounded_weights(tool):
    graph = nx.Graph([(0, 1, {"weight": 10**17 + 1}), (1, 2, {"weight": 3}), (2, 3, {"weight": 10**17})])
    result = solve(BalancedPartition(graph, k=2), method=tool)
    assert result.value == 3
    assert "rounded" in result.reason


def test_what_c_code_prints_is_discarded(capfd):
    if sys.platform == "win32":
        pytest.skip("the C library has another name")
    with tools._silenced():
        ctypes.CDLL(None).printf(b"noise")
    ctypes.CDLL(None).fflush(None)
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize(
    ("body", "timeout", "reason"),
    [
        ("import os; os._exit(11)", 60, "crashed with exit status 11"),
        ("while True: pass", 0.2, "was stopped"),
    ],
)
def test_kahip_may_crash_or_hang(monkeypatch, tmp_path, body, timeout, reason):
    (tmp_path / "kahip.py").write_text(f"def kaffpa(*arguments):\n    {body}\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(tools, "_TIMEOUT", timeout)
    result = solve(BalancedPartition(nx.path_graph(4), k=2), method="kahip")
    assert result.status == "unknown"
    assert reason in result.reason


@pytest.mark.parametrize(("method", "module"), [("metis", "pymetis"), ("kahip", "kahip")])
def test_a_missing_extra_is_named(monkeypatch, method, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(NotApplicable, match=rf"pip install 'optiproof\[{method}\]'"):
        solve(BalancedPartition(nx.path_graph(4), k=2), method=method)
