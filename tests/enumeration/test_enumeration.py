import math
from collections import Counter
from fractions import Fraction
from itertools import islice

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    InputError,
    Invalid,
    MedianPath,
    NotApplicable,
    ShortestPathDiscovery,
    define,
    read,
)
from optiproof.instances.problems.connected import OBJECTIVES
from optiproof.instances.solutions.partition import all_partitions
from optiproof.models import count_solutions, solutions
from optiproof.verify import strategies

WEIGHTS = st.sampled_from([[1], [1], [0, 1, 2], [1, 3, 10], [Fraction(1, 2), 2], [10**9 + 7, 3 * 10**9]])
THOROUGH = settings(max_examples=4 * settings.default.max_examples)


@st.composite
def graphs(draw):
    family = draw(st.sampled_from([strategies.graphs, strategies.connected_graphs]))
    shape = {"min_nodes": draw(st.sampled_from([1, 5])), "max_nodes": 7}
    return draw(family(**shape, node_weights=draw(WEIGHTS), edge_weights=draw(WEIGHTS))).copy()


@st.composite
def connected(draw):
    graph, weigh = draw(graphs()), draw(st.sampled_from(["nodes", "nodes", "edges"]))
    nx.set_node_attributes(graph, {v: draw(st.integers(0, 3)) for v in graph}, "size")
    edges = Fraction(sum(w for *_, w in graph.edges(data="weight", default=1)))
    total = edges if weigh == "edges" else Fraction(sum(w for _, w in graph.nodes(data="weight", default=1)))
    return ConnectedPartition(
        graph,
        weigh=weigh,
        lower=draw(st.sampled_from([0, 0, total / 8, total / 3])),
        upper=draw(st.sampled_from([None, total / 3, total * 3 / 5])),
        parts=draw(st.sampled_from([None, None, 2, 3])),
        capacity=draw(st.sampled_from([None, None, edges / 2])),
        objective=draw(st.sampled_from(["min-cost", *OBJECTIVES])),
        node_size=draw(st.sampled_from([None, "size"])),
    )


@st.composite
def balanced(draw):
    graph, k = draw(graphs()), draw(st.integers(1, 3))
    nx.set_node_attributes(graph, {v: draw(st.integers(0, 2)) for v in graph}, "b")
    more = [
        {},
        {},
        {"targets": range(1, k + 1)},
        {"targets": [1] * k},
        {"fixed": {0: k - 1}},
        {"balance": "b"},
    ]
    more.append({"balance": "weight,b"})
    loose = {"epsilon": draw(st.sampled_from([0, "1/2", 2])), "min_weight": draw(st.integers(0, 1))}
    return BalancedPartition(graph, k=k, **loose, **draw(st.sampled_from(more)))


def key(problem, partition):
    parts = map(frozenset, partition.parts)
    return tuple(parts) if getattr(problem, "numbered", False) else frozenset(filter(None, parts))


def agree_with_the_definition(problem, methods, gap, best):
    numbered = getattr(problem, "numbered", False)
    every = problem.candidates() if numbered else all_partitions(problem.network, problem.network.n)
    valid = {key(problem, p): found.value for p in every if (found := problem.evaluate(p)).valid}
    ordered = sorted(valid.values(), reverse=problem.maximise)
    near = {p: value for p, value in valid.items() if gap is None or abs(value - ordered[0]) <= gap}
    for method in methods:
        try:
            counted = count_solutions(problem, within=gap, method=method)
            listed = solutions(problem, within=gap, method=method)
            found = Counter((key(problem, solution), value) for value, solution in listed)
            top = list(solutions(problem, best=best, within=gap, method=method))
        except NotApplicable:
            assert method == "flow"
            continue
        assert (counted.count, counted.complete, listed.complete) == (len(near), True, True), method
        assert found == Counter(near.items()), method
        assert [value for value, _ in top] == ordered[: min(best, len(near))], method
        assert len({key(problem, solution) for _, solution in top}) == len(top)


GAPS = st.sampled_from([None, None, 0, 1, Fraction(5, 2), 10**9])


@THOROUGH
@given(connected(), GAPS, st.integers(1, 12))
def test_connected_partitions(problem, gap, best):
    agree_with_the_definition(problem, ["frontier", "flow", "auto"], gap, best)


@given(balanced(), GAPS, st.integers(1, 12))
def test_balanced_partitions(problem, gap, best):
    agree_with_the_definition(problem, ["loads", "flow", "brute"], gap, best)


@pytest.mark.parametrize("seed", range(4))
def test_flows_and_the_frontier_agree_where_both_prune(seed):
    graph = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(3, 8 + seed))
    nx.set_node_attributes(graph, {v: 1 + (v * v + seed) % 7 for v in graph}, "weight")
    problem = ConnectedPartition(graph, parts=3, deviation="6%")
    one, other = (
        {key(problem, solution) for _, solution in solutions(problem, within=3, method=method)}
        for method in ("flow", "frontier")
    )
    assert one == other and len(one) > 5


def test_counts_that_are_known_in_closed_form():
    assert count_solutions(ConnectedPartition(nx.path_graph(200))).count == 2**199
    assert count_solutions(ConnectedPartition(nx.cycle_graph(50), parts=7)).count == math.comb(50, 7)
    assert count_solutions(BalancedPartition(read("example:karate"), k=2)).count == math.comb(34, 17) // 2
    assert count_solutions(MedianPath(nx.cycle_graph(5))).count == 5 + 5 * 4
    assert count_solutions(ArcFlags(nx.path_graph(4), k=2)).count == 8
    assert count_solutions(ShortestPathDiscovery(nx.path_graph(4), source=0, target=2)).count == 2


def test_a_table_that_is_too_small_costs_only_time():
    problem = ConnectedPartition(nx.grid_2d_graph(6, 6), lower=6, upper=6)
    assert count_solutions(problem, memory_limit=1).count == 451_206


@pytest.mark.parametrize(
    ("name", "options", "count"),
    [
        ("ME_county", {"parts": 2, "deviation": "0.5%", "node_weight": "TOTPOP"}, 1),
        ("NM_county", {"parts": 3, "deviation": "0.5%", "node_weight": "TOTPOP"}, 365),
        ("fl25", {"parts": 3}, 117_688),
        ("fl70", {"parts": 2}, 44_082_156),
    ],
)
def test_published_counts(data, name, options, count):
    problem = ConnectedPartition(read(data / f"districting/{name}.json"), **options)
    assert count_solutions(problem).count == count


def test_a_users_problem():
    @define(answer="nodes", maximise=True)
    def independent(graph, chosen):
        if graph.subgraph(chosen).number_of_edges():
            raise Invalid("two are adjacent")
        return len(chosen) - 3

    problem = independent(nx.petersen_graph())
    assert [count_solutions(problem, within=gap).count for gap in (0, None)] == [5, 76]
    assert [found.value for found in solutions(problem, best=7)] == [1] * 5 + [0] * 2


def test_a_path_and_its_reverse_are_one_solution_with_the_better_value():
    @define(answer="path")
    def last(graph, path):
        return -path[0]

    found = {tuple(path): value for value, path in solutions(last(nx.path_graph(2)))}
    assert found == {(0,): 0, (1,): -1, (1, 0): -1}
    assert count_solutions(last(nx.DiGraph([(0, 1), (1, 0)]))).count == 4


def test_listing_streams_and_a_time_limit_gives_a_lower_count():
    problem = ConnectedPartition(nx.grid_2d_graph(10, 10), lower=10, upper=10)
    listed = solutions(problem)
    assert len({key(problem, solution) for _, solution in islice(listed, 50)}) == 50
    assert not listed.complete
    counted = count_solutions(problem, time_limit=1)
    assert (counted.complete, counted.count > 0, str(counted)[:9]) == (False, True, "at least ")
    stopped = solutions(problem, time_limit=0)
    assert (list(stopped), stopped.complete) == ([], False)


@pytest.mark.parametrize("bad", [{"best": 0}, {"within": -1}, {"method": "frontier"}, {"time_limit": "1"}])
def test_bad_arguments_fail_at_once(bad):
    with pytest.raises(InputError):
        solutions(BalancedPartition(nx.path_graph(4), k=2), **bad)


def test_the_commands(cli):
    words = "balanced", "example:karate", "-k", 2
    counted = cli("count", *words, "--within", 0, "--json")
    listed = cli("enumerate", *words, "--within", 0, "--json")
    assert (counted.code, listed.code, listed.json["complete"]) == (0, 0, True)
    assert [row["value"] for row in listed.json["solutions"]] == [10] * counted.json["count"] == [10]
    assert cli("enumerate", *words, "--best", 3).out.splitlines()[3] == "3 solutions, complete"
    stopped = cli("enumerate", *words, "--time-limit", 0, "--json")
    assert (stopped.code, stopped.json["solutions"], stopped.json["complete"]) == (3, [], False)
    refused = cli("enumerate", "arcflags", "example:karate", "-k", 2, "--json")
    assert (refused.code, refused.out) == (2, "")
