import json
import multiprocessing
import runpy
import shutil
import sys
from fractions import Fraction
from pathlib import Path

import networkx as nx
import own_problems as own
import pytest

from optiproof.instances import DefinitionError, InputError, ShortestPathDiscovery, define
from optiproof.models import solve
from optiproof.verify import Claim, Command, assert_optimal, assert_within, check, falsify, replay, strategies
from optiproof.verify.falsification import sandbox

COVERS = strategies.problems(own.cover)


def small(kind, nodes=4, **options):
    return strategies.problems(kind, graphs=strategies.connected_graphs(max_nodes=nodes), **options)


@pytest.mark.parametrize(
    ("keywords", "sizes"), [({}, "1 to 5"), ({"max_nodes": 8}, "1 to 8"), ({"min_nodes": 6}, "6")]
)
def test_a_graph_strategy_without_a_size_gets_one_that_suits_the_answer(keywords, sizes):
    fewest_edges = define(answer="edges")(lambda graph, edges: len(edges))
    problems = strategies.problems(
        fewest_edges, graphs=strategies.connected_graphs(weighted=True, **keywords)
    )
    report = falsify(lambda problem: [], problems, cases=1, search="exhaustive", isolate=False)
    assert f"graphs of {sizes} nodes" in report.domain


def test_a_gap_of_the_size_of_a_rounding_error_gets_a_hint():
    noisy = define(answer="nodes")(lambda graph, chosen: [0.3, 0.1 + 0.2, 0.4][len(chosen)])(nx.path_graph(2))
    for answer, hinted in (({0}, True), ({0, 1}, False)):
        with pytest.raises(AssertionError, match="suboptimal") as failure:
            assert_optimal(noisy, answer)
        assert ("floats in the definition" in str(failure.value)) == hinted


@pytest.mark.parametrize("search", ["exhaustive", "random", "climb"])
def test_each_search_refutes_greedy(search):
    report = falsify(
        own.greedy, COVERS, takes="graph", search=search, cases=1000 if search != "climb" else 300
    )
    assert report.counterexample.kind == "suboptimal"
    assert search == "climb" or (report.counterexample.nodes, report.minimal) == (5, True)
    assert replay(own.greedy, report.counterexample).verdict == "refuted"
    assert replay(solve, report.counterexample, takes="problem").verdict == "held"


@pytest.mark.parametrize(
    "kind", [own.matching, own.disagreement, own.longest_from, own.feedback, own.hitting, own.Roman]
)
def test_a_right_algorithm_holds_on_the_default_domain(kind):
    report = falsify(solve, strategies.problems(kind), cases=60, oracle_time_limit=None)
    assert (report.verdict, report.cases) == ("held", 60)


def test_the_default_size_suits_the_answer():
    domains = [falsify(solve, strategies.problems(k), cases=1).domain for k in (own.cover, own.matching)]
    assert domains[0].startswith("connected graphs of 1 to 8 nodes, unweighted")
    assert domains[1].startswith("connected graphs of 1 to 5 nodes, unweighted")


@pytest.mark.parametrize("search", ["auto", "climb"])
def test_negative_values_are_compared_without_a_ratio(search):
    found = falsify(lambda p: [{v} for v in p.graph], small(own.disagreement), search=search).counterexample
    assert (found.nodes, found.value, found.optimum, found.ratio) == (2, 0, -1, None)
    with pytest.raises(InputError, match="only --ratio 1"):
        falsify(solve, small(own.disagreement), ratio=2)


def test_options_range_as_declared():
    seen = set()

    def spy(graph, among, seed):
        seen.add((among, seed))
        return sorted(among)[:seed]

    assert falsify(spy, small(own.hitting, 2), takes="graph", isolate=False).cases == 2 + 6
    assert seen == {(frozenset(nodes), seed) for nodes in ({0}, {1}, {0, 1}) for seed in (1, 2)}
    found = falsify(own.all_among, small(own.hitting, seed=range(2, 4)), takes="graph").counterexample
    assert found.problem.options == {"among": {0, 1, 2}, "seed": 2, "loud": False}
    with pytest.raises(InputError, match="needs a value or a range for k"):
        strategies.problems(define(answer="nodes")(lambda graph, chosen, *, k: 0))


def test_only_instances_that_meet_the_requirement_are_tried():
    kind = define(answer="nodes", requires=nx.is_tree, max_nodes=4)(lambda graph, chosen: 0)
    report = falsify(lambda p: [] if nx.is_tree(p.graph) else None, strategies.problems(kind))
    assert (report.verdict, report.cases) == ("held", 1 + 1 + 3 + 16)
    assert "is_tree" in report.domain


@pytest.mark.parametrize("jobs", [1, 2])
@pytest.mark.parametrize("faulty", ["definition", "requires", "ranges"])
def test_a_faulty_definition_is_never_a_counterexample(faulty, jobs):
    def value(graph, where):
        return 1 // (len(graph) != 3 or where != faulty)

    @define(
        answer="nodes", requires=lambda g: value(g, "requires"), ranges={"k": lambda g: [value(g, "ranges")]}
    )
    def problem(graph, chosen, *, k):
        return value(graph, "definition")

    with pytest.raises(DefinitionError, match=r"ZeroDivisionError.*test_search.py"):
        falsify(lambda p: p.evaluate([]) and [], small(problem), jobs=jobs)


@pytest.mark.parametrize("search", ["auto", "climb"])
def test_the_ratio_may_depend_on_the_instance(search):
    """On a star, all nodes are n times the optimum. The failure is not where that ratio is highest."""
    keywords = {"search": search, "cases": 150, "takes": "graph"}
    stars = strategies.problems(own.cover, graphs=strategies.stars(min_nodes=2, max_nodes=6))
    assert falsify(list, stars, ratio=lambda p: len(p.graph), **keywords).verdict == "held"
    found = falsify(list, stars, ratio=lambda p: 2.9 if len(p.graph) == 3 else 9, **keywords).counterexample
    assert (found.nodes, found.ratio, found.allowed_ratio) == (3, 3, Fraction(29, 10))
    for ratio, message in ((lambda p: 0.5, "at least 1"), (lambda p: None, "finite"), (len, "TypeError")):
        with pytest.raises(DefinitionError, match=message):
            falsify(list, stars, ratio=ratio, **keywords)


@pytest.mark.parametrize(
    ("function", "takes"),
    [(lambda graph, k: [], "problem"), (lambda: None, "problem"), (lambda g, q: [], "graph")],
)
def test_a_wrong_signature_is_a_usage_error(function, takes):
    with pytest.raises(InputError, match="cannot call"):
        falsify(function, strategies.balanced_problems(k=2), takes=takes)


@pytest.mark.parametrize(
    ("function", "hinted"),
    [
        (lambda p: p.nodes, True),
        (lambda p: list(p), True),
        (lambda p: nx.maximal_matching(p), True),
        (lambda p: p.colour, False),
        (lambda p: nx.shortest_path(p.graph, 0, 99), False),
    ],
)
def test_a_crash_points_at_the_users_line(function, hinted):
    found = falsify(function, COVERS).counterexample
    assert found.kind == "crash"
    assert f"(at test_search.py:{function.__code__.co_firstlineno})" in found.message
    assert ("--takes graph" in found.message) == hinted


def test_assertions_take_the_function_that_falsify_takes():
    def everything(oracle):
        return nx.shortest_path(oracle.graph, oracle.source, oracle.target, weight=oracle)

    assert_optimal(ShortestPathDiscovery(nx.path_graph(3), 0, 2), everything)
    with pytest.raises(AssertionError, match="suboptimal: value 6, optimum 3"):
        assert_optimal(
            ShortestPathDiscovery(nx.complete_graph(4), 0, 3),
            lambda o: [o(*e) for e in o.graph.edges] and [0, 3],
        )
    assert_within(own.cover(nx.path_graph(5)), list, own.half_the_nodes, takes="graph")
    with pytest.raises(AssertionError, match="edge 0-1 is uncovered"):
        assert_optimal(own.cover(nx.path_graph(2)), [])


def test_a_claim_is_tried_on_every_small_graph_and_shows_its_edges():
    def some_greedy_run_is_optimal(graph, left=None):
        left = solve(own.cover(graph)).value if left is None else left
        top = max(degree for _, degree in graph.degree)
        rests = (graph.subgraph(set(graph) - {v}) for v, degree in graph.degree if degree == top)
        return top == 0 or (left > 0 and any(some_greedy_run_is_optimal(rest, left - 1) for rest in rests))

    claim = {"id": "mine/greedy", "statement": "", "domain": "", "max_cases": 1}
    report = Claim(**claim, cases=strategies.trees(), check=some_greedy_run_is_optimal).run()
    assert (len(report.counterexample), report.exhausted_to) == (7, 6)
    assert all(f"{u}-{v}" in report.to_json()["counterexample"] for u, v in report.counterexample.edges)
    report = Claim(**claim, cases=COVERS, check=lambda p: len(own.greedy(p.graph)) == solve(p).value).run()
    assert len(report.counterexample.graph) == 5
    report = Claim(**claim, cases=strategies.paths(), check=lambda graph: len(own.greedy(graph)) < 1).run()
    assert "edges 0-1>" in str(report)


def test_a_program_gets_nodes_counted_from_one():
    echo = shutil.which("echo") or pytest.skip("there is no echo")
    report = falsify(Command(f"{echo} {{among}}", format="dimacs"), small(own.hitting, 3, seed=3))
    assert (report.verdict, report.cases) == ("held", 1 + 3 + 4 * 7)
    assert falsify(Command(echo), small(own.cover)).counterexample.message == "edge 0-1 is uncovered"
    report = falsify(Command(f"""{echo} '{{ "labels": [1] }}'"""), small(own.Roman))
    assert (report.counterexample.kind, report.counterexample.nodes) == ("invalid", 2)


def test_the_command_line_from_search_to_saved_test(cli):
    words = ["falsify", "own_problems:hitting", "own_problems:all_among", "--json"]
    reply = cli(*words, "--takes", "graph", "--option", "seed=1..2", "--ratio", "own_problems:half_the_nodes")
    found, files = reply.json["counterexample"], reply.json["files"]
    assert (reply.code, found["nodes"], found["ratio"], found["allowed_ratio"]) == (1, 2, 2, 1)
    assert cli(*reply.json["replay"].split()[1:]).code == 1
    assert cli("check", files["certificate"], "--problem", "own_problems:hitting").code == 0
    with pytest.raises(AssertionError, match="suboptimal"):
        runpy.run_path(files["test"])["test_counterexample_is_mended"]()


def test_a_local_definition_reaches_fresh_workers(monkeypatch):
    @define(answer="nodes", ranges={"k": range(1, 3)})
    def at_least(graph, chosen, *, k: int, among: set = frozenset()):
        return max(k, len(chosen))

    monkeypatch.setattr(sandbox, "CONTEXT", multiprocessing.get_context("spawn"))
    found = falsify(list, small(at_least), takes="graph", ratio=lambda p: p.k, jobs=2).counterexample
    assert (type(found.problem), found.nodes, found.problem.k) == (at_least, 2, 1)


def test_options_on_the_command_line(cli):
    words = ["solve", "own_problems:hitting", "example:petersen", "--json", "--among", "1,2,3", "--seed", 7]
    reply = cli(*words, "--option", "seed=2", "--loud", "true")
    assert (reply.json["value"], reply.json["options"]) == (2, {"among": [1, 2, 3], "seed": 2, "loud": True})
    assert "needs --option seed=VALUE" in cli(*words).err
    assert cli("solve", "own_problems:balanced", "example:petersen", "-k", 3, "--json").json["value"] == -1
    assert cli("solve", "balanced", "example:petersen", "--option", "k=2", "--json").json["value"] == 5
    for wrong in (["own_problems:greedy"], ["nowhere:cover"], ["own_problems:cover", "--option", "k=1"]):
        assert cli("solve", *wrong, "example:petersen").code == 2


def test_a_certificate_as_input_brings_its_options_to_its_own_problem_only(cli):
    cli("solve", "own_problems:balanced", "example:petersen", "-k", 3, "-o", "own.json")
    assert cli("solve", "own_problems:balanced", "own.json", "--json").json["options"] == {"k": 3}
    assert "needs -k" in cli("solve", "balanced", "own.json").err


def test_a_search_over_negative_weights(cli):
    words = [
        "own_problems:cover",
        "own_problems:greedy",
        "--takes",
        "graph",
        "--node-weights",
        "-1..1",
        "--json",
    ]
    found = cli("falsify", *words).json["counterexample"]
    assert (found["nodes"], found["value"], found["optimum"], found["ratio"]) == (1, 0, -1, None)


def test_certify_and_plot_on_the_command_line(cli):
    pytest.importorskip("matplotlib")
    Path("answer.txt").write_text("0 1 2\n")
    reply = cli("certify", "own_problems:cover", "example:petersen", "answer.txt", "--plot", "a.svg")
    assert (reply.code, "edge 3-4 is uncovered" in reply.out) == (1, True)
    assert "edge 3-4 is uncovered" in Path("a.svg").read_text()


def test_a_subclass_that_raises_is_the_users_error(cli):
    Path("faulty_class.py").write_text(
        "from optiproof.instances import Problem\n"
        "class Faulty(Problem):\n    shape = 'nodes'\n"
        "    def evaluate(self, solution):\n        return {}[0]\n"
    )
    for words in (["solve", "example:petersen"], ["falsify", "own_problems:greedy", "--takes", "graph"]):
        reply = cli(words[0], "faulty_class:Faulty", *words[1:])
        assert (reply.code, "faulty_class.py:5" in reply.err) == (2, True)


def test_no_file_makes_us_import(cli):
    Path("lurking.py").write_text("def ratio(problem):\n    return 1\n")
    path = falsify(list, small(own.cover), takes="graph", save="found.json").files["certificate"]
    document = json.loads(Path(path).read_text())
    Path(path).write_text(json.dumps(document | {"definition": "lurking:ratio"}))
    reply = cli("check", path)
    assert (reply.code, "--problem lurking:ratio" in reply.err) == (2, True)
    document["counterexample"]["allowed_ratio"] = "lurking:ratio"
    Path(path).write_text(json.dumps(document))
    for call in (check, lambda file, problem: replay(list, file, problem=problem)):
        with pytest.raises(InputError, match="ratio"):
            call(path, problem=own.cover)
    assert "lurking" not in sys.modules
