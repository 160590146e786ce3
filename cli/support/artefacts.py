"""The certificate, proof and picture that `solve` and `certify` can leave behind."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from time import monotonic
from typing import Any

from ...instances.errors import InputError, NotApplicable
from ...instances.support.files import check_writable, require_distinct
from ...models.result import Result
from ...verify.certificates.certificate import Certificate
from .output import warn


@dataclass
class Artefacts:
    certificate: str | None
    proof: bool
    plot: str | None
    time_limit: float | None
    notes: list[str] = field(default_factory=list[str])
    _began: float = field(default_factory=monotonic)

    def require(self, inputs: Sequence[str]) -> None:
        """Fail before the solve for a file that cannot be written or an extra that is missing."""
        if self.certificate and self.plot and Path(self.certificate).resolve() == Path(self.plot).resolve():
            raise InputError("-o and --plot name the same file")
        for path in filter(None, [self.certificate, self.plot]):
            check_writable(path)
            require_distinct(path, inputs)
        if self.proof:
            from ...verify.proofs import require_prover

            require_prover()
        if self.plot:
            from ...verify.pictures import require_picture

            require_picture(self.plot)

    def seal(self, report: Any, *, interrupted: bool) -> tuple[Any, Certificate | None]:
        """The report and its certificate, both with the proof if one was asked for and found."""
        if not (self.proof or self.certificate):
            return report, None
        certificate = Certificate.of(report)
        if not self.proof or interrupted:
            return report, certificate
        left = None if self.time_limit is None else max(0.0, self.time_limit - (monotonic() - self._began))
        try:
            certificate = certificate.with_proof(time_limit=left)
        except (NotApplicable, KeyboardInterrupt) as refusal:
            self.notes.append(f"no proof: {refusal if isinstance(refusal, NotApplicable) else 'interrupted'}")
            return report, certificate
        found: Any = getattr(report, "reference", report)
        proved: Result[Any] = replace(found, evidence="proved")
        return (proved if found is report else replace(report, reference=proved)), certificate

    def write(self, report: Any, certificate: Certificate | None) -> None:
        """Called once the result is printed, so that a full disk cannot lose it."""
        if self.certificate and certificate:
            certificate.save(self.certificate)
        if self.plot:
            from ...verify.pictures import save_picture

            try:
                save_picture(report, self.plot)
            except NotApplicable as refusal:
                warn(f"no picture: {refusal}")
