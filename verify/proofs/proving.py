"""Proving, checking and exporting with whichever kind of proof suits."""

from collections.abc import Callable
from typing import Any, TypeVar

from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import InputError, InternalError, NotApplicable
from ...instances.numbers import Number
from ...instances.support.clock import Deadline, TimeUp, at_most, remaining
from ...instances.support.files import PathLike, check_writable
from .catalogue import DRAT, ProofKind, proof_kinds
from .drat import checker
from .proof import FORMATS, Proof

T = TypeVar("T")

_SHARE = 0.8
"""The share of the time left that a kind may take while another is still to be tried."""


def require_prover(problem_type: ProblemType, kind: str | None = None) -> None:
    """Raise `NotApplicable` unless the problem has such proofs, and the packages for them are there."""
    _first(_kinds(problem_type, kind), lambda each: each.require())


def prove(
    problem: Problem[Any], value: Number | None, *, time_limit: float | None = None, kind: str | None = None
) -> Proof:
    """A checked proof that no valid solution is better than `value`, or with None, that none exists.

    Raises `NotApplicable` with the reason if a proof is out of reach, `TimeUp` at the time limit, and
    `InternalError` if there is a better solution.

    >>> import networkx as nx
    >>> from optiproof.instances import BalancedPartition
    >>> prove(BalancedPartition(nx.cycle_graph(6), k=2), 2)
    Proof(encoding='balanced', version=1, kind='drat')
    """
    kinds = sorted(_admitted(problem, kind), key=lambda each: not each.suits(problem))

    def attempt(each: ProofKind) -> Proof:
        with at_most(remaining() * (1 if each is kinds[-1] else _SHARE)):
            return each.prove(problem, value)
        raise NotApplicable("time ran out before the proof was found and checked")

    with Deadline(time_limit).enforced():
        return _first(kinds, attempt)


def proves_bounds(problem: Problem[Any], kind: str | None = None) -> bool:
    """Whether `prove_bound` can make do with a weaker bound if time is short."""
    try:
        return any(each.approach for each in _admitted(problem, kind))
    except NotApplicable:
        return False


def prove_bound(
    problem: Problem[Any], bound: Number, *, time_limit: float | None = None, kind: str | None = None
) -> tuple[Number, Proof]:
    """The strongest bound, up to the given one, that can be proved in the time, and its checked proof."""
    approach = next((each.approach for each in _admitted(problem, kind) if each.approach), None)
    if approach is None:
        return bound, prove(problem, bound, time_limit=time_limit, kind=kind)
    best = None
    try:
        with Deadline(time_limit).enforced():
            for found in approach(problem, bound):
                best = found
    except (TimeUp, NotApplicable, KeyboardInterrupt):
        if best is None:
            raise
    if best is None:
        raise NotApplicable("no bound could be proved")
    return best


def verify_proof(problem: Problem[Any], value: Number | None, proof: Proof) -> str | None:
    """None if `proof` shows that no valid solution beats `value` (with None: that none exists), else why not.

    Raises `NotApplicable` if there can be no verdict: the checker is missing, or the version is unknown.
    """
    if proof.encoding != problem.name:
        return f"the proof is for the problem {proof.encoding!r:.40}, not {problem.name!r}"
    return _kinds(type(problem), proof.kind)[0].flaw(problem, value, proof)


def export_proof(
    problem: Problem[Any],
    value: Number | None,
    proof: Proof,
    cnf_path: PathLike,
    drat_path: PathLike,
    *,
    time_limit: float | None = None,
) -> None:
    """Write the claim as DIMACS and a proof as DRAT. For another kind of proof, DRAT is found anew."""
    if proof.kind != DRAT.name:
        check_writable(cnf_path)
        check_writable(drat_path)
        try:
            proof = prove(problem, value, time_limit=time_limit, kind=DRAT.name)
        except (NotApplicable, TimeUp) as refusal:
            reason = str(refusal) or "time ran out"
            raise NotApplicable(f"this is a {proof.kind} proof, and DRAT is out of reach: {reason}") from None
        except InternalError:
            raise InputError("the certificate's claim is false: its formula is satisfiable") from None
    checker.export_proof(problem, value, proof, cnf_path, drat_path)


def _kinds(problem_type: ProblemType, name: str | None) -> list[ProofKind]:
    if name is not None and name not in FORMATS:
        raise InputError(f"the kind of proof must be {' or '.join(FORMATS)}, not {name!r}")
    if not (kinds := [each for each in proof_kinds(problem_type) if name in (None, each.name)]):
        raise NotApplicable(f"{problem_type.name} has no {name} proofs")
    return kinds


def _admitted(problem: Problem[Any], name: str | None) -> list[ProofKind]:
    """The kinds that can be tried. If there is none, `NotApplicable` gives the reasons."""
    admitted: list[ProofKind] = []
    reasons: list[str] = []
    for each in _kinds(type(problem), name):
        try:
            each.require()
            each.admit(problem)
            admitted.append(each)
        except NotApplicable as refusal:
            reasons.append(str(refusal))
    if not admitted:
        raise NotApplicable("; ".join(reasons))
    return admitted


def _first(kinds: list[ProofKind], attempt: Callable[[ProofKind], T]) -> T:
    """The outcome for the first kind that does not refuse."""
    reasons: list[str] = []
    for each in kinds:
        try:
            return attempt(each)
        except NotApplicable as refusal:
            reasons.append(f"{each.name}: {refusal}" if len(kinds) > 1 else str(refusal))
    raise NotApplicable("; ".join(reasons))
