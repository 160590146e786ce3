"""The ways in which someone else would write an algorithm for `falsify`, or an oracle."""

import math
from itertools import pairwise
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

from optiproof.instances import InputError, LengthOracle, ShortestPathDiscovery
from optiproof.verify import falsify, strategies

RETURNS = {
    "path": lambda path, oracle: path,
    "path as a tuple": lambda path, oracle: tuple(path),
    "path as an iterator": lambda path, oracle: iter(path),
    "path and length": lambda path, oracle: (path, 2),
    "length and path": lambda path, oracle: (2, tuple(path)),
    "edges and path": lambda path, oracle: (oracle.uncovered, path),
    "path, edges and length": lambda path, oracle: (path, set(oracle.uncovered), 2),
    "object": lambda path, oracle: SimpleNamespace(path=path),
    "edges": lambda path, oracle: oracle.uncovered,
    "set of edges": lambda path, oracle: set(oracle.uncovered),
    "edges of the path": lambda path, oracle: list(pairwise(path)),
    "solution without a path": lambda path, oracle: {"edges": oracle.uncovered},
    "known lengths": lambda path, oracle: oracle.known,
    "graph": lambda path, oracle: nx.Graph(oracle.uncovered),
}


@pytest.mark.parametrize("graph", [nx.path_graph(2), nx.path_graph("abc"), nx.grid_2d_graph(1, 4)], ids=len)
@pytest.mark.parametrize("shape", RETURNS)
def test_each_usual_return_value_gives_the_path(shape, graph):
    def dijkstra(oracle):
        return RETURNS[shape](nx.dijkstra_path(oracle.graph, oracle.source, oracle.target, oracle), oracle)

    nodes = tuple(graph)
    problem = ShortestPathDiscovery(graph, nodes[0], nodes[-1])
    answer = problem.trial(dijkstra)
    assert (answer.path, len(answer.edges)) == (nodes, len(nodes) - 1)
    assert problem.evaluate(answer).valid


@pytest.mark.parametrize("answer", [None, [], set(), (math.inf, []), (None, math.inf), {"path": None}])
def test_each_way_to_say_that_there_is_no_path(answer):
    assert ShortestPathDiscovery(nx.empty_graph(2), 0, 1).trial(lambda oracle: answer) is None


@pytest.mark.parametrize("answer", [[(0, 1)], {"edges": [[0, 1]]}, [0, 1], [0, 7, 1]])
def test_what_was_never_asked_proves_nothing(answer):
    problem = ShortestPathDiscovery(nx.path_graph(2), 0, 1)
    assert not problem.evaluate(problem.trial(lambda oracle: answer)).valid


def test_a_bare_length_is_no_answer():
    with pytest.raises(InputError, match="the path as a list of nodes, or the uncovered edges"):
        ShortestPathDiscovery(nx.path_graph(2), 0, 1).trial(lambda oracle: oracle(0, 1))


def test_falsify_keeps_the_ends_apart():
    def ask_all(oracle):
        assert oracle.source != oracle.target
        return {(u, v): oracle(u, v) for u, v in oracle.graph.edges}

    assert falsify(ask_all, strategies.spd_problems(), ratio=100, cases=50).verdict == "held"


def test_a_node_is_at_no_distance_from_itself_and_asking_is_free():
    oracle = LengthOracle(lambda u, v: 5, nx.path_graph(2), 0, 1, known={(1, 1): 0})
    assert [[oracle(u, v) for v in oracle.nodes] for u in oracle.nodes] == [[0, 5], [5, 0]]
    assert oracle.is_known(0, 0)
    assert oracle.uncovered == ((0, 1),)


def test_points_in_an_array_are_refused_with_advice():
    with pytest.raises(InputError, match="give points as tuples"):
        LengthOracle(math.dist, np.eye(3), 0, 1)
