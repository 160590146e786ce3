import random

import networkx as nx
import pytest
from connected_cases import every_variant, path, verdict, weighted
from hypothesis import given

from optiproof.heuristics.connected import cactus_dp, dynamic, interval_dp, intervals, recombine, traversal
from optiproof.heuristics.connected.task import Task
from optiproof.instances import ConnectedPartition, NotApplicable
from optiproof.models import solve
from optiproof.verify import strategies

CACTI = weighted(strategies.cacti, max_nodes=12)


def chain_of_cycles(cycles, length, heaviest):
    draw, graph = random.Random(1), nx.empty_graph(1)
    for _ in range(cycles):
        nx.add_cycle(
            graph,
            [
                draw.randrange(max(0, len(graph) - 40), len(graph)),
                *range(len(graph), len(graph) + length - 1),
            ],
        )
    nx.set_node_attributes(graph, {v: draw.randint(1, heaviest) for v in graph}, "weight")
    nx.set_edge_attributes(graph, {e: draw.randint(1, 9) for e in graph.edges}, "weight")
    return graph


@pytest.mark.parametrize("method", ["cactus-dp", "simple-dp"])
@given(problem=every_variant(CACTI))
def test_every_variant_agrees_with_the_search(method, problem):
    assert verdict(solve(problem, method=method)) == verdict(solve(problem, method="search"))


@given(every_variant(CACTI, capacity=False, sized=False))
def test_the_interval_dp_agrees_with_the_search(problem):
    assert verdict(solve(problem, method="interval-dp")) == verdict(solve(problem, method="search"))


@pytest.mark.parametrize("options", [{"lower": 8}, {"parts": 14}, {"lower": 11, "objective": "max-parts"}])
def test_the_two_algebras_agree_with_set_partitioning_on_a_larger_cactus(options):
    problem = ConnectedPartition(chain_of_cycles(12, 6, 5), upper=20, **options)
    results = {verdict(solve(problem, method=method)) for method in ("interval-dp", "simple-dp", "search")}
    assert [status for status, _ in results] == ["optimal"]


@given(problem=every_variant(CACTI, capacity=False, sized=False))
def test_joins_in_bulk_agree_with_the_search(problem):
    problem = problem.replace(objective="min-cost")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(intervals, "BULK_PAIRS", 0)
        assert verdict(solve(problem, method="interval-dp")) == verdict(solve(problem, method="search"))


@pytest.mark.parametrize("lower", [0, 6, 11])
@pytest.mark.parametrize("parts", [None, 12, 15])
def test_joins_in_bulk_agree_with_the_simple_dp(monkeypatch, lower, parts):
    monkeypatch.setattr(intervals, "BULK_PAIRS", 0)
    problem = ConnectedPartition(chain_of_cycles(8, 8, 5), lower=lower, upper=20, parts=parts)
    assert verdict(solve(problem, method="interval-dp")) == verdict(solve(problem, method="simple-dp"))


@pytest.fixture
def passes(monkeypatch):
    """The runs of the DP so far."""
    runs, run = [], traversal.Traversal.run
    monkeypatch.setattr(dynamic.Traversal, "run", lambda *given: runs.append(1) or run(*given))
    return runs


@pytest.mark.parametrize(("objective", "worst"), [("min-max", max), ("max-min", min)])
def test_large_weights_cost_a_bottleneck_few_passes(passes, objective, worst):
    draw = random.Random(1)
    weights = [draw.randint(1, 10**17) for _ in range(40)]
    problem = path(*weights, parts=3, objective=objective)
    values = [
        worst(sum(weights[:i]), sum(weights[i:j]), sum(weights[j:])) for j in range(40) for i in range(1, j)
    ]
    assert problem.evaluate(cactus_dp(problem)).value == (max if problem.maximise else min)(values)
    assert len(passes) <= 12


def test_the_other_parts_narrow_the_bounds():
    from_below = Task.of(path(*[1] * 10, parts=3, upper=4)).narrowed()
    from_above = Task.of(path(*[1] * 10, parts=3, lower=3)).narrowed()
    assert (from_below.lower, from_below.upper, from_above.lower, from_above.upper) == (2, 4, 3, 4)


def test_more_parts_than_nodes_cost_no_pass(passes):
    assert cactus_dp(path(1, 1, 1, parts=10**11)) is None
    assert not passes


def test_a_long_path_needs_no_recursion():
    problem = ConnectedPartition(
        nx.path_graph(100_000), parts=3, lower=33_333, upper=33_334, objective="min-parts"
    )
    assert sorted(map(len, cactus_dp(problem))) == [33_333, 33_333, 33_334]


def test_two_thousand_nodes_with_long_cycles():
    graph = chain_of_cycles(106, 20, 10**9)
    total = sum(weight for _, weight in graph.nodes(data="weight"))
    ten = solve(
        ConnectedPartition(graph, parts=10, lower=total // 20, upper=total // 5, objective="min-parts")
    )
    assert (*verdict(ten), ten.method) == ("optimal", 10, "cactus-dp")
    cheapest = solve(ConnectedPartition(chain_of_cycles(106, 20, 10), upper=200))
    assert (cheapest.status, cheapest.method) == ("optimal", "cactus-dp")


@given(strategies.connected_problems(graphs=strategies.trees(node_weights=range(1, 5)), upper=7))
def test_the_cheapest_cut_of_a_tree_is_never_above_that_of_lukes(problem):
    if len(problem.graph) > 1:
        theirs = nx.community.lukes_partitioning(problem.graph, 7, "weight", "weight")
        assert solve(problem, method="cactus-dp").value <= problem.evaluate(theirs).value


@given(every_variant(weighted(strategies.outerplanar_graphs, max_nodes=9), capacity=False, by_edges=False))
def test_branching_on_chords_agrees_with_the_search(problem):
    assert verdict(solve(problem, method="branching-dp")) == verdict(solve(problem, method="search"))


def test_a_chord_whose_ends_just_fill_a_part_is_contracted():
    graph = nx.cycle_graph(4)
    graph.add_edge(0, 2, weight=9)
    assert verdict(solve(ConnectedPartition(graph, upper=2), method="branching-dp")) == ("optimal", 4)


def test_the_dp_is_never_confirmed_by_itself():
    result = solve(ConnectedPartition(chain_of_cycles(6, 6, 3), upper=12), confirm=True)
    assert (result.method, result.confirmed_by) == ("cactus-dp", "search")


def test_refusals_say_why(monkeypatch):
    with pytest.raises(NotApplicable, match=r"edge \d-\d lies on two cycles"):
        cactus_dp(ConnectedPartition(nx.complete_graph(4)))
    with pytest.raises(NotApplicable, match="capacity"):
        interval_dp(path(1, 1, capacity=1))
    with pytest.raises(NotApplicable, match="20 chords"):
        solve(ConnectedPartition(nx.complete_graph(8)), method="branching-dp")
    monkeypatch.setattr(traversal, "_ENTRY_BYTES", 2**28)
    with pytest.raises(NotApplicable, match="memory"):
        cactus_dp(path(1, 1, 1, 1, upper=2))
    assert verdict(solve(path(1, 1, 1, 1, upper=2))) == ("optimal", 1)


@given(every_variant(weighted(strategies.graphs) | CACTI))
def test_recombination_returns_only_valid_partitions(problem):
    found = recombine(problem)
    assert found is None or problem.evaluate(found).valid


def test_recombination_always_finds_a_plan_where_single_nodes_are_valid():
    problem = ConnectedPartition(nx.barabasi_albert_graph(150, 2, seed=1), upper=5)
    assert problem.evaluate(recombine(problem)).valid


def test_recombination_balances_a_grid_and_repeats_under_a_seed():
    problem = ConnectedPartition(nx.grid_2d_graph(6, 6), parts=4, lower=9, upper=9)
    assert problem.evaluate(recombine(problem, seed=3)).valid
    assert recombine(problem, seed=3) == recombine(problem, seed=3)
