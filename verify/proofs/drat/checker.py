"""From an instance and a value to the formula, and from a proof to a verdict. No solver is involved."""

import io
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from ....instances.definition.problem import Problem
from ....instances.errors import InputError, NotApplicable
from ....instances.numbers import Number
from ....instances.support.clock import checkpoint
from ....instances.support.files import PathLike, check_writable, write_atomically
from ..cnf import Encoder, encoders
from ..cnf.formula import Formula, TooLarge
from ..proof import Proof
from . import rust

INSTALL = "install the extra with: pip install 'optiproof[proof]'"


def require_checker() -> None:
    """Raise `NotApplicable` unless proofs can be checked."""
    if find_spec("dratify") is None:
        raise NotApplicable(f"checking a proof needs the package dratify; {INSTALL}")


def encodings(problem: Problem[Any]) -> Mapping[int, Encoder]:
    """The problem's encoders by version."""
    if not (known := encoders(type(problem))):
        raise NotApplicable(f"{problem.name} has no encoding for proofs")
    return known


def build(problem: Problem[Any], value: Number | None, version: int) -> Formula:
    """The formula that is satisfiable exactly when a valid solution beats `value`, or with None, exists."""
    known = encodings(problem)
    if version not in known:
        raise NotApplicable(
            f"the proof uses version {version} of the {problem.name} encoding, and this release knows "
            f"only {', '.join(map(str, known))}; a newer Optiproof may check it"
        )
    formula = Formula()
    if value is not None and value <= 0 and not problem.maximise:
        formula.add()  # No objective is ever negative.
    else:
        known[version](formula, problem, value)
    return formula


def verify_proof(problem: Problem[Any], value: Number | None, proof: Proof) -> str | None:
    """None if `proof` shows that no valid solution beats `value` (with None: that none exists), else why not.

    Raises `NotApplicable` if there can be no verdict: the checker is missing, or the encoding is unknown.
    """
    require_checker()
    try:
        formula = build(problem, value, proof.version)
    except TooLarge as error:
        return str(error)
    return flaw(formula, proof)


def export_proof(
    problem: Problem[Any], value: Number | None, proof: Proof, cnf_path: PathLike, drat_path: PathLike
) -> None:
    """Write the rebuilt formula as DIMACS and the proof as DRAT, for another checker. Nothing is checked."""
    if proof.encoding != problem.name:
        raise InputError(f"the proof is for the problem {proof.encoding!r:.40}, not {problem.name!r}")
    check_writable(cnf_path)
    check_writable(drat_path)
    drat = proof.drat()
    write_atomically(cnf_path, build(problem, value, proof.version).dimacs())
    write_atomically(drat_path, drat)


def flaw(formula: Formula, proof: Proof) -> str | None:
    """Why the proof does not refute the formula; None if it does.

    Every step must follow by unit propagation. RAT steps are refused: our proofs have none, and dratify
    0.1.10 accepts a false one after the clause that implied a unit has been deleted.
    """
    dratify: Any = import_module("dratify")
    cnf = dratify.CNF()
    for clause in formula.clauses:
        checkpoint()
        cnf.add_dimacs(clause)
    try:
        drat = proof.drat()
        if drat != b"0\n" and not drat.endswith(b"\n0\n"):
            return "the proof ends before it reaches a contradiction"
        steps = _steps(drat, formula.variables, cache(dratify.from_dimacs))
        if rust.fits(drat) and rust.usable():
            clauses = [list(clause) for clause in _Interruptible(cnf.clauses)]
            failed = rust.failed_step(
                formula.variables, clauses, ((kind == "d", step) for kind, step in steps)
            )
        else:
            cnf.clauses = _Interruptible(cnf.clauses)
            result = dratify.DRATChecker(cnf, check_rat=False).check(steps)
            failed = None if result.ok and result.reached_empty else result.steps
    except InputError as error:
        return str(error)
    return (
        None if failed is None else f"step {failed} of the proof does not follow from this instance and value"
    )


class _Interruptible(list[Any]):
    """Clauses that keep to the time limit while the checker loads them."""

    def __iter__(self) -> Iterator[Any]:
        for clause in super().__iter__():
            checkpoint()
            yield clause


def _steps(drat: bytes, variables: int, internal: Callable[[int], int]) -> Iterator[tuple[str, list[int]]]:
    """The steps, one a line, as dratify takes them."""
    stream = io.BytesIO(drat)
    longest = 20 * (variables + 1)
    for number, line in enumerate(iter(lambda: stream.readline(longest), b""), 1):
        checkpoint()
        try:
            *literals, end = map(int, line.removeprefix(b"d ").split())
        except ValueError:
            literals, end = [], None
        if end != 0:
            raise InputError(f"step {number} of the proof is not a clause")
        if not all(0 < abs(literal) <= variables for literal in literals):
            raise InputError(f"step {number} of the proof names a variable that this instance and value lack")
        yield "d" if line.startswith(b"d ") else "a", [internal(literal) for literal in literals]
