import math
import statistics
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    MedianPath,
    ShortestPathDiscovery,
)
from optiproof.models import solve
from optiproof.verify import certify, draw, save_picture
from optiproof.verify.pictures.layout import places

GRAPH = nx.relabel_nodes(nx.wheel_graph(6), {0: "<svg>&$x^$", 1: "\x01"})


def texts(path):
    return [element.text for element in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(
    ("problem", "caption"),
    [
        (BalancedPartition(GRAPH, k=2), "dashed edges are cut"),
        (ArcFlags(GRAPH, k=2), "worst query"),
        (ShortestPathDiscovery(GRAPH, source=2, target=4), "uncovered"),
        (ConnectedPartition(GRAPH, upper=3), "2 parts"),
        (MedianPath(GRAPH), "6 of 6 nodes"),
    ],
    ids=lambda item: getattr(item, "name", ""),
)
def test_each_problem_is_drawn_with_its_labels_as_text(problem, caption):
    save_picture(solve(problem), "p.svg")
    assert "<svg>&$x^$" in texts("p.svg")
    assert caption in " ".join(texts("p.svg"))


def test_a_poor_solution_stands_beside_the_optimum():
    save_picture(certify(BalancedPartition(nx.path_graph(4), k=2), [0, 1, 0, 1]), "p.svg")
    assert {"your solution, suboptimal: value 3", "optimum: value 1"} <= set(texts("p.svg"))


def test_drawing_on_given_axes_marks_the_cut():
    ax = Figure().subplots()
    pos = {v: (v, v * v) for v in range(4)}
    assert draw(BalancedPartition(nx.path_graph(4), k=2), [0, 0, 1, 1], ax=ax, pos=pos) is ax
    _, cut, *parts = ax.collections
    assert [segment.tolist() for segment in cut.get_segments()] == [[[1, 1], [2, 4]]]
    assert len({tuple(part.get_facecolor()[0]) for part in parts}) == 2


@pytest.mark.parametrize(
    ("problem", "legend"),
    [
        (BalancedPartition(nx.path_graph(4), k=2), "part weights, at most 2|part 0: 3 (too heavy)|part 1: 1"),
        (
            BalancedPartition(nx.path_graph(4), k=2, targets=(3, 1)),
            "part weights, at most 3|part 0: 3 of at most 3|part 1: 1 of at most 1",
        ),
        (
            ConnectedPartition(nx.path_graph(4), lower=1, upper=2, weigh="edges"),
            "part weights, from 1 to 2|part 1: 0 (too light)|part 0: 2",
        ),
    ],
)
def test_the_legend_has_each_weight_and_the_bounds(problem, legend):
    found = draw(problem, [0, 0, 0, 1], ax=Figure().subplots()).get_legend()
    assert "|".join(text.get_text() for text in (found.get_title(), *found.get_texts())) == legend


def test_a_mesh_with_many_arms_does_not_fold():
    """Nodes that lie close on the page are close in the graph."""
    graph = nx.grid_2d_graph(50, 41)
    graph.remove_nodes_from([(x, y) for x, y in graph if x % 10 > 5 and abs(y - 20) > 3])
    where = places(BalancedPartition(graph, k=2).network)
    place, nodes = dict(zip(graph, where, strict=True)), list(graph)
    step = statistics.median(math.dist(place[u], place[v]) for u, v in graph.edges)
    close = KDTree(where).query_pairs(step / 2)
    assert sum(math.dist(nodes[i], nodes[j]) > 4 for i, j in close) < len(graph) / 100


def test_an_invalid_solution_is_drawn_with_its_fault():
    ax = draw(BalancedPartition(nx.path_graph(3), k=2), [[0, 9]], ax=Figure().subplots())
    assert "invalid" in ax.get_xlabel()


def test_the_graphs_own_coordinates_are_used():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {v: {"x": str(v), "y": 7} for v in graph})
    assert places(MedianPath(graph).network) == [(0, 7), (1, 7), (2, 7)]


@pytest.mark.parametrize(
    "graph", [nx.empty_graph(1), nx.empty_graph(9), nx.star_graph(30), nx.grid_2d_graph(25, 20)], ids=str
)
def test_a_layout_keeps_nodes_apart(graph):
    assert len(set(places(BalancedPartition(graph, k=2).network))) == len(graph)


def test_plot_option(cli):
    assert (
        cli(
            "solve", "balanced", "example:karate", "-k", 2, "--method", "local-search", "--plot", "k.png"
        ).code
        == 0
    )
    assert Path("k.png").read_bytes().startswith(b"\x89PNG")
