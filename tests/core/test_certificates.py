import copy
import json
import os
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, InputError, read
from optiproof.instances.problems import BUILT_IN
from optiproof.models import solve
from optiproof.verify import Certificate, certify, check, strategies

SAMPLES = Path(__file__).parent.parent / "samples"
PROBLEM = BalancedPartition(nx.path_graph(4), k=2)
DOCUMENT = Certificate.of(certify(PROBLEM, [0, 0, 1, 1])).to_json()


def edited(*changes):
    document = copy.deepcopy(DOCUMENT)
    for *path, key, value in changes:
        place = document
        for step in path:
            place = place[step]
        place[key] = value
    return document


@pytest.mark.parametrize("name", BUILT_IN)
@given(data=st.data())
def test_every_result_gives_a_certificate_that_checks(name, data):
    problem = data.draw(
        strategies.problems(name, graphs=strategies.connected_graphs(max_nodes=5, weighted=True))
    )
    document = json.loads(json.dumps(Certificate.of(solve(problem)).to_json()))
    report = check(document)
    assert (report.faults, report.optimality) == ((), "recorded")
    assert report.certificate.to_json() == document


@pytest.mark.parametrize(
    "changes",
    [
        [("value", 0)],
        [("value", 0), ("bound", 0)],
        [("value", None)],
        [("bound", 2)],
        [("solution", None)],
        [("solution", "parts", [[0, 1, 2], [3]])],
        [("solution", "parts", [[0, 1], [2]])],
        [("solution", "parts", [[0, 1], [2, 3, 3]])],
        [("solution", "parts", "nonsense")],
        [("solution", "parts", [[0, 3], [1, 2]]), ("value", 2)],
        [("status", "infeasible")],
        [("instance", "edges", 1, "weight", 5)],
        [("instance", "nodes", 0, "weight", 5)],
        [("instance", "options", "k", 4)],
    ],
    ids=str,
)
def test_edits_are_rejected(changes):
    report = check(edited(*changes))
    assert (report.valid, report.optimality) == (False, None)


@pytest.mark.parametrize(
    "changes",
    [
        [("instance", "options", "epsilon", 1)],
        [("solution", "parts", [[0, 3], [1, 2]]), ("value", 2), ("bound", 2)],
    ],
    ids=str,
)
def test_an_edit_that_leaves_a_valid_solution_loses_the_solvers_word(changes):
    report = check(edited(*changes))
    assert (report.valid, report.optimality) == (True, None)
    assert "edited" in report.notes[0]


def places(item, path=()):
    children = item.items() if isinstance(item, dict) else enumerate(item) if isinstance(item, list) else ()
    return [place for key, child in children for place in [(*path, key), *places(child, (*path, key))]]


@pytest.mark.parametrize("junk", [None, True, -1, "x", [], [[]], {}, {"a": []}], ids=repr)
def test_damage_anywhere_gives_a_verdict_or_our_own_error(junk):
    outcomes = set()
    for place in places(DOCUMENT):
        try:
            outcomes.add(check(edited((*place, junk))).valid)
        except InputError:
            outcomes.add("refused")
    assert {False, "refused"} <= outcomes


def test_a_value_far_longer_than_any_weight(tmp_path):
    graph = nx.Graph((0, v, {"weight": f"1/{v}"}) for v in range(1, 3000))
    report = certify(BalancedPartition(graph, k=3000), list(range(3000)), solve=False)
    Certificate.of(report).save(tmp_path / "c.json")
    assert check(tmp_path / "c.json").certificate.value == report.value


def test_a_newer_format_is_refused_with_advice():
    with pytest.raises(InputError, match="upgrade"):
        check(edited(("format_version", 99)))


def test_certificates_of_poor_and_invalid_solutions():
    poor = check(Certificate.of(certify(PROBLEM, [0, 1, 0, 1])))
    assert (poor.valid, poor.optimality, poor.to_json()["optimum"]) == (True, None, 1)
    assert not check(Certificate.of(certify(PROBLEM, [0, 0, 0, 0]))).valid
    relaxed = check(Certificate.of(certify(PROBLEM.replace(epsilon=1), [0, 0, 1, 1], against={"epsilon": 0})))
    assert (relaxed.valid, relaxed.optimality) == (True, None)


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    target = tmp_path / "c.json"
    target.write_text("old")

    def full(handle):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space"):
        Certificate.of(solve(PROBLEM)).save(target)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("c.json", "old")]


@pytest.mark.parametrize(
    "path", sorted(SAMPLES.glob("v[0-9]*/*.json")), ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_files_of_every_release_open_whole(path):
    stored, report = json.loads(path.read_text()), check(path)
    assert report.valid
    assert report.optimality == ("recorded" if stored.get("status") in ("optimal", "infeasible") else None)
    again = report.certificate.to_json()
    assert {key: again[key] for key in stored.keys() - {"kind"}} == {
        key: stored[key] for key in stored.keys() - {"kind"}
    }
    assert len(read(path)) == report.certificate.problem.network.n
