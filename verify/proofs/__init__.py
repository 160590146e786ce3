"""Proofs of optimality: "a better solution exists" as CNF, and a refutation of it that anyone can check.

A problem's module here has ``ENCODINGS``, its encoders by version. An encoder adds clauses to a `Formula`
that can be satisfied exactly when a valid solution is strictly better than a value, or, given None, when any
exists. Stored proofs must check for ever, so neither a released encoder nor a helper of one may change its
clauses, their order or the numbers of their variables. An improvement is a new version beside the old one.
"""

from .checking import export_proof, require_checker, verify_proof
from .proof import Proof
from .proving import prove, require_prover

__all__ = ["Proof", "export_proof", "prove", "require_checker", "require_prover", "verify_proof"]
