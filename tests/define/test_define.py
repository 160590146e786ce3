import json
import math
import pickle
import random
from fractions import Fraction
from itertools import combinations
from typing import Literal

import cloudpickle
import networkx as nx
import own_problems as own
import pytest

from optiproof.instances import (
    BalancedPartition,
    DefinitionError,
    Evaluation,
    InputError,
    Invalid,
    NotApplicable,
    Problem,
    define,
)
from optiproof.models import solve
from optiproof.verify import Certificate, certify, check, draw, extending

PATH = nx.path_graph(4)
ONE_OF_EACH = [
    (own.cover(nx.petersen_graph()), 6),
    (own.matching(nx.grid_2d_graph(2, 3)), 3),
    (own.disagreement(nx.barbell_graph(3, 0)), -6),
    (own.longest_from(nx.path_graph("abcd"), root="c"), 2),
    (own.feedback(nx.DiGraph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 2)])), 2),
    (own.hitting(nx.grid_2d_graph(2, 2), among={(0, 1), (1, 1)}, seed=2), 2),
    (own.balanced(nx.path_graph(3)), Fraction(-3, 10)),
    (own.Roman(nx.star_graph(3)), 2),
]
each_kind = pytest.mark.parametrize(("problem", "optimum"), ONE_OF_EACH, ids=[p.name for p, _ in ONE_OF_EACH])


@each_kind
def test_solved_certified_and_checked_from_the_definition_alone(problem, optimum):
    result = solve(problem, confirm=True)
    assert (result.status, result.value, result.evidence) == ("optimal", optimum, "solver")
    assert "no second method" in result.reason
    assert certify(problem, result.to_json()["solution"]).verdict == "optimal"
    Certificate.of(result).save("c.json")
    report = check("c.json", problem=type(problem))
    assert (report.valid, report.optimality, report.certificate.problem) == (True, "recorded", problem)
    assert pickle.loads(pickle.dumps(problem)) == problem


@each_kind
def test_every_kind_of_answer_is_drawn(problem, optimum):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    assert draw(problem, solve(problem), ax=figure.subplots()).get_xlabel()


@pytest.mark.parametrize(
    ("answer", "count"), [("nodes", 16), ("edges", 64), ("parts", 15), ("path", 64), ("order", 24)]
)
def test_candidates_are_all_answers_once_each(answer, count):
    seen = []
    problem = define(answer=answer)(lambda graph, given: seen.append(given) or 0)(nx.complete_graph(4))
    assert all(problem.evaluate(candidate).valid for candidate in problem.candidates())
    assert len(seen) == count <= problem.candidate_count()
    assert all(one != other for one, other in combinations(seen, 2))


def test_optima_agree_with_networkx():
    rng = random.Random(0)
    for seed in range(15):
        graph = nx.gnm_random_graph(6, 7, seed)
        nx.set_edge_attributes(graph, {edge: rng.randint(1, 9) for edge in graph.edges}, "weight")
        heaviest = sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph))
        assert solve(own.matching(graph)).value == heaviest
        assert solve(own.cover(graph)).value == 6 - nx.max_weight_clique(nx.complement(graph), None)[1]


@pytest.mark.parametrize(
    ("answer", "given", "handed"),
    [
        ("nodes", ["a", "c", "a"], {"a", "c"}),
        ("edges", [("b", "c"), ("a", "b", {})], frozenset({("c", "b"), ("b", "a")})),
        ("parts", [["a"], [], ["b", "c"]], [{"c", "b"}, {"a"}]),
        ("path", ("a", "b"), ["a", "b"]),
        ("order", {"order": ["a", "c", "b"]}, ["a", "c", "b"]),
    ],
)
def test_the_function_gets_one_form_of_an_answer(answer, given, handed):
    seen = []
    define(answer=answer)(lambda graph, x: seen.append(x) or 0)(nx.path_graph("cba")).evaluate(given)
    assert seen == [handed]
    assert type(seen[0]) is type(handed)


@pytest.mark.parametrize(
    ("answer", "given", "kind"),
    [
        ("nodes", [7], "unknown-node"),
        ("edges", [(1, 0)], "unknown-edge"),
        ("parts", [[0], [1]], "missing-node"),
        ("path", [], "empty-path"),
        ("path", [1, 0], "unknown-edge"),
        ("path", [0, 1, 0], "repeated-node"),
        ("order", [0, 1], "missing-node"),
        ("order", [0, 1, 2, 0], "repeated-node"),
    ],
)
def test_a_misshapen_answer_never_reaches_the_function(answer, given, kind):
    problem = define(answer=answer)(lambda graph, x: 1 / 0)(nx.path_graph(3, nx.DiGraph))
    assert [violation.kind for violation in problem.evaluate(given).violations] == [kind]


def test_an_invalid_answer_gets_the_definitions_reason():
    report = certify(own.cover(PATH), {1}).to_json()
    assert (report["verdict"], report["violations"]) == ("invalid", ["edge 2-3 is uncovered"])
    assert report["witnesses"][0]["nodes"] == [2, 3]


def test_the_graph_is_frozen_but_its_copies_are_not():
    graph = own.cover(PATH).frozen_graph
    for change in (
        lambda g: g.remove_node(3),
        lambda g: g.nodes[0].clear(),
        lambda g: g[1][0].update(weight=5),
    ):
        with pytest.raises(nx.NetworkXError):
            change(graph)
        change(graph.copy())
        change(graph.to_directed())


@pytest.mark.parametrize("value", [None, "3", True, math.nan, math.inf, [1]])
def test_returning_no_number_is_the_users_error(value):
    with pytest.raises(DefinitionError, match=r"test_define.py:\d+\) must return a finite number"):
        solve(define(answer="nodes")(lambda graph, chosen: value)(PATH))


def test_raising_is_the_users_error_at_their_line():
    @define(answer="nodes")
    def careless(graph, chosen):
        return nx.shortest_path_length(graph, 0, 99)

    with pytest.raises(DefinitionError, match=r"NodeNotFound.*test_define.py:\d+\)\n +return nx.shortest"):
        solve(careless(PATH))


def test_negative_values_have_no_ratio():
    problem = own.balanced(nx.path_graph(3))
    for answer, gap in (([], Fraction(3, 10)), ([0], Fraction(1, 5))):
        report = certify(problem, answer)
        assert (report.verdict, report.accepted, report.ratio, report.gap) == ("suboptimal", False, None, gap)
        assert "optimum: -0.3, gap" in str(report)
        with pytest.raises(InputError, match="only --ratio 1"):
            certify(problem, answer, ratio=2)
    assert certify(problem, [0, 1, 2]).accepted


def test_only_a_users_problem_takes_negative_weights():
    graph = nx.Graph([(0, 1, {"weight": -0.5}), (1, 2, {"weight": -2}), (2, 3, {"weight": 1})])
    result = solve(own.matching(graph))
    assert (result.value, result.solution.edges) == (1, ((2, 3),))
    assert check(Certificate.of(result).to_json(), problem=own.matching).valid
    for source in (graph, result.problem.network):
        with pytest.raises(InputError, match="negative"):
            BalancedPartition(source, k=2)


def test_a_hopeless_instance_is_refused_and_a_time_limit_claims_no_bound():
    problem = own.cover(nx.karate_club_graph())
    with pytest.raises(NotApplicable, match="too many candidates"):
        solve(problem)
    result = solve(problem, time_limit=0.2)
    assert result.bound is None
    assert not result.decided


def test_a_changed_built_in_problem_may_be_negative():
    class MostCut(BalancedPartition):
        def evaluate(self, solution):
            found = super().evaluate(solution)
            return Evaluation(-0.1 * found.value, found.violations)

    assert solve(MostCut(nx.path_graph(3), k=2)).value == Fraction(-1, 5)


def test_options_take_their_types_from_the_signature_and_survive_json():
    @define(answer="nodes")
    def many(
        graph,
        chosen,
        *,
        k: "int",
        rate: float,
        mode: Literal["a", "b"],
        on=False,
        some,
        row=(1, 0.5),
        top: int | None = None,
    ):
        return 0

    problem = many(PATH, k="3", rate=0.1, mode="b", on="yes", some={"1", 2})
    wanted = {"k": 3, "rate": Fraction(1, 10), "mode": "b", "on": True, "some": {1, 2}}
    assert problem.options == wanted | {"row": (1, Fraction(1, 2)), "top": None}
    document = json.loads(json.dumps(Certificate.of(solve(problem)).to_json()))
    assert Certificate.from_json(document, problem=many).problem == problem
    assert cloudpickle.loads(cloudpickle.dumps(problem)) == problem
    for wrong in ({"k": 1.5}, {"mode": "c"}, {"on": 2}, {"some": {9}}):
        with pytest.raises(InputError, match=f"^{min(wrong)}: "):
            problem.replace(**wrong)


@pytest.mark.parametrize(
    ("keywords", "function", "message"),
    [
        ({"answer": "node"}, None, "did you mean 'nodes'"),
        ({"answer": "nodes", "maximize": True}, None, "did you mean 'maximise'"),
        ({"answer": "nodes"}, lambda graph, chosen, k: 0, r"options after a \*"),
        ({"answer": "nodes"}, lambda graph, chosen, *, network: 0, "another name"),
        ({"answer": "nodes", "ranges": {"k": [1]}}, lambda graph, chosen: 0, "no option 'k'"),
    ],
)
def test_a_bad_definition_fails_at_once(keywords, function, message):
    with pytest.raises(InputError, match=message):
        define(**keywords)(function)


def test_a_requirement_says_which_graphs_are_instances():
    def small(graph, k):
        if len(graph) > k:
            raise Invalid("it is too large")

    with pytest.raises(InputError, match=r"no instance of .*too large"):
        define(answer="nodes", requires=small)(lambda graph, chosen, *, k: 0)(PATH, k=3)
    with pytest.raises(InputError, match="fails is_tree"):
        define(answer="nodes", requires=nx.is_tree)(lambda graph, chosen: 0)(nx.cycle_graph(3))


def test_a_subclass_is_told_what_it_lacks():
    class Bare(Problem):
        pass

    with pytest.raises(DefinitionError, match="Bare needs a method candidates"):
        solve(Bare(PATH))


def test_a_problem_may_have_the_name_of_one_of_ours():
    ours, theirs = (
        Certificate.of(solve(kind(PATH, k=2))).to_json() for kind in (BalancedPartition, own.balanced)
    )
    with pytest.raises(InputError, match="pass --problem own_problems:balanced"):
        check(theirs)
    for document, kind in ((theirs, "balanced"), (ours, own.balanced), (theirs, own.cover)):
        with pytest.raises(InputError, match="holds an instance of"):
            check(document, problem=kind)


def test_the_tables_take_a_users_methods():
    @define(answer="nodes")
    def fewest(graph, chosen):
        return len(chosen)

    def by_argument(problem, run):
        run.prove_none_better(run.offer([]))

    assert solve(fewest(PATH)).method == "brute"
    method, rank = extending.Method("argument", by_argument, "No set is smaller."), ["argument", "brute"]
    extending.portfolio.register(fewest, lambda: extending.Portfolio([method], lambda problem: rank))
    extending.algorithms.register(fewest, lambda: [extending.Algorithm("all", lambda p: list(p.graph), "")])
    assert solve(fewest(PATH), confirm=True).how == "argument, confirmed by brute"
    assert solve(fewest(PATH), method="all").value == 4
