from collections import Counter
from itertools import pairwise

import networkx as nx
import pytest

from optiproof.instances import Network
from optiproof.instances.graphs.outerplanar import blocks, outerplanarity


def planar_with_apex(graph):
    return nx.is_planar(nx.Graph([*graph.edges, *(("apex", v) for v in graph)]))


def sides(ring):
    return [frozenset(edge) for edge in pairwise([*ring, ring[0]])]


def test_every_graph_up_to_seven_nodes():
    for graph in nx.graph_atlas_g()[1:]:
        found = outerplanarity(graph)
        assert bool(found) == planar_with_apex(graph)
        if found:
            # Each edge has two sides, and the faces, outer cycles and bridges account for all of them.
            rings = [*found.faces, *found.outer_cycles, *found.bridges]
            assert Counter(e for ring in rings for e in sides(ring)) == {frozenset(e): 2 for e in graph.edges}
            assert len(found.faces) == len(nx.cycle_basis(graph))
            assert set(map(frozenset, found.bridges)) == set(map(frozenset, nx.bridges(graph)))


@pytest.mark.parametrize("seed", range(30))
def test_blocks_are_those_of_networkx_and_come_leaves_first(seed):
    graph = nx.gnm_random_graph(25, 29, seed=seed)
    found = blocks(Network.of(25, graph.edges), root=seed % 25)
    assert sorted(map(sorted, found)) == sorted(map(sorted, nx.biconnected_components(graph)))
    for i, block in enumerate(found):
        assert not any(later[0] in block[1:] for later in found[i + 1 :])


def test_reasons():
    assert "K4 minor" in outerplanarity(nx.wheel_graph(6)).reason
    assert "join 0 and 1, a K2,3 minor" in outerplanarity(nx.complete_bipartite_graph(2, 3)).reason


def test_directions_loops_parallel_edges_and_weights_are_ignored():
    graph = nx.MultiDiGraph([(0, 1), (1, 0), (0, 1), (1, 2), (2, 0), (2, 2)])
    graph.add_edge(0, 2, weight="far")
    assert outerplanarity(graph).faces == ((0, 1, 2),)
    assert outerplanarity(Network.of(3, [(0, 1), (1, 0), (1, 2), (2, 0)], directed=True)).faces == (
        (0, 1, 2),
    )


def test_deep_graphs_need_no_recursion():
    assert len(outerplanarity(nx.ladder_graph(3000)).faces) == 2999
    assert len(outerplanarity(nx.windmill_graph(3000, 3)).outer_cycles) == 3000
