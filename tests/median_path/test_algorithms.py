from collections import Counter
from itertools import combinations, product
from random import Random

import networkx as nx
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from optiproof.heuristics.median_path import greedy, local_search, outerplanar_median_path, tree_core
from optiproof.heuristics.median_path.coverage import Coverage
from optiproof.heuristics.median_path.crossing import _row_minima
from optiproof.instances import InputError, MedianPath, Network, NotApplicable
from optiproof.instances.generators.families import connected, outerplanar, tree
from optiproof.instances.generators.median_path import outerplanar_blocks
from optiproof.instances.graphs.outerplanar import outerplanarity
from optiproof.models import solve
from optiproof.verify import falsify, strategies
from optiproof.verify.domains.families import family


def assert_is_optimal(algorithm, problem):
    found = problem.evaluate(algorithm(problem))
    assert (found.valid, found.value) == (True, solve(problem, method="search").value), problem


def test_outerplanar_on_every_small_graph_with_every_pair_of_ends():
    random = Random(0)
    for n in range(1, 8):
        for edges in family("outerplanar").members(n):
            network = Network.of(n, edges, node_weights=random.choices([0, 1, 2, 5, 11], k=n))
            for ends in [None, (0, 0), *combinations(range(n), 2)]:
                assert_is_optimal(outerplanar_median_path, MedianPath(network, ends=ends))


@pytest.mark.parametrize("chords", [0, 1, 3, 6, 9])
def test_outerplanar_on_a_large_block_with_many_ways_out(chords):
    for seed in range(40):
        random, graph = Random(seed), outerplanar(12, chords=chords, max_node_weight=9, seed=seed)
        for leaf in range(12, 18):
            graph.add_node(leaf, weight=random.randrange(60))
            graph.add_edge(random.randrange(12), leaf)
        assert_is_optimal(outerplanar_median_path, MedianPath(graph))


def test_the_optimum_does_not_depend_on_the_root():
    graph = outerplanar_blocks(2000, 200, max_node_weight=9)
    values = set()
    for root in (0, 700, 1999):
        rooted = nx.empty_graph([root])
        rooted.update(graph)
        values.add(solve(MedianPath(rooted), method="outerplanar").value)
    assert len(values) == 1


def test_the_two_algorithms_agree_on_large_trees():
    problem = MedianPath(tree(3000, max_node_weight=9))
    assert solve(problem, method="outerplanar").value == solve(problem, method="tree-core").value


def test_deep_graphs_need_no_recursion():
    assert solve(MedianPath(nx.ladder_graph(3000), ends=(0, 5999))).value == 1
    assert solve(MedianPath(nx.path_graph(5000)), method="outerplanar").value == 0


@given(st.sets(st.integers(0, 30)), st.sets(st.integers(0, 40)), st.integers(3, 20))
def test_row_minima(rows, columns, width):
    def cost(row, column):
        return (column - row) ** 2 + row * 37 % 11 + column * column * 53 % 97

    band = range(2, width)
    pairs = sorted(((cost(r, c), r) for r, c in product(rows, columns) if c - r in band), reverse=True)
    found = _row_minima(sorted(rows), sorted(columns), band, cost)
    assert {row: least for least, row, _ in found} == {row: least for least, row in pairs}


@pytest.mark.parametrize(
    ("algorithm", "graph", "reason"),
    [
        (outerplanar_median_path, nx.complete_graph(4), "not outerplanar.*K4"),
        (outerplanar_median_path, nx.Graph([(0, 1), (1, 2, {"weight": 2})]), "one length"),
        (outerplanar_median_path, nx.Graph([(0, 1), (2, 3)]), "2 components"),
        (tree_core, nx.cycle_graph(3), "has a cycle"),
        (tree_core, nx.Graph([(0, 1), (1, 2), (2, 0), (3, 4)]), "2 components"),
        (greedy, nx.empty_graph(2), "disconnected"),
        (local_search, nx.empty_graph(2), "disconnected"),
    ],
)
def test_refusals(algorithm, graph, reason):
    with pytest.raises(NotApplicable, match=reason):
        algorithm(MedianPath(graph))


@pytest.mark.parametrize("heuristic", [greedy, local_search])
@given(strategies.graphs(max_nodes=10, node_weights=[0, 0, 1, "1/2"], edge_weights=[0, 1, 3]), st.data())
def test_heuristics_give_valid_paths(heuristic, graph, data):
    node = st.sampled_from(list(graph))
    problem = MedianPath(graph, ends=data.draw(st.none() | st.tuples(node, node)))
    assert problem.obstacle() or problem.evaluate(heuristic(problem)).valid


def test_greedy_is_refuted_and_local_search_beats_it():
    assert falsify("greedy", strategies.median_path_problems()).counterexample.kind == "suboptimal"
    problem = MedianPath(connected(60, 80, max_weight=9))
    assert local_search(problem, seed=1) == local_search(problem, seed=1)
    assert problem.evaluate(local_search(problem)).value < problem.evaluate(greedy(problem)).value


def test_coverage_follows_changes_and_takes_them_back():
    random, graph = Random(0), connected(25, 35, max_node_weight=5)
    nx.set_edge_attributes(graph, {edge: random.randrange(4) for edge in graph.edges}, "weight")
    problem = MedianPath(graph)
    coverage, held = Coverage(problem.network), set()
    for _ in range(300):
        new = set(random.sample(range(25), random.randint(1, 12)))
        assert coverage.change(new - held, held - new) == problem.evaluate(list(new)).value
        if held and random.random() < 0.5:
            coverage.undo()
        else:
            held = new


def has_nested_chords(graph):
    """Some face lies between two chords, and has a neighbour that does too."""
    faces = [set(face) for face in outerplanarity(graph).faces]
    inner = [face for face in faces if sum(len(face & other) == 2 for other in faces) >= 2]
    return any(len(a & b) == 2 for a, b in combinations(inner, 2))


def has_long_face_beside_a_chord(graph):
    faces = outerplanarity(graph).faces
    return any(len(a) >= 7 and len(set(a) & set(b)) == 2 for a, b in product(faces, faces))


def has_many_blocks_at_a_node(graph):
    found = outerplanarity(graph)
    cycles = Counter(v for cycle in found.outer_cycles for v in cycle)
    bridges = Counter(v for bridge in found.bridges for v in bridge)
    return any(count >= 3 and count + bridges[v] >= 4 for v, count in cycles.items())


@pytest.mark.parametrize(
    "shape", [has_nested_chords, has_long_face_beside_a_chord, has_many_blocks_at_a_node]
)
def test_the_outerplanar_strategy_reaches(shape):
    budget = settings(max_examples=500, phases=["generate"], database=None)
    assert shape(find(strategies.outerplanar_graphs(max_nodes=20), shape, settings=budget, random=Random(0)))


def test_the_generator_of_blocks():
    graph = outerplanar_blocks(300, 40, seed=2)
    assert outerplanarity(graph)
    assert nx.is_connected(graph)
    assert (len(graph), len(list(nx.biconnected_components(graph)))) == (300, 40)
    with pytest.raises(InputError, match="blocks"):
        outerplanar_blocks(5, 5)
