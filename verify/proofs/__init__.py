"""Proofs of optimality: "a better solution exists" as CNF, and a refutation of it that anyone can check."""

from .drat.checker import export_proof, require_checker, verify_proof
from .drat.prover import prove, require_prover
from .proof import Proof

__all__ = ["Proof", "export_proof", "prove", "require_checker", "require_prover", "verify_proof"]
