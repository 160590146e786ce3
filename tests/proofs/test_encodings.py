"""Each formula is satisfiable exactly when `evaluate` accepts a better solution."""

from fractions import Fraction
from itertools import combinations, permutations
from unittest.mock import patch

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Cadical195

from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    MedianPath,
    ShortestPathDiscovery,
)
from optiproof.instances.problems import BUILT_IN
from optiproof.verify.proofs.cnf import connected, sums
from optiproof.verify.proofs.drat.checker import build, encodings

PALETTES = [
    st.just(1),
    st.integers(0, 1),
    st.integers(0, 3),
    st.integers(1, 9),
    st.fractions(0, 3, max_denominator=4),
    st.sampled_from([0, 1, 10**17, 10**17 + 1, 2 * 10**17 + 1]),
    st.integers(1, 10**17).map(lambda digits: Fraction(digits, 10**16)),
]


@st.composite
def graphs(draw, *, nodes=6, edges=10, directed=False):
    """Any small graph, half of them connected, with ties, zeros and long weights."""
    n = nodes - draw(st.integers(0, 2) | st.integers(0, nodes - 1))
    graph = nx.DiGraph() if directed and draw(st.booleans()) else nx.Graph()
    node_weights, sizes, edge_weights = (draw(st.sampled_from(PALETTES)) for _ in range(3))
    for v in draw(st.permutations(range(n))):
        graph.add_node(v, weight=draw(node_weights), size=draw(sizes))
    pairs = [] if draw(st.booleans()) else [(draw(st.integers(0, v - 1)), v) for v in range(1, n)]
    others = draw(st.permutations(list((permutations if graph.is_directed() else combinations)(graph, 2))))
    for u, v in pairs + others[: draw(st.integers(0, edges - len(pairs)))]:
        graph.add_edge(u, v, weight=draw(edge_weights))
    return graph


def subset_sums(weighted):
    """Bounds that some part may meet exactly."""
    weights = [row[-1] for row in weighted(data="weight")]
    return st.tuples(*(st.sampled_from([0, w]) for w in weights)).map(sum)


@st.composite
def balanced(draw):
    graph = draw(graphs())
    return BalancedPartition(
        graph,
        k=draw(st.sampled_from([2, 3, 4, 1, 7])),
        epsilon=draw(st.sampled_from([0, Fraction(1, 3), 1])),
        min_weight=Fraction(draw(st.just(0) | subset_sums(graph.nodes)), draw(st.integers(1, 3))),
    )


@st.composite
def arcflags(draw, objective):
    graph = draw(graphs(directed=True))
    if objective == "min-cells":
        return ArcFlags(graph, objective=objective, max_search=max(1, len(graph) - draw(st.integers(0, 3))))
    return ArcFlags(graph, k=draw(st.sampled_from([2, 3, 1, 7])), objective=objective)


@st.composite
def spd(draw):
    graph = draw(graphs(nodes=5, edges=9, directed=True))
    target = draw(st.just(len(graph) - 1) | st.sampled_from(list(graph)))
    alpha = draw(st.sampled_from([1, Fraction(3, 2), 2, 5, 1 + Fraction(1, 10**17)]))
    return ShortestPathDiscovery(graph, 0, target, alpha=alpha)


@st.composite
def connected_parts(draw, objective):
    graph = draw(graphs(edges=8))
    weigh = draw(st.sampled_from(["nodes", "edges"]))
    bounds = subset_sums(graph.nodes if weigh == "nodes" else graph.edges)
    lower, upper = sorted([draw(bounds), draw(bounds)])
    return ConnectedPartition(
        graph,
        objective=objective,
        weigh=weigh,
        lower=draw(st.sampled_from([0, lower])),
        upper=draw(st.sampled_from([upper, None])),
        parts=draw(st.none() | st.integers(2, 3) | st.integers(1, 7)),
        capacity=draw(st.none() | subset_sums(graph.edges)),
        node_size=draw(st.sampled_from([None, "size"])),
    )


@st.composite
def median_paths(draw):
    graph = draw(graphs(nodes=8))
    node = st.sampled_from(list(graph))
    return MedianPath(graph, ends=draw(st.none() | st.tuples(node, node)))


CASES = {
    "balanced": balanced(),
    "spd": spd(),
    "median-path": median_paths(),
    **{f"arcflags {name}": arcflags(name) for name in ("worst", "total", "min-cells")},
    **{
        f"connected {name}": connected_parts(name)
        for name in ("min-cost", "min-parts", "max-parts", "min-max", "max-min")
    },
}


def assert_exact(problem):
    evaluations = map(problem.evaluate, problem.candidates())
    values = {evaluation.value for evaluation in evaluations if evaluation.valid}
    worse = Fraction(-1 if problem.maximise else 1, 10**40)
    optimum = (max if problem.maximise else min)(values, default=1)
    for version in encodings(problem):
        for value in (None, optimum, optimum + worse, optimum - 1, optimum + 1):
            expected = any(value is None or problem.better(other, value) for other in values)
            with Cadical195(bootstrap_with=build(problem, value, version).clauses) as solver:
                assert solver.solve() == expected, f"beating {value} with the optimum {optimum}"


def test_every_problem_is_covered():
    assert {name.split()[0] for name in CASES} == BUILT_IN.keys()


@pytest.mark.parametrize("name", CASES)
@given(data=st.data())
def test_satisfiable_exactly_when_a_better_solution_exists(name, data):
    """Small instances also take the routes that are meant for large ones."""
    with (
        patch.object(sums, "_BALANCED_SIZE", data.draw(st.sampled_from([sums._BALANCED_SIZE, 30]))),
        patch.object(connected, "_FEW", data.draw(st.sampled_from([connected._FEW, 0, 9]))),
    ):
        assert_exact(data.draw(CASES[name]))


@pytest.mark.parametrize("k", [1, 2])
def test_arcflags_ties_at_length_zero_in_every_node_order(k):
    """Behind an arc of length 0, a node can be settled before the target although it comes later in order."""
    for order in permutations("sabt"):
        graph = nx.DiGraph()
        graph.add_nodes_from(order)
        graph.add_weighted_edges_from([("s", "a", 1), ("a", "t", 0), ("s", "b", 1)])
        assert_exact(ArcFlags(graph, k=k, objective="total"))
        graph.add_weighted_edges_from([("b", "a", 0), ("t", "b", 0)])
        assert_exact(ArcFlags(graph, k=k, objective="total"))


def test_a_short_cycle_beside_a_long_path_stays_small():
    graph = nx.Graph()
    graph.add_weighted_edges_from([(0, 1, 1), (1, 2, 1), (2, 3, 1), (1, 3, 1), (0, 4, 10**9), (3, 4, 10**9)])
    for problem in (ArcFlags(graph, k=2, objective="total"), ShortestPathDiscovery(graph, 0, 4, alpha=2)):
        assert len(build(problem, 99, 1).clauses) < 500
        assert_exact(problem)


def test_more_parts_than_fit_a_pairwise_choice():
    assert_exact(ConnectedPartition(nx.path_graph(10), objective="max-parts"))
    assert_exact(ConnectedPartition(nx.star_graph(9), objective="min-max", parts=6))


def test_a_walk_that_turns_back_is_no_path_to_the_target():
    assert_exact(ShortestPathDiscovery(nx.path_graph(5), 0, 4, alpha=5))
