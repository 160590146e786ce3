import os
from collections import Counter
from dataclasses import replace

import pytest
from mutants import MUTANTS, WITHOUT_ALGORITHM
from planting import plant

from optiproof.verify import Finding, registered_claims

LONG = os.environ.get("OPTIPROOF_PROFILE") == "long"
CLAIMS = {claim.id: claim for claim in registered_claims()}

# The quick profile omits so many last cases: instances without a solution that take seconds each.
SLOW_CASES = {"arcflags/theorem-1": 3, "arcflags/theorem-2": 4, "arcflags/theorem-11": 2}


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=list(CLAIMS))
def test_claim_is_as_recorded(claim):
    if claim.id in SLOW_CASES and not LONG:
        kept = claim.cases()[: -SLOW_CASES[claim.id]]
        claim = replace(claim, cases=lambda: kept)
    report = claim.run(cases=20 * claim.max_cases if LONG else None)
    assert report.verdict == claim.expected, (report.counterexample, report.note)
    assert report.cases > 0
    assert report.undecided == 0


def test_ids_are_distinct_and_errata_explain_themselves():
    assert len(CLAIMS) == len(registered_claims())
    assert all(claim.remark for claim in CLAIMS.values() if claim.expected == "refuted")
    assert all((claim.expected == "refuted") == bool(claim.fault) for claim in CLAIMS.values())
    faults = Counter(claim.fault for claim in CLAIMS.values())
    assert (faults["misprint"], faults["reading"]) == (7, 2)


def test_one_cost_for_each_weight_loses_the_optimum():
    report = CLAIMS["cactus/one-cost-for-each-weight"].run()
    assert (report.cases, report.note) == (1, "it gives 9, but the optimum is 6")


@pytest.mark.parametrize(
    ("name", "unsolvable"),
    [
        ("arcflags/theorem-1", 5),
        ("arcflags/theorem-2", 5),
        ("arcflags/theorem-11", 3),
        ("balanced/lemma-3", 8),
        ("balanced/lemma-6", 3),
        ("balanced/theorem-8", 5),
    ],
)
def test_a_reduction_meets_as_many_instances_without_a_solution_as_it_says(name, unsolvable):
    assert sum(source.solve() is None for source in CLAIMS[name].cases()) == unsolvable
    assert f" {unsolvable} " in CLAIMS[name].domain


def test_every_claim_about_an_algorithm_or_a_construction_has_a_mutant():
    held = {name for name, claim in CLAIMS.items() if claim.expected == "held"}
    assert held - WITHOUT_ALGORITHM == {mutant.claim for mutant in MUTANTS}
    assert held >= WITHOUT_ALGORITHM


class Refuted(BaseException):
    """Ends a run at its first failing case, which spares the shrinking."""


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: f"{mutant.claim} {mutant.fault}")
def test_claim_refutes_a_mutant_that(mutant, monkeypatch):
    claim = CLAIMS[mutant.claim]

    def check(case):
        try:
            outcome = claim.check(case)
        except AssertionError:
            raise Refuted from None
        if outcome is False or (isinstance(outcome, Finding) and not outcome.holds):
            raise Refuted
        return outcome

    plant(monkeypatch, mutant.function, mutant.correct, mutant.wrong)
    with pytest.raises(Refuted):
        replace(claim, check=check).run()


def test_the_command_tells_the_kinds_of_errata_apart(cli):
    reply = cli("claims", "cactus/equation-3", "cactus/edge-weights", "arcflags/claim-1")
    assert reply.code == 0
    for text in ("(a misprint in our copy)", "(our literal reading, not the paper)", "not tested: other"):
        assert text in reply.out
    assert cli("claims", "cactus/lemma-4", "--json").json["claims"][0]["fault"] == "substance"
