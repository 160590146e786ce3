"""The parts of the flow-bounded search, each against its own promise."""

import itertools
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from balanced_instances import random_problem, random_problems, runner_up, verdict
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, NotApplicable
from optiproof.models import solve
from optiproof.models.flow_search import branch_and_bound as search
from optiproof.models.flow_search.arrays import Graph, kernel
from optiproof.models.flow_search.bounding import certify
from optiproof.models.flow_search.decomposition import edge_sets
from optiproof.models.flow_search.instance import Instance
from optiproof.models.flow_search.twins import twin_classes


def whole(problem):
    network = problem.network
    return Instance(network.node_weights, network.edges, network.edge_weights, [], [])


@given(st.integers(0, 2**32), st.sampled_from([2, 3]))
def test_any_flows_and_prices_give_a_valid_bound(seed, k):
    rng = np.random.default_rng(seed)
    ends = np.array(list(itertools.combinations(range(5), 2)), np.uint32)
    half, weight = rng.integers(0, 9, len(ends)), rng.integers(1, 4, 5)
    low, high = rng.integers(0, 2, k), weight.sum() // k + rng.integers(2, 4, k)
    flow, price = rng.normal(0, 4, (k, len(ends))), rng.normal(0, 2, k)
    flow[0, 0], price[0] = rng.choice([np.nan, np.inf, -1e300, 0], 2)
    cuts = {
        parts: 2 * sum(h for (u, v), h in zip(ends, half, strict=True) if parts[u] != parts[v])
        for parts in itertools.product(range(k), repeat=5)
        if parts[:2] == (0, 1)
        and (low <= (loads := np.bincount(parts, weight, k))).all()
        and (loads <= high).all()
    }
    allowed = np.ones((k, 5), bool)
    allowed[:, :2] = np.eye(k, 2, dtype=bool)
    goal, charge = int(min(cuts.values())), np.zeros((k, 5), np.int64)
    graph = Graph(ends, half, weight, low, high, False, *[np.zeros(0, int)] * 3)
    assert certify(graph, allowed, flow, price, goal, charge) <= goal
    assert all(allowed[parts, range(5)].all() for parts, cut in cuts.items() if cut == goal)


@given(random_problems(range(2, 11), [2], edge_weights=["unit", "small", "wide"]), st.integers(1, 12))
def test_every_cheap_cut_misses_an_edge_set(problem, edges_worth):
    network, costs = problem.network, problem.network.edge_weights
    edge_cost = max(1, sum(costs) // (2 * network.m + 1))
    best = edges_worth * edge_cost + edges_worth % edge_cost
    sets = edge_sets(whole(problem), edge_cost, best, seed=0)
    for side in range(2 ** (network.n - 1)):
        cut = {e for e, (u, v) in enumerate(network.edges) if (side >> u ^ side >> v) & 1}
        assert sum(costs[e] for e in cut) >= best or any(cut.isdisjoint(edges) for edges in sets)


@pytest.mark.parametrize(
    "changes",
    [
        {"branch_and_bound._NODE_LIMIT": 0, "branch_and_bound._LEAST_SET": 0},
        {"frontier._MOST_QUEUED": 1, "relaxation._MOST_ROWS": 2},
    ],
    ids=["decomposed", "short of memory"],
)
@given(problem=random_problems(range(8, 13), [2, 3], edge_weights=["unit", "small", "near ties"]))
def test_the_modes_for_large_graphs_keep_the_optimum(changes, problem):
    start = runner_up(problem, random.Random(0))
    with pytest.MonkeyPatch.context() as patch:
        for name, value in changes.items():
            patch.setattr(f"optiproof.models.flow_search.{name}", value)
        assert verdict(problem, "search", start=start, warm_start=False) == verdict(problem, "table")
        assert verdict(problem, "search", warm_start=False) == verdict(problem, "table")


def test_a_partition_found_without_the_edges_proves_nothing(monkeypatch):
    monkeypatch.setattr(search, "_NODE_LIMIT", 0)
    for seed in range(40):
        problem = random_problem(seed, range(2, 7), [2, 3], node_weights=["unit", "small"])
        assert verdict(problem, "search", warm_start=False) == verdict(problem, "table")


def test_a_mesh_is_decomposed_and_a_worse_start_improved():
    problem = BalancedPartition(nx.grid_2d_graph(16, 16), k=2)
    stepped = [int(x + (y < 8) - (y >= 8) >= 8) for x, y in problem.graph]
    result = solve(problem, method="search", start=stepped, warm_start=False)
    assert problem.evaluate(stepped).value == 18
    assert (result.status, result.value) == ("optimal", 16)
    assert result.details["contracted_graphs"] > 1


@given(random_problems(range(1, 8), [2], node_weights=["unit"], edge_weights=["unit", "small"]))
def test_twins_are_the_pairs_that_can_change_places(problem):
    network = problem.network
    costs = {(u, v): w for u, v, w in network.weighted_edges if w}
    classes = twin_classes(whole(problem))
    for a, b in itertools.product(range(network.n), repeat=2):
        swap = {a: b, b: a}
        swapped = {tuple(sorted((swap.get(u, u), swap.get(v, v)))): w for (u, v), w in costs.items()}
        assert (classes[a] == classes[b]) == (swapped == costs)


@given(st.integers(0, 2**32))
def test_graphs_full_of_twins_keep_their_optimum(seed):
    rng = random.Random(seed)
    kind = [rng.randrange(4) for _ in range(11)]
    cost = {pair: rng.choice([0, 0, 1, 2, 5]) for pair in itertools.product(range(4), repeat=2)}
    graph = nx.Graph()
    graph.add_nodes_from((v, {"weight": 1 + kind[v] % 2 * (v % 2)}) for v in range(11))
    for u, v in itertools.combinations(range(11), 2):
        graph.add_edge(u, v, weight=cost[min(kind[u], kind[v]), max(kind[u], kind[v])])
    problem = BalancedPartition(graph, k=rng.choice([2, 3, 4]), epsilon=rng.choice([0, "0.3"]))
    start = runner_up(problem, rng)
    assert verdict(problem, "search", start=start, warm_start=False) == verdict(problem, "table")


def test_twins_make_a_complete_graph_easy():
    result = solve(BalancedPartition(nx.complete_graph(40), k=2), method="search")
    assert (result.status, result.value) == ("optimal", 400)
    assert result.details["branches"] < 1000


def test_measured_weights_that_cannot_be_halved_are_found_out():
    graph, rng = nx.cycle_graph(30), random.Random(0)
    weights = [rng.randrange(10**15) for _ in range(30)]
    weights[0] += sum(weights) % 2
    nx.set_node_attributes(graph, {v: Fraction(w, 10**15) for v, w in enumerate(weights)}, "weight")
    result = solve(BalancedPartition(graph, k=2))
    assert result.status == "infeasible"
    assert "no sets of nodes" in result.reason


@pytest.mark.parametrize(
    ("weights", "options"),
    [
        ([1] * 29, {"k": 6, "min_weight": "4.5"}),
        ([2] * 29 + [1, 1], {"k": 4}),
        ([4] * 19 + [1] * 2, {"k": 6}),
    ],
)
def test_weights_that_cannot_be_packed_are_found_out_whatever_the_edges(weights, options):
    graph = nx.gnp_random_graph(len(weights), 0.2, seed=0)
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    result = solve(BalancedPartition(graph, **options), method="search")
    assert result.status == "infeasible"
    assert result.details.get("branches", 0) < 20_000


def test_a_stopped_search_keeps_a_valid_bound():
    def stop(now):
        if now.bound:
            raise KeyboardInterrupt

    problem = BalancedPartition(nx.hypercube_graph(7), k=2)
    with pytest.raises(KeyboardInterrupt) as stopped:
        solve(problem, method="search", progress=stop)
    assert 0 < stopped.value.result.bound < 64 <= stopped.value.result.value


def test_the_same_seed_gives_the_same_search():
    problem = random_problem(1, [30], [3], degree=4, node_weights=["unit"], edge_weights=["wide"])
    first, second = (solve(problem, method="search", seed=5, workers=1) for _ in range(2))
    assert (first.solution, first.details) == (second.solution, second.details)


def test_kernels_need_no_folder_for_their_cache(monkeypatch):
    def read_only(*_, **__):
        raise PermissionError

    monkeypatch.setattr("tempfile.TemporaryFile", read_only)
    assert kernel()(lambda x: x + 1)(1) == 2


def test_too_many_parts_are_refused():
    with pytest.raises(NotApplicable, match="at most 1,024 parts"):
        solve(BalancedPartition(nx.empty_graph(1100), k=1100), method="search", warm_start=False)
