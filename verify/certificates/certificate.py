"""Certificate files: an instance, a solution, and what is claimed about them. Data only."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from ...instances.definition.document import instance_file, problem_from_json, problem_to_json
from ...instances.definition.problem import Problem, ProblemType
from ...instances.definition.report import Summarised, problem_keys, solution_json
from ...instances.errors import InputError, NotApplicable
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ...instances.problems import find_problem
from ...instances.support.files import PathLike, write_atomically
from ...models.result import Result
from ..judging.certify import Certification
from ..judging.comparison import changed_options
from .fields import optional_number, require_fields, with_options

if TYPE_CHECKING:
    from ..proofs import Proof


@dataclass(frozen=True, kw_only=True, repr=False)
class Certificate(Summarised):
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

    @property
    def decided(self) -> bool:
        """Whether it claims to know the optimum of `reference`, or that there is no solution."""
        return self.optimum is not None or self.status == "infeasible"

    @property
    def short_bound(self) -> Number | None:
        """The bound, if it falls short of the best solution known."""
        best = self.value if self.best is None else optional_number(self.best, "value")
        return None if self.decided or (self.bound == best and not self.against) else self.bound

    def with_proof(self, *, time_limit: float | None = None, kind: str | None = None) -> "Certificate":
        """This certificate with a checked proof of its optimum, of infeasibility, or else of its bound.

        kind: ``"drat"`` or ``"tree"``; by default, the one that suits. A bound is weakened to what could be
        proved in the time. Raises `NotApplicable`, with the reason, where no proof can be had in the time.
        """
        from ...instances.support.clock import TimeUp
        from ..proofs import prove, prove_bound

        try:
            if self.decided:
                proof = prove(self.reference, self.optimum, time_limit=time_limit, kind=kind)
                return replace(self, proof=proof, evidence="proved")
            if self.short_bound is None:
                raise NotApplicable("there is no optimum or bound to prove")
            bound, proof = prove_bound(self.reference, self.short_bound, time_limit=time_limit, kind=kind)
        except TimeUp:
            raise NotApplicable("time ran out before the proof was found and checked") from None
        return replace(self, proof=proof, bound=bound)._sealed()

    def __str__(self) -> str:
        head = self.status + ("" if self.value is None else f": {show(self.value)}")
        proof = "with a proof" if self.proof else "without a proof"
        lines = [f"certificate for {self.problem.name}, {head}", f"instance: {self.problem!r}"]
        lines += [f"bound: {show(self.bound)}"] * (self.bound is not None and self.status != "optimal")
        return "\n".join([*lines, f"{proof}; these are its claims, which check verifies"])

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
        data = require_fields(document)
        proof = None
        if data.get("proof") is not None:
            from ..proofs import Proof

            proof = Proof.from_json(data["proof"])
        kind = None if problem is None else find_problem(problem)
        instance = problem_from_json(data["instance"], kind, data.get("definition"))
        with_options(instance, against := data.get("against") or dict[str, Json]())
        return cls(
            problem=instance,
            status=data.get("status", "unknown"),
            value=optional_number(data, "value"),
            bound=optional_number(data, "bound"),
            against=against,
            proof=proof,
            **{key: data.get(key) for key in ("solution", "method", "evidence", "digest")},
            **{key: data.get(key) for key in ("best", "counterexample")},
        )


def options_json(problem: Problem[Any], names: list[str]) -> dict[str, Json]:
    return {name: problem_keys(problem)["options"][name] for name in names}
