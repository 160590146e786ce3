"""The checker that was written from docs/tree-proofs.md alone agrees with the sample certificates."""

import base64
import gzip
import json
from fractions import Fraction
from pathlib import Path

import pytest
from second_checker import accepts

FOLDER = Path(__file__).parent / "samples" / "tree"
CERTIFICATES = {path.name: json.loads(path.read_text()) for path in sorted(FOLDER.glob("*.json"))}
SAMPLES = {
    name: document
    for name, document in CERTIFICATES.items()
    if document["instance"]["problem"] in ("balanced", "connected")
}
BOUNDED = [name for name, document in SAMPLES.items() if document["bound"] is not None]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_is_accepted(name):
    assert accepts(SAMPLES[name])


@pytest.mark.parametrize("name", BOUNDED)
def test_a_bound_raised_above_the_solution_is_rejected(name):
    document = SAMPLES[name]
    assert not accepts(document | {"bound": str(Fraction(document["value"]) + Fraction(1, 1000))})


def test_infeasibility_is_rejected_under_looser_limits():
    assert not accepts(SAMPLES["infeasible.v1.json"] | {"against": {"lower": 1}})


@pytest.mark.parametrize("name", SAMPLES)
def test_a_malformed_proof_is_rejected(name):
    document = SAMPLES[name]
    packed = base64.b64decode(document["proof"]["data"])
    steps = gzip.decompress(packed)
    damaged = [packed[:-1], steps, *map(gzip.compress, (b"", steps[:-1], steps + b"weigh\n", b" " + steps))]
    changes = [{"data": base64.b64encode(data).decode()} for data in damaged]
    for change in [*changes, {"data": "?"}, {"data": None}, {"version": 2}, {"encoding": "spd"}]:
        assert not accepts(document | {"proof": document["proof"] | change})
