"""The warm start."""

import random

import networkx as nx
import pytest
from balanced_instances import random_problems
from hypothesis import given

from optiproof.heuristics.balanced import local_search
from optiproof.instances import BalancedPartition
from optiproof.models import solve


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
