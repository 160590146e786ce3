"""Tree proofs for partitions: true claims get one, false ones never do, and the commands use them."""

import gzip
import json
import random
import re
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from planting import plant
from tree_proofs import accepted, least_cut, small_problem

from optiproof.instances import BalancedPartition, ConnectedPartition, InternalError, NotApplicable, read
from optiproof.instances.numbers import common_unit
from optiproof.instances.support.clock import TimeUp
from optiproof.models import solve
from optiproof.models.flow_search.relaxation import Relaxation
from optiproof.verify import Certificate, check
from optiproof.verify.proofs import prove, prove_bound
from optiproof.verify.proofs.tree import logged_flow_search as search
from optiproof.verify.proofs.tree import prover, writer
from optiproof.verify.proofs.tree.packing import packings

SAMPLES = sorted((Path(__file__).parent / "samples" / "tree").glob("*.json"))
seeds = st.integers(0, 2**32)


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


def is_relaxed(problem):
    return problem.capacity is not None if problem.name == "connected" else len(problem.loads) > 1


def proofs_of(problem, optimum):
    """The proofs that we can find: on the whole graph, on contracted graphs, and by packing."""
    found = []
    try:
        found.append(prove(problem, optimum, kind="tree"))
    except NotApplicable:
        assert is_relaxed(problem)
        return found
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prover, "_LEAST_SET", 0)
        patch.setattr(prover, "_NODE_LIMIT", -1)
        patch.setattr(prover, "_MOST_SET_WORK", 200)
        found.append(prove(problem, optimum, kind="tree"))
    if optimum:
        for bound, proof in packings(problem, Fraction(optimum, 2)):
            assert accepted(problem, bound, proof)
            found.append(proof)
    return found


def mutated(proof, rng):
    text = bytearray(gzip.decompress(proof.packed))
    for _ in range(rng.randint(1, 3)):
        numbers = list(re.finditer(rb"-?\d+", text))
        a, b = sorted(rng.randint(0, len(text)) for _ in range(2))
        choice = rng.random()
        if choice < 0.5 and numbers:
            old = int((match := rng.choice(numbers))[0])
            new = rng.choice([old + 1, old - 1, -old, 2 * old, old // 2, 0, old + 2**64, -(2**62)])
            text[match.start() : match.end()] = b"%d" % new
        elif choice < 0.8:
            text[a : a + 1] = [rng.choice([0, 64, 65, 127, 128, 192, 255])]
        else:
            text[a:b] = rng.choice([b"", text[a:b] * 2])
    return replace(proof, packed=gzip.compress(text))


@given(seeds)
def test_the_optimum_is_proved_and_no_mutant_proves_more(seed):
    problem, rng = small_problem(seed), random.Random(seed)
    optimum = least_cut(problem)
    proofs = proofs_of(problem, optimum)
    assert all(accepted(problem, optimum, proof) for proof in proofs[:2])
    if optimum is None:
        return
    false_claims = optimum + Fraction(common_unit(problem.network.edge_weights), 2), 2 * optimum + 1, None
    for claim in false_claims:
        with pytest.raises((InternalError, NotApplicable) if is_relaxed(problem) else InternalError):
            prove(problem, claim, kind="tree")
    for proof in proofs:
        for mutant in [proof, *(mutated(proof, rng) for _ in range(10))]:
            accepted(problem, optimum, mutant)
            assert not accepted(problem, rng.choice(false_claims), mutant)


@given(seeds)
def test_a_proof_does_not_carry_over_to_an_instance_with_a_cheaper_cut(seed):
    problem, rng = small_problem(seed), random.Random(seed)
    optimum = least_cut(problem)
    proofs = proofs_of(problem, optimum)
    looser = {"upper": None, "parts": None, "lower": 0}
    if isinstance(problem, BalancedPartition):
        looser = {"epsilon": 2, "min_weight": 0, "fixed": None, "targets": None}
    others = [problem.replace(**{name: value}) for name, value in looser.items()]
    for items in ("nodes", "edges"):
        graph = nx.Graph(problem.graph)
        for item in rng.sample(list(getattr(graph, items)), min(2, len(getattr(graph, items)))):
            getattr(graph, items)[item]["weight"] = 0
        others.append(type(problem)(graph, **problem.options))
    for other in others:
        if (cut := least_cut(other)) is not None and (optimum is None or cut < optimum):
            assert not any(accepted(other, optimum, proof) for proof in proofs)


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_a_stored_proof_still_checks(path):
    report = check(path)
    assert report.certificate.proof.kind == "tree"
    assert (report.optimality or report.bound_support) == "proved"


def test_an_over_eager_bound_in_the_search_is_an_internal_fault(cli, monkeypatch):
    plant(monkeypatch, Relaxation.dive, "rounding.down(best - 1)", "rounding.down(best // 2)")
    nx.write_edgelist(nx.gnp_random_graph(20, 0.3, seed=1), "g.edgelist", data=False)
    words = ["solve", "balanced", "g.edgelist", "-k", 3, "--method", "search", "--no-warm-start", "--json"]
    claimed = cli(*words).json
    assert claimed["status"] == "optimal"
    reply = cli(*words, "--proof")
    assert reply.code == 4 and f"no solution beats {claimed['value']} has no proof" in reply.err


def test_what_trees_cannot_prove_is_left_to_drat(monkeypatch):
    graph = nx.path_graph(4)
    nx.set_node_attributes(graph, {0: 1, 1: 1, 2: 0, 3: 0}, "size")
    nx.set_node_attributes(graph, 1, "weight")
    with pytest.raises(NotApplicable, match="second weight"):
        prove(BalancedPartition(graph, 2, balance=["weight", "size"]), 2, kind="tree")
    assert prove(ConnectedPartition(nx.star_graph(13), parts=2, capacity=0), None).kind == "drat"
    monkeypatch.setattr(writer, "MOST_STEPS", 1)
    assert prove(BalancedPartition(nx.cycle_graph(14), 2), 2).kind == "drat"


def test_a_proof_that_outgrows_its_limit_or_its_time_is_given_up(monkeypatch):
    problem = BalancedPartition(nx.gnp_random_graph(90, 0.5, seed=0), 3)
    with pytest.raises(TimeUp):
        prove(problem, 1000, kind="tree", time_limit=0.2)
    monkeypatch.setattr(writer, "MAX_BYTES", 1000)
    with pytest.raises(NotApplicable, match="grew beyond"):
        prove(problem, 1000, kind="tree")


def test_a_proof_that_does_not_check_is_never_returned(monkeypatch):
    monkeypatch.setattr(search.LoggedSearch, "close", lambda *_: True)
    with pytest.raises(InternalError, match="fails at step 3"):
        prove(BalancedPartition(nx.petersen_graph(), 2), 5, kind="tree")


def test_a_bound_beyond_the_packing_is_proved_by_searching_and_the_last_in_time_is_kept(monkeypatch):
    problem = BalancedPartition(nx.karate_club_graph(), 4, edge_weight=None)
    monkeypatch.setattr(prover, "packings", lambda problem, target: packings(problem, 15))
    bound, proof = prove_bound(problem, 26)
    assert bound == 26 and gzip.decompress(proof.packed).startswith(b"split")
    plant(
        monkeypatch,
        prover._search,
        "writer = Writer()",
        "writer = Writer()\n    if value == 26: raise NotApplicable",
    )
    bound, proof = prove_bound(problem, 26)
    assert bound == 25 and accepted(problem, 25, proof)
    claim = replace(Certificate.of(solve(problem, method="search")), status="feasible", bound=26).with_proof()
    assert (claim.bound, claim.evidence, check(claim).bound_support) == (25, "solver", "proved")


@pytest.fixture
def mesh():
    nx.write_edgelist(grid(8, 8), "mesh.edgelist", data=False)
    return "balanced", "mesh.edgelist", "-k", 4


def test_a_bound_that_falls_short_is_proved_but_not_the_optimum(cli, mesh):
    words = ["solve", *mesh, "--epsilon", "0.2", "--method", "tree-packing", "--json"]
    solved = cli(*words, "--proof", "-o", "c.json").json
    assert (solved["status"], solved["evidence"]) == ("feasible", "solver")
    assert f"the bound {solved['bound']} has a checked proof" in solved["notes"]
    said = cli("check", "c.json", "--json").json
    assert (said["bound"], said["bound_support"], said["proof_kind"]) == (solved["bound"], "proved", "tree")
    assert (said["optimality"], said["optimum"], said["optimum_support"]) == (None, None, None)
    assert re.search(r"is at least \d+, so .* within a factor of 1\.\d+: proved", cli("check", "c.json").out)
    document = json.loads(Path("c.json").read_text())
    optimal = {"status": "optimal", "bound": solved["value"]}
    for change in ({"evidence": "proved"}, optimal, {"bound": solved["value"] - Fraction(1, 2)}):
        report = check(document | json.loads(json.dumps(change, default=str)))
        assert (report.valid, report.bound_support) == (False, None)
    assert check(document | {"proof": None}).bound_support == "recorded"
    assert check(document | {"proof": None, "bound": 1}).bound_support is None


def test_a_bound_for_another_objective_is_reported_in_its_own_direction():
    problem = ConnectedPartition(nx.path_graph(6), upper=2, objective="max-parts")
    claim = Certificate(
        problem=problem,
        status="feasible",
        solution={"parts": [[0, 1], [2, 3], [4, 5]]},
        value=3,
        bound=1,
        against={"objective": "min-cost"},
    )
    assert str(check(claim.with_proof())).endswith("the optimum at objective=min-cost is at least 1: proved")


def test_time_is_kept_for_a_proof_that_can_settle_for_a_bound(cli, mesh, monkeypatch):
    limits = []

    def spy(problem, **settings):
        limits.append(settings["time_limit"])
        return solve(problem, **settings)

    monkeypatch.setattr("optiproof.cli.commands.solve.solve", spy)
    for flags in ([], ["--proof"]):
        cli("solve", *mesh[:-1], 2, "--time-limit", 600, *flags)
    assert limits == [600, 300]


def test_the_kind_suits_or_is_chosen_and_either_is_exported(cli, monkeypatch):
    nx.write_edgelist(grid(4, 4), "g.edgelist", data=False)
    words = ["solve", "balanced", "g.edgelist", "-k", 2, "-o", "c.json"]
    for flags, kind in ((["--proof-kind", "drat"], "drat"), (["--proof"], "tree")):
        assert cli(*words, *flags, "--json").json["evidence"] == "proved"
        said = cli("check", "c.json", "--json").json
        assert (said["optimality"], said["proof_kind"]) == ("proved", kind)
        assert (said["bound"], said["bound_support"]) == (4, "proved")
        assert cli("export-proof", "c.json", "--cnf", f"{kind}.cnf", "--drat", f"{kind}.drat").code == 0
    assert Path("tree.cnf").read_text() == Path("drat.cnf").read_text()
    assert Path("tree.drat").read_text().endswith("0\n")
    Path("false.json").write_text(
        json.dumps(json.loads(Path("c.json").read_text()) | {"value": 5, "bound": 5})
    )
    reply = cli("export-proof", "false.json", "--cnf", "f.cnf", "--drat", "f.drat")
    assert reply.code == 2 and "false" in reply.err and not Path("f.cnf").exists()
    reply = cli(*words, "--proof-kind", "oak")
    assert reply.code == 2 and "drat or tree" in reply.err
    for package in ("pysat", "dratify"):
        monkeypatch.setitem(sys.modules, package, None)
    assert cli(*words, "--proof", "--json").json["evidence"] == "proved"
    assert check("c.json").optimality == "proved"


@pytest.mark.parametrize(
    ("kind", "file", "options", "optimum"),
    [
        (BalancedPartition, "partitioning/football.graph", {"k": 2}, 61),
        (BalancedPartition, "partitioning/dolphins.graph", {"k": 4}, 37),
        (
            *(ConnectedPartition, "districting/NH_tract.json"),
            *({"node_weight": "TOTPOP", "parts": 2, "deviation": "0.5%"}, 26),
        ),
    ],
)
def test_a_real_optimum_is_proved_and_one_more_is_refuted(data, kind, file, options, optimum):
    problem = kind(read(data / file), **options)
    proof = prove(problem, optimum)
    assert proof.kind == "tree" and accepted(problem, optimum, proof)
    assert not accepted(problem, optimum + 1, proof)
    with pytest.raises(InternalError, match=f"one has the value {optimum}"):
        prove(problem, optimum + 1)
