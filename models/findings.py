"""What the runs of one solve have found, and which of them count as its witnesses."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import combinations
from time import monotonic
from typing import Generic

from ..instances.definition.problem import Problem, S
from ..instances.errors import InternalError
from ..instances.numbers import show
from .portfolio import INSPECTION
from .result import Progress, Result
from .run import Run, Settings


class Contradicted(InternalError):
    """A valid solution shows that what `method` claims is false."""

    def __init__(self, method: str, claim: str) -> None:
        super().__init__(method, claim)
        self.method, self.claim = method, claim

    def __str__(self) -> str:
        return f"exact methods disagree: {self.method} {self.claim}"


@dataclass
class Findings(Generic[S]):
    """Runs share solutions, which are evaluated, and never bounds.

    wanted: how many independent runs must close; 2 to confirm.
    runs: each run that has begun, and the reasoning that it `shares` with other methods.
    racing: runs are at work side by side, so each gets the others' solutions at once.
    shortfall: why the result is less than was asked for.
    """

    problem: Problem[S]
    progress: Callable[[Progress], object] | None = None
    wanted: int = 1
    runs: dict[Run[S], frozenset[str]] = field(default_factory=dict[Run[S], frozenset[str]])
    racing: bool = False
    shortfall: str | None = None

    def __post_init__(self) -> None:
        self.pool = Run(self.problem, INSPECTION)
        """Holds the incumbent, and the bound that needs no proof. It speaks if no exact method has begun."""
        self.pool.on_change = self._share
        self._began = monotonic()

    def begin(self, name: str, shares: frozenset[str], settings: Settings | None = None) -> Run[S]:
        """A run for a method that starts now. No other can be named in the result."""
        run = Run(self.problem, name, settings)
        run.on_change = self._share
        self.runs[run] = shares
        self.report()
        return run

    def inspect(self, obstacle: str | None = None) -> None:
        """Settle the instance without a method: by an obstacle, or by an incumbent that nothing can beat."""
        best, value = self.pool.incumbent_and_value
        if obstacle is not None:
            self.begin(INSPECTION, frozenset([INSPECTION])).prove_none_better(None, obstacle)
        elif best is not None and value is not None and self.pool.closed and not self.witnesses:
            self.begin(INSPECTION, frozenset([INSPECTION])).adopt(best, value)

    def hand_over(self, run: Run[S]) -> None:
        """Give a run the incumbent. That alone never closes it: a witness must prove its own bound."""
        best, value = self.pool.incumbent_and_value
        if best is None or value is None or run.closed:
            return
        unbeatable = value == self.pool.bound
        if unbeatable:
            self.inspect()
        if not (unbeatable and self.settled):
            run.adopt(best, value, stay_open=unbeatable)

    @property
    def witnesses(self) -> tuple[Run[S], ...]:
        """Two closed runs that share no reasoning; failing that, the first closed run, if any."""
        closed = {run: shares for run, shares in self.runs.copy().items() if run.closed}
        pairs = (pair for pair in combinations(closed, 2) if closed[pair[0]].isdisjoint(closed[pair[1]]))
        return next(pairs, tuple(closed)[:1])

    @property
    def settled(self) -> bool:
        return len(self.witnesses) >= self.wanted

    def _share(self, run: Run[S]) -> None:
        """Hold every claim made so far against the newest solution."""
        best, found = run.incumbent_and_value
        if best is not None and found is not None:
            self.pool.adopt(best, found)
        value = self.pool.value
        for other in list(self.runs):
            bound = other.bound
            beaten = value is not None and bound is not None and self.problem.better(value, bound)
            if beaten or (value is not None and other.infeasible):
                claim = "infeasible" if other.infeasible else f"that nothing beats {show(bound)}"
                raise Contradicted(
                    other.method, f"says {claim}, but a solution of value {show(value)} is valid"
                )
            if self.racing and other.method != INSPECTION:
                self.hand_over(other)
        if self.racing and self.settled:
            for other in list(self.runs):
                other.deadline.cancel()
        self.report()

    def report(self) -> None:
        """Tell `progress` the best value and the best bound, with the method that has that bound."""
        if self.progress is not None:
            lead, seconds = self._strongest(), monotonic() - self._began
            self.progress(
                Progress(method=lead.method, value=self.pool.value, bound=lead.bound, seconds=seconds)
            )

    def _strongest(self) -> Run[S]:
        """The run with the best bound; of equals, the latest."""
        lead = self.pool
        for run in list(self.runs):
            ours, theirs = run.bound, lead.bound
            if theirs is None or (ours is not None and not self.problem.better(ours, theirs)):
                lead = run
        return lead

    def result(self, *, stopped: bool) -> Result[S]:
        """The conclusion from all runs so far."""
        witnesses = self.witnesses[: self.wanted]
        lead = witnesses[0] if witnesses else self._strongest()
        solution, value = (lead if witnesses else self.pool).incumbent_and_value
        second = witnesses[1].method if len(witnesses) > 1 else None
        if witnesses and lead.infeasible:
            status, reason = "infeasible", lead.reason or self.problem.obstacle()
        else:
            status = "optimal" if witnesses else "unknown" if solution is None else "feasible"
            reason = lead.reason
        short = len(witnesses) < self.wanted
        shortfall = self.shortfall if short else None
        if stopped and short:
            shortfall = "stopped before " + (
                "a second method confirmed it" if witnesses else "the search ended"
            )
        return Result(
            problem=self.problem,
            status=status,
            method=lead.method,
            value=value,
            bound=None if lead.infeasible else lead.bound,
            solution=solution,
            evidence="confirmed" if second else "solver",
            confirmed_by=second,
            reason="; ".join(filter(None, [reason, shortfall])) or None,
            timed_out=stopped and short,
            seconds=monotonic() - self._began,
            details=dict(lead.details),
        )
