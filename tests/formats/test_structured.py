"""The formats with a grammar of their own: what they mean, and what each fault is called."""

import json
import math
from fractions import Fraction
from itertools import combinations

import pytest
from formats_files import edges, load, notes, save
from hypothesis import assume, given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, InputError
from optiproof.instances.definition.document import instance_file
from optiproof.instances.formats import read, read_all


@pytest.mark.parametrize("code", ["000", "001", "010", "011", "100", "101", "110", "111"])
def test_every_metis_code(code):
    sized, heavy, weighted = (digit == "1" for digit in code)
    rows = [[2], [1, 3], [2], []]
    lines = [
        "9 " * sized + f"{u + 4} " * heavy + " ".join(f"{v} {u * v}" if weighted else str(v) for v in row)
        for u, row in enumerate(rows, 1)
    ]
    graph = load("nameless", f"% a comment\n4 2 {int(code)}\n" + "\n% more\n".join(lines) + "\n")
    assert edges(graph) == [(1, 2, 2 if weighted else None), (2, 3, 6 if weighted else None)]
    assert graph.nodes[4] == {**({"size": 9} if sized else {}), **({"weight": 8} if heavy else {})}


def test_fmt_100_says_how_it_was_read():
    numbered = "3 2 100\n1 2\n2 1\n2 3\n3 2\n"
    graph = load("g.graph", numbered)
    assert edges(graph) == [(1, 2, None), (2, 3, None)] and "Chaco" in notes(graph)
    with pytest.raises(InputError, match="--format chaco"):
        load("g.graph", numbered, format="metis")
    with pytest.raises(InputError, match="--format metis"):
        load("g.graph", "2 1 100\n2 2\n2 1\n", format="chaco")


def test_several_vertex_weights_need_a_choice():
    graph = load("g.graph", "2 1 010 2\n1 5 2\n3 7 1\n")
    with pytest.raises(InputError, match=r"g.graph, line 1: .*ncon.*--node-weight weight1"):
        BalancedPartition(graph, k=2)
    assert BalancedPartition(graph, k=2, node_weight="weight2").network.node_weights == (5, 7)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.graph", "3 4\n2\n1 3\n2\n", "line 1: .*counts every edge twice.*'3 2'"),
        ("g.txt", "3 6\n2 3\n1 3\n1 2\n", "line 1: .*counts every edge twice"),
        ("g.graph", "3 2\n2\n1 3\n\n", r"line 3: vertex 2 lists 3.*\(line 4\) does not list 2"),
        ("g.txt", "3 3\n2 3\n1 3\n2\n", "line 2: vertex 1 lists 3"),
        ("g.graph", "3 2\n1\n0 2\n1\n", "line 3: .*node 0.*counts from 1"),
        ("g.txt", "3 3\n1 2\n0 2\n0 1\n", "line 3: .*node 0.*looks like METIS"),
        ("g.txt", "4 5\n2 3 4\n1 3\n1 2 4\n1 2\n", "lists 2.*both directions"),
        ("g.graph", "2 1\n3\n1\n", "line 2: .*node 3.*only 2"),
        ("g.graph", "2 1 1\n2 5\n1 6\n", "line 3: edge 1-2 weighs 6 here and 5 on line 2"),
        ("g.graph", "2 1 1\n2\n1\n", "line 2: fmt announces edge weights"),
        ("g.graph", "3 2\n2\n1 3\n", "only 2 lines follow"),
        ("g.graph", "2 1\n2\n1\n1\n", "line 4: .*lines go on"),
        ("g.graph", "2 1 12\n2\n1\n", "line 1: fmt"),
        ("g.gr", "p sp 2 1\na 0 1 5\n", "line 2: .*counts from 1"),
        ("g.gr", "p sp 2 3\na 1 2 5\n", "line 1: .*3 edges and 1 follow"),
        ("g.gr", "p sp 2 1\na 1 2\n", "line 2: .*no length"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n2 3 0\n", "line 2: .*square"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1\n", "cut short"),
        ("g.net", "*Vertices 2\n*Edges\n0 1\n", "line 3: .*counts from 1"),
        ("g.gml", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ]\n]", "line 3: no node has the id 2"),
        ("g.gml", "graph [\nnode [ id 1 ]\n", "line 1: .*cut short"),
        (
            "g.graphml",
            "<graphml><graph>\n<node id='a'/>\n<node id='a'/></graph></graphml>",
            "line 3: .*twice",
        ),
        ("g.graphml", "<graphml><graph>\n<hyperedge/></graph></graphml>", "line 2: a hyperedge"),
        ("g.g6", "D??\nD?\n", "line 2: 5 nodes need 2 characters"),
        (
            "g.tsp",
            "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n",
            "3 numbers, but 2",
        ),
        ("g.tntp", "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2\n1 2 5 6 ;\n", "line 2: 2 links"),
        ("g.json", '{"nodes": [{"id": "Bern"}], "edges": [["Bern", "Berne"]]}', "did you mean 'Bern'"),
        ("g.json", '{"nodes": [{"id": 0}, {"id": 1}], "adjacency": [[], [{"id": 0}]]}', "1 lists 0.*both"),
        ("g.json", '{"nodes": [],\n "edges": [}', "line 2: not valid JSON"),
        ("g.json", '{"nodes": [{"id": 0, "id": 1}], "edges": []}', "'id' twice"),
        ("g.json", "[[0, 1, 2], [1, 0, 3], [2, 3, 0]]", "matrix"),
        ("g.dot", "graph G { a -- b }", "DOT"),
        ("g.csv", " \n", "empty"),
    ],
)
def test_faults_are_named(name, text, message):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        list(read_all(save(name, text)))


@pytest.mark.parametrize("word", ["nan", "inf", "-2"])
@pytest.mark.parametrize(
    "text", ["2 1 1\n2 {0}\n1 {0}\n", "p sp 2 1\na 1 2 {0}\n", "source,target,weight\n1,2,{0}\n"]
)
def test_a_bad_weight_fails_with_its_line_when_it_is_used(text, word):
    graph = load("g", text.format(word))
    assert BalancedPartition(graph, k=2, edge_weight=None).network.m == 1
    with pytest.raises(InputError, match=f"^g, line 2: .*{word}.*--unweighted"):
        BalancedPartition(graph, k=2)


LAYOUTS = {
    "FULL_MATRIX": "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4 3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_tsplib_layouts(layout):
    graph = load(
        "g", f"DIMENSION : 4\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{LAYOUTS[layout]}\n"
    )
    assert edges(graph) == [(u, v, w) for w, (u, v) in enumerate(combinations(range(1, 5), 2), 1)]


def distance(metric, a, b):
    rows = f"1 {' '.join(map(str, a))}\n2 {' '.join(map(str, b))}\n"
    return load("g", f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n{rows}")[1][2]["weight"]


@given(st.lists(st.integers(-4000, 4000).map(lambda x: x / 4), min_size=6, max_size=6))
def test_tsplib_metrics_agree_with_their_definitions(numbers):
    for axes in (2, 3):
        a, b = numbers[:axes], numbers[3 : 3 + axes]
        steps = [abs(x - y) for x, y in zip(a, b, strict=True)]
        square = sum(d * d for d in steps)
        assert distance(f"EUC_{axes}D", a, b) == int(math.sqrt(square) + 0.5)
        assert distance(f"MAN_{axes}D", a, b) == int(sum(steps) + 0.5)
        assert distance(f"MAX_{axes}D", a, b) == int(max(steps) + 0.5)
        assume(square)
        if axes == 2:
            assert distance("CEIL_2D", a, b) == math.ceil(math.sqrt(square))
            assert distance("ATT", a, b) == math.ceil(math.sqrt(square / 10))


def test_tsplib_geo():
    assert distance("GEO", (16.47, 96.10), (16.47, 94.44)) == 153
    assert distance("GEO", (0, -0.30), (0, 0.30)) == 112


def test_tsplib_zeros_are_lengths_and_asymmetry_is_direction():
    graph = load("g", "DIMENSION: 2\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n9999 0\n3 9999\n")
    assert edges(graph) == [(1, 2, 0), (2, 1, 3)] and "--zeros-as-absent" in notes(graph)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p edge 2 2\ne 1 2\ne 2 1\n", [(1, 2, None)]),
        ("p edge 2 1\ne 1 2\ne 2 1\n", [(1, 2, None)]),
        ("c x\np tw 3 1\nc y\n3 1\n", [(1, 3, None)]),
        ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n2\n0\n", [(1, 2, 2), (2, 1, 1)]),
        ("%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 3\n", [(1, 2, -3), (2, 1, 3)]),
        ("*Vertices 3\n*Arcs\n1 2 5\n*Edges\n2 3\n", [(1, 2, 5), (2, 3, None), (3, 2, None)]),
        ("*Vertices 3\n*Arcs\n*Edges\n2 3\n", [(2, 3, None)]),
        ("*Vertices 2\n*Matrix\n0 0.5\n0 0\n", [(1, 2, Fraction(1, 2))]),
        ("&AO\n", [(0, 1, None)]),
        (":An\n", [(0, 1, None)]),
        (
            '{"nodes": [{"id": [0, 1]}, {"id": 2}], "links": [{"source": [0, 1], "target": "2"}]}',
            [((0, 1), 2, None)],
        ),
        ('[["a", "b", 0.12345678901234567891]]', [("a", "b", Fraction("0.12345678901234567891"))]),
        (
            '{"elements": {"nodes": [{"data": {"id": "a"}}], '
            '"edges": [{"data": {"source": "a", "target": "a"}}]}}',
            [("a", "a", None)],
        ),
    ],
)
def test_dialects(text, expected):
    assert edges(load("nameless", text)) == expected


def test_yed_groups_labels_and_positions():
    shape = "<data key='g'><y:ShapeNode><y:Geometry x='1.5' y='2'/>"
    shape += "<y:NodeLabel>Hub</y:NodeLabel></y:ShapeNode></data>"
    graph = load(
        "g.graphml",
        "<graphml xmlns:y='y'><key id='g' for='node' yfiles.type='nodegraphics'/><graph>"
        f"<node id='n0'><graph><node id='n0::a'>{shape}</node></graph></node><node id='n1'/>"
        "<edge source='n0::a' target='n1'/></graph></graphml>",
    )
    assert dict(graph.nodes(data=True)) == {"n0::a": {"label": "Hub", "pos": (Fraction(3, 2), -2)}, "n1": {}}


def test_our_instance_files_read_as_graphs():
    problem = BalancedPartition(load("g.csv", "source,target,weight\nb,a,1/3\n"), k=2, epsilon="0.1")
    graph = load("instance", json.dumps(instance_file(problem)))
    assert BalancedPartition(graph, **graph.graph["instance"]["options"]) == problem


def test_examples():
    assert edges(read("example:karate"))[0] == (0, 1, None)
    assert read("example:lesmis").size("weight") == 820
    with pytest.raises(InputError, match="did you mean 'karate'"):
        read("example:karat")


def test_options_that_cannot_apply_are_refused():
    with pytest.raises(InputError, match="--directed does not apply"):
        load("g.graph", "2 1\n2\n1\n", directed=True)
    with pytest.raises(InputError, match="did you mean 'graphml'"):
        load("g.graph", "2 1\n2\n1\n", format="grafml")
    with pytest.raises(InputError, match=r"did you mean 'g.graph'"):
        read("g.grahp")


def test_content_wins_over_a_wrong_extension():
    assert load("g.gml", "3 3\n2 3\n1 3\n1 2\n").graph["format"] == "metis"
    assert load("g.graph", "source,target\n1,2\n").graph["format"] == "csv"
    assert load("g.json", "p edge 2 1\ne 1 2\n").graph["format"] == "dimacs"


@pytest.mark.parametrize(
    "text",
    [
        '{"a": {"b": 3}, "b": {"a": 3}}',
        '{"a": {"b": {"weight": 3}}, "b": {}}',
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "a", "target": "b", "weight": 3}]}',
        '{"edges": [{"source": "a", "target": "b", "attributes": {"weight": 3}}]}',
        '{"edges": [{"source": "a", "target": "b", "data": {"weight": 3}}]}',
    ],
)
def test_json_dialects_keep_their_weights(text):
    assert edges(load("g.json", text)) == [("a", "b", 3)]


def test_json_from_each_node_to_its_neighbours():
    graph = load("g.json", '{"2": [1], "1": [2], "3": []}')
    assert (list(graph), edges(graph)) == ([2, 1, 3], [(1, 2, None)])


def test_json_that_would_be_misread_is_not_passed_in_silence():
    assert "{weights} are not read" in notes(load("g.json", '{"edges": [[1, 2]], "weights": [4]}'))
    with pytest.raises(InputError, match="spell each node one way"):
        load("g.json", '{"edges": [[1, "2"], [2, 3]]}')
