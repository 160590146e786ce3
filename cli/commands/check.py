"""``optiproof check``."""

from contextlib import nullcontext
from typing import Annotated

import typer

from ...verify.certificates.check import check
from ..support import parameters as p
from ..support.output import Exit, finish, say_report


def register(app: typer.Typer) -> None:
    app.command("check")(_check)


def _check(
    certificate: Annotated[
        str, typer.Argument(metavar="CERT", help="A certificate, or - for standard input.")
    ],
    problem: p.OwnProblem = None,
    as_json: p.AsJson = False,
) -> None:
    """Verify a certificate, and its proof if it has one, without any solver."""
    with p.users_problem(problem) if problem else nullcontext():
        report = check(certificate, problem=problem)
    say_report(report, as_json)
    finish(Exit.OK if report.valid else Exit.NEGATIVE)
