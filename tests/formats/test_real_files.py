"""Files from other projects, against their published sizes and against other readers."""

import gzip
import re
import shutil
from fractions import Fraction

import networkx as nx
import pytest
import scipy.io
from formats_files import edges

from optiproof.instances import BalancedPartition, InputError
from optiproof.instances.formats import read, read_all, read_solution


def size(graph):
    return len(graph), len({frozenset(edge) for edge in graph.edges() if edge[0] != edge[1]})


def test_every_listed_file_has_its_size_under_any_name(data):
    rows = re.findall(r"^\| (\S+) \|.*?\| (\d+) \| (\d+) \|", (data / "README.md").read_text(), re.MULTILINE)
    assert len(rows) >= 44
    for name, n, m in rows:
        path = data / ("formats" if "/" in name else "partitioning") / name
        graph = read(path)
        assert size(graph) == (int(n), int(m)), name
        if int(m) < 3000:
            with gzip.open("nameless", "wb") as packed:
                packed.write(path.read_bytes())
            assert edges(read("nameless")) == edges(graph), name


@pytest.mark.parametrize(
    ("name", "n", "m", "directed"),
    [
        ("roads/SiouxFalls_net.tntp", 24, 38, True),
        ("roads/EMA_net.tntp", 74, 129, True),
        ("matrices/gr17.tsp", 17, 136, False),
        ("matrices/bays29.tsp", 29, 406, False),
        ("matrices/brazil58.tsp", 58, 1653, False),
        ("matrices/PlanetLabData_1_first100", 100, 4950, False),
        ("districting/IA_county.json", 99, 222, False),
        ("topologies/Sago.json", 18, 17, False),
        ("feeders/case33bw_branches.csv", 33, 37, False),
    ],
)
def test_other_files_are_recognised_by_content(data, name, n, m, directed):
    graph = read(shutil.copy(data / name, "nameless"))
    assert (*size(graph), graph.is_directed()) == (n, m, directed)


def test_matrix_market_agrees_with_scipy(data):
    path = data / "formats/mtx/Hamrle1.mtx"
    theirs = {
        (int(u) + 1, int(v) + 1): w for (u, v), w in scipy.io.mmread(path, spmatrix=False).todok().items()
    }
    assert {(u, v): float(w) for u, v, w in edges(read(path))} == theirs


def test_graphml_agrees_with_networkx(data):
    path = data / "formats/graphml/osmnx_walksheds.graphml"
    ours = read(path)
    assert edges(ours, "length") == edges(nx.read_graphml(path, node_type=int), "length")
    assert ours.nodes[126369539]["pos"] == (Fraction("-116.173066"), Fraction("43.589173"))
    assert read(data / "formats/graphml/graphml-default-attrs.xml").nodes["o2"]["age"] == 20


def test_a_file_of_many_graphs(data):
    path = data / "formats/graph6/graph5.g6"
    assert list(map(edges, read_all(path))) == list(map(edges, nx.read_graph6(path)))
    with pytest.raises(InputError, match="several graphs"):
        read(path)


def test_tntp_weighs_by_length(data):
    graph = read(data / "roads/EMA_net.tntp")
    assert graph[1][3]["weight"] == Fraction("16.106817") != graph[3][1]["weight"]
    assert graph[1][3]["free_flow_time"] == Fraction("0.238965")
    assert BalancedPartition(graph, k=2).weight_sources["edge"] == "length"


def test_lost_probes_are_named(data):
    path = data / "matrices/SeattleData_1"
    with pytest.raises(InputError, match=r"line 1: .*65 zero.*0 to 6.*--zeros-as-absent"):
        read(path)
    assert read(path, zeros_as_absent=True).number_of_edges() == 99 * 98 - 65
    assert not read(path, zeros_as_absent=True, symmetrize=True).is_directed()


def test_negative_entries_fail_only_when_used(data):
    graph = read(data / "formats/mtx/Hamrle1.mtx")
    with pytest.raises(InputError, match=r"Hamrle1.mtx, line \d+: .*negative.*--unweighted"):
        BalancedPartition(graph, k=2)
    assert BalancedPartition(graph, k=2, edge_weight=None).network.m == 90


@pytest.mark.parametrize(
    ("graph", "solution", "k", "cut"),
    [
        ("partitioning/uk.graph", "partitioning/uk-OUT-BEST.2.ptn", 2, 20),
        ("partitioning/uk.graph", "partitioning/uk-OUT-BEST.8.ptn", 8, 89),
        ("districting/NM_county.json", "districting/NM_county.plan.json", 3, 17),
        ("districting/IA_county.json", "districting/IA_county.plan.json", 4, 33),
    ],
)
def test_published_solutions(data, graph, solution, k, cut):
    problem = BalancedPartition(read(data / graph), k=k)
    assert problem.evaluate(read_solution(data / solution, problem)).value == cut


def test_feeder_tables_are_an_instance(data, cli):
    tables = (data / "feeders/case33bw_branches.csv", "--nodes", data / "feeders/case33bw_buses.csv")
    assert "tree" not in cli("info", *tables, "--json").json["classes"]
    options = ("--node-weight", "load", "--upper", 2000, "--objective", "min-parts", "--json")
    assert cli("solve", "connected", *tables, *options).json["value"] == 2
