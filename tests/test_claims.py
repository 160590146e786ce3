import os

import pytest

from optiproof.verify import registered_claims

LONG = os.environ.get("OPTIPROOF_PROFILE") == "long"


@pytest.mark.parametrize("claim", registered_claims(), ids=lambda claim: claim.id)
def test_claim_is_as_recorded(claim):
    report = claim.run(cases=20 * claim.max_cases if LONG else None)
    assert report.verdict == claim.expected, (report.counterexample, report.note)
    assert report.cases > 0
    assert report.undecided == 0


def test_ids_are_distinct_and_errata_explain_themselves():
    claims = registered_claims()
    assert len({claim.id for claim in claims}) == len(claims)
    assert all(claim.remark for claim in claims if claim.expected == "refuted")
