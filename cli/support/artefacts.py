"""The certificate, proof, picture and solution that `solve` and `certify` can leave behind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic
from typing import Any

from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import InputError, InternalError, NotApplicable
from ...instances.formats.solution_files.writing import order_notes, solution_format, write_solution
from ...instances.numbers import show
from ...instances.support.files import check_writable, require_distinct
from ...models.result import Result
from ...verify.certificates.certificate import Certificate
from .interrupts import wind_up
from .output import Exit, warn

_TABLES = (".csv", ".tsv", ".txt", ".part", ".xlsx")


@dataclass
class Artefacts:
    """`key` is the node attribute by which the file `solution` names the nodes, if not by their labels."""

    certificate: str | None
    proof: bool
    plot: str | None
    time_limit: float | None
    solution: str | None = None
    key: str | None = None
    proof_kind: str | None = None
    require_proof: bool = False
    notes: list[str] = field(default_factory=list[str])
    _proved: bool = False
    _lack: str = "the result is NOT proved"
    _began: float = field(default_factory=monotonic)

    def __post_init__(self) -> None:
        self.proof |= self.require_proof or self.proof_kind is not None

    def require(self, inputs: Sequence[str], kind: ProblemType) -> None:
        """Fail before the solve for a file that cannot be written or an extra that is missing."""
        paths = [path for path in (self.certificate, self.plot, self.solution) if path]
        if len({Path(path).resolve() for path in paths}) < len(paths):
            raise InputError("two of -o, --plot and --write-solution name the same file")
        for path in paths:
            check_writable(path)
            require_distinct(path, inputs)
        if self.solution:
            solution_format(self.solution, kind.shape)
        if self.certificate and Path(self.certificate).suffix.lower() in _TABLES:
            self.notes.append(
                f"{self.certificate} is a certificate, in JSON; --write-solution writes the solution alone"
            )
        if self.proof:
            from ...verify.proofs import require_prover

            require_prover(kind, self.proof_kind)
        if self.plot:
            from ...verify.pictures import require_picture

            require_picture(self.plot)

    def proves_bounds(self, problem: Problem[Any]) -> bool:
        """Whether a proof is asked for that can settle for a bound."""
        if not self.proof:
            return False
        from ...verify.proofs import proves_bounds

        return proves_bounds(problem, self.proof_kind)

    def solving_time(self, problem: Problem[Any]) -> float | None:
        """Half of the time limit is kept for a proof that does not need the solve to finish."""
        return self.time_limit / 2 if self.time_limit and self.proves_bounds(problem) else self.time_limit

    def seal(self, report: Any, *, interrupted: bool) -> tuple[Any, Certificate | None]:
        """The report and its certificate, both with the proof if one was asked for and found."""
        try:
            return self._sealed(report, interrupted)
        finally:
            wind_up()

    def _sealed(self, report: Any, interrupted: bool) -> tuple[Any, Certificate | None]:
        if self.solution:
            self.notes += _solution_notes(report, self.solution)
        if not (self.proof or self.certificate):
            return report, None
        certificate = Certificate.of(report)
        if not self.proof or interrupted:
            return report, certificate
        left = None if self.time_limit is None else max(0.0, self.time_limit - (monotonic() - self._began))
        try:
            certificate = certificate.with_proof(time_limit=left, kind=self.proof_kind)
        except (NotApplicable, KeyboardInterrupt) as refusal:
            self.notes.append(f"no proof: {refusal if isinstance(refusal, NotApplicable) else 'interrupted'}")
            return report, certificate
        except InternalError as fault:
            if not re.search(r":|^model ", certificate.method or ""):  # Only a user's model is named so.
                raise
            raise InputError(f"{certificate.method} is wrong: {fault}") from None
        found: Any = getattr(report, "reference", report)
        self._proved = certificate.decided or certificate.bound == found.bound
        if not certificate.decided:
            rest = "" if self._proved else f"; {show(found.bound)} is the solver's word"
            self._lack = f"only a bound of {show(certificate.bound)} is proved, and NOT the solver's own"
            self.notes.append(f"the bound {show(certificate.bound)} has a checked proof{rest}")
            return report, certificate
        proved: Result[Any] = replace(found, evidence="proved")
        return (proved if found is report else replace(report, reference=proved)), certificate

    def exit(self, status: Exit) -> Exit:
        """The exit status, with a last word if the proof that was asked for is missing or falls short."""
        if not self.proof or self._proved:
            return status
        if self.require_proof:
            warn(f"error: {self._lack}, and --require-proof was given")
            return Exit.UNDECIDED if status == Exit.OK else status
        warn(f"warning: {self._lack}; --require-proof makes that a failing exit status")
        return status

    def write(self, report: Any, certificate: Certificate | None) -> None:
        """Called once the result is printed, so that a full disk cannot lose it."""
        if self.certificate and certificate:
            certificate.save(self.certificate)
        if self.solution and (best := _best(report)) is not None:
            write_solution(report.problem, best, self.solution, key=self.key)
        if self.plot:
            from ...verify.pictures import save_picture

            try:
                save_picture(report, self.plot)
            except NotApplicable as refusal:
                warn(f"no picture: {refusal}")


def _best(report: Any) -> object:
    """The best valid solution of a solve or a certification."""
    better = getattr(report, "better", None)
    return better if better is not None else None if report.violations else report.solution


def _solution_notes(report: Any, path: str) -> list[str]:
    if _best(report) is None:
        return [f"there is no solution to write, so {path} is left as it was"]
    return order_notes(report.problem, path)
