"""`verify_model` as a whole: its options, its reports, and its place in falsify's machinery."""

import json
import runpy
import shlex
import time
from functools import partial
from pathlib import Path

import networkx as nx
import pulp
import pytest
from user_models import labelling, labelling_lp, labelling_sat

from optiproof.instances import BalancedPartition, InputError, Invalid, define
from optiproof.models import Model
from optiproof.verify import replay, strategies, verify_model

PATH = BalancedPartition(nx.path_graph(4), k=2)
ROOMY = BalancedPartition(nx.path_graph(3), k=2)
SMALL = strategies.balanced_problems(k=2, graphs=strategies.connected_graphs(max_nodes=3))


def on(problem, model, **keywords):
    return verify_model(model, [problem], isolate=False, **keywords)


@define(answer="nodes", maximise=True)
def independent_set(graph, chosen):
    if any(u in chosen and v in chosen for u, v in graph.edges):
        raise Invalid("two neighbours are chosen")
    return sum(graph.nodes[v]["weight"] for v in chosen)


def packing(problem, kind="Integer", link=None):
    lp = pulp.LpProblem("packing", pulp.LpMaximize)
    x = {v: lp.add_variable(f"x_{v}", 0, 1, kind) for v in problem.graph}
    lp += pulp.lpSum(w * x[v] for v, w in problem.graph.nodes(data="weight"))
    for u, v in problem.graph.edges:
        lp += x[u] + x[v] <= 1
    return Model(lp, **(link(x) if link else {"nodes": x}))


def test_a_problem_of_ones_own():
    problems = strategies.problems(independent_set)
    assert verify_model(packing, problems, cases=30, complete=True, isolate=False).verdict == "held"
    found = verify_model(partial(packing, kind="Continuous"), problems, isolate=False).counterexample
    assert (found.kind, found.nodes) == ("admits-invalid", 1)


def test_a_relaxation_that_is_whole_at_its_optimum_passes_on_optimal_points_only():
    relaxed = partial(packing, kind="Continuous")
    assert on(independent_set(nx.path_graph(3)), relaxed, optimal_only=True).cases == 1
    assert on(independent_set(nx.path_graph(3)), relaxed, optimal_only=True).verdict == "held"
    for graph, standing in ((nx.path_graph(2), "ties"), (nx.cycle_graph(3), "beats")):
        assert (
            on(independent_set(graph), relaxed, optimal_only=True).counterexample.explanation.standing
            == standing
        )


@pytest.mark.parametrize(
    ("model", "standing", "verdict"), [(labelling, "ties", "refuted"), (labelling_sat, "worse", "held")]
)
def test_a_loose_model_is_told_from_a_wrong_one(model, standing, verdict):
    """Only the CP-SAT model cuts every edge at a node that lies in two parts."""
    loose = partial(model, slip="cover")
    found = on(ROOMY, loose).counterexample
    assert (found.kind, found.explanation.standing) == ("admits-invalid", standing)
    assert f"{'ties' if standing == 'ties' else 'is worse than'} the optimum, 1" in str(found)
    report = on(ROOMY, loose, optimal_only=True)
    assert (report.verdict, report.cases) == (verdict, 1)


@pytest.mark.parametrize(("slip", "kind"), [("half", "wrong-objective"), ("strict", "cuts-optimum")])
def test_optimal_points_alone_still_show_a_wrong_optimum(slip, kind):
    assert on(PATH, partial(labelling, slip=slip), optimal_only=True).counterexample.kind == kind
    doubled = on(PATH, partial(labelling_sat, slip="double"), optimal_only=True).counterexample
    assert (doubled.kind, doubled.value, doubled.explanation.model_value) == ("wrong-objective", 1, 2)


def test_only_complete_asks_for_solutions_that_are_not_optimal():
    def dominated(problem):
        lp, x = labelling_lp(problem, "symmetry")
        lp += x[2, 0] == 0, "guess"
        return Model(lp, parts=x)

    assert on(PATH, dominated).verdict == "held"
    found = on(PATH, dominated, complete=True).counterexample
    assert (found.kind, found.value) == ("misses-solution", 3)
    assert [item.name for item in found.explanation.conflict] == ["first_node_first", "guess"]
    assert replay(dominated, found, isolate=False).counterexample.kind == "misses-solution"


def test_a_solution_counts_at_its_best_naming():
    def lopsided(problem):
        lp, x = labelling_lp(problem)
        lp.setObjective(lp.objective + 5 * x[0, 1])
        return Model(lp, parts=x)

    assert on(PATH, lopsided, complete=True).verdict == "held"


def test_what_cannot_be_listed_is_undecided():
    def rounded(x):
        return {"variables": x, "decode": lambda values: {v for v in values if values[v] == 1}}

    def model(problem):
        lp = pulp.LpProblem("counter", pulp.LpMaximize)
        x, spare = lp.add_variable("x", cat="Binary"), lp.add_variable("spare", 0, None, "Integer")
        lp += 1 * x
        return Model(lp, variables={0: x, "spare": spare}, decode=lambda values: [0] * values[0])

    single = independent_set(nx.path_graph(1))
    for report in (on(single, model), on(PATH, labelling, oracle_time_limit=0)):
        assert (report.verdict, report.cases, report.undecided) == ("undecided", 0, 1)
        assert str(report).startswith("undecided: no verdict on 1 case")
    assert on(single, partial(packing, link=rounded)).cases == 1
    assert (
        on(single, partial(packing, kind="Continuous", link=rounded)).counterexample.kind == "wrong-objective"
    )


def test_a_decode_that_never_ends_off_the_model_still_gets_its_conflict():
    def decode(values):
        while sum(values.values()) > 2:
            pass
        return {v for v in values if values[v]}

    def model(problem):
        lp = pulp.LpProblem("one", pulp.LpMaximize)
        x = {v: lp.add_variable(f"x_{v}", cat="Binary") for v in problem.graph}
        lp += pulp.lpSum(x.values())
        lp += pulp.lpSum(x.values()) <= 1, "one"
        return Model(lp, variables=x, decode=decode)

    found = on(independent_set(nx.path_graph(3)), model).counterexample
    assert [item.name for item in found.explanation.conflict] == ["one"]


def decoded_by(decode):
    def model(problem):
        lp, x = labelling_lp(problem)
        return Model(lp, variables=x, decode=decode)

    return model


def test_crashes_and_hangs_are_the_users_code():
    assert "ZeroDivisionError" in on(PATH, lambda problem: 1 / 0).counterexample.message
    found = on(PATH, decoded_by(lambda values: values["nothing"])).counterexample
    assert (found.kind, "decode raised KeyError" in found.message) == ("crash", True)
    assert on(PATH, lambda problem: None).counterexample.kind == "cuts-optimum"
    hanging = decoded_by(lambda values: time.sleep(600))
    assert verify_model(hanging, [PATH], timeout=0.5).counterexample.kind == "timeout"


def test_our_own_work_does_not_count_against_the_timeout():
    @define(answer="nodes", maximise=True)
    def slow_to_score(graph, chosen):
        time.sleep(0.4)
        return len(chosen)

    report = verify_model(packing, [slow_to_score(nx.path_graph(1))], timeout=1)
    assert (report.verdict, report.cases) == ("held", 1)


def test_a_journal_resumes_and_keeps_to_its_criteria():
    model = partial(labelling, slip="clash")
    first = verify_model(model, SMALL, journal="book", jobs=2)
    again = verify_model(model, SMALL, journal="book", isolate=False)
    assert first.counterexample.kind == "cuts-optimum"
    assert first.counterexample.to_json() == again.counterexample.to_json()
    with pytest.raises(InputError, match="its criteria"):
        verify_model(model, SMALL, journal="book", complete=True)


SOURCE = """
from user_models import labelling
def model(problem):
    print("building")
    return labelling(problem, {slip!r})
"""


@pytest.mark.parametrize(("slip", "kind"), [("clash", "cuts-optimum"), ("cover", "admits-invalid")])
def test_the_command_saves_what_fails_until_the_model_is_mended(cli, slip, kind):
    Path(f"mine_{slip}.py").write_text(SOURCE.format(slip=slip))
    reply = cli("verify-model", "balanced", f"mine_{slip}:model", "-k", 2, "--json")
    report = reply.json
    assert (reply.code, report["verdict"], report["counterexample"]["kind"]) == (1, "refuted", kind)
    explanation = report["counterexample"]["explanation"]
    assert explanation["variables"]
    assert (
        json.loads(Path(report["files"]["certificate"]).read_text())["counterexample"]["explanation"]
        == explanation
    )
    assert cli("check", report["files"]["certificate"]).code == 0
    regression = runpy.run_path(report["files"]["test"])["test_counterexample_is_mended"]
    with pytest.raises(AssertionError, match=kind):
        regression()
    Path(f"mine_{slip}.py").write_text(SOURCE.format(slip=None))
    regression()
    assert cli(*shlex.split(report["replay"])[1:]).code == 0


def test_the_command_refuses_what_is_no_model(cli):
    Path("plain.py").write_text("def halves(problem): return [0] * len(problem.graph)")
    for words, message in (
        (["plain:halves"], "must return Model"),
        (["cpsat"], "MODULE:FUNCTION"),
        (["plain:halves", "--complete", "--optimal-only"], "does not go with"),
    ):
        reply = cli("verify-model", "balanced", *words)
        assert (reply.code, message in reply.err) == (2, True), reply.err
