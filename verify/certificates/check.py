"""`check`: going through a certificate with the problem's definition and the proof checker, and no solver."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, cast

from ...instances.definition.document import options_to_json, spelling
from ...instances.definition.problem import Evaluation, Problem, ProblemType
from ...instances.definition.report import Summarised, solution_json
from ...instances.errors import DefinitionError, InputError, NotApplicable
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ...instances.support.files import PathLike
from ..judging.certify import show_factor
from ..judging.comparison import fixed_ratio, ratio_of, within
from .certificate import Certificate
from .fields import optional_number, with_options

Support = Literal["proved", "recorded"] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Check(Summarised):
    """The outcome of `check`. It is `valid` if there are no `faults`.

    optimality: for a solution said to be optimal, or an instance said to be infeasible: ``proved`` if a proof
        was checked, ``recorded`` if it is a solver's word. Otherwise None.
    optimum_support: the same for the certificate's optimum, also where its solution is a worse one. That
        optimum is the one under the options `certificate.against`, where there are any.
    bound_support: the same for the certificate's bound on that optimum, also where it falls short of it.
    """

    certificate: Certificate
    faults: tuple[str, ...]
    optimum_support: Support = None
    notes: tuple[str, ...] = ()
    bound_support: Support = None

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def optimality(self) -> Support:
        return self.optimum_support if self.certificate.status in ("optimal", "infeasible") else None

    @property
    def bound(self) -> Number | None:
        return self.certificate.bound if self.bound_support else None

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof check --json`` prints."""
        claim = self.certificate
        return {
            "valid": self.valid,
            "optimality": self.optimality,
            "problem": claim.problem.name,
            "status": claim.status,
            "value": number_to_json(claim.value),
            "optimum": number_to_json(claim.optimum) if self.optimum_support else None,
            "optimum_support": self.optimum_support,
            "bound": number_to_json(self.bound),
            "bound_support": self.bound_support,
            "proof_kind": None if claim.proof is None else claim.proof.kind,
            "options": options_to_json(claim.problem),
            "against": {name: options_to_json(claim.reference).get(name) for name in claim.against},
            "violations": list(self.faults),
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        claim = self.certificate
        if self.faults:
            return "\n".join(["rejected", *self.faults[:20], *(f"note: {note}" for note in self.notes)])
        found = "an invalid solution" if claim.status == "invalid" else "a solution"
        found = "no solution" if claim.solution is None else found
        found += f" of value {show(claim.value)}" * (claim.value is not None)
        support = {
            "proved": "proved",
            "recorded": f"recorded, on the word of {_word(claim.method)}",
            None: "not established",
        }
        subject = {"optimal": "optimality", "infeasible": "infeasibility"}.get(claim.status, "optimality")
        if self.optimum_support and not self.optimality:
            subject = f"the optimum{_at(claim.against)} is {show(claim.optimum)}"
        lines = [f"valid: {claim.problem.name}, {found}", f"{subject}: {support[self.optimum_support]}"]
        if self.bound is not None and not self.optimum_support:
            side = "most" if claim.reference.maximise else "least"
            line = f"the optimum{_at(claim.against)} is at {side} {show(self.bound)}"
            value = None if claim.against else claim.value  # Other options may be another objective.
            factor = None if value is None else ratio_of(claim.problem, value, self.bound)
            if factor is not None and 1 <= factor < math.inf:
                line += f", so the solution is within a factor of {show_factor(factor)}"
            lines.append(f"{line}: {support[self.bound_support]}")
        return "\n".join(lines + [f"note: {note}" for note in self.notes])


def check(
    certificate: Certificate | PathLike | Mapping[str, Json], *, problem: ProblemType | str | None = None
) -> Check:
    """Recompute all that a certificate claims: from a path, its parsed JSON, or a `Certificate`.

    A claim that fails is a fault in the result. A file that is no certificate is an `InputError`.
    A file never makes this import code, so a problem that is not built in must be given as `problem`: its
    class, or ``"module:name"``.
    """
    try:
        if isinstance(certificate, Mapping):
            return _check(Certificate.from_json(dict(certificate), problem=problem))
        if isinstance(certificate, Certificate):
            return _check(certificate)
        return _check(Certificate.load(certificate, problem=problem))
    except InputError as error:
        if not isinstance(error, DefinitionError):
            error.args = (_one_line(str(error)),)
        raise


def _check(claim: Certificate) -> Check:
    faults = [
        *_solution_faults(claim),
        *_bound_faults(claim),
        *_evidence_faults(claim),
        *_counterexample_faults(claim),
    ]
    if faults:
        return Check(certificate=claim, faults=tuple(map(_one_line, faults)))
    notes = [] if claim.counterexample is None else [_counterexample_note(claim.counterexample)]
    support: Support = None
    if claim.proof is not None:
        from ..proofs import verify_proof

        try:
            fault = verify_proof(claim.reference, claim.bound, claim.proof)
        except NotApplicable as refusal:
            notes.append(f"the proof was not checked: {refusal}")
        else:
            faults, support = ([], "proved") if fault is None else ([f"the proof fails: {fault}"], None)
    has_word = claim.decided or None not in (claim.short_bound, claim.method, claim.evidence)
    if has_word and not (faults or support):
        if claim.digest != claim.expected_digest():
            notes.append(
                "the instance or the bound was edited after solving, so the solver's word does not cover it"
            )
        else:
            support = "recorded"
    return Check(
        certificate=claim,
        faults=tuple(map(_one_line, faults)),
        optimum_support=support if claim.decided else None,
        bound_support=None if claim.bound is None else support,
        notes=tuple(map(_one_line, notes)),
    )


def _one_line(text: str) -> str:
    """Labels and names come from the file. They must neither begin a line nor steer a terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _at(options: Mapping[str, Json]) -> str:
    return "".join(f" at {name}={_word(value)}" for name, value in options.items())


def _word(item: Json) -> str:
    """Anything but a plain name or number is quoted, so that it cannot pass for words of ours."""
    return item if isinstance(item, str) and re.fullmatch(r"[\w./-]+(:[\w.]+)?", item) else spelling(item)


def _evidence_faults(claim: Certificate) -> Iterator[str]:
    if claim.proof is None and claim.evidence == "proved":
        yield "the evidence is said to be a proof, but there is none"
    elif claim.proof is None and claim.decided and None in (claim.method, claim.evidence):
        yield "the instance is said to be solved, but no exact method is named for it"
    elif claim.proof is not None and not claim.decided:
        if claim.short_bound is None:
            yield "there is a proof, but no optimum for it to prove"
        elif claim.evidence == "proved":
            yield "the evidence is said to be a proof of the optimum, but the bound falls short of it"


def _evaluation(problem: Problem[Any], solution: Json) -> Evaluation | InputError:
    try:
        return problem.evaluate(solution)
    except DefinitionError:
        raise
    except InputError as error:
        return error


def _faults_of(problem: Problem[Any], solution: Json, value: Number | None, what: str) -> Iterator[str]:
    found = _evaluation(problem, solution)
    if isinstance(found, InputError):
        yield f"{what} cannot be read: {found}"
        return
    yield from (f"{what} is invalid: {violation}" for violation in found.violations)
    if found.value is not None and found.value != value:
        yield f"{what} has the value {show(found.value)}, not {show(value)}"
    elif found.valid and not _leaves(solution) <= _leaves(
        solution_json(problem, problem.interpret(solution))
    ):
        yield f"{what} holds something that no release writes, and that was not checked"


def _leaves(item: Json, keys: tuple[str, ...] = ()) -> set[tuple[str, ...]]:
    """The plain values in some JSON, each after the keys that lead to it. Answers are read more leniently."""
    if isinstance(item, dict):
        inner = (_leaves(value, (*keys, key)) for key, value in cast(dict[str, Json], item).items())
    elif isinstance(item, list | tuple):
        inner = (_leaves(value, (*keys, "[]")) for value in cast(list[Json], item))
    else:
        return {(*keys, spelling(item))}
    return {leaf for leaves in inner for leaf in leaves}


def _solution_faults(claim: Certificate) -> Iterator[str]:
    if claim.status in ("infeasible", "unknown"):
        if claim.solution is not None or claim.value is not None or claim.best is not None:
            yield f"the status is {claim.status}, yet there is a solution or a value"
    elif claim.solution is None:
        yield f"the status is {claim.status}, yet there is no solution"
    else:
        faults = list(_faults_of(claim.problem, claim.solution, claim.value, "the solution"))
        yield from faults or ["the status is invalid, yet the solution is valid"] * (
            claim.status == "invalid"
        )


def _bound_faults(claim: Certificate) -> Iterator[str]:
    known = [] if claim.against or claim.status == "invalid" else [claim.value]
    if claim.best is not None:
        known.append(optional_number(claim.best, "value"))
        yield from _faults_of(claim.reference, claim.best["solution"], known[-1], "the better solution")
    if claim.against and claim.status in ("optimal", "infeasible"):
        yield f"the status is {claim.status}, but the bound is for other options"
    if claim.status == "infeasible" and claim.bound is not None:
        yield "the status is infeasible, yet there is a bound"
    if claim.status == "optimal" and claim.bound != claim.value:
        yield f"the value {show(claim.value)} is called optimal, but the bound is {show(claim.bound)}"
        return
    for value in known:
        if value is not None and claim.bound is not None and claim.reference.better(value, claim.bound):
            yield f"the value {show(value)} beats the recorded bound {show(claim.bound)}"


def _counterexample_faults(claim: Certificate) -> Iterator[str]:
    """The failing answer must fail in the recorded way. Any other failure takes a replay to see."""
    record, what = claim.counterexample, "the counterexample's answer"
    if record is None:
        return
    problem = with_options(claim.problem, record["options"])
    reference = with_options(problem, record.get("against", {}))
    kind, answer, value = record["kind"], record["solution"], optional_number(record, "value")
    if kind in ("crash", "timeout") and (answer is not None or value is not None):
        yield f"the counterexample is a {kind}, yet it has an answer or a value"
    elif kind == "invalid" and answer is not None:
        found = _evaluation(problem, answer)
        if isinstance(found, InputError):
            yield f"{what} cannot be read: {found}"
        elif found.valid:
            yield f"{what} is called invalid, but it is valid"
        elif found.value != value:
            yield f"{what} has the value {show(found.value)}, not {show(value)}"
    elif kind == "suboptimal":
        if answer is None or value is None or claim.value is None:
            yield "the counterexample has no answer, or no optimum to compare it with"
        elif reference != claim.problem:
            yield "the counterexample is held against other options than those of the optimum"
        elif faults := list(_faults_of(problem, answer, value, what)):
            yield from faults
        elif within(problem, value, claim.value, fixed_ratio(record["allowed_ratio"])):
            yield f"{what} is within the allowed ratio"


def _counterexample_note(record: Mapping[str, Json]) -> str:
    checked = record["kind"] in ("invalid", "suboptimal") and record["solution"] is not None
    options = _at(record["options"])
    caveat = "" if checked else ", which only a replay can confirm"
    return f"it records a counterexample of the kind {record['kind']!r}{options}{caveat}"
