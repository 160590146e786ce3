import random
import shutil
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from optiproof.instances import InputError
from optiproof.instances.problems import BUILT_IN
from optiproof.verify import strategies
from optiproof.verify.domains.catalogue import recipe
from optiproof.verify.domains.domain import Domain
from optiproof.verify.domains.draws import Seeded, every
from optiproof.verify.domains.families import FAMILIES
from optiproof.verify.domains.graphs import Graphs
from optiproof.verify.falsification.moves import nearby_case, simpler_cases

# The numbers of unlabelled graphs on 3 to 8 nodes.
COUNTS = {
    "trees": [1, 2, 3, 6, 11, 23],
    "cacti": [2, 4, 9, 23, 63, 188],
    "outerplanar": [2, 5, 13, 46, 172, 777],
    "connected": [2, 6, 21, 112, 853, 11117],
    "any": [4, 11, 34, 156, 1044, 12346],
}


@pytest.mark.parametrize("name", COUNTS)
def test_families_are_listed_in_full(name):
    sizes = range(3, 9 if shutil.which("nauty-geng") or shutil.which("geng") else 8)
    assert [len(list(FAMILIES[name].members(n))) for n in sizes] == COUNTS[name][: len(sizes)]


@pytest.mark.parametrize("name", COUNTS)
def test_drawing_reaches_every_member_and_nothing_else(name):
    draw, family, seen = Seeded(random.Random(0)), FAMILIES[name], []
    for edges in {tuple(sorted(family.draw(draw, 5))) for _ in range(3000)}:
        assert family.contains(5, edges)
        graph = nx.Graph(edges)
        if not any(
            nx.faster_could_be_isomorphic(graph, other) and nx.is_isomorphic(graph, other) for other in seen
        ):
            seen.append(graph)
    assert len(seen) == COUNTS[name][2]


@pytest.mark.parametrize(
    ("graphs", "count"),
    [
        (Graphs("connected"), 38),
        (Graphs("any"), 2**6),
        (Graphs("trees"), 4**2),
        (Graphs("trees", directed=True), 4**3),
        (Graphs("paths", directed=True), 24),
        (Graphs("stars", directed=True), 4),
        (Graphs("cycles", directed=True), 6),
        (Graphs("any", directed=True), 4**6),
        (Graphs("stars", node_weights=(1, 2), edge_weights=(1, 2, 3)), 4 * 2**4 * 3**3),
    ],
    ids=str,
)
def test_every_node_order_gives_every_labelled_graph_once(graphs, count):
    found = [g for edges in graphs.family.members(4) for g in graphs.variants(4, edges, every_order=True)]
    assert len(found) == len(set(found)) == count
    assert all(map(graphs.holds, found))


def test_every_counts_dependent_choices():
    assert list(every(lambda draw: (a := draw.integer(1, 2), draw.integer(0, a)))) == [
        (1, 0),
        (1, 1),
        (2, 0),
        (2, 1),
        (2, 2),
    ]


@pytest.mark.parametrize("name", BUILT_IN)
@given(family=st.sampled_from(sorted(FAMILIES)), seed=st.integers(0, 10**6), directed=st.booleans())
def test_moves_stay_in_the_domain(name, family, seed, directed):
    graphs = recipe(BUILT_IN[name]).graphs(family, weighted=True, max_nodes=5)
    domain = Domain.of(
        BUILT_IN[name], replace(graphs, directed=directed and recipe(BUILT_IN[name]).takes_directed), {}
    )
    rng = random.Random(seed)
    case = domain.settle(domain.graphs.draw(Seeded(rng)), [2, 1, 3])
    for other in [
        *simpler_cases(domain, case),
        *filter(None, (nearby_case(domain, case, rng) for _ in range(20))),
    ]:
        assert domain.graphs.holds(other.network)
        assert set(other.network.node_weights) <= set(domain.graphs.node_weights)
        assert set(other.network.edge_weights) <= set(domain.graphs.edge_weights)


@given(strategies.trees(min_nodes=3, max_nodes=12, directed=True, edge_weights=st.fractions(1, 2)))
def test_a_graph_strategy_honours_its_keywords(graph):
    assert nx.is_arborescence(graph)
    assert 3 <= len(graph) <= 12
    assert all(1 <= weight <= 2 for _, _, weight in graph.edges(data="weight"))


@given(
    strategies.balanced_problems(
        graphs=st.integers(2, 5).map(lambda n: nx.path_graph("abcde"[:n])), epsilon=st.just(0.5)
    )
)
def test_a_problem_strategy_takes_any_graphs_and_drawn_options(problem):
    assert (problem.network.nodes[0], problem.epsilon * 2) == ("a", 1)


def test_graphs_shrink_well():
    graph = find(
        strategies.connected_graphs(weighted=True),
        lambda g: len(g.edges) >= len(g),
        settings=settings(max_examples=500),
    )
    assert (len(graph), graph.size("weight")) == (3, 3)


@pytest.mark.parametrize(
    "make",
    [
        lambda: strategies.cycles(max_nodes=2),
        lambda: strategies.trees(min_nodes=0),
        lambda: strategies.trees(edge_weights=[-1]),
        lambda: strategies.trees(node_weights=[]),
        lambda: strategies.balanced_problems(k=0),
        lambda: strategies.balanced_problems(parts=st.just(2)),
        lambda: strategies.balanced_problems(graphs=nx.path_graph(3)),
        lambda: strategies.balanced_problems(graphs=strategies.trees(directed=True)),
        lambda: strategies.problems("balance"),
    ],
)
def test_bad_arguments_fail_at_once(make):
    with pytest.raises(InputError):
        make()
