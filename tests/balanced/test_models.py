"""Every exact method against brute force and against the others."""

import random
from fractions import Fraction

import networkx as nx
import pytest
from balanced_instances import agrees, random_problems, runner_up, verdict
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, read
from optiproof.models import solve
from optiproof.models.catalogue import portfolio

METHODS = ["table", "search", "pieces", "cpsat", "ilp"]
TINY = random_problems(range(1, 8), [1, 2, 2, 3, 3, 4, 9])


@pytest.mark.parametrize("method", METHODS)
@given(problem=TINY)
def test_method_equals_brute_force(method, problem):
    expected = verdict(problem, "brute")
    assert agrees(problem, method, expected, warm_start=False)
    assert agrees(problem, method, expected, warm_start=True)


@pytest.mark.parametrize("method", ["search", "pieces"])
@given(problem=random_problems(range(9, 12), [2, 3, 4], node_weights=["unit", "small"]))
def test_pruning_keeps_the_optimum(method, problem):
    expected, start = verdict(problem, "table"), runner_up(problem, random.Random(0))
    assert verdict(problem, method, warm_start=False) == expected
    assert verdict(problem, method, warm_start=False, start=start) == expected


SMALL_WEIGHTS = {"node_weights": ["unit", "small"], "edge_weights": ["unit", "small", "wide"]}


@given(random_problems(range(17, 27), [2, 3], degree=3.5, **SMALL_WEIGHTS))
def test_search_equals_cpsat_beyond_the_table(problem):
    assert verdict(problem, "search", warm_start=False) == verdict(problem, "cpsat")


@given(random_problems(range(15, 21), [5, 6, 7], degree=3, **SMALL_WEIGHTS))
def test_pieces_equals_search_on_many_parts(problem):
    assert verdict(problem, "pieces", warm_start=False) == verdict(problem, "search")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("graph", "options", "value"),
    [
        (nx.empty_graph(1), {"k": 1}, 0),
        (nx.empty_graph(5), {"k": 2}, 0),
        (nx.complete_graph(4), {"k": 1}, 0),
        (nx.complete_graph(4), {"k": 10**9}, 6),
        (nx.complete_graph(4), {"k": 5, "min_weight": 1}, None),
        (nx.path_graph(5), {"k": 2, "min_weight": "2.5"}, None),
        (nx.path_graph(6), {"k": 3, "epsilon": 2}, 0),
        (nx.path_graph(6), {"k": 3, "epsilon": 2, "min_weight": 1}, 2),
        (nx.Graph([("a", (1, 2)), ((1, 2), 3), (3, "a"), (3, frozenset())]), {"k": 2}, 2),
    ],
)
def test_corner_cases(method, graph, options, value):
    assert verdict(BalancedPartition(graph, **options), method, warm_start=False)[1] == value


@pytest.mark.parametrize("method", ["auto", "search"])
@given(problem=TINY, rng=st.randoms(use_true_random=True))
def test_relabelling_keeps_the_optimum(method, problem, rng):
    order = rng.sample(list(problem.graph), problem.network.n)
    graph = nx.Graph()
    graph.add_nodes_from((f"node {v}", problem.graph.nodes[v]) for v in order)
    graph.add_edges_from((f"node {u}", f"node {v}", data) for u, v, data in problem.graph.edges(data=True))
    assert verdict(BalancedPartition(graph, **problem.options), method) == verdict(problem)


@pytest.mark.parametrize("method", ["auto", "search"])
@given(problem=TINY, factor=st.sampled_from([3, Fraction(1, 7), 10**17 + 1]))
def test_scaling_the_edges_scales_the_optimum(method, problem, factor):
    status, value = verdict(problem)
    for _, _, data in problem.graph.edges(data=True):
        data["weight"] *= factor
    scaled = BalancedPartition(problem.graph, **problem.options)
    assert verdict(scaled, method) == (status, value and value * factor)


@pytest.mark.parametrize(
    ("graph", "k", "first"),
    [
        (nx.cycle_graph(10), 3, "table"),
        (nx.balanced_tree(2, 4), 3, "tree-dp"),
        (nx.karate_club_graph(), 2, "search"),
        (nx.karate_club_graph(), 8, "pieces"),
        (nx.cycle_graph(16), 6, "pieces"),
        (nx.wheel_graph(90), 6, "search"),
    ],
)
def test_auto_takes_the_first_method_that_suits(graph, k, first):
    problem = BalancedPartition(graph, k)
    result = solve(problem)
    assert (result.status, result.method) == ("optimal", first)
    assert {"cpsat", "ilp"} <= set(portfolio(BalancedPartition).rank(problem))


@pytest.mark.parametrize(
    ("graph", "weights", "options", "first"),
    [
        (nx.complete_graph(24), range(1, 25), {"k": 2}, "search"),
        (nx.complete_graph(24), range(1, 25), {"k": 3}, "pieces"),
        (nx.complete_bipartite_graph(3, 27), range(1, 31), {"k": 6}, "cpsat"),
        (nx.complete_bipartite_graph(3, 27), [1] * 30, {"k": 4}, "search"),
        (nx.cycle_graph(30), [10**9] * 8 + [1] * 22, {"k": 4}, "cpsat"),
        (nx.cycle_graph(30), [10**9] * 8 + [1] * 22, {"k": 4, "epsilon": "0.1"}, "search"),
    ],
)
def test_the_weights_bear_on_the_first_method(graph, weights, options, first):
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    assert portfolio(BalancedPartition).rank(BalancedPartition(graph, **options))[0] == first


@pytest.mark.parametrize(
    ("name", "k", "value", "confirm"),
    [
        ("karate", 2, 10, True),
        ("karate", 4, 27, True),
        ("karate", 8, 43, True),
        ("chesapeake", 2, 46, True),
        ("dolphins", 2, 15, True),
        ("lesmis", 2, 61, True),
        ("polbooks", 2, 19, True),
        ("lesmis", 4, 125, False),
        ("football", 2, 61, False),
        ("adjnoun", 2, 110, False),
        ("grid20x20", 2, 20, False),
    ],
)
def test_known_optima(data, name, k, value, confirm):
    result = solve(BalancedPartition(read(data / "partitioning" / f"{name}.graph"), k), confirm=confirm)
    assert (result.status, result.value) == ("optimal", value)
    assert result.evidence == ("confirmed" if confirm else "solver")
