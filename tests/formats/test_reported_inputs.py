"""Small inputs in the layouts of public reports, from the command line."""

import json
import shutil
from pathlib import Path

import pytest
from formats_files import save

DISTRICTS = "--parts 2 --lower 55 --upper 65"
DRA = f"solve connected dra_graph.json --nodes dra_pop.csv --node-weight TOTPOP {DISTRICTS}"
TOWNS = "solve connected towns.csv --nodes towns_points.csv --node-weight population"
TOWNS += " --parts 2 --lower 6000 --upper 7500"
LINES = "solve connected lines.csv --parts 2 --lower 2 --upper 2"
ORDER = "certify balanced order.ncol -k 2"


@pytest.fixture(autouse=True)
def _inputs(_scratch_folder):
    shutil.copytree(Path(__file__).parent / "inputs", ".", dirs_exist_ok=True)


def run(cli, command):
    if "geojson" in command:
        pytest.importorskip("shapely")
    if "xlsx" in command:
        pytest.importorskip("python_calamine")
    return cli(*command.split())


@pytest.mark.parametrize(
    ("command", "verdict", "said"),
    [
        (
            f"{ORDER} order_poor.txt",
            "optimal: 1",
            ["sorted order: {ash, bay, cedar", "the value is 4: --node-order appearance"],
        ),
        (f"{ORDER} order_poor.txt --node-order appearance", "suboptimal: 4", []),
        (f"{ORDER} order_good.txt", "suboptimal: 5", ["the value is 1"]),
        (f"{ORDER} order_good.txt --node-order appearance", "optimal: 1", []),
        ("solve balanced plain.hgr -k 2", "optimal: 1", ["part limit: 3"]),
        ("solve balanced weighted.hgr -k 2", "optimal: 2", ["part limit: 3"]),
        ("solve balanced neighbours.json -k 2 --format adjlist", "optimal: 1", []),
        ("solve balanced county_adjacency.txt -k 2", "optimal: 1", ["part limit: 2"]),
        ("solve balanced osmnx_edges.csv -k 2 --edge-weight length", "optimal: 15", []),
        ("certify connected map.json districtr.json --parts 2 --no-solve", "valid: 3", []),
        ("certify connected map.json attribute:CD --parts 2 --no-solve", "valid: 3", []),
        (
            "certify connected map.json plan_zz.txt --parts 2 --no-solve",
            "invalid",
            ["no part holds {01001000006}", "line 7: ZZ means unassigned"],
        ),
        (DRA, "optimal: 6", ["--drop-nodes OUT_OF_STATE"]),
        (f"{DRA} --drop-nodes OUT_OF_STATE", "optimal: 3", []),
        (f"{TOWNS} --decimal comma", "optimal: 1", []),
        (LINES, "optimal: 2", ["--edge-filter in_service=True"]),
        (f"{LINES} --edge-filter in_service=True", "optimal: 1", []),
        ("solve balanced six.grf -k 2", "optimal: 1", []),
        ("certify balanced six.graph six.map -k 2", "optimal: 1", []),
        ("solve connected grid.gal --parts 2 --lower 3 --upper 3", "optimal: 3", []),
        (f"solve connected grid.geojson --node-weight pop {DISTRICTS}", "optimal: 3", []),
        *(
            (f"solve balanced {name} -k 2", "optimal: 2", [])
            for name in ["adjacency.npz", "edges.xlsx", "six.gexf", "numpy2.gml"]
        ),
        ("certify balanced six.grf printed_pair.txt -k 2", "optimal: 1", ["a pair (cut, parts)"]),
    ],
)
def test_verdicts(cli, command, verdict, said):
    out = run(cli, command).out
    assert out.partition("\n")[0] == verdict
    assert [words for words in said if words not in out] == []


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (
            "solve balanced neighbours.json -k 2",
            ["--format json for edges", "--format adjlist for neighbours"],
        ),
        (TOWNS, ["line 2", "1.2 with --decimal point and 1200 with --decimal comma"]),
        ("certify balanced six.graph printed_pair.txt -k 2", ["a pair (cut, parts)", "add 1 to every node"]),
        ("solve balanced six.graph -k 2 --write-solution out.txt", [".part or .csv or .json"]),
        ("solve connected lines.csv --write-solution lines.csv", ["would be overwritten"]),
        ("solve balanced six.graph -k 2 --write-solution a.json -o a.json", ["the same file"]),
    ],
)
def test_refusals(cli, command, said):
    reply = run(cli, command)
    assert (reply.code, reply.out) == (2, "")
    assert [words for words in said if words not in reply.err] == []


def test_reports_use_the_names_of_the_plan(cli):
    command = "certify connected map.json names.csv --parts 2"
    save("names.csv", "name,district\nP0,1\nP1,2\nP2,1\nP3,2\nP4,2\nP5,2\n")
    assert "falls into {P0} and {P2}" in run(cli, command).out
    save("names.csv", "name,district\nP0,1\nP1,1\nP2,1\nP3,2\nP4,2\nP5,2\n")
    found = run(cli, f"{command} --json --write-solution best.csv").json
    assert sorted(name for part in found["better"]["parts"] for name in part) == [f"P{v}" for v in range(6)]
    assert Path("best.csv").read_text().startswith("NAME,part\nP0,")
    assert run(cli, "certify connected map.json best.csv --parts 2").out.startswith("optimal: 2")


@pytest.mark.parametrize("name", ["out.csv", "out.json", "out.part"])
def test_a_written_solution_reads_back(cli, name):
    options = f"--node-weight TOTPOP {DISTRICTS}"
    assert (
        run(cli, f"solve connected map.json {options} --node-key GEOID20 --write-solution {name}").code == 0
    )
    assert ("01001000004" in Path(name).read_text()) == (name != "out.part")
    assert run(cli, f"certify connected map.json {name} {options}").out.startswith("optimal: 3")


def test_no_solution_is_written_where_there_is_none(cli):
    reply = run(cli, "solve connected six.graph --lower 4 --upper 5 --write-solution out.csv")
    assert "no solution to write" in reply.out and not Path("out.csv").exists()


def test_a_certificate_named_like_a_table_says_so(cli):
    assert "out.csv is a certificate" in run(cli, "solve balanced six.graph -k 2 -o out.csv").out
    assert "instance" in json.loads(Path("out.csv").read_text())


def test_a_plan_may_name_the_nodes_that_were_dropped(cli):
    command = "certify connected map.json plan_zz.txt --parts 2 --no-solve --drop-nodes 5"
    assert run(cli, command).out.startswith("valid: 2")


def test_info_states_an_assumed_order(cli):
    assert "nodes are in sorted order" in run(cli, "info order.ncol").out
    assert "order" not in run(cli, "info six.graph").out
