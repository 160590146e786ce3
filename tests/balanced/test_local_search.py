"""The warm start."""

import random

import networkx as nx
import pytest
from balanced_instances import random_problems
from hypothesis import given

from optiproof.heuristics.balanced import local_search, refinement
from optiproof.heuristics.balanced.levels import Graph
from optiproof.heuristics.balanced.multilevel import Multilevel
from optiproof.instances import BalancedPartition
from optiproof.models import Interrupted, solve


@given(random_problems(range(1, 30), [1, 2, 3, 5, 12, 40]))
def test_an_answer_is_valid_and_depends_on_the_seed_alone(problem):
    answer = local_search(problem, seed=3)
    assert answer is None or problem.evaluate(answer).valid
    assert answer == local_search(problem, seed=3)


@given(random_problems(range(1, 30), [1, 2, 3, 5, 12], node_weights=["unit"]))
def test_unit_weights_always_get_an_answer_if_there_is_one(problem):
    possible = problem.k * -(-problem.min_weight // 1) <= problem.network.n
    assert (local_search(problem) is not None) == possible


@pytest.mark.parametrize("k", [2, 4])
def test_large_weights_are_balanced_exactly(k):
    graph, rng = nx.grid_2d_graph(7, 7), random.Random(k)
    nx.set_node_attributes(graph, {v: rng.randrange(1, 10_000) for v in graph}, "weight")
    assert solve(BalancedPartition(graph, k), method="local-search").status == "feasible"


def test_a_mesh_of_a_thousand_nodes_is_cut_nearly_straight():
    problem = BalancedPartition(nx.grid_2d_graph(20, 50), k=2)
    assert problem.evaluate(local_search(problem)).value <= 22


@given(random_problems(range(2, 30), [2, 3, 12], node_weights=["unit"]))
def test_the_compiled_kernels_give_what_the_interpreted_ones_do(problem):
    interpreted = refinement._search(problem, 0)
    graph = Graph(*(column.astype("int64") for column in interpreted.graph))
    compiled = Multilevel(graph, interpreted.low, list(interpreted.high), 0)
    found = compiled.fresh()
    assert list(found.part) == list(interpreted.fresh().part)
    assert found.score == compiled.scored(found.part).score


def test_targets_and_fixed_nodes_are_met_on_a_large_graph():
    fixed = {(0, 0): 1, (29, 29): 0}
    problem = BalancedPartition(nx.grid_2d_graph(30, 30), k=2, targets=(1, 2), fixed=fixed)
    found = problem.evaluate(local_search(problem))
    assert (found.valid, found.value) == (True, 30)


def test_weights_beyond_64_bits_are_rounded_to_the_safe_side():
    graph, rng = nx.grid_2d_graph(30, 30), random.Random(0)
    nx.set_node_attributes(graph, {v: 10**30 + rng.randrange(10**29) for v in graph}, "weight")
    nx.set_edge_attributes(graph, {e: 10**30 + rng.randrange(9) for e in graph.edges}, "weight")
    problem = BalancedPartition(graph, k=2, epsilon="0.03")
    found = problem.evaluate(local_search(problem))
    assert (found.valid, found.value // 10**30) == (True, 30)


def test_the_warm_start_takes_up_what_metis_finds(monkeypatch):
    pytest.importorskip("pymetis")
    monkeypatch.setattr(Multilevel, "fresh", lambda self: self.scored(self.graph.weight * 0))
    monkeypatch.setattr(refinement, "_LARGE_CYCLES", 0)
    problem = BalancedPartition(nx.random_regular_graph(4, 700, seed=1), k=2, epsilon="0.03")
    by_metis = solve(problem, method="metis").value
    assert solve(problem, method="multistart").value <= by_metis < solve(problem, method="local-search").value


def test_ctrl_c_during_the_warm_start_keeps_its_best(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Multilevel, "crossed", interrupt)
    with pytest.raises(Interrupted) as stop:
        solve(BalancedPartition(nx.grid_2d_graph(6, 6), k=2))
    assert stop.value.result.status == "feasible"
