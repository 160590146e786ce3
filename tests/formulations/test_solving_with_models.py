"""A user's model as the exact method of `solve`, `certify` and `falsify`."""

import random
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from user_models import apart, labelling, labelling_lp, labelling_sat

from optiproof.instances import BalancedPartition, InputError
from optiproof.models import Model, solve
from optiproof.verify import certify, falsify, strategies

PATH = BalancedPartition(nx.path_graph(3), k=2)
PETERSEN = BalancedPartition(nx.petersen_graph(), k=2)
both = pytest.mark.parametrize("model", [labelling, labelling_sat])


@both
def test_the_result_names_the_model_and_rests_on_it(model):
    result = solve(PETERSEN, model=model)
    assert (result.status, result.value, result.method) == ("optimal", 5, f"user_models:{model.__name__}")
    assert "optimality rests on the model" in str(result)
    confirmed = solve(PETERSEN, model=model, confirm=True)
    assert (confirmed.evidence, confirmed.method, confirmed.reason) == ("confirmed", result.method, None)
    none = solve(BalancedPartition(nx.path_graph(3), k=2, min_weight=2), model=model)
    assert (none.status, none.method) == ("infeasible", result.method)


@pytest.mark.parametrize(
    ("model", "slip", "message"),
    [
        (labelling, "last part", "no valid solution: part 1 weighs 3"),
        (labelling, "continuous", "neither 0 nor 1"),
        (labelling, "half", "objective is 0.5, but its solution is worth 1"),
        (labelling_sat, "double", "objective is 2, but its solution is worth 1"),
    ],
)
def test_a_wrong_optimum_is_the_users_error(model, slip, message):
    with pytest.raises(InputError, match=message):
        solve(PATH, model=partial(model, slip=slip))


def test_a_lost_optimum_shows_only_against_another_solution(cli):
    Path("path.edges").write_text("0 1\n1 2\n")
    reply = cli("solve", "balanced", "path.edges", "-k", 2, "--model", "user_models:apart", "--proof")
    assert (reply.code, "user_models:apart" in reply.err) == (2, True)
    assert solve(PATH, model=apart).value == 2
    for contradiction in (
        lambda: solve(PATH, model=apart, confirm=True),
        lambda: certify(PATH, [0, 0, 1], model=apart),
        lambda: falsify(lambda problem: [0, 0, 1], [PATH], model=apart, isolate=False),
        lambda: solve(PATH, model=partial(labelling, slip="strict"), confirm=True),
    ):
        with pytest.raises(InputError, match=r"the model .* is wrong"):
            contradiction()


def test_a_loose_model_serves():
    assert solve(PATH, model=partial(labelling_sat, slip="cover")).value == 1


def through_a_file(problem):
    lp, x = labelling_lp(problem)
    lp.writeLP("model.lp")
    return Model("model.lp", parts={key: x[key].name for key in x})


@pytest.mark.parametrize("seed", range(2))
def test_weights_too_close_for_floating_point_are_told_apart(seed):
    graph, rng = nx.cycle_graph(6), random.Random(seed)
    nx.set_edge_attributes(graph, {edge: 1 + rng.random() * 1e-13 for edge in graph.edges}, "weight")
    problem = BalancedPartition(graph, k=2)
    for model in (labelling, through_a_file):
        result = solve(problem, model=model)
        assert (result.status, result.value) == ("optimal", solve(problem, method="brute").value)


@both
def test_at_the_time_limit_the_bound_is_valid(model):
    result = solve(
        BalancedPartition(nx.random_regular_graph(6, 80, seed=1), k=4), model=model, time_limit=0.5
    )
    assert result.timed_out
    assert result.value is None or result.bound is None or result.bound < result.value


def test_falsify_takes_its_optimum_from_the_model():
    problems = strategies.balanced_problems(k=2, graphs=strategies.paths(), epsilon=0, min_weight=0)
    report = falsify(lambda p: [v % 2 for v in p.graph], problems, model=labelling, save=".", isolate=False)
    assert (report.counterexample.nodes, report.counterexample.confirmed) == (3, True)
    assert "model='user_models:labelling'" in Path(report.files["test"]).read_text()


def test_the_commands(cli):
    Path("plan.txt").write_text("0\n1\n" * 5)
    Path("broken.py").write_text("def model(problem):\n    print('building')\n    raise KeyError('x')")
    instance = ["balanced", "example:petersen", "-k", 2]
    reply = cli("solve", *instance, "--model", "user_models:labelling", "--json", "-o", "cert.json")
    assert (reply.code, reply.json["value"], reply.json["method"]) == (0, 5, "user_models:labelling")
    assert cli("check", "cert.json").code == 0
    reply = cli("certify", *instance, "plan.txt", "--model", "user_models:labelling_sat", "--json")
    assert (reply.code, reply.json["optimum"], reply.json["method"]) == (1, 5, "user_models:labelling_sat")
    for words, message in (
        (["broken:model"], "KeyError: 'x' (at broken.py:3)"),
        (["missing:model"], "cannot import"),
        (["user_models:labelling", "--method", "ilp"], "leave out --method"),
    ):
        reply = cli("solve", *instance, "--model", *words)
        assert (reply.code, reply.out, message in reply.err) == (2, "", True), reply.err
