"""Edge tables, node tables and matrices, as people and spreadsheets save them."""

import bz2
import gzip
import lzma
from fractions import Fraction

import pytest
from formats_files import edges, load, notes, save

from optiproof.instances import BalancedPartition, InputError

CLEAN = "source,target,weight\nZürich,New York,1234.5\nNew York,Bern,2\n"
EDGES = [("Bern", "New York", 2), ("New York", "Zürich", Fraction("1234.5"))]
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  ").replace("New York", '"New York"'),
    "padding": CLEAN.replace(",", " , ").replace("New York", '"New York"'),
    "decimal comma": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace("1234.5", "1.234,5"),
    "quoted thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "title": "Flights, winter\n\n" + CLEAN,
    "padded title": "Flights,,\n,,\n" + CLEAN,
    "capitals": CLEAN.replace("source,target,weight", "SOURCE,Target,WEIGHT"),
    "other names": CLEAN.replace("source,target", "city,other city"),
    "commented header": "# " + CLEAN,
    "no header": CLEAN.partition("\n")[2],
    "empty rows": CLEAN.replace("\n", "\n,,\n\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "units": CLEAN.replace("weight\n", "weight\n-,-,[km]\n"),
    "totals": CLEAN + "Total,,1236.5\n",
    "repeated header": CLEAN + CLEAN.partition("\n")[0],
    "row numbers": ",source,target,weight\n0,Zürich,New York,1234.5\n1,New York,Bern,2\n",
    "column order": "weight,to,from\n1234.5,Zürich,New York\n2,New York,Bern\n",
    "both directions": CLEAN + "Bern,New York,2\n",
    "no-break space": CLEAN.replace("York,Bern", "York,Bern").replace("\nNew York", "\nNew\u00a0York"),
}


@pytest.mark.parametrize("name", ["g.csv", "nameless"])
@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_graph(way, name):
    assert edges(load(name, SAVED[way])) == EDGES


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 0,5\n2 3 1\n", [(1, 2, Fraction(1, 2)), (2, 3, 1)]),
        ("1\t2 4\n2\t3 1\n", [(1, 2, 4), (2, 3, 1)]),
        ("1 2 # a remark\n2 3\n", [(1, 2, None), (2, 3, None)]),
        ("1.0e+00 2.0e+00 5.0e-01\n", [(1, 2, Fraction(1, 2))]),
        ("My road network\n1 2\n2 3\n", [(1, 2, None), (2, 3, None)]),
        ("3 2\n1 2 7\n2 3 8\n", [(1, 2, 7), (2, 3, 8)]),
        ("0 1 5\n1 2 3\n0 2 7\n", [(0, 1, 5), (0, 2, 7), (1, 2, 3)]),
        ("t v\nu v\n", [("t", "v", None), ("u", "v", None)]),
        ("node1 node2\nnode3 node4\n", [("node1", "node2", None), ("node3", "node4", None)]),
        ("node1 node2\nann bob\n", [("ann", "bob", None)]),
        ("u v\nv w\n", [("u", "v", None), ("v", "w", None)]),
        ("s 1\n1 2\n2 t\n", [("1", "2", None), ("1", "s", None), ("2", "t", None)]),
        ("source target 4\na b 1\n", [("a", "b", 1), ("source", "target", 4)]),
        ("(0, 0) (0, 1) {'weight': np.float64(2.0)}\n", [("(0, 0)", "(0, 1)", 2)]),
        ("# Directed graph: x\n# FromNodeId\tToNodeId\n2\t1\n", [(2, 1, None)]),
        ("% asym posweighted\n2 1 5 1700000000\n", [(2, 1, 5)]),
        ("Source,Target,Type\n2,1,Directed\n", [(2, 1, None)]),
        ("from,to,tags\n1,2,a;b\n2,3,c;d\n", [(1, 2, None), (2, 3, None)]),
        ("City 1,City 2\nBern,Chur\n", [("Bern", "Chur", None)]),
        ("road,from_town,to_town\nA1,Bern,Chur\n", [("Bern", "Chur", None)]),
        ("u,v,weight\nu,v,3\nv,w,4\n", [("u", "v", 3), ("v", "w", 4)]),
        ("A,B,weight\nA,B,1\nB,C,2\n", [("A", "B", 1), ("B", "C", 2)]),
        ("start,end,cost\nstart,a,1\na,end,2\n", [("a", "end", None), ("a", "start", None)]),
        ("weight,x,y\n5,1,2\n6,2,3\n", [(1, 2, 5), (2, 3, 6)]),
        (",0,1,2\n0,1,2,5\n1,2,3,6\n", [(1, 2, 5), (2, 3, 6)]),
        ('"V1","V2"\n"a","b"\n', [("a", "b", None)]),
        ("edge_id,from,to,weight\n0,1,2,3\n1,2,1,3\n", [(1, 2, 3)]),
        ("2 -> 1 4\n1 -> 2 5\n", [(1, 2, 5), (2, 1, 4)]),
        ("b -- a\n", [("a", "b", None)]),
        ("99 3 4\n3 99 5\n4 5 99\n", [(0, 1, 3), (0, 2, 4), (1, 2, 5)]),
        ("a;b;1,500\n", [("a", "b", Fraction(3, 2))]),
        ("a;b;1.500\nb;c;0,5\n", [("a", "b", 1500), ("b", "c", Fraction(1, 2))]),
    ],
)
def test_edge_list_dialects(text, expected):
    assert edges(load("g.txt", text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,weight\n1,2,0,5\n", "line 2: 4 cells under the 3 names"),
        ("1 2\n2\n3 4\n5 6\n", "line 2: an edge needs two ends"),
        ("New York Los Angeles 5\n", "line 1: 5 cells"),
        ('from,to\n"a,b\nc,d\n', "line 2: the quotation marks"),
        ("from,to,w,W\n1,2,3,4\n", "line 1: two columns"),
        ("01,2\n02,3\n03,1\n", "line 1: one column has '01'"),
        ("3 2\n1 2\n2 3\n", "line 1: .*may count the nodes"),
        ("from,to\n", "no edges"),
        ("New York Boston\nBoston Miami\nMiami Dallas\n", "line 1: 'Boston' is no weight"),
        ("1: 2 3\n2: 1 3\n3: 1 2\n", "line 1: .*list of neighbours"),
        ("a -> b\nb -- c\n", "line 2: arcs and edges are mixed"),
        ("0 1 2 3\n1 0 4 5\n2 4 0\n3 5 6 0\n", "line 3: 3 "),
        ("0 1 2 3 4\n1 0 4 5 6\n2 4 0 6 7\n3 5 6 0 8\n", "4 rows of 5"),
        (",a,b\na,0,1\nc,1,0\n", "the row 'c' has no column"),
        ("0,2,\n2,0,3\n4,3,0\n", r"line 1: .*1 blank.*0 to 2.*--zeros-as-absent"),
        (b"PK\x03\x04", "save the sheet as CSV"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], "damaged or cut short"),
    ],
)
def test_what_is_unclear_is_refused(text, message):
    with pytest.raises(InputError, match=f"^g.txt.*{message}"):
        load("g.txt", text)


@pytest.mark.parametrize(
    ("name", "text", "note"),
    [
        ("g.edges", "5 3\n1 2\n2 3\n3 4\n", "if it counts nodes and edges"),
        ("g.edges", "4 3\n1 2 7\n2 3 8\n3 4 9\n", "counts the nodes and edges, and is no edge"),
        ("g.txt", "# Nodes: 5 Edges: 4\n1 2\n2 3\n", "the rows hold 3 and 2"),
        ("g.txt", "source target\nsource a\n", "if it names the columns"),
        ("g.csv", "from,to,Weight (km)\n1,2,5\n", "only under --edge-weight"),
        ("g.csv", "0,1,2\n1,2,5\n", "if it names the columns"),
        ("g.txt", "s 1 7\n1 2 4\n2 3 5\n3 4 5\n", "most nodes are numbers"),
    ],
)
def test_a_doubtful_first_line_is_noted(name, text, note):
    assert note in notes(load(name, text))


def test_the_column_of_a_node_table_that_names_the_nodes():
    def weights(table, name="weight"):
        graph = load("g.csv", "from,to\n1,2\n", nodes=save("n.csv", table))
        return dict(graph.nodes(data=name)), notes(graph)

    assert weights("county,2020\n1,4\n2,5\n", "2020") == ({1: 4, 2: 5}, "")
    found, note = weights("weight,code\n1,2\n2,1\n")
    assert found == {2: 1, 1: 2}
    assert "'code' of n.csv was taken to name the nodes" in note
    with pytest.raises(InputError, match="no column names the nodes"):
        weights("weight\n1\n2\n")


def test_a_comma_that_may_mark_thousands_is_not_guessed():
    text = 'from,to,weight\na,b,"1,234"\n'
    with pytest.raises(InputError, match=r"line 2: .*--decimal"):
        BalancedPartition(load("g.csv", text), k=1)
    assert edges(load("g.csv", text, decimal="point")) == [("a", "b", 1234)]
    assert edges(load("g.csv", text, decimal="comma")) == [("a", "b", Fraction("1.234"))]


def test_a_guessed_code_page_is_noted_and_can_be_named():
    text = "Łódź,Kraków\n".encode("cp1250")
    assert "--encoding" in notes(load("g.csv", text))
    assert list(load("g.csv", text, encoding="cp1250")) == ["Kraków", "Łódź"]


def test_options_overrule_guesses():
    text = "person,friend,town\nann,bob,x\n"
    assert "--header-line 1" in notes(load("g.csv", text))
    assert edges(load("g.csv", text, header_line=1)) == [("ann", "bob", None)]
    assert edges(load("g.csv", text, columns="town,Person", directed=True)) == [("x", "ann", None)]
    assert edges(load("g.csv", "from,to\n", header_line=0)) == [("from", "to", None)]


def test_node_order_and_leading_zeros():
    assert list(load("g.txt", "10 9\n-1 9\n")) == [-1, 9, 10]
    assert list(load("g.txt", "b 10\n9 a\n")) == ["9", "10", "a", "b"]
    graph = load("g.txt", "007 7\n7 010\n")
    assert list(graph) == ["007", "7", "010"] and "different nodes" in notes(graph)


def test_repeated_edges():
    assert "once in each direction" in notes(load("g.txt", "1 2\n2 1\n"))
    assert edges(load("g.txt", "1 2\n1 2\n")) == [(1, 2, None)] * 2
    assert "different values" in notes(load("g.txt", "1 2 3\n2 1 4\n"))
    assert edges(load("g.txt", "1 2 3\n2 1 4\n", symmetrize=True)) == [(1, 2, Fraction(7, 2))]
    assert edges(load("g.txt", "1 2 3\n2 1 -1\n", symmetrize=True)) == [(1, 2, -1)]


@pytest.mark.parametrize(
    "table",
    [
        "bus,load\n3,0\n1,2.5\n2,7\n",
        "Loads;\n;\nBUS;LOAD\n003;0\n001;2,5\n002;7\nTotal;9,5\n",
        "load\tid\n0\t3\n2.5\t1\n7\t2\n",
        ",station,load\n0,3,0\n1,1,2.5\n2,2,7\n",
    ],
)
def test_a_node_table_declares_order_and_attributes(table):
    graph = load("g.csv", "from,to\n1,2\n2,3\n", nodes=save("nodes.csv", table))
    network = BalancedPartition(graph, k=1, node_weight="load").network
    assert (network.nodes, network.node_weights) == ((3, 1, 2), (0, Fraction(5, 2), 7))


def test_node_tables_that_do_not_match():
    def attach(rows):
        return load("g.csv", "from,to\nBern,Basel\n", nodes=save("nodes.csv", f"id,load\nBern,1\n{rows}"))

    assert "no row for" in notes(attach(""))
    assert list(attach("Basel,1\nChur,2\n")) == ["Bern", "Basel", "Chur"]
    with pytest.raises(InputError, match=r"nodes.csv, line 3: .*'Basle'.*did you mean 'Basel'"):
        attach("Basle,2\n")
    with pytest.raises(InputError, match=r"nodes.csv, line 3: .*second row"):
        attach("Bern,2\n")
    with pytest.raises(InputError, match=r"nodes.csv, line 3: .*negative"):
        BalancedPartition(attach("Basel,-2\n"), k=1, node_weight="load")


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("0 1 2\n1 0 3\n2 3 0\n", [0, 1, 2]),
        ("3\n0 1 2\n1 0 3\n2 3 0\n", [0, 1, 2]),
        ("Distances\n-;1,0;2\n1;-;3\n2;3;-\n", [0, 1, 2]),
        (",0,1,2\n0,0,1,2\n1,1,0,3\n2,2,3,0\n", [0, 1, 2]),
        ("km,x,y,z\nx,0,1,2\ny,1,0,3\nz,2,3,0\n", ["x", "y", "z"]),
        (",Z,X,Y\nx,2,0,1\ny,3,1,0\nz,0,2,3\n", ["x", "y", "z"]),
        ("x y z\nx 0 1 2\ny 1 0 3\nz 2 3 0\n", ["x", "y", "z"]),
        ("x,y,z\n0,1,2\n1,0,3\n2,3,0\n", ["x", "y", "z"]),
        ("x 0 1 2\ny 1 0 3\nz 2 3 0\n", ["x", "y", "z"]),
    ],
)
def test_matrices_with_and_without_names(text, nodes):
    a, b, c = nodes
    assert edges(load("nameless", text)) == [(a, b, 1), (a, c, 2), (b, c, 3)]


def test_a_first_row_that_counts_is_still_a_row():
    rows = [[abs(i - j) for j in range(6)] for i in range(6)]
    graph = load("nameless", "\n".join(" ".join(map(str, row)) for row in rows))
    assert edges(graph) == [(i, j, j - i) for i in range(6) for j in range(i + 1, 6)]


def test_direction_and_zeros_in_matrices():
    text = "0 2 0\n4 0 5\n6 5 0\n"
    assert (0, 2, 0) in edges(load("m.txt", text, keep_zeros=True))
    assert edges(load("m.txt", text, zeros_as_absent=True)) == [
        (0, 1, 2),
        (1, 0, 4),
        (1, 2, 5),
        (2, 0, 6),
        (2, 1, 5),
    ]
    assert edges(load("m.txt", text, zeros_as_absent=True, symmetrize=True)) == [
        (0, 1, 3),
        (0, 2, 6),
        (1, 2, 5),
    ]
    assert edges(load("m.txt", "0 1 0\n1 0 1\n0 1 0\n")) == [(0, 1, 1), (1, 2, 1)]
