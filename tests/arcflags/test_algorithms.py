import networkx as nx
import pytest
from arcflags_cases import awkward_problems, weighted
from hypothesis import given
from hypothesis import strategies as st

from optiproof.heuristics.arcflags import cycle_dp, cycle_matching, local_search, path, star, tree_approx
from optiproof.instances import ArcFlags, InputError, NotApplicable
from optiproof.instances.generators import arcflags as reductions
from optiproof.instances.generators.three_partition import ThreePartition, three_partitions
from optiproof.models import solve
from optiproof.verify import strategies


@pytest.mark.parametrize(("method", "graphs"), [("star", strategies.stars), ("path", strategies.paths)])
@given(data=st.data(), directed=st.booleans(), limit=st.integers(1, 9))
def test_fewest_cells_on_stars_and_paths(method, graphs, data, directed, limit):
    problem = ArcFlags(
        data.draw(graphs(weighted=True, directed=directed)), objective="min-cells", max_search=limit
    )
    assert solve(problem, method=method).value == solve(problem, method="table").value


@pytest.mark.parametrize(("method", "graphs"), [("star", strategies.stars), ("path", strategies.paths)])
@given(data=st.data(), directed=st.booleans(), objective=st.sampled_from(["worst", "total"]))
def test_stars_and_paths_are_optimal_in_any_node_order(method, graphs, data, directed, objective):
    drawn = data.draw(graphs(weighted=True, directed=directed))
    graph = nx.empty_graph(data.draw(st.permutations(list(drawn))), type(drawn))
    graph.add_edges_from(drawn.edges(data=True))
    problem = ArcFlags(graph, k=data.draw(st.integers(1, 5)), objective=objective)
    assert solve(problem, method=method).value == solve(problem, method="table").value


@given(awkward_problems(max_nodes=9))
def test_local_search_answers_whenever_there_is_an_answer(problem):
    cells = local_search(problem, seed=1)
    assert cells == local_search(problem, seed=1)
    if cells is None:
        assert solve(problem).status == "infeasible"
    else:
        assert problem.evaluate(cells).valid


def test_local_search_comes_close_on_a_grid():
    problem = ArcFlags(nx.grid_2d_graph(3, 4), k=3, objective="total")
    assert problem.evaluate(local_search(problem)).value <= 1.02 * solve(problem).value


@given(strategies.cycles(weighted=True, max_nodes=9), st.integers(2, 5))
def test_matching_with_k_cells_is_as_good_as_the_optimum_with_one_fewer(graph, k):
    problem = ArcFlags(graph, k=k)
    found = problem.evaluate(cycle_matching(problem))
    assert found.valid
    assert found.value <= solve(problem.replace(k=k - 1)).value


def test_tree_approx_needs_no_recursion():
    cells = tree_approx(ArcFlags(nx.path_graph(20_000), k=7))
    assert sorted(map(len, cells)) == [2852, *[2858] * 6]


TWO_TRIANGLES = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))


@pytest.mark.parametrize(
    ("algorithm", "graph", "message"),
    [
        (star, nx.path_graph(4), "not next to the centre"),
        (star, nx.DiGraph([(1, 0), (2, 0)]), "directed away from its root"),
        (star, weighted([(0, 1, 0), (0, 2, 1)]), "0-1 has length 0"),
        (path, nx.star_graph(3), "branches at 0"),
        (path, nx.cycle_graph(3), "3 nodes and 3 edges"),
        (tree_approx, nx.disjoint_union(nx.cycle_graph(3), nx.path_graph(1)), "does not reach 3"),
        (cycle_dp, nx.path_graph(3), "has 1 neighbour"),
        (cycle_dp, TWO_TRIANGLES, "not connected"),
        (cycle_matching, nx.cycle_graph(3, nx.DiGraph), "undirected"),
        (cycle_matching, weighted([(0, 1, 0), (1, 2, 1), (0, 2, 1)]), "length 0"),
    ],
)
def test_refusals_say_why(algorithm, graph, message):
    with pytest.raises(NotApplicable, match=message):
        algorithm(ArcFlags(graph, k=2))


def test_refusals_of_objectives():
    with pytest.raises(NotApplicable, match="number of cells"):
        tree_approx(ArcFlags(nx.path_graph(3), objective="min-cells", max_search=3))
    with pytest.raises(NotApplicable, match="number of cells"):
        cycle_dp(ArcFlags(nx.cycle_graph(3), objective="min-cells", max_search=3))
    with pytest.raises(NotApplicable, match="cycle-dp"):
        cycle_matching(ArcFlags(nx.cycle_graph(3), k=2, objective="total"))


def test_known_values_of_the_reductions():
    weights = [3, 3, 5, 3, 4, 4]
    built = [
        build(weights)
        for build in (
            reductions.arcflags_theorem_1,
            reductions.arcflags_theorem_2,
            reductions.arcflags_theorem_11,
        )
    ]
    built.append(reductions.arcflags_theorem_12(weights, padding=0))
    values = [item.problem.evaluate(item.witness([(0, 1, 2), (3, 4, 5)])).value for item in built]
    assert values == [item.threshold for item in built] == [12, 14, 3983, 814]
    with pytest.raises(InputError, match="do not add up"):
        built[0].witness([(0, 1, 3), (2, 4, 5)])


@pytest.mark.parametrize("build", [reductions.arcflags_theorem_3, reductions.arcflags_theorem_4])
def test_binary_reductions_are_trees_of_degree_three(build):
    graph = build([3, 3, 5, 3, 4, 4]).problem.graph
    assert nx.is_tree(graph)
    assert max(degree for _, degree in graph.degree) == 3


def test_three_partition_against_all_splits():
    instances = list(three_partitions(2, range(3, 24)))
    for instance in instances:
        weights = instance.weights
        triples = (weights[0] + weights[i] + weights[j] for i in range(1, 6) for j in range(1, i))
        solution = instance.solve()
        assert (solution is not None) == (instance.bound in triples)
        assert solution is None or instance.check(solution) == solution
    assert next(item for item in instances if item.solve() is None).weights == (4, 4, 4, 4, 4, 6)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([], "multiple of 3"),
        ([1, 1, 2], "strictly between"),
        ([3] * 5 + [4], "equally"),
        ([1, 1, 0.5], "whole"),
    ],
)
def test_bad_three_partition_instances(weights, message):
    with pytest.raises(InputError, match=message):
        ThreePartition.of(weights)
