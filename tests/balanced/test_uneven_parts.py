"""Targets, fixed nodes and several weights: parts that are not interchangeable."""

import json
import math
import pickle
import sys
from fractions import Fraction
from itertools import product

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.heuristics.algorithm import Algorithm
from optiproof.instances import BalancedPartition, InputError, NotApplicable
from optiproof.models import solve
from optiproof.models.catalogue import methods
from optiproof.verify import Certificate, Command, certify, check, falsify, replay, strategies

TRIANGLES = nx.barbell_graph(3, 0)
WEIGHTS = st.sampled_from([1, 1, 1, 0, 2, 5, Fraction(1, 2)])


@st.composite
def uneven(draw):
    graph = draw(strategies.graphs(max_nodes=6, edge_weights=[1, 2, 7])).copy()
    k = draw(st.integers(2, 3))
    options = {"k": k, "epsilon": draw(st.sampled_from([0, "1/3", 1])), "min_weight": draw(st.integers(0, 1))}
    for node in graph:
        graph.nodes[node].update(weight=draw(WEIGHTS), other=draw(WEIGHTS))
    kinds = draw(st.sets(st.sampled_from(["targets", "fixed", "balance"]), min_size=1))
    if "targets" in kinds:
        options["targets"] = draw(st.lists(st.integers(0, 3), min_size=k, max_size=k).filter(any))
    if "fixed" in kinds:
        nodes = st.sampled_from(list(graph))
        options["fixed"] = draw(st.dictionaries(nodes, st.integers(0, k - 1), min_size=1, max_size=3))
    if "balance" in kinds:
        options["balance"] = draw(st.sampled_from(["other,weight", ["weight", "other"], "other"]))
    return graph, options


def plain_optimum(graph, options):
    """From the manual's definition, with no code of ours."""
    k, names = options["k"], options.get("balance", "weight")
    shares = options.get("targets", [1] * k)

    def fits(part_of, name):
        weight = nx.get_node_attributes(graph, name)
        whole = all(w == int(w) for w in weight.values())
        for p in range(k):
            share = Fraction(sum(weight.values()) * shares[p], sum(shares))
            limit = (1 + Fraction(options["epsilon"])) * (math.ceil(share) if whole else share)
            if not options["min_weight"] <= sum(weight[v] for v in graph if part_of[v] == p) <= limit:
                return False
        return True

    plans = (dict(zip(graph, parts, strict=True)) for parts in product(range(k), repeat=len(graph)))
    return min(
        (
            sum(w for u, v, w in graph.edges(data="weight", default=1) if plan[u] != plan[v])
            for plan in plans
            if options.get("fixed", {}).items() <= plan.items()
            and all(fits(plan, name) for name in (names.split(",") if isinstance(names, str) else names))
        ),
        default=None,
    )


@given(uneven())
def test_every_method_is_right_or_refuses(case):
    graph, options = case
    problem, optimum = BalancedPartition(graph, **options), plain_optimum(graph, options)
    for name, method in {"auto": None, **methods(BalancedPartition)}.items():
        if problem.uniform and name not in ("auto", "brute"):
            continue
        try:
            result = solve(problem, method=name, warm_start=name == "auto")
        except NotApplicable:
            assert name not in ("auto", "brute", "cpsat", "ilp")
            continue
        if isinstance(method, Algorithm) and not method.exact:
            assert result.status != "feasible" or result.value >= optimum
        elif result.decided:
            assert result.value == optimum, name
        else:
            assert name not in ("auto", "brute", "cpsat", "ilp")
            assert optimum is None or result.bound <= optimum


@given(uneven())
def test_a_certificate_keeps_the_options(case):
    problem = BalancedPartition(case[0], **case[1])
    saved = json.loads(json.dumps(Certificate.of(solve(problem)).to_json()))
    report = check(saved)
    assert (report.valid, report.optimality) == (True, "recorded")
    assert report.certificate.problem == problem == pickle.loads(pickle.dumps(problem))
    assert hash(report.certificate.problem) == hash(problem)


def test_a_plans_numbers_are_the_parts():
    problem = BalancedPartition(TRIANGLES, k=3, targets=[1, 0, 2])
    assert problem.part_limits == ((2, 0, 4),)
    assert problem.evaluate([2, 2, 2, 2, 0, 0]).valid
    assert problem.evaluate({v: "2" if v < 4 else "0" for v in TRIANGLES}).valid
    assert problem.evaluate([{4, 5}, set(), {0, 1, 2, 3}]).valid
    assert [v.kind for v in problem.evaluate([0, 0, 0, 0, 2, 2]).violations] == ["heavy-part"]
    result = solve(problem, confirm=True)
    assert (result.value, [len(part) for part in result.to_json()["solution"]["parts"]]) == (2, [2, 0, 4])
    assert result.to_json()["part_limits"] == [2, 0, 4]


def test_a_plan_that_counts_from_one_is_invalid_and_stays_so_in_its_certificate():
    report = certify(BalancedPartition(TRIANGLES, k=2, targets="1,2"), [1, 1, 2, 2, 2, 2])
    assert "there is no part 2: parts run from 0 to 1" in str(report)
    assert "there is no part 2" in check(Certificate.of(report).to_json()).faults[0]
    with pytest.raises(InputError, match="numbers from 0 to 1"):
        certify(report.problem, list("aabbbb"))


def test_a_fixed_node_must_stay():
    problem = BalancedPartition(TRIANGLES, k=2, fixed={0: 1, 1: 0})
    assert [v.witness for v in problem.evaluate([0, 0, 0, 1, 1, 1]).violations] == [(0,)]
    assert solve(problem, confirm=True).value == 4
    assert solve(problem.replace(fixed=None)).value == 1
    assert "fixed in part 0 weigh 4" in solve(problem.replace(fixed=dict.fromkeys(range(4), 0))).reason


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"targets": "1,2,3"}, "a share for each of the 2 parts"),
        ({"targets": [0, 0]}, "not all of them 0"),
        ({"targets": "parts.tpwgts"}, "list the shares.*no tpwgts file"),
        ({"targets": "1,-1"}, "negative"),
        ({"fixed": {0: 2}}, "parts run from 0 to 1"),
        ({"fixed": {9: 0}}, "no node 9"),
        ({"fixed": [(0, 0), ("0", 1)]}, "both 0 and 1"),
        ({"fixed": "plan.csv"}, "must map nodes"),
        ({"balance": "weight,cost"}, "no node has the attribute 'cost'"),
        ({"balance": "a,b", "node_weight": "c"}, "replaces --node-weight"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        BalancedPartition(TRIANGLES, k=2, **options)


def test_the_released_encoding_refuses():
    with pytest.raises(NotApplicable, match="--targets"):
        Certificate.of(solve(BalancedPartition(TRIANGLES, k=2, targets=[1, 2]))).with_proof(kind="drat")


def blind(problem):
    """Optimal for equal parts and one weight."""
    return solve(BalancedPartition(problem.graph, k=problem.k)).solution


@pytest.mark.parametrize("options", [{"targets": [1, 2]}, {"fixed": {0: 1}}, {"balance": ["weight", "b"]}])
def test_falsify_takes_them(options, tmp_path):
    report = falsify(blind, strategies.balanced_problems(**options), save=tmp_path / "found.json")
    assert report.counterexample.nodes <= 3
    assert ("k from 2" in str(report)) == ("targets" not in options)
    assert replay(blind, tmp_path / "found.json").verdict == "refuted"


@pytest.mark.parametrize(
    ("balance", "lines"), [("b,a", "2 1 010 2\n3 1 2\n4 1 1\n"), ("b", "2 1 010\n3 2\n4 1\n")]
)
def test_a_command_gets_the_weights_and_the_fixed_nodes(tmp_path, balance, lines):
    graph = nx.Graph(["xy"])
    nx.set_node_attributes(graph, {"x": {"a": 1, "b": 3}, "y": {"a": 1, "b": 4}})
    (tmp_path / "tool.py").write_text(
        "import shutil, sys; shutil.copy(sys.argv[1], 'graph'); shutil.copy(sys.argv[2], 'fix')\n"
        "print(1, 0, sep='\\n')"
    )
    problem = BalancedPartition(graph, k=2, balance=balance, fixed={"x": 1})
    answer = Command(f'"{sys.executable}" tool.py {{input}} {{fixed}}').run(problem, str(tmp_path))
    assert problem.evaluate(answer).valid
    assert [(tmp_path / name).read_text() for name in ("graph", "fix")] == [lines, "1\n-1\n"]


def test_a_deviation_replaces_the_bounds_of_a_saved_instance(cli, tmp_path):
    words = "--parts", 2, "--no-solve"
    (tmp_path / "path.edges").write_text("1 2\n2 3\n3 4\n")
    (tmp_path / "plan").write_text("0\n1\n1\n1\n")
    cli(
        "solve",
        "connected",
        "path.edges",
        "--lower",
        2,
        "--upper",
        2,
        "--method",
        "brute",
        "-o",
        "saved.json",
    )
    assert cli("certify", "connected", "saved.json", "plan", *words).code == 1
    assert cli("certify", "connected", "saved.json", "plan", *words, "--deviation", "50%").code == 0


def test_a_heavy_partition_is_told_the_least_epsilon():
    problem = BalancedPartition(nx.path_graph(34), k=2)
    plan = [0] * 18 + [1] * 16
    report = certify(problem, plan)
    assert report.to_json()["least_epsilon"] == "1/17"
    assert report.to_json()["part_deviations"] == ["1/17", "-1/17"]
    assert "1/17, so --epsilon 0.0589 will do" in str(report)
    assert problem.replace(epsilon="1/17").evaluate(plan).valid
    assert not problem.replace(epsilon="5.88%").evaluate(plan).valid


def test_an_epsilon_that_looks_like_a_balance_factor_gets_a_note():
    assert "--epsilon 0.03" in BalancedPartition(TRIANGLES, k=2, epsilon=1.03).notes[0]
    assert "3%" in BalancedPartition(TRIANGLES, k=2, epsilon=3).notes[0]
    assert BalancedPartition(TRIANGLES, k=2, epsilon="3%").notes == ()


def test_from_the_command_line(cli, tmp_path):
    (tmp_path / "six.graph").write_text("6 7\n2 3\n1 3\n1 2 4\n3 5 6\n4 6\n4 5\n")
    (tmp_path / "two.graph").write_text("4 3 010 2\n1 5 2\n1 5 1 3\n1 1 2 4\n1 1 3\n")
    (tmp_path / "apart.csv").write_text("node,part\n1,0\n2,1\n")
    (tmp_path / "apart.fix").write_text("0\n1\n-1\n-1\n-1\n-1\n")
    for words, value in [
        ("six.graph --targets 1,2", 2),
        ("six.graph --fixed apart.csv", 4),
        ("six.graph --fixed apart.fix", 4),
        ("two.graph --balance weight1,weight2", 2),
    ]:
        reply = cli("solve", "balanced", *words.split(), "-k", 2, "--json", "-o", "saved.json")
        assert (reply.json["value"], "part_limits" in reply.json) == (value, True), words
        assert cli("check", "saved.json", "--json").json["optimality"] == "recorded"
        assert cli("solve", "balanced", "saved.json", "--json").json["value"] == value
    reply = cli("falsify", "balanced", "cpsat", "--fixed", "apart.csv", "--cases", 5, "--json")
    assert (
        reply.json["verdict"] == "held"
        and reply.json["cases"]
        and "fixed={1: 0, 2: 1}" in reply.json["domain"]
    )
