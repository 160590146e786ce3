import math
from pathlib import Path

import networkx as nx
import pytest

from optiproof.instances import ArcFlags, BalancedPartition, ConnectedPartition, read
from optiproof.models import solve
from optiproof.verify import assert_optimal, assert_within, certify

PATH = BalancedPartition(nx.path_graph(4), k=2)
HARD = BalancedPartition(nx.gnm_random_graph(150, 1500, seed=1), k=5)


@pytest.fixture
def path3():
    Path("path.graph").write_text("3 2\n2\n1 3\n2\n")
    return "path.graph"


def labels(text):
    Path("labels.txt").write_text(text)
    return "labels.txt"


def test_a_cut_below_the_optimum_is_invalid_and_names_the_part(data, cli):
    source = data / "partitioning/dolphins.graph"
    relaxed = solve(BalancedPartition(read(source), k=2, epsilon="1/31"))
    assert (relaxed.value, sorted(map(len, relaxed.solution))) == (14, [30, 32])
    heavy = set(max(relaxed.solution, key=len))
    reply = cli(
        "certify",
        "balanced",
        source,
        labels("".join(f"{int(v in heavy)}\n" for v in range(1, 63))),
        "-k",
        2,
        "--json",
    )
    assert reply.code == 1
    assert reply.json["verdict"] == "invalid"
    assert (reply.json["value"], reply.json["gap"], reply.json["part_limit"]) == (14, None, 31)
    assert reply.json["violations"] == ["part 1 weighs 32, above 31"]


def test_all_in_one_part_is_invalid(cli, path3):
    reply = cli("certify", "balanced", path3, labels("0\n0\n0\n"), "-k", 2)
    assert reply.code == 1
    assert "part 0 weighs 3, above 2" in reply.out


@pytest.mark.parametrize("text", ["1\n1\n2\n", "% made by a tool\n0\n0\n1\n", "0\r\n0\r\n1"])
def test_label_files_that_are_read(cli, path3, text):
    reply = cli("certify", "balanced", path3, labels(text), "-k", 2, "--json")
    assert (reply.code, reply.json["verdict"], reply.json["gap"]) == (0, "optimal", 0)


@pytest.mark.parametrize(("text", "count"), [("0\n1\n", "2"), ("0\n0\n1\n1\n1\n", "5")])
def test_label_files_of_the_wrong_length(cli, path3, text, count):
    reply = cli("certify", "balanced", path3, labels(text), "-k", 2, "--json")
    assert (reply.code, reply.out) == (2, "")
    assert count in reply.err
    assert "3 nodes" in reply.err


def test_the_part_limit_is_exact():
    problem = BalancedPartition(nx.path_graph(200), k=2, epsilon=0.15)
    assert math.floor((1 + 0.15) * 100) == 114
    assert certify(problem, [0] * 115 + [1] * 85, solve=False).verdict == "valid"
    assert certify(problem, [0] * 116 + [1] * 84, solve=False).verdict == "invalid"


def test_empty_and_disconnected_parts_are_legal_and_reported():
    problem = BalancedPartition(nx.path_graph(4), k=3)
    report = certify(problem, [0, 1, 1, 0]).to_json()
    assert (report["violations"], report["empty_parts"], report["disconnected_parts"]) == ([], 1, [0])
    assert "falls into {0} and {3}" in " ".join(report["notes"])
    assert certify(problem.replace(min_weight=1), [0, 1, 1, 0]).verdict == "invalid"


def test_a_suboptimal_solution_gets_a_better_one():
    report = certify(PATH, [0, 1, 0, 1])
    assert (report.verdict, report.gap, report.ratio, report.accepted) == ("suboptimal", 2, 3, False)
    assert PATH.evaluate(report.better).value == 1
    assert [certify(PATH, [0, 1, 0, 1], ratio=r).accepted for r in (2.999, 3)] == [False, True]


def test_ratios_with_zero_and_when_maximising():
    pairs = BalancedPartition(nx.Graph([(0, 1), (2, 3)]), k=2)
    assert certify(pairs, [0, 0, 1, 1]).ratio == 1
    assert certify(pairs, [0, 1, 0, 1]).to_json()["ratio"] == "inf"
    assert certify(ConnectedPartition(nx.path_graph(4), objective="max-parts"), [0, 0, 1, 1]).ratio == 2


def test_a_bicriteria_answer_is_held_against_the_strict_optimum():
    problem = BalancedPartition(nx.lollipop_graph(4, 2), k=2, epsilon="1/3")
    assert certify(problem, [0, 0, 0, 1, 1, 1]).verdict == "suboptimal"
    report = certify(problem, [0, 0, 0, 0, 1, 1], against={"epsilon": 0})
    assert (report.verdict, report.value, report.optimum, report.accepted) == ("optimal", 1, 3, True)


def test_running_out_of_time():
    stripes = [v % 5 for v in range(150)]
    undecided = certify(HARD, stripes, time_limit=0)
    assert (undecided.verdict, undecided.optimum, undecided.accepted) == ("undecided", None, None)
    beaten = certify(HARD, stripes, time_limit=3, method="ilp")
    assert (beaten.verdict, beaten.optimum, beaten.gap, beaten.accepted) == ("suboptimal", None, None, False)


def test_a_solution_that_was_not_evaluated_in_time_is_undecided():
    problem = ArcFlags(nx.grid_2d_graph(70, 70), k=2)
    report = certify(problem, [v % 2 for v in range(4900)], time_limit=0)
    assert (report.verdict, report.valid, report.accepted) == ("undecided", False, None)


def test_a_large_partition_without_solving(data, cli):
    folder = data / "partitioning"
    reply = cli(
        "certify",
        "balanced",
        folder / "uk.graph",
        folder / "uk-OUT-BEST.2.ptn",
        "-k",
        2,
        "--no-solve",
        "--json",
    )
    assert (reply.code, reply.json["verdict"], reply.json["value"]) == (0, "valid", 20)


def test_assertions_show_the_instance_and_both_solutions():
    assert_optimal(PATH, [0, 0, 1, 1])
    assert_within(PATH, [0, 1, 1, 0], 2)
    with pytest.raises(AssertionError) as caught:
        assert_optimal(PATH, [0, 1, 1, 0])
    for expected in ("edges 0-1 1-2 2-3", "part 0: {0, 3}", "{2, 3}", "value 2, optimum 1", "confirmed by"):
        assert expected in str(caught.value)


@pytest.mark.parametrize(
    ("answer", "message"), [([0, 0, 0, 0], "weighs 4"), ([0], "1 part label for"), (None, "there is one")]
)
def test_assertions_reject_what_is_no_valid_answer(answer, message):
    with pytest.raises(AssertionError, match=message):
        assert_within(PATH, answer, 100)


def test_an_unsolved_instance_does_not_pass_an_assertion():
    with pytest.raises(AssertionError, match="undecided"):
        assert_within(HARD, [v % 5 for v in range(150)], 100, time_limit=0)
