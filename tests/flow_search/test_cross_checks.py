"""The flow search against independent methods, at sizes where its rules prune.

Each case is solved with no start, and with one that is as little too poor as can be: a good start hides
unsound pruning.
"""

import itertools
import math
import random
from fractions import Fraction

import networkx as nx
import pytest
from balanced_instances import WEIGHTS, random_problem, runner_up, verdict
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, ConnectedPartition, NotApplicable
from optiproof.models import count_solutions, solve
from optiproof.models.connected import flow
from optiproof.models.run import Run

seeds = st.integers(0, 2**32)
MODES = {
    "plain": {},
    "decomposed": {"branch_and_bound._NODE_LIMIT": 0, "branch_and_bound._LEAST_SET": 0},
    "on threads, short of memory": {
        "workers._DIVES_ALONE": 0,
        "relaxation._DIVE_WORK": 0,
        "frontier._MOST_QUEUED": 1,
    },
}


def in_mode(patch, rng):
    for name, value in MODES[rng.choice(list(MODES))].items():
        patch.setattr(f"optiproof.models.flow_search.{name}", value)


def county_map(rng, sizes, edge_weights=("unit", "small", "wide", "near ties")):
    """A grid with holes, diagonals and twin leaves, whose tight limits often make split parts cheaper."""
    n, width = rng.choice(sizes), rng.choice([2, 3, 4])
    graph = nx.Graph((v, rng.choice([max(0, v - width), v - 1])) for v in range(1, n - 2))
    steps = itertools.product(range(n - 2), [1, width, width + 1])
    graph.add_edges_from((v, v - step) for v, step in steps if v >= step and rng.random() < 0.5)
    hub = rng.randrange(n - 2)
    graph.add_edges_from([(n - 2, hub), (n - 1, hub), (n - 1, rng.choice([hub, 0, n - 2]))])
    for items, kinds in ((graph.nodes, ["unit", "small", "wide", "near ties"]), (graph.edges, edge_weights)):
        values = WEIGHTS[rng.choice(kinds)]
        for item in items:
            items[item]["weight"] = rng.choice(values)
    parts = rng.choice([2, 3, 4] if n < 24 else [2, 3])
    share = Fraction(sum(weight for _, weight in graph.nodes(data="weight")), parts)
    slack = Fraction(rng.choice([3, 10, 25]), 100)
    lower = rng.choice([0, share * (1 - slack), share * (1 - slack)])
    count = rng.choice([parts, parts, None]) if lower else parts
    return ConnectedPartition(graph, lower=lower, upper=share * (1 + slack), parts=count)


def cut_below(problem, value):
    """What the search finds when it has been told of a solution of this value, and of nothing else."""
    run = Run(problem, "flow")
    run.value = value
    flow.solve(problem, run)
    return run.value, run.bound


@given(seeds)
def test_contiguity_keeps_the_optimum(seed):
    rng = random.Random(seed)
    problem = county_map(rng, range(12, 41))
    status, optimum = expected = verdict(problem, "peel")
    with pytest.MonkeyPatch.context() as patch:
        in_mode(patch, rng)
        assert verdict(problem, "flow", warm_start=False) == expected
        if status == "optimal" and any(problem.network.edge_weights):
            assert (
                cut_below(problem, optimum + max(1, math.gcd(*problem.network.edge_weights)))
                == (optimum,) * 2
            )


@given(seeds)
def test_small_graphs_of_any_shape_and_limits(seed):
    rng = random.Random(seed)
    graph = random_problem(seed, range(1, 9), [2]).graph
    total = sum(weight for _, weight in graph.nodes(data="weight"))
    lower, upper = total * Fraction(rng.choice([0, 0, 1, 2]), 7), rng.choice([None, total * Fraction(1, 2)])
    problem = ConnectedPartition(graph, lower=lower, upper=upper, parts=rng.choice([None, 1, 2, 3, 4]))
    with pytest.MonkeyPatch.context() as patch:
        in_mode(patch, rng)
        assert verdict(problem, "flow", warm_start=False) == verdict(problem, "search")


@given(seeds)
def test_targets_and_fixed_nodes_among_twins(seed):
    rng = random.Random(seed)
    n, k = rng.randrange(12, 19), rng.choice([2, 3, 4])
    base = nx.gnp_random_graph(n // 2, 0.3, seed=seed)
    kind = [rng.choice(list(base)) for _ in range(n)]
    graph = nx.empty_graph(n)
    graph.add_edges_from(
        pair for pair in itertools.combinations(graph, 2) if base.has_edge(*(kind[v] for v in pair))
    )
    nx.set_node_attributes(graph, {v: 1 + kind[v] % 2 for v in graph}, "weight")
    problem = BalancedPartition(
        graph,
        k,
        epsilon=rng.choice([0, "0.1"]),
        min_weight=rng.choice([0, 0, 2]),
        targets=[rng.choice([1, 1, 2]) for _ in range(k)],
        fixed={v: rng.randrange(k) for v in rng.sample(range(n), rng.randrange(4))},
    )
    expected, start = verdict(problem, "cpsat"), runner_up(problem, rng)
    with pytest.MonkeyPatch.context() as patch:
        in_mode(patch, rng)
        assert verdict(problem, "search", warm_start=False) == expected
        assert verdict(problem, "search", warm_start=False, start=start) == expected


def test_nodes_that_differ_only_by_a_free_edge_are_no_twins_under_contiguity():
    for order in itertools.permutations(range(4)):
        graph = nx.empty_graph(4)
        graph.add_edges_from(itertools.pairwise(order), weight=0)
        problem = ConnectedPartition(graph, parts=2, lower=2)
        assert verdict(problem, "flow", warm_start=False) == ("optimal", 0)


def test_contiguity_costs_more_than_its_relaxation():
    spider = nx.Graph(
        [(0, 1), (0, 2), (0, 3), (3, 4), (4, 5), (1, 2), (0, 6), (6, 7), (1, 3), (2, 6), (1, 6)]
    )
    nx.set_edge_attributes(spider, {(0, 1): 9, (0, 2): 9, (1, 2): 9, (0, 3): 9}, "weight")
    assert solve(BalancedPartition(spider, 2), method="search").value == 4
    assert solve(ConnectedPartition(spider, parts=2, lower=4), method="flow").value > 4


@pytest.mark.parametrize("options", [{"capacity": 3}, {"weigh": "edges"}, {"objective": "min-max"}, {}])
def test_what_flow_refuses(options):
    with pytest.raises(NotApplicable, match="flow t"):
        solve(
            ConnectedPartition(nx.grid_2d_graph(6, 6), upper=20, **options), method="flow", warm_start=False
        )


@pytest.mark.parametrize("targets", list(itertools.permutations(range(2**31, 2**31 + 3))))
def test_parts_whose_limits_round_alike_do_not_change_places(targets):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {v: 2**31 + v for v in graph}, "weight")
    problem = BalancedPartition(graph, 3, targets=targets)
    assert verdict(problem, "search", warm_start=False) == ("optimal", 2)
    assert count_solutions(problem, method="flow").count == 1


@pytest.mark.parametrize("bridges", [2, 3, 4])
def test_an_optimum_that_only_the_last_contracted_graph_holds(monkeypatch, bridges):
    graph = nx.disjoint_union(nx.complete_graph(7), nx.complete_graph(7))
    graph.add_edges_from((v, v + 7) for v in range(bridges))

    def bridges_first(instance, edge_cost, best, seed):
        ranked = sorted((abs(u - v) != 7, e) for e, (u, v) in enumerate(instance.edges))
        return [[e] for _, e in ranked[:best]]

    changes = {"branch_and_bound.edge_sets": bridges_first, "relaxation._DIVE_WORK": 0}
    for name, value in (MODES["decomposed"] | changes).items():
        monkeypatch.setattr(f"optiproof.models.flow_search.{name}", value)
    assert cut_below(ConnectedPartition(graph, parts=2, lower=7), bridges + 1) == (bridges, bridges)
