"""`check`: going through a certificate with the problem's definition and the proof checker, and no solver."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, cast

from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import DefinitionError, InputError, NotApplicable
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ...instances.support.files import PathLike
from ..judging.comparison import fixed_ratio, within
from .certificate import Certificate, optional_number

Support = Literal["proved", "recorded"] | None


@dataclass(frozen=True, kw_only=True)
class Check:
    """The outcome of `check`. It is `valid` if there are no `faults`.

    optimality: for a solution said to be optimal, or an instance said to be infeasible: ``proved`` if a proof
        was checked, ``recorded`` if it is a solver's word. Otherwise None.
    optimum_support: the same for the certificate's optimum, also where its solution is a worse one.
    """

    certificate: Certificate
    faults: tuple[str, ...]
    optimum_support: Support = None
    notes: tuple[str, ...] = ()

    @property
    def valid(self) -> bool:
        return not self.faults

    @property
    def optimality(self) -> Support:
        return self.optimum_support if self.certificate.status in ("optimal", "infeasible") else None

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
            "violations": list(self.faults),
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        claim = self.certificate
        if self.faults:
            return "\n".join(["rejected", *self.faults[:20], *(f"note: {note}" for note in self.notes)])
        found = "no solution" if claim.solution is None else f"a solution of value {show(claim.value)}"
        support = {
            "proved": "proved",
            "recorded": f"recorded, on the word of {claim.method}",
            None: "not established",
        }
        subject = {"optimal": "optimality", "infeasible": "infeasibility"}.get(claim.status, "optimality")
        if self.optimum_support and not self.optimality:
            at = "".join(f" at {name}={value}" for name, value in claim.against.items())
            subject = f"the optimum{at} is {show(claim.optimum)}"
        lines = [f"valid: {claim.problem.name}, {found}", f"{subject}: {support[self.optimum_support]}"]
        return "\n".join(lines + [f"note: {note}" for note in self.notes])


def check(
    certificate: Certificate | PathLike | Mapping[str, Json], *, problem: ProblemType | str | None = None
) -> Check:
    """Recompute all that a certificate claims: from a path, its parsed JSON, or a `Certificate`.

    A claim that fails is a fault in the result. A file that is no certificate is an `InputError`.
    A file never makes this import code, so a problem that is not built in must be given as `problem`: its
    class, or ``"module:name"``.
    """
    if isinstance(certificate, Mapping):
        claim = Certificate.from_json(dict(certificate), problem=problem)
    else:
        claim = (
            certificate
            if isinstance(certificate, Certificate)
            else Certificate.load(certificate, problem=problem)
        )
    faults = [*_solution_faults(claim), *_bound_faults(claim), *_counterexample_faults(claim)]
    if faults:
        return Check(certificate=claim, faults=tuple(faults))
    notes: list[str] = []
    if claim.counterexample is not None:
        notes.append(f"it records a counterexample of the kind {claim.counterexample['kind']!r}")
    if claim.optimum is None and claim.status != "infeasible":
        faults = ["there is a proof, but no optimum for it to prove"] * (claim.proof is not None)
        return Check(certificate=claim, faults=tuple(faults), notes=tuple(notes))
    if claim.proof is not None:
        from ..proofs import verify_proof

        try:
            fault = verify_proof(claim.reference, claim.optimum, claim.proof)
        except NotApplicable as refusal:
            notes.append(f"the proof was not checked: {refusal}")
        else:
            faults = [] if fault is None else [f"the proof fails: {fault}"]
            support = None if faults else "proved"
            return Check(certificate=claim, faults=tuple(faults), optimum_support=support, notes=tuple(notes))
    if claim.digest != claim.expected_digest():
        notes.append(
            "the instance or the bound was edited after solving, so the solver's word does not cover it"
        )
        return Check(certificate=claim, faults=(), notes=tuple(notes))
    return Check(certificate=claim, faults=(), optimum_support="recorded", notes=tuple(notes))


def _faults_of(problem: Problem[Any], solution: Json, value: Number | None, what: str) -> Iterator[str]:
    try:
        found = problem.evaluate(solution)
    except DefinitionError:
        raise
    except InputError as error:
        yield f"{what} cannot be read: {error}"
        return
    yield from (f"{what} is invalid: {violation}" for violation in found.violations)
    if found.value is not None and found.value != value:
        yield f"{what} has the value {show(found.value)}, not {show(value)}"


def _is_valid(problem: Problem[Any], solution: Json) -> bool:
    try:
        return problem.evaluate(solution).valid
    except DefinitionError:
        raise
    except InputError:
        return False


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
    if claim.status == "optimal" and claim.bound != claim.value:
        yield f"the value {show(claim.value)} is called optimal, but the bound is {show(claim.bound)}"
        return
    for value in known:
        if value is not None and claim.bound is not None and claim.problem.better(value, claim.bound):
            yield f"the value {show(value)} beats the recorded bound {show(claim.bound)}"


def _counterexample_faults(claim: Certificate) -> Iterator[str]:
    """The failing answer must fail in the recorded way. A crash or a hang takes a replay to see."""
    record = claim.counterexample
    if record is None or record["solution"] is None:
        return
    if not isinstance(record["options"], dict):
        raise InputError("the counterexample's 'options' must be an object")
    problem = claim.problem.replace(**cast(dict[str, Json], record["options"]))
    value = optional_number(record, "value")
    faults = list(_faults_of(problem, record["solution"], value, "the counterexample's answer"))
    if record["kind"] == "invalid":
        if _is_valid(problem, record["solution"]):
            yield "the counterexample's answer is called invalid, but it is valid"
    elif faults or value is None or claim.value is None:
        yield from faults or ["the counterexample has no optimum to compare with"]
    elif within(problem, value, claim.value, fixed_ratio(record["allowed_ratio"])):
        yield "the counterexample's answer is within the allowed ratio"
