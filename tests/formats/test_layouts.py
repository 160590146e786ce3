"""Layouts of real tools. Each is read by evidence, or refused with both readings and a flag."""

import re
from fractions import Fraction

import pytest
from formats_files import edges, load, notes, save

from optiproof.instances import BalancedPartition, InputError

PATH = [(1, 2, None), (2, 3, None), (3, 4, None)]
TRIANGLES = [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5), (4, 6), (5, 6)]
UNWEIGHTED = [(u, v, None) for u, v in TRIANGLES]
NAME = dict(enumerate(["Ash", "Elm", "Fir", "Oak", "Yew", "Bay"], 1))
BOTH_WAYS = [*TRIANGLES, *((v, u) for u, v in TRIANGLES)]


def rows(header, row, pairs=TRIANGLES):
    lines = (row.format(i=i, u=u, v=v, a=NAME[u], b=NAME[v]) for i, (u, v) in enumerate(pairs, 1))
    return "\n".join([*filter(None, [header]), *lines]) + "\n"


@pytest.mark.parametrize(
    "text",
    [
        rows(
            "County Name|County GEOID|Neighbor Name|Neighbor GEOID|Length",
            "{a}, NM|{u}|{b}, NM|{v}|9",
            BOTH_WAYS,
        ),
        rows("countyname,fipscounty,neighborname,fipsneighbor", '"{a}, NM",{u},"{b}, NM",{v}', BOTH_WAYS),
        rows("OBJECTID,src_GEOID,nbr_GEOID,LENGTH,NODE_COUNT", "{i},{u},{v},1,0", BOTH_WAYS),
        rows("name,code,other name,other code", "{a},{u},{b},{v}", BOTH_WAYS),
        rows("from,to,from_name,to_name", "{u},{v},{a},{b}", BOTH_WAYS),
        rows("from_id,to_id,from_name,to_name", "{u},{v},{a},{b}", BOTH_WAYS).replace("Ash", "Asj", 1),
        rows("from,to,town", "{u},{v},{a}", BOTH_WAYS),
        rows("segment,from,to", "{i},{u},{v}", BOTH_WAYS),
        rows("from,to,record", "{u},{v},{i}", BOTH_WAYS),
        rows("from,to,pipe_id", "{u},{v},P{i}", BOTH_WAYS),
        rows(
            "u,v,key,osmid,bearing,geometry",
            '{u},{v},0,"[{u}, {v}]",{i}0,"LINESTRING ({u} 0, {v} 0)"',
            BOTH_WAYS,
        ),
        rows("u,v,key,from,to", "{u},{v},0,{v},{u}"),
        rows("Source,Target,Start,End", "{u},{v},200{v},200{i}"),
        rows("from_name,to_name,from_id,to_id", "Main,Main,{u},{v}"),
        rows("road,town_a,town_b", "A{i},{u},{v}"),
        rows("county,neighbor", "{u},{v}", BOTH_WAYS),
    ],
)
def test_the_ends_are_found_and_each_edge_counts_once(text):
    graph = load("g.csv", text)
    numbers = {name: v for v, name in NAME.items()}
    found = [(*sorted(numbers.get(str(x)[:3], x) for x in edge[:2]), None) for edge in edges(graph)]
    assert sorted(found) == UNWEIGHTED


def test_the_census_file_of_2010_names_each_county_once():
    text = '"Ash County, NM"\t35001\t"Ash County, NM"\t35001\n\t\t"Elm County, NM"\t35003\n'
    text += '"Elm County, NM"\t35003\t"Ash County, NM"\t35001\n\t\t"Oak County, NM"\t35005\n'
    text += '\t35005\t"Elm County, NM"\t35003\n'
    network = BalancedPartition(load("county_adjacency.txt", text), k=1).network
    assert (network.nodes, network.weighted_edges) == ((35001, 35003, 35005), ((0, 1, 1), (1, 2, 1)))


@pytest.mark.parametrize(
    "text",
    [
        "Isle\t15001\tIsle\t15001\nAsh\t35001\tAsh\t35001\n\t\tElm\t35003\n",
        "County Name|County GEOID|Neighbor Name|Neighbor GEOID\nIsle|15001||\nAsh|35001|Elm|35003\n",
    ],
)
def test_a_county_that_is_an_island_is_a_node(text):
    network = BalancedPartition(load("county_adjacency.txt", text), k=1).network
    assert (network.nodes, network.edges) == ((15001, 35001, 35003), ((1, 2),))


def test_directions_that_differ_in_a_value_stay_parallel():
    graph = load("g.csv", rows("u,v,reversed,cost", "{u},{v},{i},{i}", BOTH_WAYS))
    assert graph.number_of_edges() == 14 and "different values of 'cost'" in notes(graph)


@pytest.mark.parametrize(
    ("name", "text", "flags"),
    [
        ("g.csv", rows("road,home,away", "A{i},{u},{v}"), "--columns road,home.*(--columns home,away)"),
        ("g.csv", rows("segment,town_a,town_b", "{i},{u},{v}"), "segment,town_a.*(--columns town_a,town_b)"),
        ("g.csv", rows("source,target,from,to", "{u},{v},{i},{u}"), "(--columns source,target).*from,to"),
        ("g.csv", rows("a,b,start_year,end_year", "{u},{v},200{i},200{v}"), "end_year.*(--columns a,b)"),
        ("g.csv", rows("segment,home,away", "{i},{u},{v}"), "segment,home.*(--columns home,away)"),
        ("g.csv", rows("", "{i},{u},{v}"), "--columns 1,2.*(--columns 2,3)"),
        (
            "g.csv",
            rows("from_stop,to_stop,from_town,to_town", "{u},{v},x,x"),
            "(--columns from_stop,to_stop)",
        ),
        ("g.txt", rows("", "e {u} {v}"), "--columns 1,2.*(--columns 2,3)"),
        ("g.txt", rows("6 7", "{u} {v}"), "--format edgelist.*(--header-line 1)"),
        ("g.edges", rows("6 7", "{u} {v}"), "--format edgelist.*(--header-line 1)"),
        ("g.csv", rows("8,7", "{u},{v}"), "--format edgelist.*(--header-line 1)"),
        ("g.txt", rows("6 6 7", "{u} {v}"), "--format edgelist.*(--header-line 1)"),
        ("g.txt", rows("6 14", "{u} {v}", BOTH_WAYS), "--format edgelist.*(--header-line 1)"),
        ("g.txt", rows("6 7", "{u} {v}", BOTH_WAYS), "--format edgelist.*(--header-line 1)"),
        ("g.txt", rows("20 7", "{u} {v} 3"), "--format edgelist.*(--header-line 1)"),
        ("g.txt", rows("6 7 2", "{u} {v} 3"), "--format edgelist.*(--header-line 1)"),
        ("g.txt", rows("7 6 10", "{u} {v}") + "1\n" * 6, "--format edgelist.*(--format hmetis)"),
        ("g.tsv", rows("", "n{u}\tpp\tn{v}"), "--columns 1,2.*(--columns 1,3)"),
        ("g.csv", rows("", "{i},n{u},n{v}"), "--columns 1,2.*(--columns 2,3)"),
        ("g.txt", rows('"here" "there"', '"{i}5" {u} {v}'), "row name.*no name.*(--columns 2,3)"),
        ("g.txt", rows("7 6", "{u} {v}"), "--format edgelist.*(--format hmetis)"),
        ("g.txt", rows("7 6 1", "1 {u} {v}"), "--format edgelist.*(--format hmetis)"),
        ("g.txt", "1 2 3\n2 3\n3 4\n4 5 6\n5 6\n", "--format edgelist.*(--format adjlist)"),
        ("g.csv", 'id,neighbors\n1,"[2, 3]"\n2,3\n3,4\n4,5;6\n5,6\n', "edgelist.*(--format adjlist)"),
        ("g.txt", "2 3\n1 3\n1 2 4\n3 5 6\n4 6\n4 5\n", "--format edgelist.*(--format adjlist)"),
        ("g.txt", rows("6 7 1", "{u} {v} 4"), "--format edgelist.*(--header-line 1)"),
        ("g.csv", rows("km,a,b", "5,{u},{v}"), "--columns km,a.*(--columns a,b)"),
        ("g.json", "[[2,3],[1,3],[1,2,4],[3,5,6],[4,6],[4,5]]", "--format json.*(--format adjlist)"),
        ("g.txt", rows('"from" "to"', '"{i}" {u} {v}'), "row name.*no name.*(--columns 2,3)"),
        ("g.txt", rows('"here" "there"', '"{i}" {u} {v}'), "row name.*no name.*(--columns 2,3)"),
        ("g.csv", rows("from,to", "{u},{v},9"), "row name.*no name.*(--columns 1,2)"),
    ],
)
def test_two_readings_are_refused_and_the_flag_settles_it(name, text, flags):
    with pytest.raises(InputError, match=flags) as refusal:
        load(name, text)
    flag, word = re.search(flags, str(refusal.value))[1].split()
    graph = load(name, text, **{flag[2:].replace("-", "_"): int(word) if word.isdigit() else word})
    assert [tuple(int(str(x).lstrip("n")) for x in edge[:2]) for edge in edges(graph)] == TRIANGLES


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.txt", "1 2 4\n2 1 3\n3 2 4\n4 3 1\n", "list of neighbours"),
        ("g.txt", "1 5\n2 5\n3 7\n4 5\n1 2 8\n2 3 8\n3 4 8\n", "first 4 rows.*declare the nodes"),
        ("g.txt", "1 50\n2 70\n3 50\n\n1 2\n2 3\n", "first 3 rows.*declare the nodes"),
        ("g.txt", rows("6 7", "{u} {v} 3") + "1 6\n", "may count the nodes and edges"),
        ("g.txt", "1 Ash\n2 Elm\n3 Oak\n#\n1 2\n2 3\n", "first 3 rows.*declare the nodes"),
        ("g.csv", "id,pop\n1,5\n2,6\nsource,target\n1,2\n", "line 4: .*heading"),
        ("g.csv", rows("person,friend", "{a},{b}"), "line 1: .*heading.*--header-line 1"),
        ("g.csv", "kind,a,b\nnode,1,5\nnode,2,5\nedge,1,2\n", r"kinds \{edge, node\}"),
        ("g.txt", "0 2\n1 {}\n2 {}\n1 0\n2 0\n", "line 2: .*multiline"),
        ("g.tgf", "1 2\n", "Trivial Graph Format.*not read"),
        ("g.lgl", "# a\nb 1\n", "Large Graph Layout.*not read"),
        ("g.xgmml", "<?xml version='1.0'?><graph/>", "Cytoscape.*not read"),
        ("g.parquet", b"PAR1\x15\x04\0", "columnar.*not read"),
        ("g.gpickle.gz", b"\x80\x04\x95\0", "pickle.*not read"),
    ],
)
def test_rows_that_are_no_edges_are_refused(name, text, message):
    with pytest.raises(InputError, match=message):
        load(name, text)


def test_a_documented_reading_stays_and_names_the_other():
    text = "1,2,3\n2,3,4\n3,4,2\n4,2,5\n"
    assert edges(load("g.csv", text))[0] == (1, 2, 3) and "--columns 2,3" in notes(load("g.csv", text))
    graph = load("g.csv", f"segment,home,away\n{text}")
    assert edges(graph)[0] == (1, 2, None) and "--columns home,away" in notes(graph)
    assert edges(load("g.csv", "from,to\n1,2,5\n", columns="1,2")) == [(1, 2, 5)]


@pytest.mark.parametrize(
    ("name", "text"), [("g.txt", "a b\nc d\nd e\ne c\n"), ("g.ncol", rows("Rowan Teak", "{a} {b}"))]
)
def test_a_first_edge_that_stands_apart_stays_one(name, text):
    graph = load(name, text)
    assert graph.number_of_edges() == text.count("\n") and "--header-line 1" in notes(graph)


def test_a_weighted_edge_of_a_tree_is_not_taken_for_counts():
    assert load("g.txt", "5 3 7\n1 2 7\n2 3 7\n3 4 7\n").number_of_edges() == 4


@pytest.mark.parametrize("header", ["a,b,cost", "home,away,km", ""])
def test_a_star_whose_weights_look_like_its_leaves_is_no_doubt(header):
    star = [(1, v) for v in range(2, 7)]
    assert [edge[:2] for edge in edges(load("g.csv", rows(header, "{u},{v},{i}", star)))] == star


def test_lists_that_can_only_be_neighbours():
    assert edges(load("g.json", "[[1], [0, 2], [1]]")) == [(0, 1, None), (1, 2, None)]
    assert edges(load("g.adjlist", "# networkx\n1 2\n2 3\n3 4\n4\n")) == PATH
    assert edges(load("g.adjlist", "a b\nc d\n")) == [("a", "b", None), ("c", "d", None)]
    assert edges(load("g.json", "[[1, 2], [2, 3], [3, 4]]")) == PATH


@pytest.mark.parametrize("separator", ";\t")
def test_a_point_that_may_mark_thousands_is_not_guessed(separator):
    text = "from;to;weight\n1;2;1.200\n2;3;950\n".replace(";", separator)
    with pytest.raises(
        InputError, match=r"line 2: .*1\.2 with --decimal point and 1200 with --decimal comma"
    ):
        BalancedPartition(load("g.csv", text), k=1)
    assert edges(load("g.csv", text, decimal="comma"))[0] == (1, 2, 1200)
    assert edges(load("g.csv", text.replace("950", "0.950")))[0] == (1, 2, Fraction(6, 5))


def test_the_node_column_of_a_node_table():
    graph = '{"nodes": [{"id": 0, "GEOID": "01001"}, {"id": 1, "GEOID": "01003"}], "edges": [[0, 1]]}'
    table = save("n.csv", ",GEOID,pop\n0,1003,7\n1,1001,5\n")
    assert dict(load("g.json", graph, nodes=table).nodes(data="pop")) == {0: 5, 1: 7}
    assert dict(load("g.json", graph, nodes=table, node_key="geoid").nodes(data="pop")) == {
        "01001": 5,
        "01003": 7,
    }
    table = save("n.csv", "id,bus,pop\n1,2,7\n2,1,5\n")
    with pytest.raises(InputError, match="--node-key id or --node-key bus"):
        load("g.edges", "1 2\n", nodes=table)
    assert dict(load("g.edges", "1 2\n", nodes=table, node_key="bus").nodes(data="pop")) == {2: 7, 1: 5}
    with pytest.raises(InputError, match="row name"):
        load("g.edges", "1 2\n", nodes=save("n.txt", '"id" "pop"\n"1" 2 7\n"2" 1 5\n'))


def test_filters_and_dropped_nodes():
    text = "from,to,km,kind\n1,2,5,road\n2,3,0,road\n3,4,2.5,Rail\n4,1,,road\n"
    assert "--edge-filter kind=road" in notes(load("g.csv", text))
    for condition, left in {"km>0": 2, "kind=rail": 1, "kind!=rail,km<=5": 2, "KM == 2.50": 1}.items():
        graph = load("g.csv", text, edge_filter=condition)
        assert (len(graph), graph.number_of_edges()) == (4, left)
    assert (
        list(load("g.csv", text, drop_nodes="1, 3")) == list(load("g.csv", text, drop_nodes=[1, 3])) == [2, 4]
    )
    for options, message in [
        ({"edge_filter": "kind"}, "conditions such as"),
        ({"edge_filter": "kin=road"}, "did you mean 'kind'"),
        ({"edge_filter": "kind=ferry"}, "no edge has"),
        ({"drop_nodes": "9"}, "no node '9'"),
        ({"node_order": "file"}, "'sorted' or 'appearance'"),
        ({"node_key": "km"}, "no attribute 'km'"),
    ]:
        with pytest.raises(InputError, match=message):
            load("g.csv", text, **options)


def test_spatial_weights_under_a_header_that_starts_with_1():
    assert edges(load("g.gwt", "1 2 crimes ID\n1 2 1.5\n2 1 1.5\n")) == [(1, 2, Fraction(3, 2))]
