import dataclasses
import json
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, InputError, MedianPath, Network
from optiproof.instances.definition.document import problem_from_json, problem_to_json
from optiproof.instances.problems import BUILT_IN
from optiproof.instances.solutions.partition import all_partitions, count_partitions
from optiproof.models import solve
from optiproof.verify import Certificate, check, strategies

PATH = BalancedPartition(nx.path_graph("abcd"), k=2)


@pytest.mark.parametrize(
    "answer",
    [
        [{"a", "b"}, {"c", "d"}],
        (("a", "b"), (), ("c", "d")),
        [0, 0, 1, 1],
        ["left", "left", "right", "right"],
        np.array([1, 1, 2, 2]),
        {"a": 5, "b": 5, "c": 7, "d": 7},
        {"x": frozenset("ab"), "y": ["c", "d"]},
        {"parts": [["a", "b"], ["c", "d"]]},
    ],
)
def test_every_form_of_a_partition(answer):
    found = PATH.evaluate(answer)
    assert (found.valid, found.value) == (True, 1)


@pytest.mark.parametrize(
    ("answer", "kind", "witness"),
    [
        ([{"a", "b"}, {"c"}], "missing-node", ("d",)),
        ([{"a", "b"}, {"b", "c", "d"}], "repeated-node", ("b",)),
        ([{"a", "b"}, {"c", "d", "e"}], "unknown-node", ("e",)),
        ({"a": 0, "b": 0, "c": 1, "d": None}, "missing-node", ("d",)),
        ([0, 0, 0, 1], "heavy-part", ("a", "b", "c")),
        ([0, 1, 2, 2], "too-many-parts", ()),
    ],
)
def test_violations_come_with_witnesses(answer, kind, witness):
    assert [(item.kind, item.witness) for item in PATH.evaluate(answer).violations] == [(kind, witness)]


@pytest.mark.parametrize("answer", [[0, 1], "abcd", 7, None, [0, {"a"}, 1, 1], (1, [0, 0, 1, 1])])
def test_what_is_no_partition_is_refused(answer):
    with pytest.raises(InputError):
        PATH.evaluate(answer)


@pytest.mark.parametrize(
    "options", [{"k": 0}, {"k": 1.5}, {"k": True}, {"k": 2, "epsilon": -1}, {"k": 2, "node_weight": "x"}]
)
def test_bad_options_fail_at_once(options):
    with pytest.raises(InputError):
        BalancedPartition(nx.path_graph(3), **options)


def test_a_pandas_series_is_read_by_its_index():
    pandas = pytest.importorskip("pandas")
    assert PATH.evaluate(pandas.Series({"a": 0, "c": 0, "b": 1, "d": 1})).value == 3
    assert PATH.evaluate(pandas.Series([0, 0, 1, 1])).value == 1


def test_part_limit():
    assert BalancedPartition(nx.empty_graph(200), k=2, epsilon=0.15).part_limit == 115
    graph = nx.empty_graph(3)
    graph.nodes[0]["weight"] = 0.5
    assert BalancedPartition(graph, k=2, epsilon="1/10").part_limit == Fraction(11, 8)


def test_a_problem_does_not_follow_changes_to_either_graph():
    graph = nx.path_graph(4)
    problem = BalancedPartition(graph, k=2)
    graph.add_edge(0, 3)
    problem.graph.remove_edge(1, 2)
    assert problem.evaluate([0, 0, 1, 1]).value == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        problem.k = 3


def test_replacing_an_option_keeps_the_weights():
    graph = nx.Graph([(0, 1, {"km": 5})])
    problem = BalancedPartition(graph, k=1, edge_weight="km")
    assert problem.graph.edges[0, 1]["weight"] == 5
    assert solve(problem.replace(k=2)).value == solve(dataclasses.replace(problem, k=2)).value == 5


def test_parallel_edges_loops_and_direction():
    graph = nx.MultiDiGraph([(0, 1, {"weight": 2}), (1, 0, {"weight": 2}), (0, 1, {"weight": 3}), (1, 1)])
    cut, lengths = BalancedPartition(graph, k=2), MedianPath(graph)
    assert (cut.network.edge_weights, lengths.network.edge_weights) == ((5,), (2,))
    assert [word for word in ("self-loop", "directed", "add up") if word not in " ".join(cut.notes)] == []


def test_attributes():
    graph = nx.path_graph(3)
    graph.nodes[1]["LOAD"] = 4
    graph.edges[0, 1]["weight"] = float("nan")
    problem = BalancedPartition(graph, k=2, node_weight="load", edge_weight=None)
    assert problem.network.node_weights == (1, 4, 1)
    assert problem.weight_sources == {"node": "LOAD", "edge": None}
    assert "2 nodes without" in problem.notes[0]
    with pytest.raises(InputError, match="did you mean 'LOAD'"):
        BalancedPartition(graph, k=2, node_weight="lod", edge_weight=None)
    with pytest.raises(InputError, match="edge 0-1"):
        BalancedPartition(graph, k=2)


def test_any_hashable_labels_survive_a_certificate(tmp_path):
    labels = [1, "1", (0, (1, "x")), 2.5, frozenset({1, 2}), "{1, 2}", object(), np.int64(7), "é\n"]
    result = solve(BalancedPartition(nx.cycle_graph(labels), k=3))
    assert {label for part in result.solution for label in part} == set(labels)
    Certificate.of(result).save(tmp_path / "c.json")
    assert check(tmp_path / "c.json").optimality == "recorded"
    assert result.problem.evaluate(json.loads(json.dumps(result.to_json()))["solution"]).value == 3


@pytest.mark.parametrize("name", BUILT_IN)
@given(data=st.data())
def test_problems_survive_json_and_pickle(name, data):
    graphs = strategies.connected_graphs(node_weights=[1, "1/3", 10**20], edge_weights=[1, 0.1])
    problem = data.draw(strategies.problems(name, graphs=graphs))
    assert problem_from_json(json.loads(json.dumps(problem_to_json(problem)))) == problem
    assert pickle.loads(pickle.dumps(problem)) == problem


@pytest.mark.parametrize(("n", "most", "count"), [(1, 3, 1), (4, 1, 1), (5, 2, 16), (6, 3, 122), (6, 9, 203)])
def test_all_partitions(n, most, count):
    found = [frozenset(map(frozenset, partition)) for partition in all_partitions(Network.of(n, []), most)]
    assert len(found) == len(set(found)) == count_partitions(n, most) == count
