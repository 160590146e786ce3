from fractions import Fraction

import networkx as nx
import pytest
from arcflags_cases import DETOUR, awkward_problems, cell_labels, defined_sizes, weighted
from hypothesis import given
from hypothesis import strategies as st

from optiproof.heuristics.arcflags import FlaggedGraph
from optiproof.heuristics.arcflags.lanes import Lanes
from optiproof.instances import ArcFlags, InputError, NotApplicable, read
from optiproof.instances.problems.arcflags import MOST_NODES
from optiproof.models import solve
from optiproof.models.arcflags import costs


@given(awkward_problems(max_nodes=8), st.data())
def test_evaluate_and_the_algorithm_follow_the_definition(problem, data):
    cell_of = data.draw(cell_labels(problem))
    sizes = defined_sizes(problem, cell_of)
    worst = max(map(max, sizes))
    expected = {"worst": worst, "total": sum(map(sum, sizes)), "min-cells": len(set(cell_of))}
    found = problem.evaluate(cell_of)
    assert found.value == expected[problem.objective]
    assert found.valid == (len(set(cell_of)) <= problem.k if problem.k else worst <= problem.max_search)
    flagged = FlaggedGraph(problem, cell_of)
    assert flagged.search_spaces() == sizes
    query = flagged.worst_query()
    assert len(query.settled) == worst
    named = problem.remarks(flagged.partition).data["worst_query"]
    assert named == [problem.network.json_labels[end] for end in (query.source, query.target)]


@given(awkward_problems(max_nodes=7), st.data())
def test_queries_find_shortest_paths(problem, data):
    flagged, graph = FlaggedGraph(problem, data.draw(cell_labels(problem))), problem.graph
    for s, row in zip(graph, flagged.search_spaces(), strict=True):
        distances = nx.single_source_dijkstra_path_length(graph, s)
        for t, size in zip(graph, row, strict=True):
            query = flagged.query(s, t)
            assert (query.distance, len(query.settled)) == (distances.get(t), size)
            if t in distances:
                assert (query.path[0], query.path[-1], query.settled[-1]) == (s, t, t)
                assert nx.path_weight(graph, query.path, "weight") == query.distance
            else:
                assert query.path == ()


@given(awkward_problems(min_nodes=2, max_nodes=8), st.data())
def test_queries_never_shrink_when_their_cell_grows_and_ignore_other_cells(problem, data):
    cell_of = data.draw(cell_labels(problem))
    before = FlaggedGraph(problem, cell_of).search_spaces()
    after = FlaggedGraph(problem, [max(1, cell) for cell in cell_of]).search_spaces()
    for old, new in zip(before, after, strict=True):
        assert all(b <= a if cell < 2 else b == a for b, a, cell in zip(old, new, cell_of, strict=True))


@pytest.mark.parametrize("work", [0, 10**9], ids=["compiled", "python"])
@given(problem=awkward_problems(max_nodes=9), data=st.data())
def test_cell_costs_follow_the_definition(work, problem, data):
    n = problem.network.n
    cells = data.draw(st.lists(st.integers(1, 2**n - 1), min_size=1, max_size=3))
    expected = []
    for cell in cells:
        sizes = defined_sizes(problem, [cell >> v & 1 for v in range(n)])
        columns = [column for t, column in enumerate(zip(*sizes, strict=True)) if cell >> t & 1]
        expected.append((max(map(max, columns)), sum(map(sum, columns)), sum(columns[-1])))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(costs, "PYTHON_WORK", work)
        patch.setattr(costs, "_SLICE", data.draw(st.sampled_from([1, 10**6])))
        found = costs.CellCosts(problem.network).measure(cells * 40, [c.bit_length() - 1 for c in cells] * 40)
    assert list(zip(*found, strict=True)) == expected * 40
    table = Lanes(problem.network).measure_all()
    assert [(table.worst[cell], table.total[cell]) for cell in cells] == [row[:2] for row in expected]


def test_lengths_too_long_for_the_kernel_stay_exact(monkeypatch):
    monkeypatch.setattr(costs, "PYTHON_WORK", 0)
    problem = ArcFlags(weighted([(0, 1, 10**60 + 1), (0, 2, 10**60), (2, 3, 2)]), k=2)
    sizes = defined_sizes(problem, [0, 1, 1, 1])
    assert costs.CellCosts(problem.network).measure([0b1110]).total == [sum(sum(row[1:]) for row in sizes)]


@pytest.mark.parametrize("n", [15, 16, 255, 256])
def test_full_lanes_do_not_spill_into_their_neighbours(n):
    """In one cell, each query to the last leaf of a star, but that from itself, settles all nodes."""
    problem = ArcFlags(nx.star_graph(n - 1), k=1, objective="total")
    found = Lanes(problem.network).measure([2**n - 1] * 3, [n - 1] * 3)
    total = problem.evaluate([0] * n).value
    assert found == ([n] * 3, [total] * 3, [n * (n - 1) + 1] * 3)


@pytest.mark.parametrize(
    ("shape", "method"),
    [
        *((nx.path_graph, method) for method in ("auto", "search", "path", "tree-approx", "local-search")),
        *((nx.cycle_graph, method) for method in ("cycle-dp", "cycle-matching")),
    ],
)
def test_graphs_too_large_to_score_are_refused_with_advice(shape, method):
    problem = ArcFlags(shape(MOST_NODES + 1), k=4)
    with pytest.raises(NotApplicable, match=r"at most 10,000 nodes, not 10,001\. .*tree_approx"):
        solve(problem, method=method, time_limit=60)


def test_a_node_is_settled_over_a_detour():
    query = FlaggedGraph(ArcFlags(DETOUR, k=2), [{0, 1}, {2, 3}]).query(1, 2)
    assert (query.settled, query.path, query.distance) == ((1, 3, 0, 2), (1, 2), 5)


def test_node_order_breaks_ties():
    def settled(order):
        graph = nx.empty_graph(order)
        graph.add_weighted_edges_from([("c", "a", 0.3), ("c", "m", 0.1), ("m", "b", 0.2)])
        return FlaggedGraph(ArcFlags(graph, k=1), [order]).query("c", "a")

    assert settled(["a", "b", "c", "m"]).settled == ("c", "m", "a")
    assert settled(["b", "a", "c", "m"]).settled == ("c", "m", "b", "a")
    assert settled(["b", "a", "c", "m"]).distance == Fraction(3, 10)


def test_violations_name_their_witnesses():
    star = nx.star_graph(3)
    assert [v.kind for v in ArcFlags(star, k=2).evaluate([0, 1, 2, 2]).violations] == ["too-many-parts"]
    assert ArcFlags(star, k=2).evaluate([{0, 1}, set(), {2, 3}]).valid
    assert ArcFlags(star, k=2).evaluate([{0, 1}]).value is None
    (fault,) = ArcFlags(star, objective="min-cells", max_search=3).evaluate([0, 0, 1, 1]).violations
    assert (fault.kind, fault.witness) == ("large-search", (1, 3))
    with pytest.raises(InputError, match="no part holds"):
        FlaggedGraph(ArcFlags(star, k=2), [{0, 1}])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "needs -k"),
        ({"k": 0}, "at least 1"),
        ({"k": 2, "objective": "average"}, "one of worst, total, min-cells"),
        ({"k": 2, "max_search": 3}, "goes with --objective min-cells"),
        ({"objective": "min-cells"}, "needs --max-search"),
        ({"objective": "min-cells", "max_search": 3, "k": 2}, "leave out -k"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        ArcFlags(nx.path_graph(3), **options)


def test_a_road_network_with_zero_lengths_and_dead_ends(data):
    problem = ArcFlags(read(data / "roads/friedrichshain-center_net.tntp"), k=4, objective="total")
    assert 0 in problem.network.edge_weights
    cell_of = [v // 56 for v in range(problem.network.n)]
    total = problem.evaluate(cell_of).value
    assert total == sum(map(sum, FlaggedGraph(problem, cell_of).search_spaces()))
    assert total == sum(
        costs.CellCosts(problem.network).measure([(2**56 - 1) << 56 * c for c in range(4)]).total
    )
