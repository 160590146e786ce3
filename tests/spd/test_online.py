import math
import random
from fractions import Fraction
from itertools import count, pairwise

import networkx as nx
import pytest
from hypothesis import given
from spd_cases import instances

from optiproof.heuristics import spd
from optiproof.heuristics.spd.catalogue import ONLINE
from optiproof.instances import InputError, LengthOracle, ShortestPathDiscovery
from optiproof.instances.generators.spd import hidden_path, two_clusters
from optiproof.models import solve
from optiproof.verify import falsify, strategies

each_algorithm = pytest.mark.parametrize("algorithm", ONLINE, ids=lambda function: function.__name__)


def distances(oracle, root, unknown, *, backward=False):
    """From scratch, with unknown edges at 0, or left out where `unknown` is None."""

    def length(u, v, _):
        edge = (v, u) if backward else (u, v)
        return oracle(*edge) if oracle.is_known(*edge) else unknown

    graph = oracle.graph.reverse() if backward and oracle.directed else oracle.graph
    return dict.fromkeys(graph, math.inf) | nx.single_source_dijkstra_path_length(graph, root, weight=length)


def bounds(oracle):
    return tuple(distances(oracle, oracle.source, unknown)[oracle.target] for unknown in (0, None))


def goes_on(oracle):
    lower, upper = bounds(oracle)
    return lower < math.inf and upper > oracle.alpha * lower


@given(instances(1, 9))
def test_bidirectional_is_algorithm_2_to_the_letter(problem):
    oracle, left, rounds = problem.oracle(), list(problem.graph), []
    while goes_on(oracle):
        u = min(left, key=distances(oracle, oracle.source, None).get)
        v = min(left, key=distances(oracle, oracle.target, None, backward=True).get)
        left = [w for w in left if w not in (u, v)]
        for edge in [(u, v), *((u, w) for w in left), *((w, v) for w in left)]:
            if oracle.graph.has_edge(*edge):
                oracle(*edge)
        rounds.append((u, v, oracle.queries, *bounds(oracle)))
    found = spd.bidirectional(problem.oracle())
    assert [tuple(vars(item).values()) for item in found.rounds] == rounds
    assert set(found.edges) == set(oracle.uncovered)


def farthest(unknown, edges, turn):
    known = set(range(-1, edges + 1)) - set(unknown)
    return [max(unknown, key=lambda place: min(abs(place - other) for other in known))]


RULES = {
    spd.lazy_forward: lambda unknown, edges, turn: [min(unknown)],
    spd.lazy_reverse: lambda unknown, edges, turn: [max(unknown)],
    spd.lazy_alternate: lambda unknown, edges, turn: [(min, max)[turn % 2](unknown)],
    spd.lazy_bisection: farthest,
    spd.greedy: lambda unknown, edges, turn: unknown,
}


@pytest.mark.parametrize("algorithm", RULES, ids=lambda function: function.__name__)
@given(problem=instances(2, 6))
def test_a_lazy_search_asks_what_its_rule_says(algorithm, problem):
    oracle, turns = problem.oracle(), count()
    paths = list(nx.all_simple_paths(oracle.graph, oracle.source, oracle.target))

    def hope(path):
        known = [edge for edge in pairwise(path) if oracle.is_known(*edge)]
        return sum(oracle(*edge) for edge in known), len(path) - len(known), path

    while goes_on(oracle):
        edges = list(pairwise(min(paths, key=hope)))
        unknown = [place for place, edge in enumerate(edges) if not oracle.is_known(*edge)]
        for place in RULES[algorithm](unknown, len(edges), next(turns)):
            oracle(*edges[place])
    assert algorithm(problem.oracle()).edges == oracle.uncovered


@each_algorithm
@given(problem=instances(1, 14))
def test_the_answer_is_a_certificate_with_true_bounds(algorithm, problem):
    oracle = problem.oracle()
    found = algorithm(oracle)
    assert (found.lower, found.length) == bounds(oracle)
    assert problem.evaluate(found).valid if found.path else problem.obstacle()


@each_algorithm
@pytest.mark.parametrize("lengths", [(0.1, 0.2, 0.3, 0.30000000000000004), (5e-324, 1e-323, 1e308, 10**400)])
def test_floats_mean_their_decimals(algorithm, lengths):
    rng = random.Random(0)
    for _ in range(15):
        graph = nx.gnp_random_graph(8, 0.6, seed=rng)
        nx.set_edge_attributes(graph, {edge: rng.choice(lengths) for edge in graph.edges}, "weight")
        measured = LengthOracle(lambda u, v, graph=graph: graph[u][v]["weight"], graph, 0, 7)
        assert algorithm(measured) == algorithm(ShortestPathDiscovery(graph, 0, 7).oracle())


@each_algorithm
def test_a_failing_probe_loses_nothing(algorithm):
    calls, answered = count(), []

    def ping(u, v):
        if next(calls) % 5 == 4:
            raise TimeoutError
        answered.append(frozenset((u, v)))
        return (u - v) ** 2

    oracle, failures = LengthOracle(ping, 8, 0, 7), 0
    while True:
        try:
            found = algorithm(oracle)
            break
        except TimeoutError:
            failures += 1
    assert failures > 3
    assert len(set(answered)) == len(answered) == found.queries
    assert found.edges == algorithm(LengthOracle(lambda u, v: (u - v) ** 2, 8, 0, 7)).edges
    restored = LengthOracle(lambda u, v: 1 / 0, 8, 0, 7, known=oracle.known)
    assert algorithm(restored).path == found.path


@each_algorithm
def test_blocked_edges_are_avoided(algorithm):
    def cost(u, v, wall):
        return math.inf if u in wall or v in wall else 1

    grid = nx.grid_2d_graph(3, 3)
    found = algorithm(LengthOracle(lambda u, v: cost(u, v, [(1, 0), (1, 1)]), grid, (0, 0), (2, 0)))
    assert found.length == 6
    found = algorithm(LengthOracle(lambda u, v: cost(u, v, [(1, 0), (1, 1), (1, 2)]), grid, (0, 0), (2, 0)))
    assert (found.path, found.lower) == ((), math.inf)


@each_algorithm
def test_the_hidden_path_takes_every_edge_to_find(algorithm):
    for n in range(2, 10):
        assert algorithm(hidden_path(n).oracle()).queries == n * (n - 1) // 2


@pytest.mark.parametrize("reply", [None, -1, math.nan, True, "slow", -math.inf])
def test_a_reply_that_is_no_length_is_an_error(reply):
    oracle = LengthOracle(lambda u, v: reply, "ab", "a", "b")
    with pytest.raises(InputError, match="edge 'a'-'b'"):
        oracle("a", "b")
    assert oracle.queries == 0


def test_the_oracle_shows_no_lengths_and_only_real_edges():
    oracle = ShortestPathDiscovery(nx.karate_club_graph(), 0, 33).oracle()
    assert [data for _, _, data in oracle.graph.edges(data=True)] == [{}] * 78
    with pytest.raises(InputError, match="no edge from 0 to 33"):
        oracle(0, 33)
    with pytest.raises(InputError, match=r"problem\.oracle\(\)"):
        spd.bidirectional(two_clusters(4))


def test_the_adversary_yields_the_instance_that_it_answered_from():
    adversary = spd.Adversary(7, alpha="1.5")
    path = nx.bidirectional_dijkstra(adversary.graph, adversary.source, adversary.target, adversary)[1]
    problem = adversary.instance()
    assert path == [0, 6]
    assert adversary.epsilon < 1 / (problem.alpha * 7)
    assert adversary.known == {edge: problem.graph.edges[edge]["weight"] for edge in adversary.uncovered}
    assert Fraction(adversary.queries, solve(problem).value) >= 1 + Fraction(4, 7) - Fraction(8, 49)


def test_falsify_judges_what_was_asked_and_not_what_is_claimed():
    def boast(oracle):
        return {"edges": list(oracle.graph.edges), "path": [oracle.source, oracle.target]}

    def dijkstra(oracle):
        return nx.bidirectional_dijkstra(oracle.graph, oracle.source, oracle.target, oracle)

    problems = strategies.spd_problems()
    found = falsify(boast, problems, ratio=100, cases=200).counterexample
    assert (found.kind, found.value) == ("invalid", 0)
    assert falsify(dijkstra, problems, ratio=100, cases=200).verdict == "held"
    assert falsify(spd.bidirectional, problems, ratio=2, cases=200).verdict == "held"
    found = falsify("bidirectional", problems, cases=200).counterexample
    assert (found.kind, found.nodes, found.value, found.optimum) == ("suboptimal", 3, 3, 2)
