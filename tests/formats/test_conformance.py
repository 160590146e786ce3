"""A file that the format's own tools would reject or misread is never written in silence."""

import io
import shutil
from fractions import Fraction

import networkx as nx
import pytest
import scipy.io

from optiproof.instances import BalancedPartition, InputError, read, write
from optiproof.instances.formats import render
from optiproof.verify import Command, falsify, strategies

WEIGHTS = [
    0,
    7,
    Fraction(1, 3),
    Fraction(5, 2),
    2**31,
    2**53 + 1,
    2**63,
    Fraction(10**20 + 1, 10**20),
    10**400,
]


def edge(weight, kind=nx.Graph):
    return kind([(1, 2, {"weight": weight})])


def with_nodes(weight, kind=nx.Graph):
    graph = edge(1, kind)
    nx.set_node_attributes(graph, weight, "weight")
    return graph


@pytest.mark.parametrize(
    ("format", "graph", "reason"),
    [
        ("metis", nx.empty_graph([1, 2]), "at least one edge"),
        ("metis", edge(0), "weight of 0"),
        ("metis", edge(2**31), "32 bits"),
        ("metis", with_nodes(2**30), "32 bits"),
        ("metis", with_nodes(0), "total node weight"),
        ("pajek", edge(Fraction(1, 3)), "no fractions"),
        ("pajek", with_nodes(Fraction(1, 3)), "no fractions"),
        ("dimacs", edge(0.5, nx.DiGraph), "whole weights"),
        ("dimacs", with_nodes(2, nx.DiGraph), "node weights"),
        ("col", edge(2**63), "64 bits"),
        ("gml", edge(2**31), "32 bits"),
        ("mtx", edge(0), "no edge"),
        ("csv", edge(Fraction(1, 3)), "no fractions"),
    ],
)
def test_the_writer_warns_and_a_strict_one_refuses(format, graph, reason):
    assert reason in " ".join(write(graph, "graph", format=format))
    assert read("graph", format=format).number_of_edges() == graph.number_of_edges()
    with pytest.raises(InputError, match=reason):
        render(graph, format, strict=True)


READERS = {
    "pajek": lambda text: nx.Graph(nx.parse_pajek(text)).edges["1", "2"]["weight"],
    "gml": lambda text: nx.parse_gml(text).edges["1", "2"]["weight"],
    "graphml": lambda text: nx.parse_graphml(text).edges["1", "2"]["weight"],
    "mtx": lambda text: scipy.io.mmread(io.StringIO(text)).data[0].item(),
}


@pytest.mark.parametrize("format", READERS)
def test_what_passes_is_read_as_it_was_meant(format):
    passed = []
    for weight in WEIGHTS:
        try:
            text = render(edge(weight), format, strict=True)
        except InputError:
            continue
        found = READERS[format](text)
        assert not isinstance(found, str) and Fraction(repr(found)) == weight
        passed.append(weight)
    assert {7, Fraction(5, 2)} <= set(passed)


def test_unit_node_weights_add_no_lines_to_a_shortest_path_file():
    assert render(with_nodes(1, nx.DiGraph), "dimacs", strict=True) == "p sp 2 1\na 1 2 1\n"


def test_convert_shows_the_warning(cli):
    write(edge(0), "g.json")
    assert "forbids an edge weight of 0" in cli("convert", "g.json", "g.graph").out


@pytest.mark.parametrize("format", ["metis", "col", "graph6"])
def test_a_program_is_not_tried_on_arcs_that_its_format_drops(format):
    with pytest.raises(InputError, match="direction"):
        render(edge(1, nx.DiGraph), format, strict=True)


def test_nor_on_attributes_that_it_drops():
    graph = edge(1)
    nx.set_node_attributes(graph, 2, "size")
    with pytest.raises(InputError, match="size"):
        render(graph, "metis", strict=True)


@pytest.mark.skipif(not shutil.which("gpmetis"), reason="needs METIS")
def test_gpmetis_is_not_blamed_for_our_file():
    gpmetis = Command("gpmetis -ptype=rb {input} {k}")
    graphs = [nx.empty_graph(2), edge(0), edge(2**31 + 1), with_nodes(2**31), edge(1)]
    report = falsify(gpmetis, [BalancedPartition(graph, k=2) for graph in graphs], timeout=60)
    assert (report.verdict, report.cases, report.skipped) == ("held", 1, 4)
    small = strategies.balanced_problems(graphs=strategies.paths(max_nodes=2, edge_weights=[0, 1]), k=2)
    report = falsify(gpmetis, small, search="exhaustive", timeout=60)
    assert (report.verdict, report.cases, report.skipped) == ("held", 1, 2)
    assert "METIS needs at least one edge" in str(report)


def test_several_weights_are_written_as_metis_has_them(cli, tmp_path):
    text = "3 2 010 2\n1 5 2\n1 0 1 3\n2 1 2\n"
    (tmp_path / "in.graph").write_text(text)
    assert cli("convert", "in.graph", "out.graph").code == 0
    assert (tmp_path / "out.graph").read_text() == text
    with pytest.raises(InputError, match="total node weight"):
        render(with_nodes((1, 0)), "metis", strict=True)
