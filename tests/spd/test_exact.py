import csv
import random
from collections import Counter
from contextlib import suppress
from itertools import product

import highspy
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from spd_cases import instance, instances

from optiproof.instances import ShortestPathDiscovery, read
from optiproof.instances.support.clock import TimeUp
from optiproof.models import export_ilp, solve
from optiproof.models.run import Run
from optiproof.models.spd import intervals, ties
from optiproof.models.spd.lengths import Lengths
from optiproof.models.spd.levels import search_levels


def minimum(search, problem):
    if problem.obstacle():
        return None
    run = Run(problem)
    with suppress(TimeUp), run.deadline.enforced():
        search(Lengths(problem), run)
    assert run.closed
    return run.value


@given(instances(1, 5).filter(lambda problem: problem.network.m <= 12), st.booleans())
def test_every_method_agrees_with_brute_force(problem, warm_start):
    expected = solve(problem, method="brute")
    for method in ("search", "cpsat", "ilp"):
        found = solve(problem, method=method, warm_start=warm_start)
        assert (found.status, found.value) == (expected.status, expected.value), method
    assert minimum(intervals.search_intervals, problem) == expected.value


@given(instances(6, 8), st.booleans())
def test_the_models_agree_with_the_search(problem, warm_start):
    found = [solve(problem, method=method, warm_start=warm_start) for method in ("search", "cpsat", "ilp")]
    assert len({(result.status, result.value) for result in found}) == 1


@pytest.mark.parametrize("seed", range(6))
def test_the_two_searches_agree(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(intervals, "_NODE_BYTES", 2**40)
    rng = random.Random(seed)
    for _ in range(40):
        problem = instance(rng, rng.randint(6, 12), densities=(1, 1, 0.92))
        assert minimum(intervals.search_intervals, problem) == minimum(search_levels, problem), problem


def test_the_two_searches_agree_where_paths_have_many_edges():
    rng = random.Random(0)
    for _ in range(400):
        graph = nx.complete_graph(rng.randint(5, 8), rng.choice([nx.Graph, nx.DiGraph]))
        lengths = {(u, v): rng.randint(1, 6) * (u - v) ** 2 for u, v in graph.edges}
        nx.set_edge_attributes(graph, lengths, "weight")
        problem = ShortestPathDiscovery(graph, 0, len(graph) - 1, alpha=rng.choice(["1.3", 2, 3, 6]))
        assert minimum(intervals.search_intervals, problem) == minimum(search_levels, problem), problem


@pytest.mark.parametrize("steps", [0, 10**9], ids=["compiled", "interpreted"])
def test_the_grouping_ties_the_most_pairs(steps, monkeypatch):
    monkeypatch.setattr(ties, "_INTERPRETED_STEPS", steps)
    rng = random.Random(0)

    def tied(places):
        return sum(size * (size - 1) // 2 for size in Counter(places).values())

    for _ in range(100):
        spans = [sorted(rng.choices(range(5), k=2)) for _ in range(rng.randint(1, 6))]
        most, group = ties.Grouper().most_ties(*np.array(spans).T.copy())
        assert most == tied(group) == max(map(tied, product(*(range(a, b + 1) for a, b in spans))))


def test_above_alpha_one_the_best_path_need_not_be_a_shortest():
    graph = nx.path_graph(6)
    graph.add_edge(0, 5, weight=6)
    for method in ("search", "cpsat", "ilp", "brute"):
        result = solve(ShortestPathDiscovery(graph, 0, 5, alpha=2), method=method)
        assert (result.value, result.solution.path) == (4, (0, 5))


@pytest.mark.parametrize("method", ["search", "cpsat", "ilp", "brute", "bidirectional", "greedy"])
def test_odd_labels_and_equal_ends(method):
    graph = nx.relabel_nodes(nx.cycle_graph(4), {0: ("a", 1), 1: "b", 2: 2.5})
    assert solve(ShortestPathDiscovery(graph, ("a", 1), 2.5), method=method).value == 4
    result = solve(ShortestPathDiscovery(graph, "b", "b"), method=method)
    assert (result.value, result.solution.path) == (0, ("b",))


@pytest.mark.parametrize("method", ["search", "cpsat", "ilp", "brute"])
def test_each_method_finds_an_unreachable_target_infeasible(method, monkeypatch):
    problem = ShortestPathDiscovery(nx.DiGraph([(0, 2), (1, 0), (3, 1)]), 0, 1)
    assert solve(problem, confirm=True).reason == "no path leads from 0 to 1"
    monkeypatch.setattr(ShortestPathDiscovery, "obstacle", lambda self: None)
    assert solve(problem, method=method).status == "infeasible"


@pytest.mark.parametrize("seed", range(6))
def test_the_exported_model_has_the_same_optimum(seed):
    rng = random.Random(seed)
    graph = nx.complete_graph(6)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 1000) ** 2 for edge in graph.edges}, "weight")
    problem = ShortestPathDiscovery(graph, 0, 5, alpha=rng.choice([1, "1.5"]))
    export_ilp(problem, "model.lp")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel("model.lp")
    highs.run()
    assert round(highs.getInfo().objective_function_value) == solve(problem).value


def test_the_known_optima(cli, data):
    with (data / "optima.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["problem"] == "spd" and row["optimum"]]
    assert len(rows) >= 7
    for row in rows:
        reply = cli("solve", "spd", data / row["file"], *row["options"].split(), "--json").json
        assert (reply["status"], reply["value"]) == ("optimal", int(row["optimum"])), row["file"]


@pytest.mark.parametrize("alpha", [1, "1.1", "1.5"])
def test_a_real_matrix_is_confirmed(data, alpha):
    problem = ShortestPathDiscovery(read(data / "matrices/bays29.tsp"), 1, 17, alpha=alpha)
    assert solve(problem, confirm=True).evidence == "confirmed"
