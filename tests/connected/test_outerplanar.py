import inspect
import sys

import networkx as nx
import pytest
from connected_cases import every_variant, verdict, weighted
from hypothesis import given

from optiproof.heuristics.connected import intervals, outerplanar_dp
from optiproof.instances import ConnectedPartition, NotApplicable
from optiproof.instances.generators.families import outerplanar
from optiproof.models import solve
from optiproof.verify import strategies

GRAPHS = weighted(strategies.outerplanar_graphs, min_nodes=5, max_nodes=10)


@given(every_variant(GRAPHS, capacity=False, by_edges=False))
def test_every_objective_agrees_with_the_search(problem):
    assert verdict(solve(problem, method="outerplanar-dp")) == verdict(solve(problem, method="search"))


@pytest.mark.parametrize("seed", range(6))
def test_cheapest_cuts_agree_when_tables_are_joined_in_bulk(seed, monkeypatch):
    monkeypatch.setattr(intervals, "BULK_PAIRS", 0)
    graph = outerplanar(13, max_weight=9, max_node_weight=9, seed=seed)
    problem = ConnectedPartition(graph, lower=8, upper=25)
    assert verdict(solve(problem, method="outerplanar-dp")) == verdict(solve(problem, method="search"))


def test_auto_takes_it_where_totals_settle_nothing():
    graph = outerplanar(80, chords=50, max_node_weight=10**9)
    problem = ConnectedPartition(graph, lower=2 * 10**9, upper=21 * 10**8, objective="max-parts")
    result = solve(problem, workers=1)
    assert result.decided
    assert result.method == "outerplanar-dp"


def test_components_and_lone_nodes():
    graph = nx.disjoint_union_all([nx.diamond_graph(), nx.empty_graph(1), nx.ladder_graph(3)])
    assert len(outerplanar_dp(ConnectedPartition(graph, upper=2, objective="min-parts"))) == 6
    assert outerplanar_dp(ConnectedPartition(graph, lower=2, objective="max-parts")) is None


def test_a_long_block_needs_no_recursion():
    problem = ConnectedPartition(nx.ladder_graph(60), lower=4, upper=4, objective="max-parts")
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack()) + 25)
    try:
        found = outerplanar_dp(problem)
    finally:
        sys.setrecursionlimit(limit)
    assert problem.evaluate(found).value == 30


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (nx.complete_graph(4), {}, "not outerplanar: .* K4"),
        (nx.complete_bipartite_graph(2, 3), {}, "not outerplanar: .* K2,3"),
        (nx.diamond_graph(), {"capacity": 2}, "neither a capacity"),
        (nx.diamond_graph(), {"weigh": "edges"}, "by their edges"),
    ],
)
def test_other_instances_are_refused(graph, options, message):
    with pytest.raises(NotApplicable, match=message):
        solve(ConnectedPartition(graph, **options), method="outerplanar-dp")
