import csv
import json

import networkx as nx
import pytest


@pytest.fixture
def state(data):
    """The file, the options and the published optimum of a state."""

    def look_up(name):
        with (data / "optima.csv").open() as file:
            row = next(row for row in csv.DictReader(file) if f"{name}_county" in row["file"])
        return data / row["file"], row["options"].split(), int(row["optimum"])

    return look_up


@pytest.mark.parametrize(
    ("name", "more"),
    [("ME", ["--method", "ilp"]), ("ME", ["--confirm"]), ("NM", ["--confirm"]), ("WV", []), ("OK", [])],
)
def test_published_optima(cli, state, name, more):
    file, options, optimum = state(name)
    reply = cli("solve", "connected", file, *options, *more, "--json")
    assert (reply.code, reply.json["status"], reply.json["value"]) == (0, "optimal", optimum)


def test_the_authors_plans(cli, state):
    file, options, _ = state("NM")
    reply = cli("certify", "connected", file, file.with_suffix(".plan.json"), *options, "--json")
    assert (reply.code, reply.json["verdict"], reply.json["value"]) == (0, "optimal", 17)
    file, options, _ = state("IA")
    reply = cli(
        "certify", "connected", file, file.with_suffix(".plan.json"), *options, "--no-solve", "--json"
    )
    assert (reply.code, reply.json["verdict"], reply.json["value"]) == (0, "valid", 33)


def test_hawaii_is_explained_by_its_components(cli, data):
    options = ["--node-weight", "TOTPOP", "--parts", 2, "--lower", 676750, "--upper", 683551]
    reply = cli("solve", "connected", data / "districting/HI_county.json", *options, "--json")
    assert (reply.code, reply.json["status"]) == (0, "infeasible")
    assert "4 components" in reply.json["reason"]


def test_a_real_cactus_goes_to_the_dp_and_is_confirmed(cli, data):
    words = ["--upper", 6, "--edge-weight", "dist", "--confirm", "--json"]
    found = cli("solve", "connected", data / "topologies/UniC.json", *words).json
    assert (found["method"], found["evidence"]) == ("cactus-dp", "confirmed")


def test_an_adjacency_listed_in_one_direction_only_is_named(cli, tmp_path):
    document = nx.adjacency_data(nx.path_graph(["a", "b", "c"]))
    document["adjacency"][2] = []
    (tmp_path / "map.json").write_text(json.dumps(document))
    reply = cli("solve", "connected", "map.json", "--parts", 2)
    assert any("'b'" in line and "'c'" in line for line in (reply.out + reply.err).splitlines())


def test_a_plan_as_csv_becomes_a_certificate_that_checks(cli, tmp_path):
    (tmp_path / "map.json").write_text(json.dumps(nx.adjacency_data(nx.path_graph(["a", "b", "c", "d"]))))
    (tmp_path / "plan.csv").write_text("node,district\na,1\nb,1\nc,2\nd,2\n")
    assert cli("certify", "connected", "map.json", "plan.csv", "--upper", 2, "-o", "cert.json").code == 0
    assert cli("check", "cert.json", "--json").json["valid"] is True


def test_the_part_counts_command(cli, tmp_path):
    (tmp_path / "map.json").write_text(json.dumps(nx.adjacency_data(nx.wheel_graph(9))))
    reply = cli("part-counts", "map.json", "--lower", 2, "--upper", 4, "--json")
    assert (reply.code, reply.json["feasible"], reply.json["undecided"]) == (0, [3, 4], [])
    reply = cli("part-counts", "map.json", "--lower", 2, "--upper", 4, "--time-limit", 0, "--json")
    assert (reply.code, reply.json["feasible"], reply.json["undecided"]) == (3, [], [3, 4])
    assert "no number of parts" in cli("part-counts", "map.json", "--lower", 5, "--upper", 8).out
    assert cli("part-counts", "map.json", "--lower", 5, "--upper", 4).code == 2
