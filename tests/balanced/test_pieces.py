"""Column generation over connected pieces."""

import itertools
import random

import networkx as nx
import pytest
from balanced_instances import agrees, random_problems, runner_up, verdict
from hypothesis import assume, given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, NotApplicable
from optiproof.models import solve
from optiproof.models.balanced import loads, pieces
from optiproof.models.balanced.connected_sets import ConnectedSets
from optiproof.models.balanced.scaling import ScaledInstance, scale_to_integers


@given(
    random_problems(range(1, 10), [1, 2, 3], node_weights=["unit", "small"], edge_weights=["unit", "wide"]),
    st.sampled_from([1, 5, 1000]),
)
def test_a_scan_keeps_exactly_the_connected_sets_below_its_horizon(problem, keep):
    scaled, graph = scale_to_integers(problem), problem.graph
    scale = loads.Loads(scaled)
    prices = [7 * v % 5 for v in graph]
    values = {
        nodes: nx.cut_size(graph, nodes, weight="weight") - sum(prices[v] for v in nodes)
        for size in range(len(graph))
        for nodes in itertools.combinations(graph, size + 1)
        if sum(scaled.weights[v] for v in nodes) <= scaled.high and nx.is_connected(graph.subgraph(nodes))
    }
    scan = ConnectedSets(scale, problem.network.neighbours).scan(prices, [0] * (scale.high + 1), 10**6, keep)
    assert scan.met == len(values)
    assert len(scan.sets) <= keep
    assert sorted(tuple(sorted(s)) for s in scan.sets) == sorted(
        s for s in values if values[s] < scan.horizon
    )
    assert all(scan.least[scale.size(nodes)] <= value for nodes, value in values.items())


@given(random_problems(range(2, 7), [2, 3], edge_weights=["unit"]), st.integers(0, 2**32))
def test_any_prices_give_a_valid_bound(problem, seed):
    problem, rng = problem.replace(epsilon=1), random.Random(seed)
    optimum = solve(problem).value
    assume(optimum is not None and problem.min_weight == 0)
    scale = loads.Loads(scale_to_integers(problem))
    prices = [rng.randrange(-2, 6) for _ in problem.graph]
    scan = ConnectedSets(scale, problem.network.neighbours).scan(prices, [0] * (scale.high + 1), 0, 1)
    assert pieces._lagrangian(scale, prices, scan.least).twice <= 2 * optimum


def test_steps_fill_a_part_in_every_way_and_no_other():
    steps = loads.Loads(ScaledInstance((3, 3, 2, 2, 2, 2), (), 1, k=2, low=7, high=7)).steps([2, 3])
    assert steps == [(0, 3), (3, 2), (5, 2)]


@given(random_problems(range(7, 10), [3, 4], node_weights=["wide", "near ties"], edge_weights=["small"]))
def test_rounded_weights_keep_the_optimum(problem):
    problem = problem.replace(epsilon="0.25", min_weight=problem.min_weight / 2)
    start = runner_up(problem, random.Random(0))
    assert agrees(problem, "pieces", verdict(problem, "table"), start=start, warm_start=False)


def test_pieces_that_fit_only_when_rounded_are_turned_down():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, dict(enumerate([5501, 5500, 4500, 4499])), "weight")
    problem = BalancedPartition(graph, k=2, epsilon="0.1")
    assert verdict(problem, "pieces", warm_start=False) == ("optimal", 2)


@pytest.mark.parametrize(("heavy", "status"), [(4, "optimal"), (5, "infeasible")])
def test_heavy_nodes_are_counted_before_any_set_is_scanned(heavy, status):
    graph = nx.path_graph(6)
    nx.set_node_attributes(graph, dict.fromkeys(range(heavy), 10**9), "weight")
    result = solve(BalancedPartition(graph, k=4, epsilon="0.3"), method="pieces")
    assert (result.status, "connected_sets" in result.details) == (status, status == "optimal")


def test_too_many_connected_sets_are_refused():
    with pytest.raises(NotApplicable, match="connected sets"):
        solve(BalancedPartition(nx.star_graph(89), k=6), method="pieces", warm_start=False)


def test_a_grid_is_cut_into_squares():
    result = solve(BalancedPartition(nx.grid_2d_graph(9, 9), k=9), warm_start=False)
    assert (result.status, result.value, result.method) == ("optimal", 36, "pieces")
