"""``optiproof export-proof``."""

from pathlib import Path
from typing import Annotated

import typer

from ...instances.errors import InputError
from ...instances.numbers import show
from ...instances.support.files import require_distinct
from ...models.solving import check_limits
from ...verify.certificates.certificate import Certificate
from ...verify.proofs import export_proof
from ..support import parameters as p
from ..support.output import say, say_json


def register(app: typer.Typer) -> None:
    app.command("export-proof")(_export_proof)


def _export_proof(
    certificate: Annotated[
        str, typer.Argument(metavar="CERT", help="A certificate with a proof, or - for standard input.")
    ],
    cnf: Annotated[str, typer.Option("--cnf", metavar="FILE", help="Where to write the formula, as DIMACS.")],
    drat: Annotated[str, typer.Option("--drat", metavar="FILE", help="Where to write the proof, as DRAT.")],
    problem: p.OwnProblem = None,
    time_limit: p.TimeLimit = None,
    as_json: p.AsJson = False,
) -> None:
    """Write a certificate's formula and proof as DIMACS and DRAT, for another checker.

    For a tree proof, DRAT is derived anew, which succeeds only on small instances.
    """
    check_limits(time_limit)
    require_distinct(cnf, [certificate])
    require_distinct(drat, [certificate])
    if Path(cnf).resolve() == Path(drat).resolve():
        raise InputError("--cnf and --drat name the same file")
    claim = Certificate.load(certificate, problem=problem)
    if claim.proof is None:
        raise InputError(f"{certificate} holds no proof: solve and certify add one with --proof")
    if not claim.decided and claim.short_bound is None:
        raise InputError(f"{certificate} has a proof, but no optimum for it to prove")
    value = None if claim.status == "infeasible" else claim.bound
    export_proof(claim.reference, value, claim.proof, cnf, drat, time_limit=time_limit)
    meaning = "a valid solution exists" if value is None else f"a valid solution beats {show(value)}"
    if as_json:
        say_json({"cnf": cnf, "drat": drat, "meaning": meaning})
    else:
        say(f"wrote {cnf}, which says that {meaning}\nwrote {drat}, for a checker to refute that with")
