import random
from itertools import combinations

import networkx as nx
import pytest
from connected_cases import every_variant, path, tight, verdict, weighted
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import ConnectedPartition, InputError, NotApplicable
from optiproof.models import export_ilp, solve
from optiproof.models.catalogue import portfolio
from optiproof.models.connected import cover, part_counts, short_borders, valid_parts
from optiproof.models.connected import part_enumeration as search
from optiproof.models.run import Run
from optiproof.verify import strategies

TINY = weighted(strategies.graphs, max_nodes=6) | weighted(strategies.connected_graphs, max_nodes=6)
SMALL = weighted(strategies.graphs, max_nodes=9) | weighted(strategies.outerplanar_graphs, max_nodes=11)
PEELABLE = every_variant(SMALL, objectives=("min-cost",), by_edges=False, sized=False)
METHODS = ["auto", "brute", "search", "cpsat", "ilp", "cactus-dp", "simple-dp", "interval-dp"]


@pytest.mark.parametrize("method", ["search", "cpsat", "ilp"])
@given(problem=every_variant(TINY), warm=st.booleans())
def test_each_method_agrees_with_brute_force(method, problem, warm):
    assert verdict(solve(problem, method=method, warm_start=warm)) == verdict(solve(problem, method="brute"))


@pytest.mark.parametrize(
    ("method", "count"), [("cpsat", 25), ("ilp", 10), ("peel", 150), ("branching-dp", 150)]
)
def test_each_method_agrees_with_the_search_on_tight_instances(method, count):
    for problem in map(tight, range(count)):
        found = solve(problem, method=method, warm_start=False)
        assert verdict(found) == verdict(solve(problem, method="search")), problem


def test_set_partitioning_needs_no_luck_in_its_first_rounds(monkeypatch):
    monkeypatch.setattr(cover, "FIRST_ROUND", 5)
    monkeypatch.setattr(cover.Relaxation, "dive", lambda _: [])
    for problem in (tight(seed, n=12, chords=10) for seed in range(25)):
        cover.cover(problem, run := Run(problem, "search"))
        assert (run.closed, run.value) == (True, solve(problem, method="search").value), problem


@pytest.mark.parametrize("seed", range(40))
def test_the_kernel_lists_exactly_the_sets_with_a_short_border(seed):
    problem = tight(seed, n=9, chords=seed % 5)
    if seed % 2:
        problem = ConnectedPartition(problem.graph, edge_weight=None)
    network, limit = problem.network, 1 + seed % 3 if seed % 2 else 8 + seed % 9
    lower = sum(network.node_weights) // 2
    expected = [
        list(nodes)
        for size in range(1, 10)
        for nodes in combinations(range(9), size)
        if lower <= sum(network.node_weights[v] for v in nodes) <= lower + 9
        and sum(w for u, v, w in network.weighted_edges if (u in nodes) != (v in nodes)) <= limit
        and nx.is_connected(problem.graph.subgraph(nodes))
    ]
    lister = short_borders.ShortBorders(network.node_weights, network.neighbours)
    found = lister.sets(range(9), lower, lower + 9, lambda: short_borders.BorderLimit(limit), anchored=False)
    assert sorted(map(sorted, found)) == sorted(expected)


@given(every_variant(TINY))
def test_obstacles_and_totals_never_rule_out_the_optimum(problem):
    truth = solve(problem, method="brute")
    if truth.status == "optimal":
        assert problem.obstacle() is None
        assert not problem.better(truth.value, solve(problem, method="totals", warm_start=False).bound)


@given(problem=PEELABLE, warm=st.booleans())
def test_peel_agrees_with_the_search(problem, warm):
    assert verdict(solve(problem, method="peel", warm_start=warm)) == verdict(solve(problem, method="search"))


@given(PEELABLE)
def test_compiled_peel_agrees_with_the_search(problem):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(short_borders, "INTERPRETED_WORK", 20)
        found = solve(problem, method="peel", warm_start=False)
    assert verdict(found) == verdict(solve(problem, method="search"))


@given(every_variant(SMALL, objectives=("min-cost", "min-parts", "max-parts"), sized=False))
def test_set_partitioning_agrees_with_the_dp_over_subsets(problem):
    run = Run(problem, "search")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cover, "FIRST_ROUND", 4)
        cover.cover(problem, run)
    assert run.closed
    assert run.value == solve(problem, method="search").value


@pytest.mark.parametrize("seed", range(3))
def test_peel_and_set_partitioning_agree_beyond_brute_force(seed):
    draw, graph = random.Random(seed), nx.grid_2d_graph(4, 5)
    nx.set_node_attributes(graph, {v: draw.randint(1, 9) for v in graph}, "weight")
    nx.set_edge_attributes(graph, {e: draw.randint(1, 9) for e in graph.edges}, "weight")
    problem = ConnectedPartition(graph, lower=8 * seed, upper=28, parts=5 if seed else None)
    assert not search.is_small(problem)
    found = solve(problem, method="peel", warm_start=False)
    assert verdict(found) == ("optimal", solve(problem, method="search", warm_start=False).value)


def test_peel_sees_that_a_heavy_node_fits_with_none_of_its_neighbours():
    graph = nx.grid_2d_graph(12, 12)
    nx.set_node_attributes(graph, 10, "weight")
    graph.nodes[5, 5]["weight"] = 355
    problem = ConnectedPartition(graph, parts=5, lower=356, upper=364)
    assert problem.obstacle() is None
    assert solve(problem, method="peel", warm_start=False).status == "infeasible"


def test_most_parts_under_a_lower_bound_alone_is_a_matching():
    graph = nx.Graph(list(nx.karate_club_graph().edges))
    result = solve(ConnectedPartition(graph, lower=2, objective="max-parts"), method="search")
    assert verdict(result) == ("optimal", len(nx.max_weight_matching(graph, maxcardinality=True)))


@pytest.mark.parametrize("method", METHODS)
def test_the_mistakes_of_other_tools(method):
    def run(problem):
        return verdict(solve(problem, method=method))

    assert run(path(1, 1, 9, upper=5)) == run(path(1, 9, 1, upper=5)) == ("infeasible", None)
    assert run(path(4, upper=5)) == ("optimal", 0)
    assert run(path(1.0, 1.0, 1.0, upper=1)) == ("optimal", 2)
    assert run(ConnectedPartition(nx.star_graph(3), parts=2, lower=2, upper=2)) == ("infeasible", None)


@pytest.mark.parametrize("method", [*METHODS, "peel"])
def test_odd_labels_and_several_components(method):
    graph = nx.Graph([("a", (1, 2)), ((1, 2), 3), (3, "a"), (frozenset(), 2.5)])
    result = solve(ConnectedPartition(graph, parts=3), method=method)
    assert verdict(result) == ("optimal", 1)
    assert {"a", (1, 2), 3} in map(set, result.solution)


def test_the_search_gives_way_when_parts_are_too_many_to_list(monkeypatch):
    monkeypatch.setattr(valid_parts, "MOST_SETS", 50)
    problem = ConnectedPartition(nx.grid_2d_graph(3, 4), parts=2, lower=6)
    with pytest.raises(NotApplicable, match="too many sets"):
        solve(problem, method="search")
    assert verdict(solve(problem)) == ("optimal", 3)


def test_a_graph_too_large_for_every_model_still_gets_a_plan_and_a_bound():
    problem = ConnectedPartition(nx.grid_2d_graph(60, 60), upper=440, objective="min-parts")
    assert verdict(solve(problem)) == ("optimal", 9)
    cold = solve(problem, warm_start=False)
    assert (cold.status, cold.bound) == ("unknown", 9)


@given(every_variant(weighted(strategies.graphs, max_nodes=30)))
def test_every_instance_has_two_general_methods(problem):
    assert {"cpsat", "ilp"} <= set(portfolio(ConnectedPartition).rank(problem))


def test_the_exported_ilp_has_the_same_optimum():
    import highspy

    problem = ConnectedPartition(nx.grid_2d_graph(2, 4), lower=2, upper=3)
    export_ilp(problem, "model.mps")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel("model.mps")
    highs.run()
    assert round(highs.getObjectiveValue()) == solve(problem).value == 5


@given(every_variant(TINY | weighted(strategies.cacti, max_nodes=7), counted=False, sized=False))
def test_part_counts_are_those_of_the_valid_partitions(problem):
    counts = part_counts(problem)
    assert set(counts.feasible) == {len(p) for p in problem.candidates() if problem.evaluate(p).valid}
    assert not counts.undecided


def test_part_counts_says_what_is_undecided():
    hard = part_counts(ConnectedPartition(nx.grid_2d_graph(5, 5), lower=4, upper=9), time_limit=0)
    assert (hard.feasible, hard.undecided) == ((), (3, 4, 5, 6))
    assert "undecided: 3 to 6" in str(hard)
    with pytest.raises(InputError, match="ConnectedPartition"):
        part_counts(nx.path_graph(3))
