"""Judging one answer of the code under test."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, get_args

from ...instances.definition.problem import Problem
from ...instances.errors import DefinitionError, InternalError, NotApplicable
from ...instances.numbers import Number, show
from ...instances.problems import is_built_in
from ...models.result import Result
from ...models.solving import reference_optimum
from .comparison import Ratio, Standard, ratio_of, require_meaningful, show_ratio, within

if TYPE_CHECKING:
    from ...models.user.method import Trusted
    from ..formulations.report import Explanation

ModelKind = Literal["admits-invalid", "wrong-objective", "cuts-optimum", "misses-solution"]
MODEL_KINDS: tuple[str, ...] = get_args(ModelKind)
Kind = Literal["passed", "skipped", "undecided", "invalid", "suboptimal", "crash", "timeout", ModelKind]


@dataclass(frozen=True)
class Answer:
    """How a call ended. ``answered`` with no solution says that none exists; ``died`` ends the process.

    ``misused`` is no verdict on the code: it could not be called, or the problem's definition is at fault.
    A model is ``judged`` where it was built, and comes with its `kind`, unless our own code ``faulted``.
    """

    ending: Literal[
        "answered", "unreadable", "refused", "raised", "died", "timeout", "misused", "judged", "faulted"
    ]
    solution: Any = None
    message: str = ""
    kind: Kind = "undecided"
    explanation: "Explanation | None" = None


@dataclass(frozen=True)
class Trial:
    """An instance, an answer, and the verdict on it. `reference` is the exact solve, where one was needed."""

    kind: Kind
    problem: Problem[Any]
    solution: Any = None
    value: Number | None = None
    reference: Result[Any] | None = None
    ratio: Ratio | None = None
    message: str = ""
    allowed: Ratio = 1
    explanation: "Explanation | None" = None

    @property
    def shortfall(self) -> Ratio | None:
        """What a hill climb raises: the ratio over the allowed one or, where there is none, the gap."""
        if self.ratio is not None:
            return self.ratio if self.allowed in (1, math.inf) else self.ratio / Fraction(self.allowed)
        return None if self.value is None or self.optimum is None else abs(self.value - self.optimum)

    @property
    def failed(self) -> bool:
        return self.kind not in ("passed", "skipped", "undecided")

    @property
    def optimum(self) -> Number | None:
        return self.reference.value if self.reference and self.reference.status == "optimal" else None

    def __str__(self) -> str:
        lines = [f"{self.kind}: {self.message}", f"instance: {self.problem!r}"]
        if self.solution is not None:
            what = "solution" if self.kind in MODEL_KINDS else "answer"
            worth = f", of value {show(self.value)}" * (self.value is not None)
            lines += [f"the {what}{worth}:", _indented(self.solution)]
        lines += str(self.explanation or "").splitlines()
        found = self.reference
        if found is not None and found.status == "optimal" and self.kind != "cuts-optimum":
            lines += [f"an optimum, of value {show(found.value)} ({found.how}):", _indented(found.solution)]
        elif found is not None and found.status == "infeasible":
            lines.append(
                f"the instance has no solution ({found.how}){f': {found.reason}' if found.reason else ''}"
            )
        return "\n".join(lines)


def judge(
    problem: Problem[Any],
    answer: Answer,
    standard: Standard,
    *,
    time_limit: float | None,
    confirm: bool = False,
    without: str | None = None,
    model: "Trusted | None" = None,
    known: Result[Any] | None = None,
) -> Trial:
    """The verdict on an answer. With `confirm` the optimum is always sought, and by two methods.

    `known` is the exact solve, if that has been made already.
    """
    if answer.ending == "misused":
        raise DefinitionError(answer.message)
    if answer.ending == "faulted":
        raise InternalError(answer.message)
    if answer.ending == "refused":
        return Trial("skipped", problem, message=answer.message)

    def exact(target: "Problem[Any]") -> "Result[Any]":  # Unquoted, they would be built at every call.
        try:
            return known or reference_optimum(
                target, confirm=confirm, time_limit=time_limit, without=without, model=model
            )
        except NotApplicable as refusal:
            return Result(problem=target, status="unknown", method="auto", reason=str(refusal))

    def fault(kind: Kind, message: str, value: "Number | None" = None) -> Trial:
        return Trial(
            kind, problem, answer.solution, value, exact(problem) if confirm else None, message=message
        )

    if answer.ending == "judged":
        value = None if answer.solution is None else problem.evaluate(answer.solution).value
        return replace(fault(answer.kind, answer.message, value), explanation=answer.explanation)
    if answer.ending in ("unreadable", "died", "timeout"):
        kinds: dict[str, Kind] = {"unreadable": "invalid", "died": "crash", "timeout": "timeout"}
        return fault(kinds[answer.ending], answer.message)
    if answer.solution is None:
        return _judge_no_solution(problem, answer, exact(standard.reference(problem)))
    found = problem.evaluate(answer.solution)
    if found.violations or found.value is None:
        return fault("invalid", "; ".join(map(str, found.violations[:5])), found.value)
    best = exact(standard.reference(problem))
    if (
        best.decided
        and best.problem is problem
        and (best.value is None or problem.better(found.value, best.value))
    ):
        claim = (
            f"says {best.status} ({show(best.value)}), but the code under test has a valid "
            f"solution of value {show(found.value)} on {problem!r}"
        )
        if model is not None:
            raise model.wrong(f"it {claim}")
        raise (InternalError if is_built_in(type(problem)) else DefinitionError)(f"{best.method} {claim}")
    return _compare(problem, answer.solution, found.value, best, standard)


def _judge_no_solution(problem: Problem[Any], answer: Answer, best: Result[Any]) -> Trial:
    """Returning None and raising are both fair ways to say that an instance has no solution."""
    if best.status == "infeasible":
        return Trial("passed", problem, reference=best)
    if best.solution is None:
        return Trial("undecided", problem, reference=best, message=best.reason or "")
    if answer.ending == "raised":
        return Trial("crash", problem, reference=best, message=answer.message)
    return Trial("invalid", problem, reference=best, message="no solution was returned, but there is one")


def _compare(
    problem: Problem[Any], solution: Any, value: Number, best: Result[Any], standard: Standard
) -> Trial:
    if not best.decided:
        return Trial("undecided", problem, solution, value, best, message=best.reason or "")
    if best.value is None:
        return Trial("passed", problem, solution, value, best)
    ratio, allowed = ratio_of(problem, value, best.value), standard.allowed(problem)
    require_meaningful(allowed, value, best.value)
    if within(problem, value, best.value, allowed) if ratio is None else ratio <= allowed:
        return Trial("passed", problem, solution, value, best, ratio, allowed=allowed)
    message = f"value {show(value)}, optimum {show(best.value)}"
    message += "" if ratio is None else f", ratio {show_ratio(ratio)}"
    message += f", above {show_ratio(allowed)}" * (allowed != 1)
    if not is_built_in(type(problem)) and abs(value - best.value) * 10**12 < 1 + abs(best.value):
        message += "; so small a gap may come from floats in the definition: compute with Fraction"
    return Trial("suboptimal", problem, solution, value, best, ratio, message, allowed)


def _indented(solution: object) -> str:
    return "\n".join(f"  {line}" for line in str(solution).splitlines())
