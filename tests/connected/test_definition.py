from fractions import Fraction

import networkx as nx
import pytest
from connected_cases import path
from hypothesis import given

from optiproof.instances import ConnectedPartition, InputError, Network, NotApplicable
from optiproof.instances.graphs.cactus import cactus_forest, is_cactus
from optiproof.verify import strategies


def kinds(problem, answer):
    return [violation.kind for violation in problem.evaluate(answer).violations]


@pytest.mark.parametrize(
    ("options", "value"),
    [
        ({"objective": "min-parts"}, 2),
        ({"objective": "max-parts"}, 2),
        ({"objective": "min-cost"}, Fraction(15, 2)),
        ({"objective": "min-max"}, 7),
        ({"objective": "max-min"}, 3),
        ({"objective": "min-max", "node_size": "area"}, 50),
        ({"objective": "min-max", "weigh": "edges"}, 6),
        ({"objective": "max-min", "weigh": "edges"}, 5),
    ],
)
def test_the_value_under_each_objective(options, value):
    graph = nx.Graph()
    graph.add_nodes_from(
        (v, {"weight": w, "area": a}) for v, w, a in zip("abcd", (1, 2, 3, 4), (20, 30, 1, 1), strict=True)
    )
    graph.add_weighted_edges_from([("a", "b", 5), ("b", "c", 7), ("c", "d", 6), ("d", "a", 0.5)])
    assert ConnectedPartition(graph, **options).evaluate([{"a", "b"}, {"c", "d"}]).value == value


def test_bounds_are_inclusive_and_exact():
    assert path(0.1, 0.2, lower=0.3, upper=0.3).evaluate([0, 0]).valid
    assert kinds(path(10**17, 1, upper=10**17), [0, 0]) == ["heavy-part"]
    assert kinds(path(10**17, 1, lower=10**17 + 2), [0, 0]) == ["light-part"]
    assert path(1, 1, 1, capacity=2).evaluate([0, 1, 2]).valid
    assert kinds(path(1, 1, 1, capacity=1), [0, 1, 2]) == ["over-capacity"]


def test_a_plan_whose_last_part_alone_is_overweight_is_invalid():
    (violation,) = path(1, 1, 3, 3, upper=5).evaluate([[0], [1], [2, 3]]).violations
    assert (str(violation), violation.witness) == ("part 2 weighs 6, above 5", (2, 3))


def test_every_fault_is_reported():
    problem = path(1, 1, 1, 1, 1, lower=2, upper=3, parts=3)
    assert kinds(problem, [0, 0, 1, 0, 0]) == ["part-count", "disconnected-part", "heavy-part", "light-part"]
    assert kinds(problem, [[0, 1], [1, 2, 9]]) == ["repeated-node", "unknown-node", "missing-node"]


def test_an_empty_group_is_no_part():
    assert path(1, 1, lower=1, parts=2).evaluate([[0], [], [1]]).valid
    assert kinds(path(1, 1, parts=2), [[0, 1], []]) == ["part-count"]


def test_all_edges_inside_a_part_count_towards_its_weight():
    assert kinds(ConnectedPartition(nx.cycle_graph(3), weigh="edges", upper=2), [0, 0, 0]) == ["heavy-part"]


def test_a_weight_is_validated_only_where_it_is_used():
    graph = nx.path_graph(2)
    graph.edges[0, 1]["weight"] = -1
    idle = ConnectedPartition(graph, objective="min-parts")
    with pytest.raises(InputError, match="negative"):
        idle.replace(capacity=3)
    graph = nx.path_graph(2)
    graph.nodes[0]["weight"] = "heavy"
    assert ConnectedPartition(graph, weigh="edges").evaluate([0, 1]).value == 1
    with pytest.raises(InputError, match="heavy"):
        ConnectedPartition(graph)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lower": 3, "upper": 2}, "above upper"),
        ({"parts": 0}, "at least 1"),
        ({"capacity": -1}, "negative"),
        ({"objective": "mincost"}, "did you mean 'min-cost'"),
        ({"weigh": "vertices"}, "nodes, edges"),
        ({"node_size": "area"}, "no node has the attribute 'area'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        path(1, 1, **options)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (path(1, 9, 1, upper=5), "node 1 weighs 9, above the upper bound 5"),
        (
            path(3, 4, lower=4, upper=6),
            "the graph weighs 7, which no number of parts of weight 4 to 6 can share",
        ),
        (path(2, 2, 2, upper=2, parts=2), "the total weight 6 needs at least 3 parts"),
        (path(2, 2, 2, lower=3, parts=3), "the total weight 6 fills at most 2 parts"),
        (path(1, 1, parts=3), "2 nodes cannot fill 3 parts"),
        (ConnectedPartition(Network.of(3, [(0, 1)]), lower=2), "the component {2} weighs 1"),
        (ConnectedPartition(nx.empty_graph(3), parts=2), "the graph has 3 components"),
    ],
)
def test_simple_infeasibility_has_its_reason(problem, reason):
    assert reason in problem.obstacle()


@given(strategies.graphs(max_nodes=7) | strategies.cacti(max_nodes=12))
def test_cacti_are_recognised_and_others_refused_with_an_edge_on_two_cycles(graph):
    network = ConnectedPartition(graph).network
    cycles = [
        {frozenset(edge) for edge in nx.utils.pairwise(c, cyclic=True)} for c in nx.simple_cycles(graph)
    ]
    shared = [edge for edge in graph.edges if sum(frozenset(edge) in cycle for cycle in cycles) > 1]
    assert is_cactus(network) == (nx.is_connected(graph) and not shared)
    if shared:
        with pytest.raises(NotApplicable) as refusal:
            cactus_forest(network)
        assert any(
            f"edge {u}-{v} " in str(refusal.value) or f"edge {v}-{u} " in str(refusal.value)
            for u, v in shared
        )
