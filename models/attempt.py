"""The course of one call to `solve`: warm start, first method, a rival or a confirmation, and the result."""

import math
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from contextvars import copy_context
from time import monotonic
from typing import Any, Generic

from ..heuristics.algorithm import Algorithm
from ..instances.definition.problem import Problem, S
from ..instances.errors import InternalError, NotApplicable
from ..instances.numbers import show
from ..instances.support.clock import TimeUp, at_most, checkpoint, remaining
from .catalogue import methods, portfolio
from .portfolio import BRUTE, Method
from .result import Progress, Result
from .run import NATIVE_THREAD, Run, Settings

INSPECTION = "inspection"
"""The method's name where `Problem.obstacle` settles the instance."""

_ALGORITHM_SHARE = 0.8
_LARGE_EDGES = 5_000
_HEAD_START = 5.0
"""Seconds that a method has to itself before a rival starts."""
_RIVALS = ("cpsat", "ilp")
"""The methods that can run beside another one, since they spend their time outside the interpreter."""
_MOST_RACED_EDGES = 20_000
"""On larger graphs, building the rival's model would hold up the method that has a chance."""


class Attempt(Generic[S]):
    """Runs exact methods on one problem. They share solutions, which are evaluated, and never bounds."""

    def __init__(
        self,
        problem: Problem[S],
        settings: Settings,
        *,
        warm_start: bool = True,
        progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.problem = problem
        self.settings = settings
        self.runs: list[Run[S]] = []
        self.pool = Run(problem, "the warm start")
        """Holds the incumbent: the best solution from any run."""
        self.shortfall: str | None = None
        self._cold = warm_start
        self._progress = progress
        self._began = monotonic()
        self._racing = False
        self._wanted = 1
        self._line: Sequence[str] = ()
        self._lock = threading.Lock()
        self._taken: set[str] = set()
        self._working_since = math.inf

    def settle(self, first: Sequence[str], second: Sequence[str], *, confirm: bool, race: bool) -> None:
        """Run the first of `first` that accepts the instance and, if asked, another from `second`."""
        self._line, self._wanted = first, 1 + confirm
        named = methods(type(self.problem))[first[0]] if len(first) == 1 else None
        # Brute force and the algorithms answer for themselves, so that the obstacles are cross-checked too.
        obstacle = None if named is BRUTE or isinstance(named, Algorithm) else self.problem.obstacle()
        raced = race and self.problem.network.m <= _MOST_RACED_EDGES
        with self._rival(first) if raced else nullcontext():
            if obstacle is None:
                self._lead(first)
            else:
                self._start(INSPECTION if named is None else named.name).prove_none_better(None, obstacle)
            if confirm and len(self._closed()) == 1:
                self._confirm(self._closed()[0].method, second)

    @property
    def _has_choice(self) -> bool:
        return len(self._line) > 1

    def _lead(self, names: Sequence[str]) -> None:
        try:
            self._run_one(names)
        except NotApplicable as refusal:
            # Whoever sets a time limit asks for the best that can be had.
            timed = self._has_choice and self.pool.incumbent is not None and remaining() < math.inf
            if not (timed or self.runs):
                raise
            self.shortfall = None if self.runs else f"no exact method takes this instance: {refusal}"

    def _confirm(self, first: str, names: Sequence[str]) -> None:
        """A problem's algorithms may share code, so one of them is confirmed by a model or a search only."""
        known = methods(type(self.problem))
        if isinstance(known.get(first), Algorithm):
            names = [name for name in names if isinstance(known[name], Method)]
        try:
            self._run_one(names)
        except NotApplicable as refusal:
            self.shortfall = f"not confirmed, as no second method takes this instance: {refusal}"

    def _run_one(self, names: Sequence[str]) -> None:
        """Go through the untried names until a method finishes or time is up. Raises if all refuse."""
        refusals: list[str] = []
        worked = False
        for name in filter(self._take, names):
            run = self._start(name)
            try:
                with suppress(TimeUp), run.deadline.enforced():
                    self._work(methods(type(self.problem))[name], run)
            except NotApplicable as refusal:
                self.runs.remove(run)
                refusals.append(str(refusal))
                continue
            worked = True
            if run.closed or run.deadline.remaining <= 0:
                return
        if not worked:
            raise NotApplicable("; ".join(dict.fromkeys(refusals)) or "there is none")

    def _take(self, name: str) -> bool:
        """Whether the method is still needed, and no other thread has had it."""
        with self._lock:
            free = name not in self._taken and len(self._closed()) < self._wanted
            self._taken.add(name)
        return free

    def _start(self, name: str) -> Run[S]:
        run = Run(self.problem, name, self.settings)
        run.on_change = self._share
        self.runs.append(run)
        self._report(run)
        return run

    def _work(self, method: Method | Algorithm, run: Run[S]) -> None:
        if isinstance(method, Algorithm):
            # An algorithm has nothing to show until it ends, so it leaves some time for the next in line.
            with at_most(remaining() * (_ALGORITHM_SHARE if self._has_choice else 1)):
                self._run_algorithm(method, run)
            return
        if method.warm(self.problem) if callable(method.warm) else method.warm:
            self._warm_up(run)
            checkpoint()
        self._working_since = min(self._working_since, monotonic())
        method.function(self.problem, run)

    def _run_algorithm(self, algorithm: Algorithm, run: Run[S]) -> None:
        outcome = algorithm.run(self.problem, self.settings.seed)
        run.details.update(outcome.details)
        value = None if outcome.solution is None else run.offer(outcome.solution)
        run.prove_none_better(value, outcome.reason)

    def _warm_up(self, run: Run[S]) -> None:
        if self._cold and not self._all_refuse(run.method):
            self._cold = False
            for name in portfolio(type(self.problem)).warm_starts:
                algorithm: Any = methods(type(self.problem))[name]
                with suppress(NotApplicable), at_most(remaining() / 2):
                    answer = algorithm.run(self.problem, self.settings.seed).solution
                    if answer is not None:
                        run.consider(answer)
        best, value = self.pool.incumbent_and_value
        if best is not None and value is not None:
            run.adopt(best, value)

    def _all_refuse(self, current: str) -> bool:
        """Whether a large instance is plainly too large for every method left, and so for a warm start."""
        if self.problem.network.m < _LARGE_EDGES or remaining() < math.inf:
            return False
        for name in [current, *(name for name in self._line if name not in self._taken)]:
            method = methods(type(self.problem))[name]
            with suppress(NotApplicable):
                if isinstance(method, Method):
                    method.admit(self.problem)
                return False
        return True

    def _share(self, run: Run[S]) -> None:
        """Hold every claim made so far against the newest solution."""
        best, found = run.incumbent_and_value
        if best is not None and found is not None:
            self.pool.adopt(best, found)
        value = self.pool.value
        for other in list(self.runs):
            beaten = value is not None and other.bound is not None and self.problem.better(value, other.bound)
            if beaten or (value is not None and other.infeasible):
                claim = "infeasible" if other.infeasible else f"that nothing beats {show(other.bound)}"
                raise InternalError(
                    f"exact methods disagree: {other.method} says {claim}, "
                    f"but a solution of value {show(value)} is valid"
                )
            if self._racing and best is not None and found is not None:
                other.adopt(best, found)
            if self._racing and len(self._closed()) >= self._wanted:
                other.deadline.cancel()
        self._report(run)

    @contextmanager
    def _rival(self, names: Sequence[str]) -> Generator[None]:
        """While the block runs, start a solver on a second thread once a method has been at work for long."""
        over = threading.Event()
        faults: list[BaseException] = []

        def compete() -> None:
            while monotonic() - self._working_since < _HEAD_START:
                if over.wait(_HEAD_START / 20):
                    return
            self._racing = True
            try:
                with suppress(NotApplicable):
                    self._run_one([name for name in names if name in _RIVALS])
            except BaseException as fault:
                faults.append(fault)
                self.cancel()

        thread = threading.Thread(target=copy_context().run, args=(compete,), name=NATIVE_THREAD, daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
        while thread.is_alive() and remaining() > 0 and len(self._closed()) < self._wanted:
            thread.join(0.02)
        self.cancel()
        thread.join(0.5)
        if faults:
            raise faults[0]

    def cancel(self) -> None:
        for run in list(self.runs):
            run.deadline.cancel()

    def _closed(self) -> list[Run[S]]:
        return [run for run in self.runs if run.closed]

    def _report(self, run: Run[S]) -> None:
        if self._progress is not None:
            value, seconds = self.pool.value, monotonic() - self._began
            self._progress(Progress(method=run.method, value=value, bound=run.bound, seconds=seconds))

    def result(self, *, confirm: bool, stopped: bool) -> Result[S]:
        """The conclusion from all runs so far."""
        closed = self._closed()
        lead = closed[0] if closed else self._strongest()
        holder = lead if closed else self.pool
        second = closed[1].method if confirm and len(closed) > 1 else None
        timed_out = stopped and not (closed and (second or not confirm))
        if lead.infeasible:
            status, reason = "infeasible", lead.reason or self.problem.obstacle()
        else:
            status = "optimal" if closed else "unknown" if holder.incumbent is None else "feasible"
            reason = lead.reason
        if timed_out:
            shortfall = (
                "stopped before a second method confirmed it" if closed else "stopped before the search ended"
            )
        else:
            shortfall = None if second else self.shortfall
        return Result(
            problem=self.problem,
            status=status,
            method=lead.method,
            value=holder.value,
            bound=None if lead.infeasible else lead.bound,
            solution=holder.incumbent,
            evidence="confirmed" if second else "solver",
            confirmed_by=second,
            reason="; ".join(filter(None, [reason, shortfall])) or None,
            timed_out=timed_out,
            seconds=monotonic() - self._began,
            details=dict(lead.details),
        )

    def _strongest(self) -> Run[S]:
        lead = self.runs[0] if self.runs else Run(self.problem, "auto")
        for run in self.runs:
            if run.bound is not None and (lead.bound is None or self.problem.better(lead.bound, run.bound)):
                lead = run
        return lead
