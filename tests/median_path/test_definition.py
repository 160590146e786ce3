from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from optiproof.instances import InputError, MedianPath, NodePath
from optiproof.models import solve
from optiproof.verify import strategies


def kinds(problem, answer):
    return [violation.kind for violation in problem.evaluate(answer).violations]


@given(strategies.connected_graphs(max_nodes=6, node_weights=[0, 1, "1/3"], edge_weights=[0, 2, "0.7"]))
def test_candidates_and_values_agree_with_networkx(graph):
    problem, distance = MedianPath(graph), dict(nx.all_pairs_dijkstra_path_length(graph))
    paths = [path.nodes for path in problem.candidates()]
    expected = [tuple(p) for u in graph for v in graph if u <= v for p in nx.all_simple_paths(graph, u, v)]
    assert sorted(paths) == sorted(expected)
    assert len(paths) <= problem.candidate_count()
    for path in paths[:: 1 + len(paths) // 20]:
        cost = sum(w * min(distance[v][u] for u in path) for v, w in graph.nodes(data="weight"))
        assert problem.evaluate(path).value == cost


def test_each_violation():
    problem = MedianPath(nx.cycle_graph(5), ends=(0, 2))
    assert kinds(problem, [0, 1, 2]) == kinds(problem, [2, 1, 0]) == []
    assert kinds(problem, []) == ["empty-path"]
    assert kinds(problem, [0, 9, 2]) == ["unknown-node"]
    assert kinds(problem, [0, 2]) == ["missing-edge"]
    assert kinds(problem, [0, 1, 0, 1, 2]) == ["repeated-node"] * 2
    assert kinds(problem, [0, 1, 2, 3]) == ["wrong-ends"]
    assert kinds(problem.replace(ends=(1, 1)), [1]) == []
    assert kinds(problem.replace(ends=None), [0, 1, 2, 3, 4, 0]) == ["repeated-node"]


def test_forms_of_an_answer():
    problem = MedianPath(nx.path_graph(3))
    for answer in ([0, 1], ("0", "1"), {"path": [0, 1]}, np.array([0, 1]), iter([0, 1])):
        assert problem.interpret(answer) == NodePath((0, 1))
    for answer in ({0, 1}, "01", 3, {"parts": [[0]]}, {"path": None}):
        with pytest.raises(InputError, match="nodes of a path"):
            problem.interpret(answer)


@pytest.mark.parametrize("ends", [(0, 7), (0,), 0, (0, 1, 2)])
def test_bad_ends(ends):
    with pytest.raises(InputError, match="ends"):
        MedianPath(nx.path_graph(3), ends=ends)


def test_the_shortest_parallel_edge_counts():
    graph = nx.MultiGraph([(0, 1, {"weight": 0.3}), (0, 1, {"weight": 0.1})])
    assert MedianPath(graph).evaluate([0]).value == Fraction(1, 10)


def test_only_weighted_nodes_must_reach_the_path():
    graph = nx.Graph([(0, 1), (2, 3)])
    assert kinds(MedianPath(graph), [0, 1]) == ["unreachable-node"]
    assert solve(MedianPath(graph), confirm=True).status == "infeasible"
    graph.add_nodes_from([0, 1], weight=0)
    assert set(solve(MedianPath(graph)).solution) == {2, 3}
    assert "disconnected" in solve(MedianPath(graph, ends=(0, 1))).reason
