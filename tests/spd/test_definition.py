import json
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given
from spd_cases import instances

from optiproof.instances import EdgeSet, InputError, ShortestPathDiscovery
from optiproof.verify import certify


def diamond(**options):
    graph = nx.Graph()
    graph.add_weighted_edges_from([("s", "a", 1), ("a", "t", 1), ("s", "b", 1), ("b", "t", 2), ("s", "t", 3)])
    return ShortestPathDiscovery(graph, "s", "t", **options)


ALL = [("s", "a"), ("a", "t"), ("s", "b"), ("b", "t"), ("s", "t")]


@pytest.mark.parametrize(
    ("answer", "kind", "witness"),
    [
        ([], "no-path", ("s", "t")),
        ([("s", "a"), ("b", "t")], "no-path", ("s", "t")),
        ([*ALL, ("a", "b")], "unknown-edge", ("a", "b")),
        ([*ALL, ("a", "z")], "unknown-edge", ("a", "z")),
        (ALL[:3] + ALL[4:], "shorter-path", ("s", "b", "t")),
        ({"edges": ALL, "path": ["s", "t"]}, "shorter-path", ("s", "a", "t")),
        ({"edges": ALL[1:], "path": ["s", "a", "t"]}, "hidden-path", ("s", "a")),
        ({"edges": ALL, "path": ["s", "a", "b", "t"]}, "unknown-edge", ("a", "b")),
        ({"edges": ALL, "path": ["s", "a"]}, "wrong-path", ("s", "a")),
    ],
)
def test_a_rejection_has_its_witness(answer, kind, witness):
    (violation,) = diamond().evaluate(answer).violations
    assert (violation.kind, violation.witness) == (kind, witness)


def test_every_form_of_answer_counts_distinct_edges():
    problem = diamond()
    both_ways = [*ALL, *(edge[::-1] for edge in ALL)]
    for answer in (
        ALL,
        set(ALL),
        both_ways,
        nx.Graph(ALL),
        dict.fromkeys(ALL, 1),
        {"edges": ALL, "path": None},
    ):
        found = problem.evaluate(answer)
        assert (found.valid, found.value) == (True, 5)
    assert problem.interpret(ALL).path == ("s", "a", "t")


@pytest.mark.parametrize(
    "answer", [7, "sa", [1, 2], [("s", "a", "t")], {"path": ["s"]}, {"edges": [], "path": 3}]
)
def test_an_answer_of_no_known_form_is_an_error(answer):
    with pytest.raises(InputError, match="expected"):
        diamond().evaluate(answer)


def test_alpha_is_met_exactly():
    answer = [("s", "a"), ("a", "t"), ("s", "b"), ("s", "t")]
    assert diamond(alpha=2).evaluate(answer).valid
    assert not diamond(alpha=2 - Fraction(1, 10**30)).evaluate(answer).valid
    with pytest.raises(InputError, match="alpha: must be at least 1"):
        diamond(alpha=0.5)


def test_an_arc_is_not_its_reverse():
    problem = ShortestPathDiscovery(nx.DiGraph([(0, 1), (1, 0)]), 0, 1)
    assert problem.evaluate([(0, 1)]).valid
    assert not problem.evaluate([(1, 0)]).valid


def test_certify_gives_the_smallest_alpha_and_the_query_ratio():
    report = certify(diamond(alpha=3), {"edges": ALL, "path": ["s", "t"]}).to_json()
    assert (report["guaranteed_alpha"], report["optimum"], report["ratio"]) == ("3/2", 3, "5/3")


@given(instances(1, 4).filter(lambda problem: problem.network.m <= 7))
def test_validity_and_candidates_agree_with_networkx(problem):
    network, valid = problem.network, set()
    for size in range(network.m + 1):
        for known in combinations(network.edges, size):
            sure, hopeful = problem.graph.copy(), problem.graph.copy()
            for edge in set(network.edges) - set(known):
                sure.remove_edge(*edge)
                hopeful.edges[edge]["weight"] = 0
            upper, lower = (nx.single_source_dijkstra_path_length(g, problem.source) for g in (sure, hopeful))
            expected = (
                problem.target in upper and upper[problem.target] <= problem.alpha * lower[problem.target]
            )
            assert problem.evaluate(EdgeSet(known)).valid == expected
            valid |= {known} if expected else set()
    assert sorted(candidate.edges for candidate in problem.candidates()) == sorted(valid)


def test_bidirectional_on_gr17_is_certified_against_the_minimum(cli, data, tmp_path):
    instance = ["spd", data / "matrices/gr17.tsp"]
    ends = ["--source", 1, "--target", 2]
    found = cli("solve", *instance, *ends, "--method", "bidirectional", "--json").json
    assert found["details"]["rounds"][-1]["queries"] == found["value"]
    (tmp_path / "found.json").write_text(json.dumps({"edges": found["solution"]["edges"]}))
    reply = cli("certify", *instance, "found.json", *ends, "--ratio", 2, "--json")
    assert (reply.code, reply.json["optimum"], reply.json["guaranteed_alpha"]) == (0, 123, 1)
    assert Fraction(reply.json["ratio"]) == Fraction(found["value"], 123)
