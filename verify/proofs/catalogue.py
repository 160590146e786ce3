"""The kinds of proof that each problem has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...instances.definition.per_problem import PerProblem
from ...instances.numbers import Number
from .drat import checker, prover
from .proof import Proof


@dataclass(frozen=True, kw_only=True)
class ProofKind:
    """A prover and a checker for the claim that no valid solution beats a value, or with None, exists.

    prove: a proof that the checker has accepted. It raises `NotApplicable` with the reason if there is none
        within reach, and `InternalError` if the claim is false. It keeps to the deadline in force.
    flaw: why a proof fails, or None. It raises `NotApplicable` if it cannot tell, as for a newer version.
    require: raises `NotApplicable` if a package is missing.
    admit: raises `NotApplicable` for options that this kind cannot express.
    suits: whether to try it before the kinds that do not.
    approach: checked proofs of ever stronger bounds, up to the given one, for a search that did not finish.
    """

    name: str
    prove: Callable[[Any, Number | None], Proof]
    flaw: Callable[[Any, Number | None, Proof], str | None]
    require: Callable[[], object] = lambda: None
    admit: Callable[[Any], object] = lambda problem: None
    suits: Callable[[Any], bool] = lambda problem: True
    approach: Callable[[Any, Number], Iterator[tuple[Number, Proof]]] | None = None


DRAT = ProofKind(name="drat", prove=prover.prove, flaw=checker.verify_proof, require=prover.require_prover)

proof_kinds = PerProblem[Sequence[ProofKind]]({}, default=lambda kind: [DRAT])
