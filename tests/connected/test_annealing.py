import random

import networkx as nx
import pytest

from optiproof.heuristics.connected import recombine
from optiproof.heuristics.connected.annealing import Annealer
from optiproof.heuristics.connected.task import Task
from optiproof.instances import ConnectedPartition


@pytest.mark.parametrize("seed", range(10))
def test_annealed_plans_are_valid(seed):
    rng, graph = random.Random(seed), nx.grid_2d_graph(6, 6)
    graph.remove_edges_from(((x, y), (x + 1, y)) for x in range(5) for y in range(1, 6) if rng.random() < 0.5)
    nx.set_node_attributes(graph, {v: rng.choice([0, 1, 5]) for v in graph}, "weight")
    problem = ConnectedPartition(graph, parts=3, lower=rng.choice([0, 12]), upper=40)
    part_of = Annealer(Task.of(problem)).anneal([x // 2 for x, _ in graph], 20, rng)
    assert problem.evaluate(part_of).valid


@pytest.mark.parametrize("weight", [1, 10**400 + 1], ids=["unit", "huge"])
def test_a_grid_is_cut_into_quarters(weight):
    graph = nx.grid_2d_graph(12, 12)
    nx.set_edge_attributes(graph, {((0, 0), (0, 1)): weight}, "weight")
    problem = ConnectedPartition(graph, parts=4, lower=35, upper=37)
    assert problem.evaluate(recombine(problem)).value == 24
