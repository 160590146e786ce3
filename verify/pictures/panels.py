"""What the picture of each kind of result shows."""

from typing import Any, NamedTuple, cast

import networkx as nx

from ...instances.definition.problem import Problem
from ...instances.definition.report import headline
from ...instances.errors import InputError, NotApplicable
from ...instances.problems.balanced import BalancedPartition
from ...models.connected.counting import PartCounts
from ...models.enumeration.counting import Count
from ...models.enumeration.listing import Solutions
from ...models.result import Result
from ..certificates.certificate import Certificate
from ..certificates.check import Check
from ..claims.claim import ClaimReport
from ..falsification.report import Counterexample, Falsification
from ..judging.certify import Certification
from ..judging.trial import MODEL_KINDS


class Panel(NamedTuple):
    """An instance with an answer to it, or None. A `bare` problem only carries its graph."""

    title: str
    problem: Problem[Any]
    answer: object = None
    bare: bool = False


def panels(report: Any) -> list[Panel]:
    """One panel or, where an answer can be beaten, that answer and the better one."""
    found: Any = report
    match report:
        case Problem():
            return [Panel("", found)]
        case Result():
            return [Panel(f"{found.status} ({found.method})", found.problem, found.solution)]
        case Certification():
            judged = Panel(f"your solution, {found.verdict}", found.problem, found.solution)
            return [judged, *_better(found.optimum, found.reference, found.better)]
        case Certificate() | Check():
            claim = report if isinstance(report, Certificate) else report.certificate
            state = "rejected" if isinstance(report, Check) and not report.valid else claim.status
            best = Panel("best known" if claim.optimum is None else "optimum", claim.reference)
            shown = [best._replace(answer=claim.best["solution"])] if claim.best else []
            return [Panel(f"certificate, {state}", claim.problem, claim.solution), *shown]
        case Counterexample():
            reference = report.problem.replace(**report.against)
            whose = "the model" if report.kind in MODEL_KINDS else "the answer"
            best = [Panel("optimum", reference, report.best)] * (report.best is not None)
            return [Panel(f"{whose}, {report.kind}", report.problem, report.solution), *best]
        case Falsification() | ClaimReport():
            return _refutation(report)
        case Solutions():
            first = found.first
            return [
                Panel("the first solution" if first else "no solution", found.problem, first and first[1])
            ]
        case Count() | PartCounts():
            return [Panel(headline(report), report.problem)]
        case _:
            raise InputError(f"expected a problem or a result to draw, got {type(report).__name__}")


def _better(optimum: object, reference: Any, solution: object) -> list[Panel]:
    if solution is None:
        return []
    return [Panel("best known" if optimum is None else "optimum", reference.problem, solution)]


def _refutation(report: Falsification | ClaimReport) -> list[Panel]:
    """The counterexample, or else the instance that came closest to being one."""
    found: Any = report.counterexample
    if isinstance(found, Counterexample):
        return panels(found)
    if isinstance(report, Falsification) and report.worst is not None:
        return [Panel(f"{headline(report)}; the worst of them", report.worst.problem)]
    if report.verdict == "held":
        raise NotApplicable("it held, so there is no counterexample to draw")
    for item in cast(tuple[Any, ...], found) if isinstance(found, tuple) else (found,):
        given: Any = item
        if isinstance(item, Problem):
            return [Panel(headline(report), given)]
        if isinstance(item, nx.Graph):
            return [Panel(headline(report), BalancedPartition(given, k=1), bare=True)]
    raise NotApplicable("the counterexample holds no graph to draw")
