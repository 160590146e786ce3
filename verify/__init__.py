"""Judging answers: certify, certificates and proofs, falsify, claims, strategies and pictures."""

from typing import TYPE_CHECKING

from ..instances.deferred import lazy_exports

if TYPE_CHECKING:
    from . import strategies
    from .assertions import assert_optimal, assert_within
    from .certificate import Certificate
    from .certification import Certification, certify
    from .checking import Check, check
    from .claim import Claim, ClaimReport, Finding, optimum_of
    from .claims import registered_claims
    from .falsification import falsify, replay
    from .hunt.command import Command
    from .hunt.report import Counterexample, Falsification
    from .pictures import draw, save_picture

__all__ = [
    "Certificate",
    "Certification",
    "Check",
    "Claim",
    "ClaimReport",
    "Command",
    "Counterexample",
    "Falsification",
    "Finding",
    "assert_optimal",
    "assert_within",
    "certify",
    "check",
    "draw",
    "falsify",
    "optimum_of",
    "registered_claims",
    "replay",
    "save_picture",
    "strategies",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "strategies": "",
        **dict.fromkeys(["assert_optimal", "assert_within"], "assertions"),
        "Certificate": "certificate",
        **dict.fromkeys(["Certification", "certify"], "certification"),
        **dict.fromkeys(["Check", "check"], "checking"),
        **dict.fromkeys(["Claim", "ClaimReport", "Finding", "optimum_of"], "claim"),
        "registered_claims": "claims",
        **dict.fromkeys(["falsify", "replay"], "falsification"),
        "Command": "hunt.command",
        **dict.fromkeys(["draw", "save_picture"], "pictures"),
        **dict.fromkeys(["Counterexample", "Falsification"], "hunt.report"),
    },
)
