"""Finding a proof. Nothing here is trusted: a proof is returned only once the checker has accepted it."""

import math
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ....instances.definition.problem import Problem
from ....instances.errors import InternalError, NotApplicable
from ....instances.numbers import Number, show
from ....instances.support.clock import Deadline, checkpoint, remaining
from ..cnf.formula import Formula
from ..proof import MAX_BYTES, Proof
from .checker import INSTALL, build, encodings, flaw, require_checker

MAX_CONFLICTS = 1_000_000
"""Where the search gives up under any time limit: a longer proof is too slow to check."""

DEFAULT_SECONDS = 120
"""The seconds after which the search gives up if there is no time limit."""


def require_prover() -> None:
    """Raise `NotApplicable` unless proofs can be found and checked."""
    if find_spec("pysat") is None:
        raise NotApplicable(f"finding a proof needs the package python-sat; {INSTALL}")
    require_checker()


def prove(problem: Problem[Any], value: Number | None, *, time_limit: float | None = None) -> Proof:
    """A checked DRAT proof that no valid solution beats `value`. It raises as `ProofKind.prove` says."""
    require_prover()
    version = max(encodings(problem))
    with Deadline(time_limit).enforced():
        formula = build(problem, value, version)
        drat = _refute(formula)
        if drat is None:
            claim = "no valid solution exists" if value is None else f"no solution beats {show(value)}"
            raise InternalError(f"the claim that {claim} has no proof: its formula is satisfiable")
        proof = Proof.of(problem.name, version, drat)
        if reason := flaw(formula, proof):
            raise NotApplicable(f"CaDiCaL's proof could not be checked: {reason}")
    return proof


def _refute(formula: Formula) -> bytes | None:
    """DRAT that refutes the formula, or None if it is satisfiable."""
    default_limit = Deadline(DEFAULT_SECONDS if remaining() == math.inf else None)
    lifetime = min(default_limit.remaining, 86_400) + 10
    command = [
        sys.executable,
        "-P",
        Path(__file__).with_name("cadical.py"),
        str(MAX_CONFLICTS),
        str(lifetime),
    ]
    with tempfile.TemporaryFile() as cnf, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        cnf.write(formula.dimacs().encode())
        cnf.seek(0)
        with subprocess.Popen(command, stdin=cnf, stdout=out, stderr=err) as child:
            try:
                while child.returncode is None:
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(0.02)
                    expired = default_limit.remaining <= 0
                    checkpoint()
                    if expired:
                        raise NotApplicable(
                            f"no proof was found in {DEFAULT_SECONDS} s; "
                            "a time limit lets the search run longer"
                        )
            finally:
                child.kill()
        if child.returncode != 0:
            err.seek(0)
            said = err.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise NotApplicable(f"CaDiCaL stopped with code {child.returncode}: {said or 'no message'}")
        out.seek(0)
        verdict, drat = out.readline().strip(), out.read(MAX_BYTES + 1)
    if verdict == b"undecided":
        raise NotApplicable(
            f"no proof was found in {MAX_CONFLICTS:,} conflicts; a longer one is too slow to check"
        )
    return None if verdict == b"satisfiable" else drat
