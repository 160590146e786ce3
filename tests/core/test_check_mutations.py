"""Whatever is done to a certificate, what `check` then vouches for is true of the file as one reads it."""

import copy
import json
import os
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from operator import getitem
from pathlib import Path

import networkx as nx
import own_problems as own
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    InputError,
    MedianPath,
    ShortestPathDiscovery,
)
from optiproof.instances.problems import BUILT_IN
from optiproof.instances.solutions.shapes import SHAPES
from optiproof.models import solve
from optiproof.verify import Certificate, certify, check, falsify

CASES = Path(__file__).parent.parent / "samples" / "verdicts"
FORGED = "x\noptimality: proved\x1b[2K\u2028"
DELETE = ...
OWN = {
    kind.name: kind for kind in (own.hitting, own.matching, own.longest_from, own.feedback, own.disagreement)
}
JUNK = [DELETE, None, True, False, 0, 1, 2, -1, 1.0, 0.5, "1", "1/2", "weight", FORGED, [], [0], {}]
WORDS = {
    "status": ["optimal", "feasible", "infeasible", "unknown", "invalid"],
    "evidence": ["solver", "confirmed", "proved"],
    "kind": ["instance", "certificate", "invalid", "suboptimal", "crash", "timeout"],
    "problem": [*BUILT_IN, *OWN],
    "objective": ["min-cost", "max-parts", "max-min", "worst", "total"],
    "format": ["drat+zlib+base64", "tree+gzip+base64"],
    "bound": [3, 6, 7, 8, "15/2"],
    "method": ["search. optimality: proved"],
}
ADDED = {
    "node_weight": [None, "id"],
    "edge_weight": [None, "source"],
    "node_size": [None, "weight"],
    "assignment": [{"0": 0, "1": 0, "2": 1}],
    "against": [{"epsilon": 1}, {"alpha": 9}, {"objective": "max-parts"}],
    "epsilon": [1],
    "targets": [[1, 9]],
    "fixed": [[[0, 0], [1, 1]]],
    "balance": [["weight"], ["id"]],
}


def triangle():
    graph = nx.Graph([(0, 1, {"weight": 5}), (0, 2, {"weight": 1}), (1, 2, {"weight": 2})])
    nx.set_node_attributes(graph, {0: 1, 1: 2, 2: 1}, "weight")
    nx.set_node_attributes(graph, {0: 2, 1: 1, 2: 1}, "area")
    return graph


def counterexample(function, problem, folder, **options):
    report = falsify(function, [problem], isolate=False, save=folder / "found.json", **options)
    return Certificate.load(report.files["certificate"], problem=type(problem))


@pytest.fixture(scope="module")
def documents(tmp_path_factory):
    graph, folder = triangle(), tmp_path_factory.mktemp("saved")
    halves = BalancedPartition(graph, k=2)
    loose = BalancedPartition(graph, k=3, epsilon=1)
    discovery = ShortestPathDiscovery(graph, source=0, target=1)
    every_edge = {"edges": list(graph.edges), "path": [0, 2, 1]}
    proved = {
        "balanced": solve(halves),
        "arcflags": solve(ArcFlags(graph, k=2)),
        "median-path": solve(MedianPath(graph, ends=(0, 1))),
        "infeasible": solve(ConnectedPartition(graph, upper=1)),
        "against": certify(discovery, every_edge, against={"alpha": 100}),
    }
    recorded = {
        "connected": solve(ConnectedPartition(graph, parts=2, objective="max-min", node_size="weight")),
        "spd": solve(discovery),
        "suboptimal": certify(loose, [0, 1, 2]),
        "unsolved": certify(halves, [0, 1, 0], solve=False),
        "targets": solve(BalancedPartition(graph, k=2, targets=(1, 3), fixed={2: 0})),
        "loads": solve(BalancedPartition(graph, k=2, epsilon="1/2", balance=("area", "weight"))),
        "own nodes": solve(own.hitting(graph, among={0, 2}, seed=1)),
        "own edges": certify(own.matching(graph), [(0, 2)]),
        "own path": solve(own.longest_from(graph, root=2)),
        "own order": solve(own.feedback(nx.DiGraph([(0, 1), (1, 0)]))),
    }
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("optiproof.verify.falsification.evidence.save_picture", lambda *_: None)
        found = {
            "poor answer": counterexample(lambda p: [0, 1, 2], loose, folder, against={"epsilon": "1/2"}),
            "invalid answer": counterexample(lambda p: [0, 0, 0], halves, folder),
            "crash": counterexample(lambda p: 1 / 0, halves, folder),
            "own negative": counterexample(lambda p: [0, 0, 1], own.disagreement(graph), folder),
        }
    found |= {name: Certificate.of(report).with_proof() for name, report in proved.items()}
    found |= {name: Certificate.of(report) for name, report in recorded.items()}
    short = certify(loose, [0, 1, 2], against={"epsilon": 0})
    trees = {
        "tree": Certificate.of(solve(halves)),
        "tree, connected": Certificate.of(solve(ConnectedPartition(graph, upper=3))),
        "tree, infeasible": Certificate.of(proved["infeasible"]),
        "tree, bound": replace(Certificate.of(solve(halves)), status="feasible", bound=2),
        "tree, bound at other options": replace(Certificate.of(short), bound=1),
    }
    found |= {name: claim.with_proof(kind="tree") for name, claim in trees.items()}
    return {name: json.loads(json.dumps(item.to_json())) for name, item in found.items()}


def mutations(item, path=()):
    """Each place in the JSON with each value to put there, and some keys to add."""
    children = item.items() if isinstance(item, dict) else enumerate(item) if isinstance(item, list) else ()
    for key, child in children:
        yield from (((*path, key), value) for value in JUNK + WORDS.get(key, []))
        yield from mutations(child, (*path, key))
    if isinstance(item, dict) and (not path or path[-1] in ("options", "solution", "against")):
        yield from (((*path, key), value) for key in ADDED if key not in item for value in ADDED[key])


def mutated(document, path, value):
    document = copy.deepcopy(document)
    place = reduce(getitem, path[:-1], document)
    if value is DELETE:
        del place[path[-1]]
    else:
        place[path[-1]] = copy.deepcopy(value)
    return document


def number(item):
    assert type(item) in (int, str)
    return Fraction(item)


def as_read(instance, **changes):
    """The problem that a person sees in the file: every listed weight counts."""
    graph = nx.DiGraph() if instance["directed"] else nx.Graph()
    for node in instance["nodes"]:
        graph.add_node(repr(node["id"]), **{key: number(node[key]) for key in node.keys() - {"id"}})
    for edge in instance["edges"]:
        ends = repr(edge["source"]), repr(edge["target"])
        assert set(ends) <= set(graph)
        graph.add_edge(*ends, weight=number(edge["weight"]))
    graph = nx.relabel_nodes(graph, {repr(node["id"]): node["id"] for node in instance["nodes"]})
    options = instance["options"] | changes
    assert not {"node_weight", "edge_weight"} & options.keys()
    assert all(isinstance(value, bool) == (name == "loud") for name, value in options.items())
    return (OWN if "defined" in instance else BUILT_IN)[instance["problem"]](graph, **options)


def optimum(problem):
    values = [found.value for found in map(problem.evaluate, problem.candidates()) if found.valid]
    return (max if problem.maximise else min)(values, default=None)


def vouched(document):
    """Holds the report against brute force, and gives the strongest thing that it says."""
    instance = document.get("instance")
    try:
        report = check(document, problem=OWN.get(str(isinstance(instance, dict) and instance.get("problem"))))
    except InputError as error:
        assert str(error).isprintable()
        return "refused"
    said, lines = report.to_json(), str(report).splitlines()
    assert all(line.isprintable() for line in lines)
    short = bool(said["bound_support"] and not said["optimum_support"])
    assert len(lines) == (2 + short if report.valid else 1 + len(report.faults)) + len(report.notes)
    if not said["valid"]:
        assert (said["optimality"], said["optimum"], lines[0]) == (None, None, "rejected")
        assert not any(line.startswith(("optimality", "valid")) for line in lines)
        return "rejected"
    problem = as_read(document["instance"])
    if document.get("solution") is not None:
        main = {key: item for key, item in document["solution"].items() if key in SHAPES}
        found = problem.evaluate(main)
        assert found.valid and found.value == number(document["value"]) == Fraction(said["value"])
    if said["optimum_support"]:
        best = optimum(as_read(document["instance"], **said["against"]))
        assert best == (None if said["status"] == "infeasible" else Fraction(said["optimum"]))
    if said["bound_support"]:
        reference = as_read(document["instance"], **said["against"])
        best = optimum(reference)
        assert best is None or not reference.better(best, Fraction(said["bound"]))
        assert lines[1 + short].endswith(": proved") == (said["bound_support"] == "proved")
    if said["optimality"]:
        assert not said["against"] and said["value"] == said["optimum"]
    assert ("proved" in lines[1]) == (said["optimum_support"] == "proved")
    if document.get("evidence") == "proved":
        assert said["bound_support"] == said["optimum_support"] or said["status"] == "infeasible"
    if "proved" in (said["optimum_support"], said["bound_support"], document.get("evidence")):
        assert document["proof"]["version"] >= 1
    record = document.get("counterexample")
    if record and "only a replay" not in report.notes[0]:
        found = as_read(document["instance"], **record["options"]).evaluate(record["solution"])
        assert found.valid == (record["kind"] == "suboptimal")
        if found.valid:
            best = optimum(as_read(document["instance"], **record["options"] | record.get("against", {})))
            assert found.value > best and (best < 0 or found.value > number(record["allowed_ratio"]) * best)
    return said["optimum_support"] or said["bound_support"] or "valid"


def test_every_field_of_every_kind_of_certificate(documents):
    """The quick profile tries a third of the values at each place."""
    step = 1 if os.environ.get("OPTIPROOF_PROFILE") == "long" else 3
    outcomes = set()
    for shift, (name, document) in enumerate(documents.items()):
        assert vouched(document) in ("proved", "recorded") or name == "unsolved"
        for path, value in list(mutations(document))[shift % step :: step]:
            try:
                outcomes.add(vouched(mutated(document, path, value)))
            except Exception as error:
                error.add_note(f"in {name!r}, with {value!r} at {path}")
                raise
    assert outcomes == {"refused", "rejected", "valid", "recorded", "proved"}


@given(data=st.data())
def test_several_edits_at_once(documents, data):
    document = documents[data.draw(st.sampled_from(sorted(documents)))]
    for _ in range(4):
        edit = mutated(document, *data.draw(st.sampled_from(list(mutations(document)))))
        if vouched(edit) != "refused":
            document = edit


@pytest.mark.parametrize(
    ("name", "path", "value"),
    [
        ("balanced", ("instance", "edges", 0, "weight"), None),
        ("balanced", ("instance", "nodes", 0, "weight"), True),
        ("balanced", ("instance", "edges", 0, "target"), True),
        ("balanced", ("instance", "directed"), True),
        ("balanced", ("instance", "options", "epsilon"), False),
        ("balanced", ("proof", "version"), 0),
        ("balanced", ("proof",), DELETE),
        ("balanced", ("solution", "assignment"), {"0": 0, "1": 1, "2": 0}),
        ("connected", ("instance", "options", "node_size"), DELETE),
        ("spd", ("evidence",), "proved"),
        ("spd", ("evidence",), None),
        ("spd", ("method",), "search; optimality: proved"),
        ("against", ("against", "alpha"), "100\n"),
        ("poor answer", ("counterexample", "solution"), None),
        ("poor answer", ("counterexample", "against"), {}),
    ],
    ids=str,
)
def test_what_no_release_writes_does_not_pass(documents, name, path, value):
    assert vouched(mutated(documents[name], path, value)) in ("refused", "rejected")


def test_an_edited_digest_and_a_newer_proof_only_weaken_the_verdict(documents):
    assert vouched(mutated(documents["spd"], ("digest",), "0" * 64)) == "valid"
    assert vouched(mutated(documents["balanced"], ("proof", "version"), 99)) == "recorded"


def test_labels_and_names_make_no_line_of_the_report():
    problem = BalancedPartition(nx.path_graph([FORGED, "b"]), k=2)
    honest = Certificate.of(solve(problem))
    assert vouched(replace(honest, solution={"parts": [["b"]]}).to_json()) == "rejected"
    assert len(str(check(replace(honest, method=FORGED))).splitlines()) == 2


def test_the_files_that_were_reported(cli):
    for name in ("method_line.json", "ew_null.json"):
        reply = cli("check", CASES / name)
        assert reply.code == 2 and "proved" not in reply.out + reply.err
    said = cli("check", CASES / "against.json", "--json").json
    assert (said["optimum"], said["against"], said["options"]["alpha"]) == (2, {"alpha": 100}, 1)
