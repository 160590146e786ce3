"""Each rule of the tree checker is needed: for each there is a forgery that only its exact form stops."""

import gzip
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from planting import plant
from tree_proofs import accepted, least_cut, written

from optiproof.instances import BalancedPartition, ConnectedPartition, NotApplicable
from optiproof.verify.proofs import verify_proof
from optiproof.verify.proofs.tree import checker
from optiproof.verify.proofs.tree.checker import Contracted


def graph(weights, *edges):
    made = nx.Graph()
    made.add_nodes_from((v, {"weight": weight}) for v, weight in enumerate(weights))
    made.add_weighted_edges_from(edges)
    return made


LINK = graph([1, 1], (0, 1, 1))
EDGE = BalancedPartition(LINK, 2)
TURNED = BalancedPartition(LINK, 2, fixed={0: 1, 1: 0})
ROOMY = BalancedPartition(LINK, 2, epsilon=1)
THREE, FOUR = (BalancedPartition(graph([1] * n), 2) for n in (3, 4))
UNEQUAL = BalancedPartition(graph([2, 1]), 2, targets=[1, 2])
PINNED = BalancedPartition(graph([1, 1]), 2, fixed={1: 0})
CROSSED = BalancedPartition(graph([1] * 4, (0, 3, 1), (1, 2, 1)), 2, fixed={2: 0, 3: 1})
TRIANGLE = BalancedPartition(graph([1] * 3, (0, 1, 1), (0, 2, 1), (1, 2, 10)), 2)
ISLANDS = ConnectedPartition(graph([1, 1]), parts=2)

BARE = ["split 1 9", "contract"]
WHOLE = [*BARE, [0]]
APART = [*WHOLE, "branch 0", "weigh"]
NO_PRICES = "flows 1 1 0 0"
ONE_TREE = ["tree 1", [0x80]]

# A false claim and its forged proof, then the function that stops it, and a change that would let it pass.
FORGERIES = {
    "goal": (EDGE, 2, [*APART, NO_PRICES, [1]], checker.cases, "// unit) - 1", "// unit) - 2"),
    "goal rounds up": (
        *(EDGE, Fraction(3, 2), [*APART, NO_PRICES, [1]]),
        *(checker.cases, "-(-value // unit)", "value // unit"),
    ),
    "low": (EDGE, 2, [], checker.cases, "limit - room)", "limit - room + 1)"),
    "high": (ISLANDS, 1, [], checker.cases, "(len(upper) - 1) * least", "len(upper) * least"),
    "tight case": (EDGE, None, [], checker.cases, "a <= b", "a < b"),
    "every count": (ISLANDS, 1, [], checker.cases, "range(1, n + 1)", "range(1, n)"),
    "every part": (EDGE, 2, [], checker.cases, "problem.k, n + 1", "problem.k, n - 1"),
    "weightless nodes": (
        *(ConnectedPartition(graph([0, 1], (0, 1, 1)), upper=1, parts=1), 1, []),
        *(checker.cases, "* most + n", "* most"),
    ),
    "every case": (
        *(ConnectedPartition(graph([1, 1])), 1, [*BARE, "connect 0"]),
        *(checker.flaw, "_check_split(case, steps, *numbers)", "_check_split(case, steps, *numbers); break"),
    ),
    "sets reach the goal": (
        *(EDGE, 2, ["split 1 1", "contract", [0x80], "weigh"]),
        *(checker._check_split, "worth > case.goal", "worth >= case.goal"),
    ),
    "sets are counted": (EDGE, 2, ["split -1 -9"], checker._check_split, "count >= 0 and worth >= 0 and", ""),
    "edges pay for sets": (
        *(EDGE, 2, ["split 2 1", *["contract", [0x80], "weigh"] * 2]),
        *(checker._check_split, "unused[e] >= 0", "unused[e] >= -1"),
    ),
    "merged costs": (EDGE, 2, [*APART, NO_PRICES, [1]], Contracted.__init__, "= min(", "= max("),
    "free edges connect": (
        *(ConnectedPartition(graph([1, 1], (0, 1, 0)), parts=1), 1, [*WHOLE, "connect 0"]),
        *(Contracted.__init__, "(cost or case.connected)", "cost"),
    ),
    "fixed nodes": (
        *(BalancedPartition(graph([2, 1]), 2, targets=[1, 2], fixed={0: 1}), 1, [*BARE, "weigh"]),
        *(Contracted.__init__, "== part", "!= part"),
    ),
    "room": (EDGE, 2, APART, Contracted.weigh, "<= room", "< room"),
    "fillable": (EDGE, 2, APART, Contracted.weigh, ">= self.low", "> self.low"),
    "placed weight": (EDGE, 2, [*WHOLE, "weigh"], Contracted.weigh, "== 1", ">= 1"),
    "only if connected": (
        *(FOUR, 1, [*BARE, "connect 0", "connect 1"]),
        *(Contracted.connect, "self.case.connected and", ""),
    ),
    "light component": (
        *(ConnectedPartition(LINK, parts=1), 1, [*WHOLE, "connect 0"]),
        *(Contracted.connect, "< self.case.low", "<= self.case.low"),
    ),
    "placed component": (ISLANDS, 1, [*BARE, "connect 0", "connect 1"], Contracted.connect, "== 1", ">= 1"),
    "capacity": (EDGE, 2, [*APART, NO_PRICES, [2]], Contracted.flows, "<= grain)", "<= grain + 1)"),
    "capacity backwards": (TURNED, 2, [*WHOLE, NO_PRICES, [-2]], Contracted.flows, "abs(amounts)", "amounts"),
    "the least byte": (
        *(TURNED, 2, [*WHOLE, "flows 127 1 0 0", [-128]]),
        *(checker._check_search, ".astype(np.int64)", ""),
    ),
    "grain": (FOUR, 2, [*BARE, "flows -1 1 0 0"], Contracted.flows, "grain > 0 and", ""),
    "scale": (FOUR, 2, [*BARE, "flows 1 -1 0 0"], Contracted.flows, "and scale > 0", ""),
    "overflow": (FOUR, 1, [*BARE, f"flows 1 1 {-(2**62)} {-(2**62)}"], Contracted.flows, "2**62", "2**99"),
    "conservation": (
        *(ROOMY.replace(fixed={0: 0, 1: 0}), 1, [*WHOLE, NO_PRICES, [1]]),
        *(Contracted.flows, "np.subtract", "np.add"),
    ),
    "least charge": (
        EDGE,
        2,
        [*WHOLE, "flows 1 1 5 -5", [0]],
        Contracted.flows,
        "least.sum",
        "charge.max(0).sum",
    ),
    "refund": (THREE, 1, [*BARE, "flows 1 1 1 1"], Contracted.flows, "max(p * a", "min(p * a"),
    "slack": (EDGE, 2, [*APART, NO_PRICES, [1]], Contracted.flows, "least <= min", "least < min"),
    "every child": (
        *(PINNED, 1, [*BARE, "branch 0", "weigh"]),
        *(Contracted.children, "first.values()", "[*first.values()][:1]"),
    ),
    "like parts have like nodes": (
        *(PINNED, 1, [*BARE, "branch 0", "weigh"]),
        *(Contracted.children, "allowed[part].tobytes()", "0"),
    ),
    "like parts have like limits": (
        *(UNEQUAL, 1, [*BARE, "branch 0", "weigh"]),
        *(Contracted.children, "self.case.low[part], self.case.high[part],", "0, 0,"),
    ),
    "twins' weights": (
        *(UNEQUAL, 1, [*BARE, "branch 0 1", "weigh", "weigh"]),
        *(Contracted.children, "self.weight[twin] == self.weight[node]", "True"),
    ),
    "twins' places": (
        *(PINNED, 1, [*BARE, "branch 0 1", "weigh"]),
        *(Contracted.children, "allowed[:, node]).all()", "allowed[:, node]).any()"),
    ),
    "twins' edges": (
        *(CROSSED, 1, [*WHOLE, "branch 0 1", "weigh", NO_PRICES, [1, -1], "weigh"]),
        *(Contracted.children, "mine == its", "True"),
    ),
    "twins may stay together": (
        *(ROOMY, 1, [*WHOLE, "branch 0 1", NO_PRICES, [1]]),
        *(Contracted.children, "parts < p", "parts <= p"),
    ),
    "overload": (EDGE, 2, ["packing 1 5 1 1", *ONE_TREE], checker._check_packing, "- overload >", ">"),
    "packing's goal": (
        EDGE,
        2,
        ["packing 1 1 1 1", *ONE_TREE],
        checker._check_packing,
        "> bottom",
        ">= bottom",
    ),
    "excess": (EDGE, 2, ["packing 1 1 1 1", *ONE_TREE], checker._check_packing, "- limit)", "- limit + 1)"),
    "load": (
        EDGE,
        2,
        ["packing 1 2 1 1", *ONE_TREE],
        checker._check_packing,
        "side), excess",
        "side), excess - 1",
    ),
    "denominator": (EDGE, 3, ["packing 0 0 -1 1"], checker._check_packing, "and bottom > 0", ""),
    "divisor": (FOUR, 1, ["packing 1 1 1 -1", "tree 1"], checker._check_packing, "and divisor > 0", ""),
    "largest limit": (
        UNEQUAL,
        1,
        ["packing 1 1 1 1", "tree 1"],
        checker._check_packing,
        "max(case",
        "min(case",
    ),
    "multiplier": (
        *(TRIANGLE, 3, ["packing 3 1 1 1", "tree 5", [0xA0], "tree 5", [0x60], "tree -4", [0xC0]]),
        *(checker._check_packing, "multiplier >= 0", "True"),
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_rejected_and_would_pass_a_looser_rule(name, monkeypatch):
    problem, claim, steps, function, exact, looser = FORGERIES[name]
    assert claim is None or least_cut(problem) < claim
    proof = written(problem, *steps)
    assert not accepted(problem, claim, proof)
    plant(monkeypatch, function, exact, looser)
    assert verify_proof(problem, claim, proof) is None


SQUARE = BalancedPartition(nx.cycle_graph(4), 2)
KITE = BalancedPartition(nx.Graph([(0, 1), (0, 2), (1, 2), (3, 4)]), 2)
HONEST = [*APART, NO_PRICES, [1]]


@pytest.mark.parametrize(
    ("problem", "steps", "reason"),
    [
        (EDGE, APART, "step 5: the proof ends before every branch is closed"),
        (EDGE, HONEST[:-1], "step 5 (flows): the proof ends within the step"),
        (EDGE, [*HONEST, "weigh"], "step 5 (flows): the proof goes on after"),
        (EDGE, ["weigh"], "step 1 (weigh): no such step"),
        (EDGE, [*WHOLE, "flows 1 1 0", [1]], "step 3 (flows): no such step"),
        (EDGE, [*WHOLE, "branch"], "step 3 (branch): no such step"),
        (EDGE, [*WHOLE, "branch 0.0"], "step 3: this is no step"),
        (EDGE, [*WHOLE, "branch " + "1" * 5000], "step 3: this is no step"),
        (EDGE, [*WHOLE, "branch -1"], "step 3 (branch): there is no such node"),
        (EDGE, [*WHOLE, "branch 0 2"], "step 3 (branch): there is no such node"),
        (ISLANDS, [*BARE, "connect 2"], "step 3 (connect): there is no such connected part"),
        (ISLANDS, [*BARE, "connect -1"], "step 3 (connect): there is no such connected part"),
        (EDGE, ["packing 0 -1 1 1"], "step 1 (packing): a number is out of range"),
        (SQUARE, ["packing 1 1 1 1", "tree 1", [0xF0]], "step 2 (tree): the edges are no tree"),
        (SQUARE, ["packing 1 1 1 1", "tree 1", [0x90]], "step 2 (tree): the edges are no tree"),
        (KITE, ["packing 1 1 1 1", "tree 1", [0xF0]], "step 2 (tree): the edges are no tree"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_a_malformed_proof_is_rejected_at_its_step(problem, steps, reason):
    assert verify_proof(problem, 1, written(problem, *steps)).startswith(reason)
    assert not accepted(problem, 1, written(problem, *steps))


@pytest.mark.parametrize(
    ("limit", "reason"),
    [
        ("MOST_STEPS", "too long"),
        ("MOST_BYTES", "too long"),
        ("MOST_FLOWS", "too many"),
        ("MOST_PLACES", "deep"),
    ],
)
def test_each_limit_holds(limit, reason, monkeypatch):
    assert verify_proof(EDGE, 1, written(EDGE, *HONEST)) is None
    monkeypatch.setattr(checker, limit, 3)
    assert reason in verify_proof(EDGE, 1, written(EDGE, *HONEST))


def test_a_chain_of_idle_branchings_cannot_fill_the_memory(monkeypatch):
    monkeypatch.setattr(checker, "MOST_PLACES", 2**18)
    assert "too deep" in verify_proof(EDGE, 1, written(EDGE, *WHOLE, *["branch 0"] * 200))


def test_weights_beyond_64_bits_need_no_price():
    problem = BalancedPartition(graph([2**70, 2**70 + 1], (0, 1, 1)), 2)
    assert accepted(problem, 1, written(problem, *HONEST))


def test_damaged_data_and_a_bomb_are_rejected():
    proof = written(EDGE, *HONEST)
    for packed in (proof.packed[:-3], proof.packed + b"more", b"not gzip", proof.packed[:-8] + bytes(8)):
        assert "damaged" in verify_proof(EDGE, 1, replace(proof, packed=packed))
    bomb = replace(proof, packed=gzip.compress(b"a" * 2**22) * 10_000)
    assert verify_proof(EDGE, 1, bomb) == "step 1: this is no step"


@pytest.mark.parametrize(
    "options", [{"objective": "max-parts"}, {"objective": "min-max"}, {"weigh": "edges"}]
)
def test_there_is_no_verdict_for_other_objectives(options):
    problem = ConnectedPartition(LINK, **options)
    with pytest.raises(NotApplicable, match="only min-cost"):
        verify_proof(problem, 0, written(problem, "split 0 0", "split 0 0"))


def test_the_checker_is_short_and_loads_no_search():
    assert len(Path(checker.__file__).read_text().splitlines()) <= 300
    script = """
import sys, optiproof.verify.proofs.tree.checker
sys.exit(", ".join(name for name in sys.modules if name.startswith(
    ("numba", "scipy", "ortools", "highspy", "pulp", "pysat", "optiproof.models", "optiproof.heuristics")
)) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
