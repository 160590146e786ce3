"""What `falsify` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from ...instances.definition.document import problem_to_json
from ...instances.definition.problem import Problem
from ...instances.definition.report import Summarised, solution_json
from ...instances.errors import counted
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ..formulations.report import Criteria, Explanation
from ..judging.comparison import Ratio, show_ratio
from ..judging.trial import ModelKind


@dataclass(frozen=True, kw_only=True, repr=False)
class Counterexample(Summarised):
    """An instance on which the code under test fails.

    solution, value: what it answered, where it answered. `output` is the end of what it printed.
    best, optimum: an optimal solution and its value; None if there is none, or it was not found in time.
    confirmed: two independent exact methods agree on the optimum.
    flaky: it gave another answer when asked again. The failing one is kept.
    explanation: for a model, its variables' values and the constraints to blame.
    allowed_ratio, against, takes, timeout, criteria: the rules under which it failed, for `replay`.
    """

    kind: Literal["invalid", "suboptimal", "crash", "timeout", ModelKind]
    problem: Problem[Any]
    message: str
    solution: Any = None
    value: Number | None = None
    best: Any = None
    optimum: Number | None = None
    ratio: Ratio | None = None
    confirmed: bool = False
    flaky: bool = False
    output: str = ""
    allowed_ratio: Ratio = 1
    against: Mapping[str, Any] = field(default_factory=dict[str, Any])
    takes: Literal["problem", "graph"] = "problem"
    timeout: float = 5
    criteria: Criteria | None = None
    explanation: Explanation | None = None
    _text: str = field(default="", repr=False, compare=False)

    @property
    def nodes(self) -> int:
        return self.problem.network.n

    @property
    def edges(self) -> int:
        return self.problem.network.m

    def to_json(self) -> dict[str, Json]:
        return {
            **{key: getattr(self, key) for key in ("kind", "nodes", "edges")},
            **{
                key: number_to_json(getattr(self, key))
                for key in ("value", "optimum", "ratio", "allowed_ratio")
            },
            **{key: getattr(self, key) for key in ("message", "confirmed", "flaky", "output")},
            "solution": solution_json(self.problem, self.solution),
            "best": solution_json(self.problem, self.best),
            "instance": problem_to_json(self.problem),
            **({"explanation": self.explanation.to_json()} if self.explanation else {}),
        }

    def __str__(self) -> str:
        lines = [self._text]
        if self.flaky:
            lines.append("flaky: asked again, it answered differently; the failing answer is the one shown")
        if self.output.strip() and self.kind != "suboptimal":
            lines += ["it printed:", *(f"  {line}" for line in self.output.strip().splitlines()[-12:])]
        return "\n".join(lines)


@dataclass(frozen=True, kw_only=True)
class Worst:
    """The instance with the highest ratio that a search met."""

    problem: Problem[Any]
    value: Number | None
    optimum: Number | None
    ratio: Ratio


@dataclass(frozen=True, kw_only=True, repr=False)
class Falsification(Summarised):
    """The outcome of `falsify`. `print` it for a summary.

    cases: instances that were decided. `undecided` ones no exact method finished, and `skipped` the code
        under test refused; neither counts as passed.
    minimal: every instance of `domain` with fewer nodes than the counterexample was tried.
    exhausted_to: every instance with up to so many nodes was tried, and none failed.
    halted: the search stopped at a hang or a death that no fresh interpreter could be asked to repeat.
        Without a counterexample the verdict is then ``undecided``, as it is if every instance was.
    files, replay: what was saved, by kind, and the command that tries the saved instance again.
    """

    counterexample: Counterexample | None
    cases: int
    domain: str
    coverage: str
    minimal: bool = False
    undecided: int = 0
    skipped: int = 0
    exhausted_to: int = 0
    halted: bool = False
    worst: Worst | None = None
    notes: tuple[str, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict[str, str])
    replay: str | None = None
    seconds: float = field(default=0.0, compare=False)

    @property
    def verdict(self) -> Literal["refuted", "held", "undecided"]:
        if self.counterexample is not None:
            return "refuted"
        return "undecided" if self.halted or (self.undecided and not self.cases) else "held"

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof falsify --json`` prints."""
        plain = (
            "verdict",
            "cases",
            "minimal",
            "undecided",
            "skipped",
            "exhausted_to",
            "domain",
            "coverage",
            "replay",
        )
        worst = self.worst and {
            **{key: number_to_json(getattr(self.worst, key)) for key in ("ratio", "value", "optimum")},
            "instance": problem_to_json(self.worst.problem),
        }
        return {
            **{key: getattr(self, key) for key in plain},
            "counterexample": self.counterexample and self.counterexample.to_json(),
            "worst": worst,
            "files": dict(self.files),
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        found = self.counterexample
        if self.verdict == "undecided" and not self.halted:
            lines = [f"undecided: no verdict on {counted(self.undecided, 'case')}, and none passed"]
        elif self.verdict == "undecided":
            lines = [
                f"undecided: stopped after {counted(self.cases, 'case')}, "
                "at a failure that cannot be confirmed"
            ]
        elif found is None:
            lines = [f"held on {counted(self.cases, 'case')}"]
        else:
            least = ", the fewest nodes in the domain" if self.minimal else ""
            lines = [
                f"refuted with {counted(found.nodes, 'node')} and {counted(found.edges, 'edge')}{least}",
                str(found),
            ]
        lines += [f"domain: {self.domain}", f"covered: {self.coverage}"]
        if self.undecided > (self.verdict == "undecided") and (self.cases or self.halted or found):
            lines.append(f"undecided: {counted(self.undecided, 'case')}, on which no verdict was reached")
        if self.skipped:
            lines.append(
                f"skipped: {counted(self.skipped, 'case')}, "
                "which the code under test refused or cannot be given"
            )
        if self.worst is not None and self.worst.ratio > max(1, (found and found.ratio) or 0):
            values = f"{show(self.worst.value)} against {show(self.worst.optimum)}"
            lines.append(f"worst ratio: {show_ratio(self.worst.ratio)}, {values}, on {self.worst.problem!r}")
        lines += [f"note: {note}" for note in self.notes]
        lines += [f"{kind}: {path}" for kind, path in self.files.items()]
        return "\n".join(lines + [f"replay: {self.replay}"] * (self.replay is not None))


@dataclass(frozen=True, kw_only=True)
class SweepProgress:
    """The state of a running search. `seconds_left` is an estimate, and infinite where there is none."""

    cases: int
    worst_ratio: Ratio | None
    seconds: float
    seconds_left: float
