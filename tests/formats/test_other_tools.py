"""The files of hMETIS, Scotch, Gephi, Excel and SciPy, matrices in memory, and TNTP's zones."""

import io
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sparse
from formats_files import edges, load, notes, save

from optiproof.instances import BalancedPartition, InputError, read

MATRIX = np.array([[0, 0.1, 0], [0.1, 0, 2], [0, 2, 0]])
EDGES = [(0, 1, Fraction(1, 10)), (1, 2, 2)]


def test_hmetis_and_scotch_with_all_weights():
    for graph in (
        load("g.hgr", "% nets first\n2 3 11\n5 1 2\n6 2 3\n7\n8\n9\n"),
        load("nameless", "0\n3\t4\n0\t111\n1 7 1 5 2\n2 8 2 5 1 6 3\n3 9 1 6 2\n"),
    ):
        assert edges(graph) == [(1, 2, 5), (2, 3, 6)]
        assert dict(graph.nodes(data="weight")) == {1: 7, 2: 8, 3: 9}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.hgr", "2 3\n1 2\n1 2 3\n", "line 3: .*3 pins.*hypergraph"),
        ("g.hgr", "3 3\n1 2\n2 3\n", "3 nets, but 2 lines"),
        ("g.grf", "0\n2 2\n0 000\n1 1\n", "cut short"),
        ("g.grf", "0\n3 2\n0 000\n1 1\n1 2\n0\n", "does not list"),
        ("g.gexf", '<!DOCTYPE g [<!ENTITY e "ha">]><gexf>&e;</gexf>', "entities"),
        ("g.gexf", "<gexf/>", "not GEXF"),
        ("g.npy", b"\x93NUMPY\x01\0", "not an array"),
        ("g.xlsx", b"\xd0\xcf\x11\xe0", "not a workbook"),
    ],
)
def test_faults_are_named(name, text, message):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        load(name, text)


def test_gexf_as_gephi_writes_it():
    graph = load(
        "nameless",
        '<?xml version="1.0" encoding="UTF-8"?><gexf xmlns="http://gexf.net/1.3" version="1.3" '
        'xmlns:viz="http://gexf.net/1.3/viz"><graph defaultedgetype="directed"><attributes class="node">'
        '<attribute id="p" title="pop" type="integer"><default>3</default></attribute></attributes>'
        '<nodes><node id="1" label="Zürich">'
        '<viz:position x="1" y="2"/></node><node id="2"/></nodes>'
        '<edges><edge id="0" source="2" target="1" weight="0.1"/></edges></graph></gexf>',
    )
    assert edges(graph) == [(2, 1, Fraction(1, 10))]
    assert dict(graph.nodes(data=True)) == {1: {"label": "Zürich", "pop": 3, "pos": (1, 2)}, 2: {"pop": 3}}


def test_a_nested_graphml_graph_has_its_own_default():
    graph = load(
        "g.graphml",
        "<graphml><graph edgedefault='undirected'><node id='g'><graph edgedefault='directed'><node id='a'/>"
        "<node id='b'/><edge source='a' target='b'/></graph></node><node id='c'/>"
        "<edge source='b' target='c'/></graph></graphml>",
    )
    assert sorted(graph.edges) == [("a", "b"), ("b", "c"), ("c", "b")]


def test_sheets_of_a_workbook():
    book = pytest.importorskip("openpyxl").Workbook()
    for row in [["Roads; 2020"], [], ["From", "To", "Weight"], ["Bern, BE", "007", 1.234], ["007", "#1", 2]]:
        book.active.append(row)
    book.create_sheet("empty")
    book.save("g.xlsx")
    assert edges(read("g.xlsx")) == [("#1", "007", 2), ("007", "Bern, BE", Fraction("1.234"))]
    towns = book.create_sheet("towns")
    for row in [["id", "pop"], ["007", 5], ["#1", 6], ["Bern, BE", 7]]:
        towns.append(row)
    book.save("g.xlsx")
    with pytest.raises(InputError, match=r"2 sheets \{Sheet, towns\}.*g\.xlsx/Sheet"):
        read("g.xlsx")
    assert read("g.xlsx/Sheet", nodes="g.xlsx/towns").nodes["007"] == {"pop": 5}


@pytest.mark.parametrize(
    "convert",
    [np.asarray, np.float32, sparse.csr_array, sparse.coo_matrix, sparse.lil_array, sparse.dia_array],
)
def test_matrices_in_memory(convert):
    assert list(BalancedPartition(convert(MATRIX), k=2).network.weighted_edges) == EDGES
    assert edges(read(convert(MATRIX))) == EDGES


def test_matrices_in_files():
    sparse.save_npz("sparse.npz", sparse.csc_array(MATRIX))
    np.savez("dense.npz", MATRIX)
    np.save("dense.npy", MATRIX)
    assert edges(read("sparse.npz")) == edges(read("dense.npz")) == edges(read("dense.npy")) == EDGES
    assert (0, 2, 0) in edges(read("dense.npy", keep_zeros=True))
    np.save("objects.npy", MATRIX.astype(object))
    with pytest.raises(InputError, match="pickle"):
        read("objects.npy")
    scipy.io.mmwrite(text := io.BytesIO(), sparse.coo_array(np.array([[0, 3], [3, 0]], dtype=np.uint64)))
    assert edges(load("g.mtx", text.getvalue())) == [(1, 2, 3)]


def test_matrices_that_are_no_plain_graphs():
    assert read(np.triu(MATRIX)).is_directed()
    assert edges(read(MATRIX > 0)) == [(0, 1, 1), (1, 2, 1)]
    with pytest.raises(InputError, match=r"square.*\(4, 2\)"):
        BalancedPartition(np.ones((4, 2)), k=2)
    with pytest.raises(InputError, match="negative"):
        BalancedPartition(nx.laplacian_matrix(nx.path_graph(3)), k=2)


def test_paths_are_kept_out_of_zones(cli):
    links = "".join(
        f"{u} {v} 1 {w} ;\n" for u, v, w in [(1, 3, 0), (3, 2, 0), (2, 4, 0), (3, 5, 2), (5, 4, 2), (2, 6, 0)]
    )
    save("g.tntp", f"<NUMBER OF NODES> 6\n<FIRST THRU NODE> 3\n<NUMBER OF LINKS> 6\n{links}")
    assert "1 to 2 are zones" in notes(read("g.tntp"))
    assert list(read("g.tntp", avoid_zones=True)) == [3, 4, 5]
    command = ("solve", "spd", "g.tntp", "--source", 1, "--target", 4, "--json")
    assert cli(*command).json["solution"]["path"] == [1, 3, 2, 4]
    assert cli(*command, "--avoid-zones").json["solution"]["path"] == [1, 3, 5, 4]
