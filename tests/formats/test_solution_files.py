"""Partitions, edge sets and paths in the forms that tools and people write."""

import networkx as nx
import pytest
from formats_files import save

from optiproof.instances import BalancedPartition, InputError, MedianPath, ShortestPathDiscovery
from optiproof.instances.formats import parse_solution, read_solution

GRAPH = nx.path_graph([1, 2, 3, 4])
nx.set_node_attributes(GRAPH, {1: "01007", 2: "01001", 3: "01005", 4: "01003"}, "GEOID")
PARTS = BalancedPartition(GRAPH, k=2)
EDGES = ShortestPathDiscovery(GRAPH, source=1, target=3)
PATH = MedianPath(GRAPH)


@pytest.mark.parametrize(
    "text",
    [
        "0\n0\n1\n1\n",
        "% from a tool\r\n1\r\n1\r\n2\r\n2\r\n\r\n",
        "part\n0\n0\n1\n1",
        "0.000000e+00\n0.000000e+00\n1.000000e+00\n1.000000e+00\n",
        "left\nleft\nright\nright\n",
        "0 0 1 1\n",
        "[0 0 1 1]",
        "1 2\n3 4\n",
        "4 1\n3 1\n2 0\n1 0\n",
        "A plan\nNODE;District\n001;North\n002;North\n003;South\n004;South\n",
        "district,id\n7,1\n7,2\n8,3\n8,4\n",
        ",GEOID,district\n1,1001,0\n2,1003,1\n3,1005,1\n4,1007,0\n",
        "01001,a\n01003,b\n01005,b\n01007,a\n",
        "[0, 0, 1, 1]",
        "[{1, 2}, {3, 4}]",
        "({1, 2}, {3, 4})",
        "{1, 2}\n{3, 4}\n",
        "array([0, 0, 1, 1])",
        "[[1, 0], [2, 0], [3, 1], [4, 1]]",
        "1: 0\n2: 0\n3: 1\n4: 1\n",
        "part 0: {1, 2}\npart 1: {3, 4}\n",
        "1: 1 2\n2: 3 4\n",
        ",0\n1,0\n2,0\n3,1\n4,1\n",
        '{"parts": [["1", "2"], [3, 4.0]]}',
        '{"1": 0, "2": 0, "3": 1, "4": 1}',
        '{"assignment": {"01007": 5, "01001": 5, "01005": 6, "01003": 6}}',
        '{"west": [1, 2], "east": [3, 4]}',
        '{"status": "optimal", "value": 1, "solution": {"parts": [[1, 2], [3, 4]]}}',
        '{"nodes": ['
        + ", ".join(f'{{"name": "x", "index": {v}, "district": {v // 3}}}' for v in GRAPH)
        + "]}",
    ],
)
def test_partitions(text):
    for encoding in ("utf-8-sig", "utf-16"):
        found = PARTS.interpret(read_solution(save("answer", text.encode(encoding)), PARTS))
        assert sorted(map(sorted, found)) == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\n0\n1\n", "3 part labels for 4 nodes.*too few"),
        ("0\n0\n1\n1\n0\n", "line 5: 5 part labels for 4 nodes.*too many"),
        ("4\n0\n0\n1\n1\n", "line 1: .*counts the nodes"),
        ("0\n0\nl\n1\n", "line 3: 'l' is no part label"),
        ("O\n0\n1\n1\n", "line 1: 'O' is no part label"),
        ("0\n-1\n1\n1\n", "line 2: '-1' is no part label"),
        ("0\n0.5\n1\n1\n", "line 2: '0.5' is no part label"),
        ("0\n0 1\n1\n1\n", "line 2: expected"),
        ("0,0\n1,0\n2,1\n3,1\n", "from 0 and the graph from 1"),
        ("1 2 3 4\n", "may be one part"),
        ("x,y,z\n1,2,3\n", "name the one"),
        ('{"status": "infeasible", "solution": null}', "no solution.*infeasible"),
        ('{"path": [1, 2]}', "has the key 'parts'"),
        ("", "0 part labels"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=f"^answer.*{message}"):
        parse_solution(text, PARTS, "answer")


@pytest.mark.parametrize(
    ("rows", "kind"),
    [
        ("1,0\n2,0\n3,1\n4,1\n4,0\n", "repeated-node"),
        ("1,0\n2,0\n3,1\n4,\n", "missing-node"),
        ("1,0\n2,0\n3,1\n4,1\n9,1\n", "unknown-node"),
    ],
)
def test_a_wrong_plan_is_invalid_and_not_mended(rows, kind):
    assert [v.kind for v in PARTS.evaluate(parse_solution(f"node,part\n{rows}", PARTS)).violations] == [kind]


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n",
        "Source;Target;Length\n1;2;1\n2;3;1\n",
        "1-2\n2-3\n",
        "1 -> 2\n2 -> 3\n",
        "path: 1 2 3\n1 2\n2 3\n",
        "[(1, 2), (2, 3)]",
        '{"solution": {"edges": [[1, 2], ["2", "3"]], "path": [1, 2, 3]}}',
    ],
)
def test_edge_sets(text):
    found = EDGES.interpret(parse_solution(text, EDGES))
    assert (found.edges, found.path) == (((1, 2), (2, 3)), (1, 2, 3))


@pytest.mark.parametrize(
    "text",
    [
        "3 2 1",
        "3,2,1\n",
        "3\n2\n1\n",
        "3-2-1",
        "path: 3 -> 2 -> 1",
        "3 2\n2 1\n",
        "step,node\n1,3\n2,2\n3,1\n",
        "[3, 2, 1]",
        "[(3, 2), (2, 1)]",
        "3 2 0.5\n2 1 4\n",
        "length,from,to\n5,3,2\n5,2,1\n",
        "Best path\n3\n2\n1\n",
        "path of 3 nodes: 3 - 2 - 1",
        "3 > 2 > 1",
        ",0\n0,3\n1,2\n2,1\n",
        '{"path": [3, 2, 1]}',
    ],
)
def test_paths(text):
    assert PATH.interpret(parse_solution(text, PATH)).nodes == (3, 2, 1)


@pytest.mark.parametrize(
    ("text", "message"), [("3\n3 2 1\n", "line 1: .*count the nodes"), ("[[1, 2], [3, 4]]", "in order")]
)
def test_unclear_paths_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_solution(text, PATH)


def test_pairs_under_the_key_parts_are_parts():
    assert not PARTS.evaluate(parse_solution('{"parts": [[1, 1], [2, 1], [3, 2], [4, 2]]}', PARTS)).valid


def test_names_with_spaces_and_an_unknown_first_node():
    problem = MedianPath(nx.path_graph(["New York", "Bern"]))
    assert parse_solution("Node\nNew York\nBern\n", problem) == ["New York", "Bern"]
    assert parse_solution("New York -> Bern", problem) == ["New York", "Bern"]
    assert parse_solution("Berne\nNew York\n", problem) == ["Berne", "New York"]
