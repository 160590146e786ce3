"""What `solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, TypeAlias, cast

from ..heuristics.algorithm import Outcome
from ..instances.definition.problem import Problem, S, Violation
from ..instances.definition.report import (
    Summarised,
    problem_keys,
    problem_lines,
    solution_keys,
    solution_lines,
    violation_keys,
)
from ..instances.graphs.labels import Json
from ..instances.numbers import Number, number_to_json, show

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unknown", "invalid"]
Evidence: TypeAlias = Literal["solver", "confirmed", "proved"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Summarised, Generic[S]):
    """The outcome of a solve. `print` it for a summary.

    status: ``optimal`` and ``infeasible`` come only from an exact method that finished.
    value: what `evaluate` gives for `solution`.
    bound: the proved bound on the optimum; None from a heuristic, and where there is no solution.
    evidence: ``solver`` for one exact method, ``confirmed`` for two, ``proved`` for a checked proof.
    confirmed_by: the second method.
    reason: why there is no solution, or why the run fell short.
    timed_out: the time limit, or Ctrl-C, came before all that was asked for was done.
    details: whatever else the method reports, as JSON values.
    """

    problem: Problem[S]
    status: Status
    method: str
    value: Number | None = None
    bound: Number | None = None
    solution: S | None = None
    evidence: Evidence | None = None
    confirmed_by: str | None = None
    reason: str | None = None
    violations: tuple[Violation, ...] = ()
    timed_out: bool = False
    seconds: float = field(default=0.0, compare=False)
    details: Mapping[str, Json] = field(default_factory=dict[str, Json])

    @property
    def decided(self) -> bool:
        """Whether the optimum, or that there is none, is known."""
        return self.status in ("optimal", "infeasible")

    @property
    def how(self) -> str:
        """The method and the evidence, in words."""
        confirmed = f", confirmed by {self.confirmed_by}" if self.confirmed_by else ""
        return self.method + confirmed + (", with a checked proof" if self.evidence == "proved" else "")

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof solve --json`` prints."""
        return {
            "status": self.status,
            "value": number_to_json(self.value),
            "bound": number_to_json(self.bound),
            "method": self.method,
            "evidence": self.evidence,
            "confirmed_by": self.confirmed_by,
            "reason": self.reason,
            "timed_out": self.timed_out,
            **problem_keys(self.problem),
            **violation_keys(self.problem, self.violations),
            **solution_keys(self.problem, self.solution, self.value),
            "details": dict(self.details),
        }

    def __str__(self) -> str:
        head = self.status if self.value is None else f"{self.status}: {show(self.value)}"
        if self.bound is not None and self.status != "optimal":
            head += f" (the optimum is at {'most' if self.problem.maximise else 'least'} {show(self.bound)})"
        lines = [head, *filter(None, [self.reason]), *map(str, self.violations), f"method: {self.how}"]
        simple = {key: item for key, item in self.details.items() if isinstance(item, int | str)}
        lines += [f"{key.replace('_', ' ')}: {item}" for key, item in simple.items()]
        return "\n".join(
            lines + problem_lines(self.problem) + solution_lines(self.problem, self.solution, self.value)
        )


def unwrap(answer: Any) -> object:
    """The solution inside a `Result` or an algorithm's `Outcome`; any other answer as it is."""
    return cast(Any, answer).solution if isinstance(answer, Result | Outcome) else answer


@dataclass(frozen=True, kw_only=True)
class Progress:
    """The state of a running solve."""

    method: str
    value: Number | None
    bound: Number | None
    seconds: float


class Interrupted(KeyboardInterrupt):
    """Ctrl-C. It goes on up like any `KeyboardInterrupt`, with the best so far in `result`."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result
