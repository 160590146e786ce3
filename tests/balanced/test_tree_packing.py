"""The tree-packing bound, for balanced and for connected partitions."""

import logging
import math
import random
import time
from collections import Counter
from fractions import Fraction
from itertools import islice

import networkx as nx
import pytest
from balanced_instances import random_problems
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, ConnectedPartition, NotApplicable, read
from optiproof.models import outlook, solve
from optiproof.models.catalogue import methods
from optiproof.models.portfolio import Method
from optiproof.models.solving import reference_optimum
from optiproof.models.tree_packing.method import heaviest_part, out_of_reach
from optiproof.models.tree_packing.packing import Instance
from optiproof.models.tree_packing.weights import stages
from optiproof.verify import certify


def stage_at(problem, trees, **options):
    instance = Instance.of(problem.network, heaviest_part(problem))
    return instance, next((stage for stage in stages(instance, **options) if stage.tried >= trees), None)


def bound_of(problem, trees=256):
    instance, stage = stage_at(problem, trees)
    return 0 if stage is None else math.ceil(stage.bound) * instance.unit


def weighted_grid(rows, columns, seed, most=9):
    graph, rng = nx.grid_2d_graph(rows, columns), random.Random(seed)
    nx.set_node_attributes(graph, {v: rng.randrange(most) for v in graph}, "weight")
    nx.set_edge_attributes(graph, {e: rng.randrange(most) for e in graph.edges}, "weight")
    return graph


@given(random_problems(range(2, 11), [2, 3, 5]))
def test_it_never_passes_the_balanced_optimum(problem):
    optimum = reference_optimum(problem).value
    assert optimum is None or bound_of(problem) <= optimum


@given(
    st.integers(0, 10**6), st.sampled_from([None, 2, 3]), st.integers(0, 9), st.none() | st.integers(9, 25)
)
def test_it_never_passes_the_connected_optimum(seed, parts, lower, upper):
    problem = ConnectedPartition(weighted_grid(3, 3, seed), parts=parts, lower=lower, upper=upper)
    optimum = reference_optimum(problem).value
    assert optimum is None or bound_of(problem) <= optimum


@pytest.mark.parametrize("seed", range(8))
def test_it_is_near_the_optimum_and_never_above_on_graphs_of_dozens_of_nodes(seed):
    """It takes no incumbent, so no warm start can hide a bound that is too high."""
    graph = weighted_grid(4, 4 + seed // 2, seed, most=[9, 10**20][seed % 2])
    problem = BalancedPartition(graph, k=2 + seed % 3 // 2, epsilon="0.1")
    optimum = solve(problem, method="search").value
    assert optimum / 2 <= bound_of(problem, 1024) <= optimum


@pytest.mark.parametrize("options", [{"targets": (1, 3)}, {"fixed": {(0, 0): 1}}, {"min_weight": 20}])
def test_it_holds_under_the_other_options(options):
    problem = BalancedPartition(weighted_grid(3, 4, 1, 99), k=2, epsilon="0.1", **options)
    assert 0 < bound_of(problem) <= solve(problem, method="brute").value


@pytest.mark.parametrize("most", [9, 10**20])
def test_the_trees_alone_give_the_same_bound(most):
    problem = BalancedPartition(weighted_grid(5, 6, 0, most), k=3)
    instance, stage = stage_at(problem, 150, keep_trees=True)
    demand, load = 0, Counter()
    for multiplier, edges in stage.packing.trees:
        tree = nx.Graph((*problem.network.edges[e], {"index": e}) for e in edges)
        total = sum(instance.weights[v] for v in tree)
        assert nx.is_tree(tree) and total > instance.limit
        demand += multiplier * (total - instance.limit)
        for u, v, e in tree.edges(data="index"):
            rest = nx.restricted_view(tree, [], [(u, v)])
            side = sum(instance.weights[x] for x in nx.node_connected_component(rest, u))
            load[e] += multiplier * min(side, total - side, total - instance.limit)
    overload = sum(max(0, stage.scale * load[e] - instance.costs[e]) for e in load)
    assert stage.scale * demand - overload == stage.bound > 0


def test_rounded_node_weights_keep_a_part_at_the_limit_valid():
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, dict(enumerate([2**70 + 1, 2**70 + 2, 2**71, 3])), "weight")
    nx.set_edge_attributes(graph, {(0, 1): 50, (1, 2): Fraction(1, 3), (2, 3): 50}, "weight")
    assert bound_of(BalancedPartition(graph, k=2)) == Fraction(1, 3)


def test_a_seed_fixes_the_packing():
    instance = Instance.of(BalancedPartition(weighted_grid(6, 6, 0), k=3).network, 50)
    first, again, other = ([stage.bound for stage in islice(stages(instance, s), 4)] for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    "options", [{"upper": 4, "objective": "min-parts"}, {"upper": 4, "weigh": "edges"}, {"parts": 2}]
)
def test_it_refuses_what_it_cannot_bound(options):
    with pytest.raises(NotApplicable, match="tree-packing"):
        solve(ConnectedPartition(nx.grid_2d_graph(3, 3), **options), method="tree-packing")


@pytest.fixture
def no_search(monkeypatch):
    """Every search gives up at once."""
    for name in ("search", "cpsat", "ilp"):
        monkeypatch.setitem(methods(BalancedPartition), name, Method(name, lambda problem, run: None, ""))


@pytest.mark.parametrize("workers", [1, 2])
def test_a_result_that_it_closes_bears_its_name_and_is_not_confirmed_by_that(no_search, workers):
    problem = BalancedPartition(nx.barbell_graph(35, 0), k=2)
    result = solve(problem, confirm=True, workers=workers)
    assert (result.status, result.value, result.method) == ("optimal", 1, "tree-packing")
    assert result.confirmed_by is None


@pytest.mark.parametrize("workers", [1, 2])
def test_certify_accepts_as_soon_as_the_bound_allows(workers):
    graph = nx.grid_2d_graph(32, 32)
    quarters = {(x, y): 2 * (x // 16) + y // 16 for x, y in graph}
    report = certify(BalancedPartition(graph, k=4), quarters, ratio=2, workers=workers)
    assert (report.accepted, report.reference.timed_out, report.optimum) == (True, False, None)
    assert 32 <= report.bound <= 64 and report.ratio_bound == Fraction(64, report.bound)
    factor = str(report).partition("within a factor of ")[2].split()[0]
    assert report.ratio_bound <= Fraction(factor) < report.ratio_bound + Fraction(1, 100)


def test_a_hopeless_solve_without_a_time_limit_says_so_once(monkeypatch, caplog):
    def until_told(problem, run):
        give_up = time.monotonic() + 120
        while not caplog.records and time.monotonic() < give_up:
            time.sleep(0.01)
        run.prove_none_better(run.value)

    monkeypatch.setattr(outlook, "_FIRST_LOOK", 0)
    monkeypatch.setitem(methods(BalancedPartition), "search", Method("search", until_told, ""))
    problem = BalancedPartition(nx.grid_2d_graph(32, 32), k=4)
    with caplog.at_level(logging.WARNING, "optiproof"):
        solve(problem, method="search")
    (notice,) = caplog.messages
    assert "unlikely to end" in notice and "Ctrl-C" in notice
    assert not out_of_reach(problem.replace(k=2), 32)


@pytest.mark.parametrize(
    ("name", "k", "least"), [("uk", 2, 16), ("uk", 8, 65), ("data", 4, 319), ("power", 4, 22)]
)
def test_real_graphs_get_good_bounds(data, name, k, least):
    problem = BalancedPartition(read(data / "partitioning" / f"{name}.graph"), k=k, epsilon="0.03")
    assert bound_of(problem, 4096) >= least
