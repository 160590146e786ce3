"""`certify`: judging someone else's solution."""

import math
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Generic, Literal

from ...instances.definition.problem import Evaluation, Problem, S, Violation, require_problem
from ...instances.definition.report import (
    Summarised,
    problem_keys,
    problem_lines,
    remark_lines,
    solution_json,
    solution_keys,
    violation_keys,
)
from ...instances.errors import counted
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ...instances.support.clock import Deadline, at_most
from ...models import solving
from ...models.result import Interrupted, Progress, Result, unwrap
from .acceptance import Acceptance
from .comparison import (
    Ratio,
    RatioLike,
    Standard,
    changed_options,
    find_ratio,
    ratio_of,
    require_meaningful,
    show_ratio,
    within,
)

if TYPE_CHECKING:
    from ...models.user.method import ModelSource

Verdict = Literal["optimal", "suboptimal", "invalid", "undecided", "valid"]


@dataclass(frozen=True, kw_only=True, repr=False)
class Certification(Summarised, Generic[S]):
    """The judgement of one solution. `print` it for a summary.

    `value` is recomputed from the solution. `reference` is the exact solve that it was compared with; there
    is none for an invalid solution, whose value means nothing, and none if solving was not asked for.
    """

    problem: Problem[S]
    solution: S
    value: Number | None
    violations: tuple[Violation, ...] = ()
    reference: Result[S] | None = None
    allowed_ratio: Ratio = 1

    @property
    def valid(self) -> bool:
        """Whether the solution is known to be valid."""
        return self.value is not None and not self.violations

    @property
    def verdict(self) -> Verdict:
        """``suboptimal`` needs only a better solution; ``valid`` means that no optimum is compared with."""
        if not self.valid:
            return "invalid" if self.violations else "undecided"
        if self.reference is None or self.reference.status == "infeasible":
            return "valid"
        if self.better is not None:
            return "suboptimal"
        return "optimal" if self._ratio_to(self.bound, at_most=1) else "undecided"

    @property
    def optimum(self) -> Number | None:
        return self.reference.value if self.reference and self.reference.status == "optimal" else None

    @property
    def bound(self) -> Number | None:
        return self.reference.bound if self.reference else None

    @property
    def gap(self) -> Number | None:
        return None if self.value is None or self.optimum is None else abs(self.value - self.optimum)

    @property
    def ratio(self) -> Ratio | None:
        return (
            None
            if self.value is None or self.optimum is None
            else ratio_of(self.problem, self.value, self.optimum)
        )

    @property
    def ratio_bound(self) -> Ratio | None:
        """The most that `ratio` can be, by the proved bound. It is known even where the optimum is not."""
        if self.value is None or self.bound is None:
            return None
        return ratio_of(self.problem, self.value, self.bound)

    @property
    def better(self) -> S | None:
        """The best solution found, if it beats the one that was judged."""
        found = self.reference
        if found is None or found.value is None or self.value is None:
            return None
        return found.solution if self.problem.better(found.value, self.value) else None

    @property
    def accepted(self) -> bool | None:
        """Whether the solution is valid and within the allowed ratio; None if time ran out first."""
        if self.verdict in ("invalid", "valid") or self.reference is None:
            return None if self.verdict == "undecided" else self.valid
        if self._ratio_to(self.bound, at_most=self.allowed_ratio):
            return True
        known = self.reference.value
        return None if known is None or self._ratio_to(known, at_most=self.allowed_ratio) else False

    def _ratio_to(self, other: Number | None, *, at_most: Ratio) -> bool:
        return (
            self.value is not None and other is not None and within(self.problem, self.value, other, at_most)
        )

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof certify --json`` prints."""
        found = self.reference
        numbers = {
            key: number_to_json(getattr(self, key))
            for key in ("value", "optimum", "bound", "gap", "ratio", "ratio_bound")
        }
        return {
            "verdict": self.verdict,
            **numbers,
            "accepted": self.accepted,
            "method": found and found.method,
            "evidence": found and found.evidence,
            "reason": found and found.reason,
            "against": self.against,
            **problem_keys(self.problem),
            **violation_keys(self.problem, self.violations),
            **solution_keys(self.problem, self.solution, self.value),
            "better": solution_json(self.problem, self.better),
        }

    @property
    def against(self) -> dict[str, Json]:
        """The options that were changed for the optimum, as JSON values."""
        if self.reference is None:
            return {}
        options = problem_keys(self.reference.problem)["options"]
        return {name: options[name] for name in changed_options(self.problem, self.reference.problem)}

    def __str__(self) -> str:
        lines = [self.verdict + ("" if self.value is None else f": {show(self.value)}")]
        lines += map(str, self.violations[:20])
        lines += [f"and {counted(len(self.violations) - 20, 'more violation')}"] * (len(self.violations) > 20)
        if self.value is None and not self.violations:
            lines.append("time ran out before the solution was evaluated")
        if self.reference is not None:
            lines += self._comparison(self.reference)
        lines += problem_lines(self.problem) + remark_lines(self.problem, self.solution, self.value)
        if self.reference is not None and self.better is not None:
            lines += [f"a better solution, of value {show(self.reference.value)}:", str(self.better)]
        return "\n".join(lines)

    def _comparison(self, found: Result[S]) -> list[str]:
        at = "".join(f" at {name}={value}" for name, value in self.against.items())
        if self.gap is not None:
            ratio = "" if self.ratio is None else f", ratio {show_ratio(self.ratio)}"
            lines = [f"optimum{at}: {show(self.optimum)}, gap {show(self.gap)}{ratio}"]
        elif found.status == "infeasible":
            lines = [f"there is no solution{at} to compare with"]
        else:
            lines = [f"optimum{at}: not proved; bound {show(self.bound)}, best known {show(found.value)}"]
            if (factor := self.ratio_bound) is not None and 1 <= factor < math.inf:
                lines.append(f"within a factor of {show_factor(factor)} of the optimum{at}")
        if self.allowed_ratio != 1 and self.accepted is not None:
            lines.append(f"{'within' if self.accepted else 'beyond'} the ratio {show(self.allowed_ratio)}")
        return [*lines, *filter(None, [found.reason]), f"method: {found.how}"]


def show_factor(factor: Ratio) -> str:
    """Rounded up to hundredths."""
    whole, hundredths = divmod(math.ceil(factor * 100), 100)
    return f"{whole}.{hundredths:02}".rstrip("0").rstrip(".")


def certify(
    problem: Problem[S],
    solution: object,
    *,
    ratio: RatioLike = 1,
    against: Mapping[str, Any] | None = None,
    solve: bool = True,
    method: str = "auto",
    confirm: bool = False,
    time_limit: float | None = None,
    workers: int = 2,
    progress: Callable[[Progress], object] | None = None,
    model: "ModelSource | None" = None,
    stop_early: bool = True,
    executor: Executor | None = None,
    memory_limit: float | str | None = None,
) -> Certification[S]:
    """Test a solution for validity and then, unless ``solve=False``, compare it with the exact optimum.

    solution: in any form that the problem's `evaluate` takes, or a `Result`.
    ratio: how far from the optimum it may be and still be `accepted`: a number, or a function of the problem.
    against: options under which the optimum is taken, such as ``{"epsilon": 0}`` for a bicriteria algorithm.
    stop_early: under a ratio above 1, end a long solve once its bound puts the solution within that ratio.
    The other keywords are those of `solve`.

    >>> import networkx as nx
    >>> from optiproof.instances import BalancedPartition
    >>> report = certify(BalancedPartition(nx.path_graph(4), k=2), [0, 1, 0, 1])
    >>> report.verdict, report.value, report.optimum, report.gap
    ('suboptimal', 3, 1, 2)
    """
    require_problem(problem)
    solving.check_limits(time_limit, workers=workers)
    solving.require_exact(problem, method)
    standard = Standard.of(find_ratio(ratio), against)
    reference = standard.reference(problem)
    given = problem.interpret(unwrap(solution))
    deadline, found = Deadline(time_limit), Evaluation(None)
    with at_most(deadline.remaining + solving.SCORING_SECONDS):
        found = problem.evaluate(given)
    report = Certification(
        problem=problem,
        solution=given,
        value=found.value,
        violations=found.violations,
        allowed_ratio=standard.allowed(problem),
    )
    require_meaningful(report.allowed_ratio, report.value if report.valid else None)
    if report.value is None or not (report.valid and solve):
        return report
    start = given if reference is problem or reference.evaluate(given).valid else None
    enough = report.allowed_ratio if stop_early and not confirm else 1
    acceptance = Acceptance(reference, report.value, enough, progress)
    try:
        with acceptance.enforced():
            result = solving.solve(
                reference,
                method=method,
                confirm=confirm,
                time_limit=None if time_limit is None else deadline.remaining,
                start=start,
                workers=workers,
                progress=acceptance.see,
                model=model,
                executor=executor,
                memory_limit=memory_limit,
            )
    except Interrupted as stop:
        raise Interrupted(replace(report, reference=stop.result)) from None
    require_meaningful(report.allowed_ratio, result.value if result.decided else None)
    return replace(report, reference=acceptance.explained(result))
