"""The statements of the paper, and the limits of its Algorithm 2.

The paper's graphs are complete and undirected, with positive lengths.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import combinations
from typing import Any

import networkx
from hypothesis import strategies as st

from ....heuristics.spd import Adversary, Discovery, bidirectional
from ....heuristics.spd.catalogue import ONLINE
from ....instances.generators.spd import hidden_path, two_clusters
from ....instances.graphs.network import Network
from ....instances.numbers import Number
from ....instances.problems.length_oracle import LengthOracle
from ....instances.problems.spd import ShortestPathDiscovery
from ....instances.solutions.edge_set import EdgeSet
from ... import strategies
from ..claim import Claim, Finding, optimum_of

nx: Any = networkx

_ALPHAS = (1, Fraction(11, 10), 2, 10)
_LENGTHS = (1, 2, 3, 4, 5, 8, 13, 30, 100)
_COMPLETE = "complete graphs of 2 to 8 nodes with lengths from 1 to 100"
_ANY_ALPHA = "alpha 1, 1.1, 2 and 10"


def _instances(alpha: Any = 1, max_nodes: int = 8) -> st.SearchStrategy[Any]:
    graphs = strategies.complete_graphs(min_nodes=2, max_nodes=max_nodes, edge_weights=_LENGTHS)
    return strategies.spd_problems(graphs=graphs, alpha=alpha)


def _minimum(problem: ShortestPathDiscovery) -> int:
    return int(optimum_of(problem).value or 0)


def _complete(n: int, length: Callable[[int, int], Number], alpha: Number = 1) -> ShortestPathDiscovery:
    edges = list(combinations(range(n), 2))
    network = Network.of(n, edges, edge_weights=[length(u, v) for u, v in edges])
    return ShortestPathDiscovery(network, 0, n - 1, alpha=alpha)


# Certificates and cuts.


def _joins(problem: ShortestPathDiscovery, edges: Any) -> bool:
    graph = nx.Graph(list(edges))
    graph.add_nodes_from(problem.network.nodes)
    return nx.has_path(graph, problem.source, problem.target)


def _holds_cut(problem: ShortestPathDiscovery, solution: EdgeSet) -> bool:
    return not _joins(problem, set(problem.network.edges).difference(solution.edges))


def _lemma_1(problem: ShortestPathDiscovery) -> bool:
    small = problem.candidates() if problem.network.n <= 4 else ()
    certificates: list[Any] = [optimum_of(problem).solution, *small]
    return all(_holds_cut(problem, certificate) for certificate in certificates)


def _lemma_2(case: tuple[ShortestPathDiscovery, random.Random]) -> bool:
    problem, rng = case
    network, (source, target) = problem.network, problem.ends
    inner = [v for v in range(network.n) if v not in (source, target)]
    side = {source, *(v for v in inner if rng.random() < 0.5)}
    path = [source, *rng.sample(inner, rng.randint(0, len(inner))), target]
    known = {edge for edge in network.edges if len(side.intersection(edge)) == 1}
    known.update((min(step), max(step)) for step in nx.utils.pairwise(path))
    graph = network.to_networkx()
    length = nx.path_weight(graph, path, "weight")
    nx.set_edge_attributes(graph, dict.fromkeys(set(network.edges) - known, 0), "weight")
    alpha = Fraction(length, nx.dijkstra_path_length(graph, source, target))
    answer = EdgeSet(tuple(known), tuple(path))
    smaller = problem.replace(alpha=max(1, alpha - Fraction(1, 10**9)))
    return problem.replace(alpha=alpha).evaluate(answer).valid and smaller.evaluate(answer).valid == (
        alpha == 1
    )


def _lemma_3(case: tuple[int, int, Number]) -> bool:
    n, p, alpha = case
    return _minimum(two_clusters(n, p, alpha)) == p * (n - p)


def _corollary_2(case: tuple[int, Number]) -> bool:
    """Lemma 3 falls short for odd n. One more edge is needed if the path must first step inside a cluster."""
    n, alpha = case
    side = (n + 1) // 2

    def length(u: int, v: int) -> Number:
        if (u < side) == (v < side):
            return Fraction(1, 2 * alpha * n)
        return 1 if (u, v) == (side - 1, n - 1) else 3 * alpha

    return 4 * _minimum(_complete(n, length, alpha)) >= n * n


# The adversary.


class _AsPrinted(Adversary):
    """Algorithm 1 to the letter: in lines 7 and 13 a node takes a side without those joined to it."""

    def __init__(self, n: int) -> None:
        super().__init__(n)
        self._side = {0: 0, n - 1: n - 1}

    def _reply(self, u: int, v: int) -> Number:
        side = self._side
        if u in side and v in side:
            return (
                1
                if {u, v} == {self.source, self.target}
                else self.epsilon
                if side[u] == side[v]
                else self.alpha
            )
        if u in side or v in side:
            old, new = (u, v) if u in side else (v, u)
            short = nx.Graph([edge for edge, length in self.known.items() if length == self.epsilon])
            short.add_node(new)
            followers = [new] if old in self.ends else nx.node_connected_component(short, new)
            side.update(dict.fromkeys(followers, side[old]))
        return self.epsilon


def _keeps_direct_edge_shortest(adversary: Adversary, queries: list[tuple[int, int]]) -> Finding:
    answers = nx.empty_graph(adversary.nodes)
    answers.add_weighted_edges_from((u, v, adversary(u, v)) for u, v in queries)
    shortest = nx.single_source_dijkstra_path_length(answers, adversary.source).get(adversary.target, 1)
    return Finding(shortest >= 1, note=f"the answers open a path of length {shortest}")


def _query_orders() -> st.SearchStrategy[tuple[int, list[tuple[int, int]]]]:
    return st.integers(2, 7).flatmap(
        lambda n: st.tuples(st.just(n), st.permutations(list(combinations(range(n), 2))))
    )


@dataclass(frozen=True)
class _Duel:
    """An algorithm against the adversary. It first asks for `opening`, as some other algorithm might."""

    n: int
    alpha: Number
    algorithm: Callable[[LengthOracle], Discovery]
    opening: list[tuple[int, int]] = field(default_factory=list[tuple[int, int]])

    def ratio(self) -> Fraction:
        adversary = Adversary(self.n, alpha=self.alpha)
        for u, v in self.opening:
            adversary(u, v)
        return Fraction(self.algorithm(adversary).queries, _minimum(adversary.instance()))


def _duels() -> st.SearchStrategy[_Duel]:
    def duel(order: tuple[int, list[tuple[int, int]]], asked: int, alpha: Number, algorithm: Any) -> _Duel:
        return _Duel(order[0], alpha, algorithm, order[1][:asked])

    return st.builds(
        duel, _query_orders(), st.integers(0, 6), st.sampled_from(_ALPHAS), st.sampled_from([*ONLINE])
    )


def _at_least_lower_bound(duel: _Duel) -> Finding:
    ratio, bound = duel.ratio(), 1 + Fraction(4, duel.n) - Fraction(8, duel.n**2)
    return Finding(ratio >= bound, note=f"the query ratio is {ratio}, below {bound}")


# Algorithm 2.


def _lemma_5(problem: ShortestPathDiscovery) -> bool:
    rounds, n = bidirectional(problem.oracle()).rounds, problem.network.n
    return all(item.queries == i * (2 * n - 2 * i - 1) for i, item in enumerate(rounds, 1))


def _lemma_6(problem: ShortestPathDiscovery) -> bool:
    """The bound falls again past n/2 rounds, which would hide a search that goes on too long."""
    i, n = len(bidirectional(problem.oracle()).rounds), problem.network.n
    return 2 * i <= n and _minimum(problem.replace(alpha=1)) >= i * (n - i)


def _theorem_2(problem: ShortestPathDiscovery) -> Finding:
    found, least = bidirectional(problem.oracle()), _minimum(problem)
    ratio = Fraction(found.queries, least)
    holds = problem.evaluate(found).valid and ratio <= 2 - Fraction(1, problem.network.n - 1)
    return Finding(holds, ratio, f"{found.queries} queries where {least} suffice")


def _has_ratio(problem: ShortestPathDiscovery, expected: Number) -> Finding:
    finding = _theorem_2(problem)
    return Finding(finding.ratio == expected, finding.ratio, finding.note)


def _clusters() -> Iterator[ShortestPathDiscovery]:
    """With one small cluster, a search must stop early to keep its ratio."""
    return (two_clusters(n, p) for n in range(4, 7) for p in range(1, n))


def _sizes_and_alphas() -> Iterator[tuple[int, Number]]:
    return ((n, alpha) for n in range(2, 10) for alpha in _ALPHAS)


CLAIMS = (
    Claim(
        id="spd/lemma-1",
        statement="Every alpha-certificate holds all edges of some cut between the source and the target.",
        domain=f"{_COMPLETE}, {_ANY_ALPHA}: a minimum certificate, and up to 4 nodes every certificate",
        cases=_instances(st.sampled_from(_ALPHAS)),
        check=_lemma_1,
    ),
    Claim(
        id="spd/lemma-2",
        statement="A path and a cut certify alpha = the path's length / the distance with other edges at 0.",
        domain=f"{_COMPLETE}, with any path and any cut; also that no smaller alpha is certified",
        cases=st.tuples(_instances(), st.randoms(use_true_random=False)),
        check=_lemma_2,
    ),
    Claim(
        id="spd/corollary-1",
        statement="Every algorithm uncovers at least n - 1 edges.",
        domain=f"the minimum on {_COMPLETE}, {_ANY_ALPHA}",
        cases=_instances(st.sampled_from(_ALPHAS)),
        check=lambda problem: _minimum(problem) >= problem.network.n - 1,
    ),
    Claim(
        id="spd/lemma-3",
        statement="Two tight clusters of p and n - p nodes need p(n - p) edges, whatever alpha is.",
        domain=f"2 to 9 nodes, every p up to n/2, {_ANY_ALPHA}",
        cases=lambda: ((n, p, alpha) for n, alpha in _sizes_and_alphas() for p in range(1, n // 2 + 1)),
        check=_lemma_3,
    ),
    Claim(
        id="spd/corollary-2",
        statement="For every alpha, some instance needs at least n²/4 edges.",
        domain=f"2 to 9 nodes, {_ANY_ALPHA}",
        cases=_sizes_and_alphas,
        check=_corollary_2,
        remark="For odd n, Lemma 3 gives only (n² - 1)/4. A path of two edges adds one.",
    ),
    Claim(
        id="spd/algorithm-1-as-printed",
        statement="Whatever is asked, Algorithm 1's answers leave the direct edge a shortest path.",
        domain="2 to 7 nodes, every edge asked in any order",
        cases=_query_orders(),
        examples=lambda: [(4, [(1, 2), (0, 1), (2, 3)])],
        check=lambda case: _keeps_direct_edge_shortest(_AsPrinted(case[0]), case[1]),
        expected="refuted",
        fault="substance",
        remark="On 4 nodes the queries (u,v), (s,u), (v,t) open a path of length 3·epsilon. Lines 7 and 13 "
        "must pass the side on to every node joined to u, as line 24 does. Theorem 1 stands.",
    ),
    Claim(
        id="spd/algorithm-1",
        statement="Whatever is asked, the mended adversary's answers leave the direct edge a shortest path.",
        domain="2 to 7 nodes, every edge asked in any order",
        cases=_query_orders(),
        examples=lambda: [(4, [(1, 2), (0, 1), (2, 3)])],
        check=lambda case: _keeps_direct_edge_shortest(Adversary(case[0]), case[1]),
    ),
    Claim(
        id="spd/lemma-4",
        statement="On the mended adversary's instance, the query ratio is at least 1 + 4/n - 8/n².",
        domain=f"2 to 7 nodes, {_ANY_ALPHA}: our six algorithms, each after up to six arbitrary queries",
        untested="algorithms other than ours",
        cases=_duels(),
        check=_at_least_lower_bound,
    ),
    Claim(
        id="spd/theorem-1",
        statement="Every algorithm has a query ratio of at least 1 + 4/n - 8/n².",
        domain=f"our six algorithms against the adversary, 2 to 9 nodes, {_ANY_ALPHA}",
        untested="algorithms other than ours",
        cases=lambda: (
            _Duel(n, alpha, algorithm) for n, alpha in _sizes_and_alphas() for algorithm in ONLINE
        ),
        check=_at_least_lower_bound,
    ),
    Claim(
        id="spd/lemma-5",
        statement="After i rounds Algorithm 2 has asked for i(2n - 2i - 1) edges.",
        domain=f"{_COMPLETE}, {_ANY_ALPHA}",
        cases=_instances(st.sampled_from(_ALPHAS)),
        check=_lemma_5,
    ),
    Claim(
        id="spd/lemma-6",
        statement="If Algorithm 2 stops after i rounds, every 1-certificate has at least i(n - i) edges.",
        domain=f"{_COMPLETE}, {_ANY_ALPHA}",
        cases=_instances(st.sampled_from(_ALPHAS)),
        examples=_clusters,
        check=_lemma_6,
    ),
    Claim(
        id="spd/theorem-2",
        statement="At alpha = 1 the query ratio of Algorithm 2 is at most 2 - 1/(n - 1).",
        domain=_COMPLETE,
        cases=_instances(),
        examples=_clusters,
        check=_theorem_2,
        bound="2 - 1/(n - 1)",
    ),
    Claim(
        id="spd/theorem-2-tight",
        statement="Algorithm 2 attains the ratio 2 - 1/(n - 1).",
        domain="complete graphs of 3 to 9 nodes with equal lengths",
        cases=lambda: range(3, 10),
        check=lambda n: _has_ratio(_complete(n, lambda u, v: 1), 2 - Fraction(1, n - 1)),
        bound="2 - 1/(n - 1)",
    ),
    Claim(
        id="spd/larger-alpha",
        statement="Beyond the paper: for alpha > 1, Algorithm 2 can have the query ratio n(n - 1)/(4n - 6).",
        domain="the generator spd-hidden-path, 2 to 9 nodes, alpha 1.1, 2 and 10",
        cases=lambda: (hidden_path(n, alpha) for n, alpha in _sizes_and_alphas() if alpha > 1),
        check=lambda problem: _has_ratio(problem, Fraction(problem.network.m, 2 * problem.network.n - 3)),
    ),
    Claim(
        id="spd/other-graphs",
        statement="Beyond the paper: on an incomplete graph, Algorithm 2 can have the query ratio n - 1.",
        domain="stars of 2 to 9 nodes, from a leaf to the centre",
        cases=lambda: range(2, 10),
        check=lambda n: _has_ratio(ShortestPathDiscovery(nx.star_graph(n - 1), 1, 0), n - 1),
    ),
)
