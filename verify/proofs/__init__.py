"""Proofs that no solution beats a value, which anyone can check: DRAT, and trees."""

from .drat.checker import require_checker
from .proof import Proof
from .proving import export_proof, prove, prove_bound, proves_bounds, require_prover, verify_proof

__all__ = [
    "Proof",
    "export_proof",
    "prove",
    "prove_bound",
    "proves_bounds",
    "require_checker",
    "require_prover",
    "verify_proof",
]
