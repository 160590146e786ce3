import random
from fractions import Fraction
from itertools import combinations, product
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from optiproof.heuristics.balanced import ptas, signatures, tree_dp, tree_scheme
from optiproof.heuristics.balanced.budget import Budget
from optiproof.heuristics.balanced.light_cuts import LightCuts
from optiproof.heuristics.balanced.load_tables import fill_tables, table_steps
from optiproof.heuristics.balanced.packing import Rounding
from optiproof.heuristics.balanced.rooted import RootedTree
from optiproof.heuristics.balanced.signatures import cheapest_packable
from optiproof.heuristics.balanced.sizes import Sizes
from optiproof.heuristics.balanced.tree_scheme import by_signatures, report, rounding_for
from optiproof.instances import BalancedPartition, NotApplicable
from optiproof.instances.support.memory import limited_to
from optiproof.models import solve
from optiproof.verify import certify

BIG = 10**17
SMALL_WEIGHTS = [[1], [0, 1], [1, 2, 3, 5], [3, 6], [Fraction(1, 2), Fraction(1, 3), 1]]
ANY_WEIGHTS = [*SMALL_WEIGHTS, [BIG, BIG + 1, 3], [0], [1000 * BIG + 1, 7]]
EPSILONS = st.sampled_from([0, Fraction(1, 10), Fraction(1, 4), Fraction(1, 2), 1, 3])


@st.composite
def forests(draw, node_weights=ANY_WEIGHTS, max_nodes=8):
    n = draw(st.integers(1, max_nodes))
    of_nodes, of_edges = (st.sampled_from(draw(st.sampled_from(x))) for x in (node_weights, ANY_WEIGHTS))
    labels = [v if v % 3 == 0 else f"v{v}" if v % 3 == 1 else (v, "x") for v in range(n)]
    graph = nx.Graph()
    for v, label in enumerate(labels):
        graph.add_node(label, weight=draw(of_nodes))
        if v and draw(st.integers(0, 9)) < 9:
            graph.add_edge(labels[draw(st.integers(0, v - 1))], label, weight=draw(of_edges))
    return graph


def problems(graphs, min_weight=(0,)):
    options = {"k": st.integers(1, 4), "epsilon": EPSILONS, "min_weight": st.sampled_from(min_weight)}
    return st.builds(BalancedPartition, graphs, **options)


def optimum(problem):
    return solve(problem, method="brute").value


def value(problem, answer):
    if answer is None:
        return None
    found = problem.evaluate(answer)
    assert found.valid, found.violations
    return found.value


def rooted(problem):
    sizes = Sizes.of(problem)
    return RootedTree.of(problem.network, sizes.weights, "test"), sizes


def random_tree(n, seed, top=9):
    graph, rng = nx.random_labeled_tree(n, seed=seed), random.Random(seed)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, top) for edge in graph.edges}, "weight")
    return graph


def chained_stars(n, stars):
    return nx.Graph((v - 1 if v < stars else v % stars, v) for v in range(1, n))


def spider(legs, length):
    return nx.Graph((0 if v % length == 0 else v, v + 1) for v in range(legs * length))


@given(problems(forests(), min_weight=(0, 0, 1, Fraction(5, 2))))
def test_tree_dp_agrees_with_brute_force(problem):
    assert solve(problem, method="tree-dp", warm_start=False).value == optimum(problem)
    assert value(problem, tree_dp(problem)) == optimum(problem)


@given(problems(forests(SMALL_WEIGHTS), min_weight=(0, 0, 1, 2)))
def test_each_engine_of_tree_dp_agrees_with_brute_force(problem):
    tree, sizes = rooted(problem)
    assume(sizes.parts > 1 and not sizes.hopeless and table_steps(tree, sizes) < 10**5)
    expected = optimum(problem)
    assert value(problem, fill_tables(tree, sizes)) == expected
    assert value(problem, cheapest_packable(tree, Rounding.lossless(sizes), Budget(""))) == expected


@pytest.mark.parametrize("block", [3, 2048])
@pytest.mark.parametrize(("n", "k", "epsilon"), [(90, 2, 0), (45, 3, 0), (45, 3, "1/5"), (28, 4, "1/7")])
def test_the_engines_agree_beyond_brute_force(monkeypatch, block, n, k, epsilon):
    monkeypatch.setattr(signatures, "_BLOCK", block)
    for seed in range(8):
        problem = BalancedPartition(random_tree(n, seed), k=k, epsilon=epsilon)
        tree, sizes = rooted(problem)
        by_pieces = cheapest_packable(tree, Rounding.lossless(sizes), Budget(""))
        assert value(problem, by_pieces) == value(problem, fill_tables(tree, sizes))


def test_a_weighted_path_is_not_cut_in_the_middle():
    path = nx.Graph([(0, 1, {"weight": 1}), (1, 2, {"weight": 10}), (2, 3, {"weight": 1})])
    assert solve(BalancedPartition(path, k=2), method="tree-dp").value == 2


def test_a_minimum_weight_rules_out_the_direct_cases():
    problem = BalancedPartition(nx.path_graph(9), k=4, min_weight=2)
    assert solve(problem, method="tree-dp").value == 3
    assert solve(problem.replace(min_weight=0), method="tree-dp").value == 2


def test_paths_and_double_stars_need_no_tables():
    assert solve(BalancedPartition(nx.path_graph(5000), k=500), method="tree-dp").value == 499
    graph = nx.Graph([(0, 1), *((v % 2, v) for v in range(2, 5000))])
    assert solve(BalancedPartition(graph, k=50), method="tree-dp").value == 1 + 2 * (2500 - 100)


def test_a_large_weighted_star_keeps_its_heaviest_edges():
    star = nx.Graph((0, v, {"weight": v}) for v in range(1, 2000))
    assert solve(BalancedPartition(star, k=2), method="tree-dp").value == sum(range(1001))


def test_tree_dp_refuses_tables_that_are_too_large():
    with pytest.raises(NotApplicable, match="too large for 12 parts"):
        tree_dp(BalancedPartition(random_tree(1200, 0, top=1), k=12))


@pytest.mark.parametrize("algorithm", [tree_dp, ptas])
def test_a_cycle_is_refused(algorithm):
    triangle_and_a_node = nx.disjoint_union(nx.cycle_graph(3), nx.empty_graph(1))
    with pytest.raises(NotApplicable, match="has a cycle"):
        algorithm(BalancedPartition(triangle_and_a_node, k=2, epsilon=1))


@given(problems(forests()))
def test_ptas_keeps_its_guarantee_under_any_weights(problem):
    perfect, found = optimum(problem.replace(epsilon=0)), value(problem, ptas(problem))
    assert (found is None) == (optimum(problem) is None)
    assert perfect is None or found <= perfect


@pytest.mark.parametrize("epsilon", ["1/2", "1/4", "1/7", "1e-30"])
def test_the_signature_tables_alone_keep_the_guarantee(epsilon):
    for seed in range(12):
        problem = BalancedPartition(random_tree(48, seed), k=3, epsilon=epsilon)
        tree, sizes = rooted(problem)
        perfect = problem.replace(epsilon=0)
        found = cheapest_packable(tree, rounding_for(problem, sizes), Budget(""))
        assert value(problem, found) <= value(perfect, fill_tables(*rooted(perfect)))


def test_ptas_splits_legs_that_cannot_share_a_part():
    problem = BalancedPartition(spider(12, 16), k=8, epsilon="1/4")
    tree, sizes = rooted(problem)
    assert 11 < value(problem, by_signatures(tree, sizes, rounding_for(problem, sizes))) <= 15
    assert value(problem, ptas(problem)) <= 15


def test_ptas_is_judged_against_perfect_balance():
    problem = BalancedPartition(random_tree(14, 3), k=4, epsilon="1/2")
    assert certify(problem, ptas(problem), against={"epsilon": 0}).verdict == "optimal"


def test_ptas_refuses_a_minimum_weight_and_tables_beyond_the_memory():
    problem = BalancedPartition(chained_stars(240, 12), k=8, epsilon="1/10")
    with pytest.raises(NotApplicable, match="no minimum weight"):
        ptas(problem.replace(min_weight=1))
    with limited_to("1M"), pytest.raises(NotApplicable, match=r"raise epsilon.*memory limit of 1 MB"):
        ptas(problem)


def test_ptas_answers_an_ordinary_large_tree(cli):
    tree = Path(__file__).parents[1] / "samples" / "verdicts" / "tree1000.csv"
    reply = cli("solve", "balanced", tree, "-k", 16, "--epsilon", "1/10", "--method", "ptas", "--json")
    assert reply.code == 0
    assert reply.json["value"] <= 18
    assert reply.json["details"]["settled_by"] == "priced cut"


@pytest.mark.parametrize("seed", range(10))
def test_random_trees_of_1000_nodes_need_no_tables(seed):
    problem = BalancedPartition(random_tree(1000, seed, top=1), k=16, epsilon="1/10")
    found = report(problem)
    assert found.details["settled_by"] != "signature tables"
    assert value(problem, found.solution) <= LightCuts(rooted(problem)[0], 63, Budget("")).cost


def test_the_tables_settle_chained_stars():
    problem = BalancedPartition(chained_stars(60, 6), k=4, epsilon="1/4")
    found = report(problem)
    assert found.details["settled_by"] == "signature tables"
    assert value(problem, found.solution) <= solve(problem.replace(epsilon=0), method="tree-dp").value


def test_the_tables_improve_on_a_poor_incumbent(monkeypatch):
    problem = BalancedPartition(chained_stars(60, 6), k=4, epsilon="1/4")
    monkeypatch.setattr(tree_scheme, "_local_search", lambda _: [[v % 4 for v in range(60)]])
    assert value(problem, ptas(problem)) <= solve(problem.replace(epsilon=0), method="tree-dp").value


@pytest.mark.parametrize("method", ["ptas", "tree-dp"])
def test_the_time_limit_stops_them(method):
    result = solve(BalancedPartition(random_tree(300, 0), k=3), method=method, time_limit=0)
    assert result.timed_out
    assert result.status == "unknown"


def test_interval_ends_are_exact():
    # In floating point 0.1 * 100 * 1.1 is above 11, which would put 11 into the interval of 10.
    rounding = Rounding.geometric(2, 100, Fraction(1, 10))
    assert [rounding.rounded(size) for size in (9, 10, 11, 12, 13)] == [0, 10, 11, 11, 13]


@given(st.lists(st.integers(1, 9), max_size=7), st.integers(1, 3), st.integers(9, 14), st.integers(0, 8))
def test_exact_packing_agrees_with_trying_everything(items, bins, capacity, least):
    def fits(places):
        loads = [sum(x for x, place in zip(items, places, strict=True) if place == b) for b in range(bins)]
        return least <= min(loads) and max(loads) <= capacity

    contents = Rounding(bins, capacity, 0, least=least).fill(items, Budget(""))
    assert (contents is not None) == any(map(fits, product(range(bins), repeat=len(items))))
    if contents is not None:
        assert sorted(x for content in contents for x in content) == sorted(items)
        assert len(contents) == bins if least else len(contents) <= bins
        assert all(least <= sum(content) <= capacity for content in contents)


@given(forests(SMALL_WEIGHTS), st.integers(0, 6))
def test_the_cheapest_light_cut_agrees_with_trying_everything(graph, extra):
    tree, _ = rooted(BalancedPartition(graph, k=1))
    capacity, edges = max(tree.weight) + extra, tree.order[1:]
    cuts = [cut for size in range(len(edges) + 1) for cut in combinations(edges, size)]
    cheapest = min(sum(tree.cost[v] for v in cut) for cut in cuts if max(tree.pieces(cut)[1]) <= capacity)
    light = LightCuts(tree, capacity, Budget(""))
    assert light.cost == cheapest == sum(tree.cost[v] for v in light.cut)
    assert max(tree.pieces(light.cut)[1]) <= capacity

    def charged(cut):
        return sum(tree.cost[v] for v in cut) + sum(piece**2 for piece in tree.pieces(cut)[1])

    priced = LightCuts(tree, capacity, Budget(""), lambda piece: piece**2)
    assert priced.cost == charged(priced.cut)
    assert priced.cost == min(charged(cut) for cut in cuts if max(tree.pieces(cut)[1]) <= capacity)
