"""Round trips through every writer, files of networkx's writers, and damaged text through every parser."""

import contextlib
import json
import re
from fractions import Fraction

import networkx as nx
import pytest
from formats_files import edges, load, save
from hypothesis import assume, given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, InputError, MedianPath, ShortestPathDiscovery
from optiproof.instances.formats import WRITABLE, parse_solution, read, read_all, render, write
from optiproof.instances.formats.catalogue import FORMATS

WHOLE = st.integers(0, 9) | st.integers(0, 10**20)
DECIMAL = WHOLE | st.builds(Fraction, st.integers(0, 10**19), st.sampled_from([10, 1000, 10**17]))
ANY = DECIMAL | st.fractions(0, 5, max_denominator=9)
TEXT = st.text("ab1 0,;'\"#%<&=-é电(){}|\\*", min_size=1, max_size=5).filter(
    lambda text: text == text.strip() and not re.fullmatch(r"-?\d+", text)
)
NUMBERED = {"metis": 1, "dimacs": 1, "col": 1, "mtx": 1, "graph6": 0, "sparse6": 0}
SIMPLE = ("metis", "col", "graph6", "sparse6")


@st.composite
def graphs(draw, format):
    """A graph that `format` can hold in full."""
    n = draw(st.integers(1, 6))
    text = TEXT.filter(lambda label: '"' not in label) if format == "pajek" else TEXT
    counted = st.just([v + NUMBERED.get(format, 0) for v in range(n)])
    labels = draw(
        counted if format in NUMBERED else counted | st.lists(text, min_size=n, max_size=n, unique=True)
    )
    graph = nx.DiGraph() if format not in SIMPLE and draw(st.booleans()) else nx.Graph()
    numbers = {"metis": WHOLE.map(lambda w: w + 2), "mtx": DECIMAL}.get(format, ANY)
    weighted = "6" not in format and (draw(st.booleans()) or (format == "dimacs" and graph.is_directed()))
    heavy = format not in ("mtx", "graph6", "sparse6", "edgelist", "csv") and draw(st.booleans())
    for label in labels:
        graph.add_node(label, **({"weight": draw(numbers)} if heavy else {}))
    for u, v in draw(st.lists(st.tuples(*[st.sampled_from(labels)] * 2), max_size=10)):
        if u != v or format not in SIMPLE:
            graph.add_edge(u, v, **({"weight": draw(numbers)} if weighted else {}))
    if format in ("edgelist", "csv"):
        graph.remove_nodes_from(list(nx.isolates(graph)))
        assume(graph)
    return graph


def exactly(rows):
    return [(*row[:-1], row[-1] if row[-1] is None else Fraction(row[-1])) for row in rows]


@pytest.mark.parametrize("format", WRITABLE)
@given(data=st.data())
def test_round_trip(format, data):
    graph = data.draw(graphs(format))
    path = "graph" + WRITABLE[format]
    write(graph, path, format=format)
    back = read(path)
    order = sorted if format in ("edgelist", "csv") else list
    assert order(exactly(back.nodes(data="weight"))) == order(exactly(graph.nodes(data="weight")))
    assert set(exactly(edges(back))) == set(exactly(edges(graph)))
    assert (back.is_directed(), back.is_multigraph()) == (graph.is_directed(), False)


@pytest.mark.parametrize("twin", ["chur", "Chur.", "Ｃhur"])
def test_names_that_look_alike_are_two_nodes_with_a_note(twin, tmp_path):
    (tmp_path / "g.csv").write_text(f"from,to\nBern,Chur\n{twin},Basel\n", encoding="utf-8")
    graph = read(tmp_path / "g.csv")
    assert len(graph) == 4
    assert "look alike" in " ".join(graph.graph["reader_notes"])


def test_a_node_named_like_an_arrow_survives():
    write(nx.Graph([("-", "-", {"weight": 0})]), "graph.edgelist")
    assert list(read("graph.edgelist").edges(data="weight")) == [("-", "-", 0)]


@pytest.mark.parametrize(
    "format", ["json", "adjacency", "gml", "graphml", "pajek", "csv", "edgelist", "dimacs", "mtx"]
)
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_parallel_edges_survive(format, kind):
    graph = kind([(1, 2, {"weight": 3}), (2, 1, {"weight": 3}), (1, 2, {"weight": 4}), (2, 2, {"weight": 5})])
    assert edges(load("graph" + WRITABLE[format], render(graph, format))) == edges(graph)


@given(
    names=st.sampled_from(["012345", "stuvxy", [f"node{i}" for i in range(6)], ["start", "end", *"abcd"]]),
    pairs=st.lists(st.permutations(range(6)).map(lambda order: order[:2]), min_size=4, unique_by=frozenset),
    weighted=st.booleans(),
    separator=st.sampled_from(" \t,;"),
)
def test_a_bare_edge_list_is_never_taken_for_something_else(names, pairs, weighted, separator):
    graph = nx.Graph([(names[u], names[v], {"weight": u + v} if weighted else {}) for u, v in pairs])
    assume(nx.is_connected(graph))
    rows = [[names[u], names[v], *[str(u + v)] * weighted] for u, v in pairs]
    try:
        found = load("nameless", "\n".join(map(separator.join, rows)))
    except InputError as error:
        assert "--format" in str(error)
    else:
        assert edges(nx.relabel_nodes(found, str)) == edges(graph)


def _dump(function):
    return lambda graph, path: save(path, json.dumps(function(graph)))


@pytest.mark.parametrize(
    "writer",
    [
        nx.write_edgelist,
        nx.write_weighted_edgelist,
        nx.write_gml,
        nx.write_graphml,
        nx.write_pajek,
        _dump(nx.adjacency_data),
        _dump(lambda graph: nx.node_link_data(graph, edges="links")),
    ],
)
def test_what_networkx_writes(writer):
    graph = nx.Graph([("a", "b", {"weight": 0.1}), ("b", "c", {"weight": 1e-07}), ("c", "d", {"weight": 3})])
    writer(graph, "nameless")
    assert edges(read("nameless")) == [
        ("a", "b", Fraction(1, 10)),
        ("b", "c", Fraction(1, 10**7)),
        ("c", "d", 3),
    ]


@pytest.mark.parametrize(
    ("format", "reader"),
    [
        ("gml", nx.read_gml),
        ("graphml", nx.read_graphml),
        ("pajek", nx.read_pajek),
        ("edgelist", nx.read_weighted_edgelist),
    ],
)
def test_networkx_reads_what_we_write(format, reader):
    graph = nx.Graph([("a", "é", {"weight": Fraction(1, 4)}), ("é", "c", {"weight": 2})])
    graph.nodes["a"]["pos"] = (1, Fraction(1, 2))
    write(graph, "graph", format=format)
    assert edges(reader("graph")) == [("a", "é", 0.25), ("c", "é", 2)]


_GRAPH = nx.Graph(
    [(1, 2, {"weight": 3}), (2, 3, {"weight": 1}), (1, 3, {"weight": 7}), (3, 4, {"weight": 2})]
)
SAMPLES = [
    *(render(_GRAPH, format, lossy=True) for format in WRITABLE),
    "3 2 111 2\n1 4 5 2 1\n2 4 5 1 1 3 2\n3 4 5 2 2\n",
    ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
    "0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 6 0\n",
    'Title\nFrom;To;Weight\n"a b";c;1,5\nc;d;2\n',
    "a b {'weight': 1.5}\nb c {}\n",
    "DIMENSION: 3\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n1 2\n3\nEOF\n",
    "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 1.5 2\n2 3 4\n",
    "DIMENSION: 2\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 -1\n-1\n",
    "<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 1\n~ init term capacity length ;\n1 2 5 6 ;\n",
    "%%MatrixMarket matrix array real skew-symmetric\n2 2\n1.5\n",
    "*Vertices 2\n*Matrix\n0 1\n2 0\n",
    '{"instance": {"problem": "balanced", "options": {"k": 2}, "nodes": [{"id": [1]}], "edges": []}}',
    "&DI?AO?\n",
]
SOLUTIONS = [
    "0\n0\n1\n1\n",
    "node,part\n1,a\n2,a\n3,b\n4,b\n",
    "1 2\n3 4\n",
    "4\n1 0\n2 0\n3 1\n4 1\n",
    "(1, [[1, 2], [3, 4]])",
    '{"parts": [{"id": 0}], "assignment": {"1": [0], "2": 0}}',
    "path: 1 -> 2\n1-2\n",
    "[{1, 2}, {3, 4}]",
    '{"solution": {"parts": [[1, 2], [3, 4]], "edges": [[1, 2]], "path": [1, 2]}}',
    '{"nodes": [{"index": 1, "district": 0}, {"index": 2, "district": 1}]}',
]
PIECES = [
    *"0123456789 \n\t,;\"'[]{}()<>:%#*-./=&~?²\\\0",
    "nan",
    "1e999999999",
    "9" * 5000,
    "null",
    "[]",
    "{}",
    "true",
]


@st.composite
def damaged(draw, samples):
    words = re.findall(r"\w+|\W", draw(st.sampled_from(samples)))
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(words)))
        length = draw(st.sampled_from([0, 1, 1, 2, 5, 1000]))
        words[start : start + length] = draw(st.lists(st.sampled_from(PIECES + words), max_size=2))
    return "".join(words)


@pytest.mark.parametrize("sample", SAMPLES, ids=range(len(SAMPLES)))
@given(data=st.data())
def test_damaged_graphs_give_our_error_and_no_other(sample, data):
    intact = read(save("intact", sample)).graph["format"]
    path = save("damaged", data.draw(damaged([sample])))
    for format in (None, intact, data.draw(st.sampled_from(list(FORMATS)))):
        try:
            found = list(read_all(path, format=format, symmetrize=data.draw(st.booleans())))
        except InputError as error:
            assert "damaged" in str(error)
            continue
        for graph in found:
            with contextlib.suppress(InputError):
                assert BalancedPartition(graph, k=1).network.nodes == tuple(graph)
            with contextlib.suppress(InputError):
                render(graph, data.draw(st.sampled_from(list(WRITABLE))), lossy=True)


@given(text=damaged(["id,load\n1,2\n2,3\n3,0.5\n4,1\n", "Loads\nBus;Weight\n1;2,5\n2;1\n"]))
def test_damaged_node_tables_give_our_error_and_no_other(text):
    try:
        assert set(load("g.edges", "1 2\n2 3\n3 4\n", nodes=save("damaged", text))) >= {1, 2, 3, 4}
    except InputError as error:
        assert "damaged" in str(error)


@pytest.mark.parametrize(
    "problem",
    [BalancedPartition(_GRAPH, k=2), ShortestPathDiscovery(_GRAPH, source=1, target=4), MedianPath(_GRAPH)],
    ids=lambda problem: problem.shape,
)
@given(text=damaged(SOLUTIONS))
def test_damaged_solutions_give_our_error_or_a_verdict(problem, text):
    try:
        answer = parse_solution(text, problem, "damaged")
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert problem.evaluate(answer).valid in (True, False)
