"""``optiproof claims``."""

import os
import sys
from contextlib import redirect_stdout
from typing import Annotated, Any, cast

import typer

from ...instances.definition.report import table
from ...instances.errors import InputError, OptiproofError, counted
from ..support import parameters as p
from ..support.output import Exit, finish, say, say_json

_FAULTS = {"misprint": "a misprint in our copy", "reading": "our literal reading, not the paper"}


def register(app: typer.Typer) -> None:
    app.command("claims")(_claims)


def _claims(
    ids: Annotated[
        list[str] | None, typer.Argument(metavar="[ID ...]", help="Claims, or papers. All by default.")
    ] = None,
    only_list: Annotated[bool, typer.Option("--list", help="Show the claims without running them.")] = False,
    cases: Annotated[int | None, typer.Option(metavar="N", help="Random cases for each claim.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds for each claim.")] = None,
    seed: p.Seed = 0,
    own: Annotated[
        str | None, typer.Option("--from", metavar="MODULE", help="Run the CLAIMS of your module.")
    ] = None,
    as_json: p.AsJson = False,
) -> None:
    """Test the papers' theorems and errata against the exact models."""
    chosen = _chosen(ids or [], own)
    if only_list:
        _list(chosen, as_json)
        return
    reports: list[Any] = []
    width = max(len(claim.id) for claim in chosen)
    try:
        for claim in chosen:
            with redirect_stdout(sys.stderr):
                reports.append(claim.run(cases=cases, seed=seed, time_limit=time_limit))
            if not as_json:
                say(_row(reports[-1], width, detailed=len(chosen) <= 3))
    except KeyboardInterrupt:
        pass
    except Exception as error:
        if own is None or isinstance(error, OptiproofError):
            raise
        where = " ".join(getattr(error, "__notes__", ()))
        raise InputError(f"the claim {chosen[len(reports)].id} raised {error!r} {where}") from None
    if as_json:
        say_json({"claims": [report.to_json() for report in reports]})
    else:
        say(
            f"{sum(report.as_expected for report in reports)} of "
            f"{counted(len(chosen), 'claim is', 'claims are')} as recorded"
        )
    open_ = [r for r in reports if not r.as_expected and r.verdict == "held" and (r.timed_out or r.undecided)]
    if any(not report.as_expected and report not in open_ for report in reports):
        finish(Exit.NEGATIVE)
    finish(Exit.UNDECIDED if open_ or len(reports) < len(chosen) else Exit.OK)


def _chosen(ids: list[str], module: str | None) -> list[Any]:
    from ...verify.claims.catalogue import registered_claims, select_claims
    from ...verify.claims.claim import Claim
    from ...verify.falsification.subject import imported

    if module is None:
        return registered_claims(ids)
    with redirect_stdout(sys.stderr):
        found = imported(f"{module}:CLAIMS", os.getcwd())
    claims = list(cast(list[Any], found)) if isinstance(found, list | tuple) else []
    if not claims or not all(isinstance(item, Claim) for item in claims):
        raise InputError(f"CLAIMS in {module} must be a list of Claim objects")
    return select_claims(claims, ids)


def _list(claims: list[Any], as_json: bool) -> None:
    if as_json:
        keys = ("id", "expected", "statement", "domain", "bound", "untested", "fault")
        say_json(
            {
                "claims": [
                    {key: getattr(c, key) or None for key in keys} | {"verdict": None, "cases": 0}
                    for c in claims
                ]
            }
        )
    else:
        say(table([(claim.id, claim.expected, claim.statement) for claim in claims]))


def _row(report: Any, width: int, *, detailed: bool) -> str:
    claim = report.claim
    remarks = [counted(report.cases, "case"), *[f"{report.undecided} undecided"] * bool(report.undecided)]
    if report.worst_ratio is not None:
        remarks.append(
            f"worst ratio {float(report.worst_ratio):.4g}" + f" (bound: {claim.bound})" * bool(claim.bound)
        )
    known = _FAULTS.get(claim.fault, "a known erratum")
    verdict = report.verdict if report.verdict == "held" or not report.as_expected else f"refuted ({known})"
    lines = [
        f"{claim.id:<{width}}  {verdict}{', NOT AS RECORDED' * (not report.as_expected)}: "
        + ", ".join(remarks)
    ]
    if detailed or not report.as_expected:
        lines += [f"  {claim.statement}", f"  domain: {claim.domain}"]
        lines += [f"  not tested: {claim.untested}"] * bool(claim.untested)
        lines += [f"  {line}" for line in report.findings()]
        lines += [f"  {text}" for text in (report.note, claim.remark) if text]
    if not (report.cases or report.undecided or report.timed_out):
        lines.append(
            "  no case counted: the check returned None for each, and must return True where it holds"
        )
    return "\n".join(lines)
