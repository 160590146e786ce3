"""Tree proofs for spd, the arc-flags total and median paths: true claims have one, and false claims none."""

import gzip
import subprocess
import sys
from fractions import Fraction
from functools import cache
from itertools import combinations, permutations, product
from pathlib import Path
from random import Random

import networkx as nx
import pytest
import spd_cases
from hypothesis import example, given
from hypothesis import strategies as st
from planting import plant

from optiproof.instances import ArcFlags, MedianPath, NotApplicable, ShortestPathDiscovery, read
from optiproof.instances.errors import InternalError
from optiproof.instances.graphs.network import Network
from optiproof.instances.support.clock import TimeUp
from optiproof.models import solve
from optiproof.models.spd.ties import Grouper
from optiproof.verify import Certificate, check
from optiproof.verify.proofs import Proof, prove, prove_bound, verify_proof
from optiproof.verify.proofs.branching import checker, median_path, prover, spd
from optiproof.verify.proofs.branching.arcflags import Cells
from optiproof.verify.proofs.branching.median_path import Program
from optiproof.verify.proofs.branching.spd import Heights

SAMPLES = Path(__file__).parent / "samples" / "branching"
HAIR = Fraction(1, 10**60)
each_problem = pytest.mark.parametrize("name", checker.RULES)


def network(rng, n, density, directed=False):
    length, weight = rng.choice(spd_cases.LENGTHS), rng.choice(spd_cases.LENGTHS)
    edges = [e for e in (permutations if directed else combinations)(range(n), 2) if rng.random() < density]
    lengths, weights = [length(rng) for _ in edges], [weight(rng) for _ in range(n)]
    return Network.of(n, edges, edge_weights=lengths, node_weights=weights, directed=directed)


@cache
def case(name, seed):
    """A small awkward instance, and its optimum by brute force."""
    rng = Random(seed)
    if name == "spd":
        while (problem := spd_cases.instance(rng, rng.randint(1, 5))).network.m > 10:
            pass
    elif name == "arcflags":
        graph = network(rng, rng.randint(1, 6), 0.5, directed=rng.random() < 0.4)
        problem = ArcFlags(graph, k=rng.randint(1, 3), objective="total")
    else:
        n = rng.randint(1, 10)
        ends = rng.choice([None, (rng.randrange(n), rng.randrange(n))])
        problem = MedianPath(network(rng, n, 0.33), ends=ends)
    return problem, solve(problem, method="brute").value


@cache
def lines_of(name, seed):
    return gzip.decompress(prove(*case(name, seed), kind="tree").packed).decode().splitlines()


def verdict(problem, value, lines):
    packed = gzip.compress("".join(f"{line}\n" for line in lines).encode(), 1)
    return verify_proof(problem, value, Proof(problem.name, 1, packed, "tree"))


def forged(problem, value, rng):
    """Random splits, until the rules close every branch or one that they leave open cannot be split."""
    rules, lines = checker.RULES[problem.name][1](problem), []
    nodes, waiting = range(problem.network.n), [rules.root]
    while waiting and len(lines) < 300:
        if rules.bound(branch := waiting.pop()) * rules.unit >= value:
            lines.append("close")
            continue
        if problem.name == "spd":
            spans = zip(nodes, *branch, strict=True)
            splits = [[v, rng.choice([low, high - 1])] for v, low, high in spans if low < high]
        elif problem.name == "arcflags":
            splits = [[v] for v in nodes if not rules.field[v] & sum(branch)]
        else:
            splits = [[v] for v in nodes if frozenset([v]) not in branch]
        if not splits:
            break
        numbers = rng.choice(splits)
        lines.append(" ".join(map(str, ["split", *numbers])))
        waiting += reversed(rules.split(branch, numbers))
    return lines


def mutated(lines, rng):
    lines = list(lines)
    for _ in range(rng.randint(1, 3)):
        i = rng.randrange(len(lines))
        word, *numbers = lines[i].split()
        if numbers and rng.random() < 0.7:
            old = int(numbers[j := rng.randrange(len(numbers))])
            numbers[j] = str(rng.choice([old + 1, old - 1, -old, 2 * old, old // 2, old << 64, 0]))
            lines[i] = " ".join([word, *numbers])
        else:
            lines[i : i + 1] = rng.choice(
                [["close"], [lines[i]] * 2, [rng.choice(lines)], lines[:i][-1:] * 2]
            )
            lines = lines or ["close"]
    return lines


def proves_too_much(name, seed):
    problem, optimum = case(name, seed)
    if optimum is None:
        return False
    attempts = (lines_of(name, seed), forged(problem, optimum + HAIR, Random(seed)))
    return any(verdict(problem, optimum + HAIR, lines) is None for lines in attempts)


@each_problem
@given(seed=st.integers(0, 10**9))
def test_the_optimum_is_proved_and_nothing_beyond_it_however_the_proof_is_changed(name, seed):
    (problem, optimum), lines, rng = case(name, seed), lines_of(name, seed), Random(seed)
    assert verdict(problem, optimum, lines) is None
    assert not proves_too_much(name, seed)
    for claim in () if optimum is None else (optimum + HAIR, None):
        assert all(verdict(problem, claim, mutated(lines, rng)) for _ in range(8))
        with pytest.raises(InternalError, match="is false"):
            prove(problem, claim, kind="tree")


@each_problem
def test_a_proof_does_not_carry_over_to_an_instance_with_a_cheaper_solution(name):
    cheaper = 0
    for seed in range(70):
        problem, optimum = case(name, seed)
        for u, v in problem.network.edges[-3:] if optimum else ():
            graph = problem.graph.copy()
            graph[u][v]["weight"] *= [0, Fraction(1, 9), 9][(u + v) % 3]
            other = type(problem)(graph, **problem.options)
            if solve(other, method="brute").value < optimum:
                cheaper += 1
                assert verdict(other, optimum, lines_of(name, seed))
    assert cheaper >= 3


@pytest.mark.parametrize(
    ("name", "rule", "correct", "loosened"),
    [
        ("spd", Heights.__init__, "needed - row[t]", "needed + 1 - row[t]"),
        ("spd", Heights.__init__, "needed = -(-shortest // self.alpha)", "needed = shortest"),
        ("spd", Heights.__init__, "-(-length // self.alpha)", "length // self.alpha"),
        ("spd", Heights.__init__, "not {(u, v), (v, u)} <= self.arcs", "not {(u, v), (v, u)} & self.arcs"),
        ("spd", Heights.split, "height + 1", "height + 2"),
        ("spd", Heights.split, "height + self.distance[v][u]", "height"),
        ("spd", Heights.split, "self.distance[v][u]", "self.distance[u][v]"),
        ("spd", Heights.split, "- self.distance[u][v]", ""),
        ("spd", Heights.bound, "low > high", "low >= high"),
        ("spd", Heights._rising, "high[u] < low[v]", "high[u] <= low[v]"),
        ("spd", Heights._rising, " - spared", ""),
        ("spd", Heights._path, "low[u] < high[v]", "high[u] < low[v]"),
        ("spd", spd._lifted, "fixed + ", ""),
        ("spd", spd._lifted, "lowest <= a", "lowest < a"),
        ("spd", spd._most_ties, "range(i, j)", "range(i, i + 1)"),
        ("arcflags", Cells._choices, "self.k]", "max(1, self.k - 1)]"),
        ("arcflags", Cells.split, "self._choices(branch))", "self._choices(branch)) if i or not branch"),
        ("arcflags", Cells.bound, "min(", "max("),
        ("arcflags", Cells._shares, "everyone if ts & cell else ts", "everyone if cell else ts"),
        ("arcflags", Cells._shares, "searching ^= queries & self.field[u]", "pass"),
        ("median-path", Program.__init__, "ends and ends[0] == ends[1]", "ends"),
        ("median-path", Program.__init__, "component.issuperset(needed)", "len(component) == network.n"),
        ("median-path", Program.split, "(0, 1)", "(1,)"),
        ("median-path", Program.bound, "not branch.get(frozenset([v]))", "frozenset([v]) not in branch"),
        ("median-path", Program.dual_bound, "-(-total // scale)", "total // scale + 1"),
        ("median-path", Program.dual_bound, "min(reduced, 0)", "max(reduced, 0)"),
        ("median-path", Program._row, "{node: 2}, 2", "{node: 2}, 3"),
        ("median-path", Program._row, ": 2}, 2\n    border", ": 2}, 3\n    border"),
        ("median-path", Program._row, "-1}, -1", "-1}, 0"),
        ("median-path", Program._price, "[1] - radius", "[1]"),
        ("spd", checker._replay, "bound * rules.unit < value", "(bound + 1) * rules.unit < value"),
        ("arcflags", checker._replay, "reversed(rules.split(branch, numbers))", "[]"),
    ],
    ids=lambda item: getattr(item, "__name__", item),
)
def test_a_loosened_rule_lets_a_false_claim_through(name, rule, correct, loosened, monkeypatch):
    """So the search for false proofs above is sharp enough to guard each rule."""
    for seed in [395, 448, 878, *range(1000)]:  # The first few have what is rare.
        lines_of(name, seed)
        with monkeypatch.context() as patch:
            plant(patch, rule, correct, loosened)
            if proves_too_much(name, seed):
                return
    pytest.fail("no false claim was accepted")


RING = MedianPath(nx.cycle_graph(4))
CELLS = ArcFlags(nx.path_graph(3), k=2, objective="total")
TRIANGLE = ShortestPathDiscovery(nx.complete_graph(3), 0, 2)


@given(st.data())
def test_every_row_holds_for_every_path(data):
    graph = nx.wheel_graph(5)
    rules, hub = Program(MedianPath(graph)), 5
    nodes = data.draw(st.lists(st.integers(0, 4), min_size=1, unique=True))
    border = sorted(rules._border(frozenset(nodes)))
    teeth = data.draw(st.permutations(border))[: data.draw(st.sampled_from([1, 3]))]
    rows = [
        rules._row("reach", data.draw(st.integers(1, len(nodes))), *nodes),
        rules._row("parity", len(nodes), *nodes, *(v for edge in teeth for v in edge)),
        rules._row("use", nodes[0], data.draw(st.sampled_from(rules.neighbours[nodes[0]]))),
    ]
    degrees = [rules._row("degree", v) for v in (nodes[0], hub)]
    for a, b in combinations(graph, 2):
        for path in nx.all_simple_paths(graph, a, b):
            cycle = {tuple(sorted(step)) for step in nx.utils.pairwise([hub, *path], cyclic=True)}
            slack = [
                sum(
                    c * (x.isdisjoint(path) if isinstance(x, frozenset) else x in cycle)
                    for x, c in terms.items()
                )
                - least
                for terms, least in rows + degrees
            ]
            assert min(slack) >= 0 and slack[-2:] == [0, 0]


@pytest.mark.parametrize(
    ("problem", "text", "reason"),
    [
        (TRIANGLE, "", "step 1: the proof ends before"),
        (TRIANGLE, "split 1 0; close", "step 3: the proof ends before"),
        (TRIANGLE, "close; close", "goes on after"),
        (TRIANGLE, "split 1", "names a node and a height"),
        (TRIANGLE, "split -1 0", "names a node and a height"),
        (TRIANGLE, "split 1 0.5", "no step"),
        (TRIANGLE, "duals 1 0", "no such step"),
        (CELLS, "split -1", "names a node"),
        (CELLS, "split 0 1", "names a node"),
        (CELLS, "split 0; split 0", "step 2 (split): the node is in a cell already"),
        (RING, "split 4", "not nodes"),
        (RING, "split 0 2", "no such edge"),
        (RING, "split 0 1; split 0 1", "fixed already"),
        (RING, "duals 0 0", "scale is not positive"),
        (RING, "duals 1 1; reach -1 1 0", "negative"),
        (RING, "duals 1 1; reach 1 1 0 1 2 3 4", "not nodes"),
        (RING, "duals 1 1; reach 1 0 1", "not nodes"),
        (RING, "duals 1 1; degree 1 -1", "not nodes"),
        (RING, "duals 1 1; use 1 0 2", "no such edge"),
        (RING, "duals 1 1; parity 1 1 0 0 1 0 3", "even"),
        (RING, "duals 1 1; parity 1 1 0 0 1 0 1 0 3", "even"),
        (RING, "duals 1 1; parity 1 1 0 1 2", "does not leave"),
        (MedianPath(nx.path_graph(2), ends=(0, 0)), "duals 1 1; degree 9 2", "cannot have an edge"),
    ],
)
def test_a_step_that_the_rules_do_not_allow_is_named(problem, text, reason):
    assert reason in verdict(problem, 0, text.split("; ") if text else [])


@given(st.lists(st.lists(st.integers(0, 5), min_size=2, max_size=2).map(sorted), min_size=1, max_size=6))
@example([[0, 0], [0, 0], [1, 3], [2, 2], [2, 4], [4, 4]])
def test_the_most_ties_are_those_of_brute_force(spans):
    choices = product(*(range(low, high + 1) for low, high in spans))
    most = max(sum(a == b for a, b in combinations(heights, 2)) for heights in choices)
    assert spd._most_ties(spd.Box(*map(list, zip(*spans, strict=True)))) == most


def test_a_level_edge_counts_only_while_no_way_round_it_may_be_short_enough():
    graph = nx.path_graph(4)
    graph.add_edge(0, 3, weight=5)
    nx.set_edge_attributes(graph, dict.fromkeys([(0, 1), (1, 2), (2, 3)], 1), "weight")
    rules = Heights(ShortestPathDiscovery(graph, 0, 3, alpha=2))
    assert [rules._path(spd.Box([0, 1, 1, 2], [0, 1, 1, top])) for top in (2, 3)] == [1, 0]


def test_a_set_is_paid_for_only_by_the_nodes_whose_ball_it_is():
    rules = Program(MedianPath(nx.path_graph(4)))
    prices = {
        nodes: rules.price(frozenset(nodes)) for nodes in [(0, 1), (1, 2), (0, 2), (0, 1, 2), (0, 1, 2, 3)]
    }
    assert prices == {(0, 1): 1, (1, 2): 0, (0, 2): 0, (0, 1, 2): 2, (0, 1, 2, 3): 0}


def test_limits_and_versions(monkeypatch):
    monkeypatch.setattr(checker, "MOST_OPEN", 3)
    monkeypatch.setattr(median_path, "MOST_NUMBERS", 1)
    assert "branches are open" in verdict(TRIANGLE, 0, ["split 1 0"] * 3)
    assert "too many rows" in verdict(RING, 0, ["duals 1 2", "degree 0 1", "degree 0 1"])
    assert "damaged" in verify_proof(RING, 0, Proof(RING.name, 1, b"no gzip", "tree"))
    with pytest.raises(NotApplicable, match="version 2"):
        verify_proof(RING, 0, Proof(RING.name, 2, b"", "tree"))
    with pytest.raises(NotApplicable, match="only the objective total"):
        verdict(ArcFlags(nx.path_graph(3), k=2), 9, ["close"])
    with pytest.raises(NotApplicable, match="at most 500 nodes"):
        prove(ShortestPathDiscovery(nx.path_graph(501), 0, 1), 1, kind="tree")


def test_a_search_with_an_over_eager_bound_is_an_internal_fault(cli, monkeypatch):
    rng = Random(1)
    rows = (f"{u} {v} {rng.randint(1, 99)}\n" for u, v in combinations(range(20), 2))
    Path("clique.edgelist").write_text("".join(rows))
    words = ["solve", "spd", "clique.edgelist", "--source", 0, "--target", 1, "--json"]
    optimum = cli(*words, "--proof").json["value"]
    most_ties = Grouper.most_ties
    monkeypatch.setattr(Grouper, "most_ties", lambda *given: (most_ties(*given)[0] - 1, most_ties(*given)[1]))
    with pytest.raises(InternalError, match="fails at step"):
        prove(ShortestPathDiscovery(read("clique.edgelist"), 0, 1), optimum + 1)
    assert cli(*words, "--proof").code == 4


@each_problem
def test_a_bound_is_proved_as_far_as_the_time_allows(name, monkeypatch):
    sample = Certificate.load(SAMPLES / f"{name}.v1.json")
    problem, optimum = sample.problem, sample.optimum
    assert prove_bound(problem, optimum - 1)[0] == optimum - 1
    steps = prover._steps

    def too_slow_for_the_optimum(problem, value):
        if value == optimum:
            raise TimeUp
        return steps(problem, value)

    monkeypatch.setattr(prover, "_steps", too_slow_for_the_optimum)
    bound, proof = prove_bound(problem, optimum)
    assert bound == optimum - 1 and verify_proof(problem, bound, proof) is None
    short = sample.to_json() | {
        "status": "feasible",
        "bound": bound,
        "evidence": "solver",
        "proof": proof.to_json(),
    }
    report = check(short).to_json()
    assert (report["bound"], report["bound_support"], report["optimality"]) == (bound, "proved", None)


def test_every_version_has_a_sample_that_is_checked_without_a_solver():
    paths = [
        SAMPLES / f"{name}.v{version}.json" for name, rules in checker.RULES.items() for version in rules
    ]
    script = """
import sys
from optiproof.verify import Certificate, check
assert all(check(Certificate.load(path)).optimality == "proved" for path in sys.argv[1:])
sys.exit(", ".join({"highspy", "numba", "scipy"} & sys.modules.keys()) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("kind", "file", "options", "optimum"),
    [
        (ShortestPathDiscovery, "matrices/gr48.tsp", {"source": 1, "target": 42}, 940),
        (MedianPath, "roads/friedrichshain-center_net.tntp", {}, 1320),
    ],
)
def test_real_optima_get_a_tree_proof(data, kind, file, options, optimum):
    problem = kind(read(data / file), **options)
    proof = prove(problem, optimum)
    assert proof.kind == "tree" and verify_proof(problem, optimum + 1, proof)
