"""Stored proofs check for ever. If a test here fails, an encoding changed: restore it, and add a version."""

import hashlib
from fractions import Fraction
from pathlib import Path

import networkx as nx
import pytest

from optiproof.instances import (
    ArcFlags,
    BalancedPartition,
    ConnectedPartition,
    MedianPath,
    ShortestPathDiscovery,
)
from optiproof.instances.problems import BUILT_IN
from optiproof.verify import Certificate, check
from optiproof.verify.proofs.cnf import encoders, formula
from optiproof.verify.proofs.drat.checker import build

SAMPLES = Path(__file__).parent / "samples"
DIGESTS = dict(line.split()[::-1] for line in (SAMPLES / "formulas.sha256").read_text().splitlines())


def digest(problem, value, version):
    return hashlib.sha256(build(problem, value, version).dimacs().encode()).hexdigest()


@pytest.mark.parametrize("name", DIGESTS)
def test_a_stored_certificate_is_still_proved_from_the_same_formula(name):
    sample = Certificate.load(SAMPLES / name)
    assert digest(sample.problem, sample.optimum, sample.proof.version) == DIGESTS[name]
    assert check(sample).optimality == "proved"


def test_every_version_of_every_encoding_has_a_sample():
    assert {path.name for path in SAMPLES.glob("*.json")} == DIGESTS.keys()
    proofs = [Certificate.load(SAMPLES / name).proof for name in DIGESTS]
    assert {(proof.encoding, proof.version) for proof in proofs} == {
        (name, version) for name in BUILT_IN for version in encoders(BUILT_IN[name])
    }


def wheel(digits):
    """A ring of 22 nodes with chords, whose weights are arbitrary but fixed."""
    graph = nx.Graph()
    for v in range(22):
        graph.add_node(v, weight=pow(3, 99 + v, 10**digits + 1))
    for u, v in [(v, (v + 1) % 22) for v in range(22)] + [(v, (v + 7) % 22) for v in range(0, 22, 3)]:
        graph.add_edge(u, v, weight=Fraction(pow(7, 99 + u + 2 * v, 10**digits + 1), 10**digits))
    return graph


@pytest.mark.parametrize(
    ("problem", "value", "pinned"),
    [
        (BalancedPartition(wheel(9), 2), 5, "b1222352bad3dab243e6"),
        (BalancedPartition(wheel(1), 10, epsilon=1), 5, "68762d879d302a83cf1b"),
        (ArcFlags(wheel(3), 3), 15, "b3a02d5b302d4ff07f34"),
        (ShortestPathDiscovery(wheel(3), 0, 12, alpha="1.5"), 9, "ba3743bc37f066075bcd"),
        (ConnectedPartition(wheel(1), lower=5, upper=30), 5, "798cf2513934407ebf27"),
        (ConnectedPartition(wheel(2), lower=50, objective="max-parts"), 6, "ba9c63d192c783e16bb2"),
        (MedianPath(wheel(4)), 20_000, "09d75017406c98feeb28"),
    ],
    ids=lambda item: getattr(item, "name", ""),
)
def test_version_1_is_pinned_on_the_routes_that_only_larger_instances_take(problem, value, pinned):
    assert digest(problem, value, 1)[:20] == pinned


def test_the_size_limit_never_falls():
    assert formula.MAX_SIZE >= 2_000_000
