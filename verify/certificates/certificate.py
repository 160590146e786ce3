"""Certificate files: an instance, a solution, and what is claimed about them. Data only."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, cast

from ...instances.definition.document import FORMAT_VERSION, instance_file, problem_from_json, problem_to_json
from ...instances.definition.problem import Problem, ProblemType
from ...instances.definition.report import problem_keys, solution_json
from ...instances.errors import InputError, NotApplicable
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, exact, number_to_json
from ...instances.problems import find_problem
from ...instances.support.files import PathLike, write_atomically
from ...models.result import Result
from ..judging.certify import Certification
from ..judging.comparison import changed_options

if TYPE_CHECKING:
    from ..proofs import Proof

_LONGEST_VALUE = 100_000
"""A sum of many fractions is far longer than any one weight."""
_STATUSES = ("optimal", "feasible", "infeasible", "unknown", "invalid")


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """What a certificate file says. Nothing here is believed until `check` has been through it.

    solution, value, status: the solution in its JSON form, and the claims about it.
    bound, method, evidence, proof: what is known of the optimum of `reference`.
    best: a better solution of `reference` and its value, if one is known.
    against: options in which `reference` differs from `problem`.
    counterexample: the failing answer that `falsify` found on this instance.
    digest: ties the recorded bound to the instance that it was found for. It shows accidents, not forgery.
    """

    problem: Problem[Any]
    status: str
    solution: Json = None
    value: Number | None = None
    bound: Number | None = None
    method: str | None = None
    evidence: str | None = None
    best: Mapping[str, Json] | None = None
    against: Mapping[str, Json] = field(default_factory=dict[str, Json])
    counterexample: Mapping[str, Json] | None = None
    proof: "Proof | None" = None
    digest: str | None = None

    @classmethod
    def of(cls, report: Result[Any] | Certification[Any]) -> "Certificate":
        """The certificate for what `solve` or `certify` returned."""
        problem = report.problem
        found = report if isinstance(report, Result) else report.reference
        common: dict[str, Any] = {"solution": solution_json(problem, report.solution), "value": report.value}
        if found is not None:
            common |= {"bound": found.bound, "method": found.method, "evidence": found.evidence}
        if isinstance(report, Result):
            return cls(problem=problem, status=report.status, **common)._sealed()
        against = (
            {} if found is None else options_json(found.problem, changed_options(problem, found.problem))
        )
        if found is not None and found.solution is not None and (against or report.better is not None):
            common["best"] = {
                "solution": solution_json(problem, found.solution),
                "value": number_to_json(found.value),
            }
        if not (report.valid or report.violations):
            return cls(problem=problem, status="unknown")._sealed()
        optimal = report.verdict == "optimal" and not against
        status = "optimal" if optimal else "feasible" if report.valid else "invalid"
        return cls(problem=problem, status=status, against=against, **common)._sealed()

    @property
    def reference(self) -> Problem[Any]:
        """The problem that the bound and the proof speak of."""
        return self.problem.replace(**self.against) if self.against else self.problem

    @property
    def optimum(self) -> Number | None:
        """The optimum of `reference`, if the certificate claims to know it."""
        best = self.value if self.best is None else optional_number(self.best, "value")
        return (
            self.bound if self.bound == best and (self.best is not None or self.status == "optimal") else None
        )

    def with_proof(self, *, time_limit: float | None = None) -> "Certificate":
        """This certificate with a checked proof of its optimum, or of infeasibility.

        Raises `NotApplicable`, with the reason, where no proof can be had in the time.
        """
        from ...instances.support.clock import TimeUp
        from ..proofs import prove

        if self.optimum is None and self.status != "infeasible":
            raise NotApplicable("there is no optimum to prove")
        try:
            proof = prove(self.reference, self.optimum, time_limit=time_limit)
        except TimeUp:
            raise NotApplicable("time ran out before the proof was found and checked") from None
        return replace(self, proof=proof, evidence="proved")

    def expected_digest(self) -> str:
        claim = [problem_to_json(self.problem), dict(self.against), self.status, number_to_json(self.bound)]
        return hashlib.sha256(json.dumps(claim, sort_keys=True, default=str).encode()).hexdigest()

    def _sealed(self) -> "Certificate":
        return replace(self, digest=self.expected_digest())

    def to_json(self) -> dict[str, Json]:
        document = {
            **instance_file(self.problem),
            "kind": "certificate",
            "status": self.status,
            "value": number_to_json(self.value),
            "bound": number_to_json(self.bound),
            "method": self.method,
            "evidence": self.evidence,
            "solution": self.solution,
            "digest": self.digest,
        }
        extras = {"best": self.best, "against": self.against, "counterexample": self.counterexample}
        document |= {key: dict(item) for key, item in extras.items() if item}
        return document | ({} if self.proof is None else {"proof": self.proof.to_json()})

    def save(self, path: PathLike) -> None:
        """Write the file, in one step."""
        rows = (
            f" {json.dumps(key)}: {json.dumps(item, default=str)}" for key, item in self.to_json().items()
        )
        write_atomically(path, "{\n" + ",\n".join(rows) + "\n}\n")

    @classmethod
    def load(cls, path: PathLike, *, problem: ProblemType | str | None = None) -> "Certificate":
        """Read a certificate, counterexample or instance file of any release. `problem` is as in `check`."""
        from ...instances.formats import read_json

        document = read_json(path)
        try:
            return cls.from_json(document, problem=problem)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    @classmethod
    def from_json(cls, document: Json, *, problem: ProblemType | str | None = None) -> "Certificate":
        if not isinstance(document, dict) or "format_version" not in document or "instance" not in document:
            raise InputError(
                "this is no certificate, which has 'format_version' and 'instance': solve -o writes one"
            )
        data = cast(dict[str, Json], document)
        if type(data["format_version"]) is not int or not 1 <= data["format_version"] <= FORMAT_VERSION:
            raise InputError(
                f"format version {data['format_version']!r:.20} is unknown; this release reads up to "
                f"{FORMAT_VERSION}: upgrade Optiproof"
            )
        for key in ("status", "solution", "value") if data.get("kind") != "instance" else ():
            if key not in data:
                raise InputError(f"the certificate lacks the key {key!r}")
        status = data.get("status", "unknown")
        if status not in _STATUSES:
            raise InputError(f"the status {status!r:.40} is none of {', '.join(_STATUSES)}")
        proof = None
        if data.get("proof") is not None:
            from ..proofs import Proof

            proof = Proof.from_json(data["proof"])
        return cls(
            problem=problem_from_json(
                data["instance"], None if problem is None else find_problem(problem), data.get("definition")
            ),
            status=status,
            solution=data.get("solution"),
            value=optional_number(data, "value"),
            bound=optional_number(data, "bound"),
            method=data.get("method"),
            evidence=data.get("evidence"),
            best=_section(data, "best", "solution", "value"),
            against=_section(data, "against") or {},
            counterexample=_section(
                data, "counterexample", "kind", "solution", "value", "options", "allowed_ratio"
            ),
            proof=proof,
            digest=data.get("digest"),
        )


def options_json(problem: Problem[Any], names: list[str]) -> dict[str, Json]:
    return {name: problem_keys(problem)["options"][name] for name in names}


def optional_number(data: Mapping[str, Json], key: str) -> Number | None:
    try:
        if isinstance(data.get(key), bool):
            raise InputError("true and false are not numbers")
        return None if data.get(key) is None else exact(data[key], digits=_LONGEST_VALUE)
    except InputError as error:
        raise InputError(f"{key!r}: {error}") from None


def _section(data: Mapping[str, Json], key: str, *required: str) -> dict[str, Json] | None:
    if data.get(key) is None:
        return None
    if not isinstance(data[key], dict) or not all(name in data[key] for name in required):
        raise InputError(f"{key!r} must be an object{' with ' if required else ''}{', '.join(required)}")
    return cast(dict[str, Json], data[key])
