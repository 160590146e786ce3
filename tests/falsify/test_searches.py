import json
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from subjects import exact, stripes, wrong_on_dense

from optiproof.instances import BalancedPartition, InputError, NotApplicable
from optiproof.models import Interrupted
from optiproof.models.catalogue import methods
from optiproof.models.portfolio import Method
from optiproof.verify import check, falsify, replay, strategies
from optiproof.verify.domains import families

BISECTIONS = strategies.balanced_problems(k=2)


def bisections(graphs):
    return strategies.balanced_problems(graphs=graphs, k=2)


def test_kernighan_lin_is_refuted_saved_and_replayed(cli_process, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    Path("mine.py").write_text(
        "import networkx as nx\ndef kl(problem):\n"
        "    return nx.community.kernighan_lin_bisection(problem.graph, seed=0)\n"
    )
    reply = cli_process("falsify", "balanced", "mine:kl", "-k", 2, "--json")
    found = reply.json["counterexample"]
    assert (reply.code, reply.json["minimal"], found["confirmed"]) == (1, True, True)
    assert found["nodes"] <= 6
    files = reply.json["files"]
    assert check(files["certificate"]).valid
    assert Path(files["picture"]).is_file()
    again = cli_process(*shlex.split(reply.json["replay"])[1:], "--json")
    assert (again.code, again.json["counterexample"]) == (1, found)

    def regression_test():
        return subprocess.run(
            [sys.executable, "-m", "pytest", "-q", files["test"]], capture_output=True
        ).returncode

    assert regression_test() == 1
    Path("mine.py").write_text("from optiproof.models import solve as kl\n")
    assert regression_test() == 0


def test_held_says_what_was_covered():
    report = falsify(exact, bisections(strategies.trees(max_nodes=7)), search="exhaustive")
    assert (report.verdict, report.minimal, report.exhausted_to) == ("held", False, 7)
    assert report.cases == (1 + 1 + 3 + 16 + 125) + 6 + 11
    assert "in every node order up to 5 nodes and up to isomorphism beyond" in report.coverage
    assert (
        falsify(exact, bisections(strategies.stars(max_nodes=7)), node_orders=True).cases
        == 1 + 1 + 3 + 4 + 5 + 6 + 7
    )


def test_a_search_cut_short_claims_no_size_that_it_did_not_finish():
    report = falsify(exact, BISECTIONS, search="exhaustive", cases=43)
    assert (report.cases, report.exhausted_to) == (43, 3)
    assert falsify(exact, BISECTIONS, search="exhaustive", cases=44).exhausted_to == 4


def test_a_random_failure_is_shrunk_and_shown_to_be_minimal():
    problems = bisections(strategies.connected_graphs(max_nodes=10))
    report = falsify(lambda p: stripes(p) if p.network.m >= 12 else exact(p), problems, search="random")
    assert (report.counterexample.nodes, report.counterexample.edges, report.minimal) == (6, 12, True)
    assert report.exhausted_to == 5


def test_weights_shrink_but_a_domain_too_large_to_list_gives_no_minimality():
    graphs = strategies.connected_graphs(max_nodes=9, edge_weights=range(1, 10**6))
    report = falsify(lambda p: stripes(p) if p.network.n >= 5 else exact(p), bisections(graphs))
    assert (report.counterexample.nodes, report.minimal) == (5, False)
    assert max(report.counterexample.problem.network.edge_weights) <= 2


def test_the_climb_reports_the_worst_instance():
    report = falsify(stripes, bisections(strategies.trees(max_nodes=8)), search="climb", cases=800)
    assert report.worst.ratio == report.counterexample.ratio == 7


def test_ctrl_c_keeps_what_a_climb_has_found():
    def interrupt(state):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        falsify(stripes, BISECTIONS, search="climb", progress=interrupt)
    assert caught.value.result.verdict == "refuted"


def test_a_smaller_failure_that_needs_one_node_order_is_found():
    odd_one = ((0, 3), (1, 4), (1, 5), (2, 3), (2, 5))

    def picky(problem):
        return [] if problem.network.n > 6 or problem.network.edges == odd_one else exact(problem)

    report = falsify(picky, bisections(strategies.trees()), search="exhaustive")
    assert (report.counterexample.problem.network.edges, report.minimal) == (odd_one, True)


def test_fixed_nodes_are_tried_in_every_place():
    problems = strategies.median_path_problems(graphs=strategies.paths(min_nodes=6, max_nodes=6), ends=(0, 1))
    assert falsify(exact, problems, search="exhaustive").cases == 360


def test_an_exact_method_is_not_its_own_judge(monkeypatch):
    def hasty(problem, run):
        run.prove_bound(run.offer(stripes(problem)))

    monkeypatch.setitem(methods(BalancedPartition), "table", Method("table", hasty, "", warm=False))
    assert falsify("table", BISECTIONS).verdict == falsify("auto", BISECTIONS).verdict == "refuted"


def test_saving_overwrites_only_the_file_that_was_named():
    Path("test_mine.py").write_text("mine")
    falsify(lambda problem: [], BISECTIONS, save="mine.json")
    assert Path("test_mine.py").read_text() == "mine"
    document = json.loads(Path("mine.json").read_text())
    document["counterexample"]["solution"] = document["solution"]
    assert not check(document).valid


def test_undecided_is_never_passed(cli):
    report = falsify(
        stripes,
        bisections(strategies.complete_graphs(min_nodes=40, max_nodes=40)),
        cases=3,
        oracle_time_limit=0,
    )
    assert (report.cases, report.undecided, report.exhausted_to) == (0, 3, 0)
    words = "falsify balanced local-search --graphs cycles --min-nodes 40 --cases 2 --oracle-time-limit 0"
    assert cli(*words.split()).code == 3


def test_refusals_are_counted_apart():
    def even_only(problem):
        if problem.network.n % 2:
            raise NotApplicable("odd")
        return exact(problem)

    report = falsify(even_only, bisections(strategies.paths(max_nodes=3)))
    assert (report.cases, report.skipped) == (1, 4)
    assert "that it did not refuse" in report.coverage
    with pytest.raises(InputError, match="odd"):
        falsify(even_only, bisections(strategies.paths(min_nodes=3, max_nodes=3)))


def test_without_geng_it_says_so_and_goes_on_at_random(monkeypatch):
    monkeypatch.setattr(families.shutil, "which", lambda name: None)
    report = falsify(
        exact, bisections(strategies.cacti(min_nodes=7, max_nodes=8)), search="exhaustive", cases=100
    )
    assert (report.cases, report.exhausted_to) == (100, 7)
    assert "geng" in report.notes[0]


@pytest.mark.skipif(not (shutil.which("nauty-geng") or shutil.which("geng")), reason="needs nauty")
def test_with_geng_the_listing_goes_on():
    report = falsify(exact, bisections(strategies.cacti(min_nodes=8, max_nodes=8)), search="exhaustive")
    assert (report.cases, report.exhausted_to) == (188, 8)


def test_a_graph6_stream():
    lines = [
        nx.to_graph6_bytes(graph, header=False) for graph in (nx.empty_graph(9), nx.lollipop_graph(7, 2))
    ]
    report = falsify(
        wrong_on_dense,
        bisections(strategies.connected_graphs(max_nodes=3)),
        search="exhaustive",
        graph6=lines,
    )
    assert (report.verdict, report.minimal) == ("refuted", False)
    assert report.counterexample.nodes < 9


def test_any_other_strategy_goes_to_hypothesis():
    report = falsify(stripes, BISECTIONS.filter(lambda problem: problem.network.n > 3), ratio=2)
    assert (report.counterexample.nodes, report.minimal, report.counterexample.ratio) == (4, False, 3)
    with pytest.raises(InputError, match="without map or filter"):
        falsify(stripes, BISECTIONS.map(lambda problem: problem), jobs=2)


def test_our_bicriteria_algorithms_meet_the_strict_optimum_by_default():
    problems = strategies.balanced_problems(graphs=strategies.trees(max_nodes=6), epsilon=1)
    assert falsify("ptas", problems, cases=200).verdict == "held"
    report = falsify(lambda p: exact(p.replace(epsilon=0)), problems, save="out")
    assert report.verdict == "refuted"
    assert (
        falsify(lambda p: exact(p.replace(epsilon=0)), problems, against={"epsilon": 0}, cases=200).verdict
        == "held"
    )


def test_a_saved_bicriteria_counterexample_replays_under_its_own_terms():
    problems = strategies.balanced_problems(graphs=strategies.trees(), k=2, epsilon=1)
    report = falsify(stripes, problems, against={"epsilon": 0}, ratio=2, save="c.json")
    assert check("c.json").valid
    assert replay(stripes, "c.json").counterexample == report.counterexample
    document = json.loads(Path("c.json").read_text())
    document["counterexample"]["allowed_ratio"] = 50
    assert not check(document).valid


def test_no_solution_is_the_right_answer_only_when_there_is_none():
    graph = nx.path_graph(2)
    feasible = BalancedPartition(graph, k=2)
    graph.nodes[0]["weight"] = 9
    infeasible = BalancedPartition(graph, k=2)
    assert (
        falsify(lambda p: None, [infeasible]).verdict
        == falsify(lambda p: 1 / 0, [infeasible]).verdict
        == "held"
    )
    assert falsify(lambda p: None, [feasible]).counterexample.kind == "invalid"
    assert falsify(stripes, [infeasible]).counterexample.kind == "invalid"
