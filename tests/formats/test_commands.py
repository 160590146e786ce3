"""``info``, ``convert`` and ``generate``, with the classes and families behind them."""

from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from formats_files import edges, save

from optiproof.instances import InputError, Network
from optiproof.instances.formats import read, read_all, render, write
from optiproof.instances.generators import families
from optiproof.instances.generators.catalogue import generators
from optiproof.instances.graphs.classes import graph_classes


def test_info_counts_pairs_and_names_attributes(cli):
    save("g.csv", "from,to,km,road\na,b,1.5,x\nb,a,2,y\nb,a,2,y\nb,b,nan,z\nb,c,4,z\n")
    found = cli("info", "g.csv", "--directed", "--json").json
    assert (found["nodes"], found["edges"], found["directed"]) == (3, 2, True)
    assert (found["arcs"], found["loops"], found["parallel_edges"]) == (3, 1, 1)
    assert found["edge_attributes"] == {"km": {"count": 4, "min": "3/2", "max": 4, "not_numbers": 1}}
    assert "classes: path, star, tree" in cli("info", "g.csv").out


def test_info_describes_a_matrix_that_solve_would_ask_about(cli):
    save("m", "0 2 0\n2 0 3\n0 3 0\n")
    assert "--zeros-as-absent" in cli("info", "m").out
    assert cli("solve", "balanced", "m", "-k", 2).code == 2


def test_info_on_standard_input_and_many_graphs(cli_process):
    found = cli_process("info", "-", "--json", stdin="Bw\nBg\n").json
    assert [row["edges"] for row in found["results"]] == [3, 2]
    assert (found["nodes"], found["edges"]) == (3, None)


def test_classes_agree_with_networkx_on_all_small_graphs():
    for graph in nx.graph_atlas_g()[1:209]:
        n, connected = len(graph), nx.is_connected(graph)
        blocks = [graph.subgraph(block) for block in nx.biconnected_components(graph)]
        expected = {
            "path": nx.is_isomorphic(graph, nx.path_graph(n)),
            "star": nx.is_isomorphic(graph, nx.star_graph(n - 1)),
            "cycle": n > 2 and nx.is_isomorphic(graph, nx.cycle_graph(n)),
            "complete": nx.is_isomorphic(graph, nx.complete_graph(n)),
            "tree": nx.is_tree(graph),
            "forest": nx.is_forest(graph),
            "cactus": connected and all(block.size() <= len(block) for block in blocks),
            "outerplanar": nx.is_planar(nx.Graph([*graph.edges, *((v, "apex") for v in graph)])),
            "planar": nx.is_planar(graph),
            "bipartite": nx.is_bipartite(graph),
            "connected": connected,
        }
        assert graph_classes(Network.of(n, graph.edges)) == [name for name in expected if expected[name]]


def test_convert_chooses_weights_and_says_what_it_drops(cli):
    save("g.csv", "from,to,km\na,b,3\nb,c,4\n")
    reply = cli("convert", "g.csv", "g.graph.gz", "--edge-weight", "KM")
    assert edges(read("g.graph.gz")) == [(1, 2, 3), (2, 3, 4)] and "numbered from 1" in reply.out
    assert cli("convert", "g.graph.gz", "-", "--to", "metis", "--unweighted").out == "3 2\n2\n1 3\n2\n"
    assert "did you mean 'km'" in cli("convert", "g.csv", "x.gml", "--edge-weight", "kms").err
    assert "overwritten" in cli("convert", "g.csv", "g.csv").err
    assert "--lossy" in cli("convert", "g.graph.gz", "g.g6").err and not Path("g.g6").exists()
    assert "left out the edge weights" in cli("convert", "g.graph.gz", "g.g6", "--lossy").out


def test_convert_many_graphs(cli):
    save("many.g6", "Bw\nBg\n")
    assert cli("convert", "many.g6", "one.gml").code == 2
    cli("convert", "many.g6", "many.s6")
    cli("convert", "many.g6", "g{}.gml")
    cli("convert", "many.g6", "second.json", "--index", 2)
    found = [*read_all("many.s6"), read("g1.gml"), read("g2.gml"), read("second.json")]
    assert [graph.size() for graph in found] == [3, 2, 3, 2, 2]


def test_writers_neither_round_nor_drop_in_silence():
    graph = nx.Graph([(1, 2, {"weight": Fraction(1, 3)})])
    for format in ("metis", "mtx"):
        with pytest.raises(InputError, match="1/3"):
            render(graph, format, lossy=True)
    graph.add_node(3)
    with pytest.raises(InputError, match="without edges"):
        write(graph, "g.csv")
    assert "without edges" in write(graph, "g.csv", lossy=True)[0]


def test_a_written_edge_list_keeps_a_first_row_of_words():
    graph = nx.Graph([("a", "b"), ("01", "02")])
    write(graph, "g.edgelist")
    assert edges(read("g.edgelist")) == edges(graph)


def test_labels_in_csv_are_no_formulas():
    graph = nx.Graph([("=1+1", "@x"), ("@x", "-1")])
    write(graph, "g.csv")
    assert Path("g.csv").read_text().splitlines()[1:] == ['"\'=1+1","\'@x"', '"\'@x",-1']
    assert edges(read("g.csv")) == edges(graph)


@pytest.mark.parametrize("name", ["path", "cycle", "star", "complete", "tree", "cactus", "outerplanar"])
@pytest.mark.parametrize("n", [3, 4, 30])
def test_families_are_in_their_class(cli, name, n):
    assert cli("generate", name, "-n", n, "--max-weight", 9, "--seed", n, "-o", "g.json").code == 0
    found = cli("info", "g.json", "--json").json
    assert found["nodes"] == n and name in found["classes"]
    assert edges(read("g.json")) == edges(generators()[name].function(n, max_weight=9, seed=n))


def test_sizes_of_families():
    assert nx.is_isomorphic(families.grid(3, 4), nx.grid_2d_graph(3, 4))
    assert families.outerplanar(9, chords=6).size() == 15
    assert max(map(len, nx.cycle_basis(families.cactus(200, max_cycle=5)))) == 5
    graph = families.connected(9, 20)
    assert graph.size() == 20 and nx.is_connected(graph)
    for make in (lambda: families.cycle(2), lambda: families.path(10**12), lambda: families.connected(3, 4)):
        with pytest.raises(InputError):
            make()


def test_a_generated_instance_keeps_its_options(cli):
    made = cli("generate", "balanced-theorem-2", "--weights", "3,3,5,3,4,4", "-o", "hard.json", "--json").json
    assert read("hard.json").graph["instance"] == {"problem": "balanced", "options": made["options"]}
    assert made["threshold"] > 0
    assert "whole numbers" in cli("generate", "balanced-theorem-2", "--weights", "3,x").err
    assert "needs --n" in cli("generate", "path").err


def test_every_generator_has_a_help_page(cli):
    for name in generators():
        assert "--output" in cli("generate", name, "--help").out
