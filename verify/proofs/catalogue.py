"""The kinds of proof that each problem has."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...instances.definition.per_problem import PerProblem
from ...instances.numbers import Number
from ...instances.problems.arcflags import ArcFlags
from ...instances.problems.balanced import BalancedPartition
from ...instances.problems.connected import ConnectedPartition
from ...instances.problems.median_path import MedianPath
from ...instances.problems.spd import ShortestPathDiscovery
from ...instances.support.lazy import lazily
from . import branching, tree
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

_PARTITION_TREE = ProofKind(
    name="tree",
    prove=lazily(lambda: tree.prover.prove),
    flaw=lazily(lambda: tree.checker.flaw),
    admit=lazily(lambda: tree.scope.admit),
    suits=lazily(lambda: tree.scope.suits),
    approach=lazily(lambda: tree.prover.approach),
)

_BRANCHING = ProofKind(
    name="tree",
    prove=lazily(lambda: branching.prover.prove),
    flaw=lazily(lambda: branching.checker.flaw),
    admit=lazily(lambda: branching.checker.admit),
    suits=lazily(lambda: branching.prover.suits),
    approach=lazily(lambda: branching.prover.approach),
)

proof_kinds = PerProblem[Sequence[ProofKind]](
    {
        ArcFlags: lambda: [_BRANCHING, DRAT],
        BalancedPartition: lambda: [_PARTITION_TREE, DRAT],
        ConnectedPartition: lambda: [_PARTITION_TREE, DRAT],
        MedianPath: lambda: [_BRANCHING, DRAT],
        ShortestPathDiscovery: lambda: [_BRANCHING, DRAT],
    },
    default=lambda kind: [DRAT],
)
