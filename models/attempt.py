"""The course of one call to `solve`: warm start, first method, and a rival or a confirmation."""

import math
import threading
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from contextvars import copy_context
from dataclasses import replace
from time import monotonic
from typing import Any, Generic

from ..heuristics.algorithm import Algorithm, Outcome, Unfinished
from ..instances.definition.problem import Problem, S
from ..instances.errors import NotApplicable
from ..instances.support.clock import Deadline, TimeUp, at_most, checkpoint, remaining
from ..instances.support.memory import MemoryWatch, limited_to, memory_limit, the_limit
from ..instances.support.native import NATIVE_THREAD
from .catalogue import bounds, methods, portfolio
from .findings import Findings
from .portfolio import SOLVERS, Method, shared_by
from .result import Progress
from .run import Run, Settings
from .side_bound import SideBound

_ALGORITHM_SHARE = 0.8
_TABLE_MEGABYTES = 32
"""What an algorithm's tables may take for each thousand pairs of nodes, if other methods are waiting."""
_LARGE_EDGES = 5_000
_HEAD_START = 5.0
"""Seconds that a method has to itself before a rival starts."""
_RIVALS = ("cpsat", "ilp")
"""The methods that can run beside another one, since they spend their time outside the interpreter."""
_RIVAL_MEMORY = 0.75
"""The share of the memory limit at which a rival gives way, so that the first method can go on."""
_MOST_RACED_EDGES = 20_000
"""On larger graphs, building the rival's model would hold up the method that has a chance."""


class Attempt(Generic[S]):
    """Runs exact methods on one problem, which report to `findings`."""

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
        self.methods = methods(type(problem))
        self.findings = Findings(problem, progress)
        self._cold = warm_start
        self._line: Sequence[str] = ()
        self._lock = threading.Lock()
        self._taken: set[str] = set()
        self._working_since = math.inf
        self._deadline = Deadline()
        self._memory = MemoryWatch()
        self._side = SideBound(None, self.findings, settings, self._deadline, threaded=False)

    def settle(self, first: Sequence[str], second: Sequence[str], *, confirm: bool, race: bool) -> None:
        """Run the first of `first` that accepts the instance and, to confirm it, one of `second`."""
        findings, self._line, self._deadline = self.findings, first, Deadline()
        findings.wanted = 1 + confirm
        named = self.methods[first[0]] if len(first) == 1 else None
        # Brute force, algorithms and users' models answer for themselves, which cross-checks the obstacles.
        ours = named is None or named in portfolio(type(self.problem)).methods
        obstacle = self.problem.obstacle() if ours else None
        raced = race and self.problem.network.m <= _MOST_RACED_EDGES
        bound = bounds(type(self.problem)) if self._has_choice else None
        self._side = SideBound(bound, findings, self.settings, self._deadline, threaded=race)
        with self._deadline.enforced(), self._rival(first) if raced else nullcontext(), self._side:
            if obstacle is None:
                self._lead(first)
            else:
                findings.inspect(obstacle)
            if findings.witnesses and not findings.settled:
                self._confirm([*first, *second])

    def cancel(self) -> None:
        self._deadline.cancel()

    @property
    def _has_choice(self) -> bool:
        return len(self._line) > 1

    def _lead(self, names: Sequence[str]) -> None:
        findings = self.findings
        try:
            self._run_one(names)
        except NotApplicable as refusal:
            # Whoever sets a time limit asks for the best that can be had.
            timed = self._has_choice and findings.pool.incumbent is not None and remaining() < math.inf
            ran = findings.runs.keys() - {self._side.run}
            if not (timed or findings.runs):
                why = str(refusal) or "no exact method is left for this instance"
                raise NotApplicable(why + self._side.advice) from None
            findings.shortfall = None if ran else f"no exact method takes this instance: {refusal}"

    def _confirm(self, names: Sequence[str]) -> None:
        why = "no second method settles this instance"
        try:
            self._run_one(names)
        except NotApplicable as refusal:
            why = "there is no second method for this instance" + (f": {refusal}" if str(refusal) else "")
        self.findings.shortfall = f"not confirmed, as {self.findings.shortfall or why}"

    def _run_one(self, names: Sequence[str], memory_share: float = 1) -> None:
        """Go through the untried names until a method finishes or time is up. Raises if all refuse."""
        refusals: list[str] = []
        worked = False
        for name in filter(self._take, names):
            closed = False
            try:
                with suppress(TimeUp):
                    closed = self._work(self.methods[name], memory_share)
            except NotApplicable as refusal:
                refusals.append(str(refusal))
                continue
            worked = True
            if closed or remaining() <= 0:
                return
        if not worked:
            raise NotApplicable("; ".join(dict.fromkeys(refusals)))

    def _take(self, name: str) -> bool:
        """Whether the method could still be a witness, and no other thread has had it."""
        with self._lock:
            free = name not in self._taken and self._can_join(name, self.findings.witnesses)
            if free:
                self._taken.add(name)
        return free

    def _can_join(self, name: str, runs: Sequence[Run[S]]) -> bool:
        """Whether a witness is wanted beside these runs, and the method is independent of them."""
        shares, standing = shared_by(self.methods[name], self.problem), self.findings.runs.copy()
        return len(runs) < self.findings.wanted and all(shares.isdisjoint(standing.get(r, ())) for r in runs)

    def _work(self, method: Method | Algorithm, memory_share: float) -> bool:
        """Give a method its turn, and say whether that has brought a witness."""
        findings = self.findings
        warm = isinstance(method, Method) and (
            method.warm(self.problem) if callable(method.warm) else method.warm
        )
        if warm:
            self._warm_up(method.name)
            huge = self.problem.network.m > _MOST_RACED_EDGES
            self._side.take_turn(to_the_end=huge and method.name in _RIVALS)
            findings.inspect()
            if not self._can_join(method.name, findings.witnesses):
                return True
            checkpoint()
        watch = MemoryWatch(self._memory, memory_share)
        with watch.enforced():
            run = self._begin(method)
        try:
            with suppress(TimeUp), run.deadline.enforced():
                if warm:
                    findings.hand_over(run)
                self._call(method, run)
        except NotApplicable:
            del findings.runs[run]
            raise
        except MemoryError:
            watch.exceeded = True
        if watch.exceeded and not run.closed:
            findings.shortfall = f"{method.name} reached {the_limit()}"
        elif run.closed:
            findings.shortfall = None
        return run.closed

    def _begin(self, method: Method | Algorithm) -> Run[S]:
        """Two witnesses on solvers must not both rest on `optimise`, so the later one descends instead."""
        with self._lock:
            others = [run for run, shares in self.findings.runs.copy().items() if shares & SOLVERS]
            descend = self.findings.wanted > 1 and any(not run.settings.descend for run in others)
            shares = shared_by(method, self.problem)
            if shares & SOLVERS:
                shares |= {"descent" if descend else "optimise"}
            return self.findings.begin(method.name, shares, replace(self.settings, descend=descend))

    def _call(self, method: Method | Algorithm, run: Run[S]) -> None:
        if isinstance(method, Method):
            since = min(self._working_since, monotonic())
            self._working_since = math.inf if method.parallel(self.problem) else since
            method.function(self.problem, run)
            return
        # An algorithm has nothing to show until it ends, so it leaves some time for the next in line.
        with at_most(remaining() * (_ALGORITHM_SHARE if self._has_choice else 1)):
            outcome = self._run_algorithm(method, sparing=self._has_choice)
            run.details.update(outcome.details)
            value = None if outcome.solution is None else run.offer(outcome.solution)
            run.prove_none_better(value, outcome.reason)

    def _run_algorithm(self, algorithm: Algorithm, *, sparing: bool) -> Outcome:
        """With `sparing`, tables that swell on a small graph are refused early: a solver will do better."""
        enough = _TABLE_MEGABYTES * max(1, self.problem.network.n**2 // 1000)
        with limited_to(enough if sparing and enough * 2**20 < memory_limit() else None):
            return algorithm.run(self.problem, self.settings.seed)

    def _warm_up(self, current: str) -> None:
        pool = self.findings.pool
        if pool.closed or self._all_refuse(current):
            return
        self._side.start()
        names, self._cold = portfolio(type(self.problem)).warm_starts if self._cold else (), False
        for name in names:
            algorithm: Any = self.methods[name]
            with suppress(NotApplicable), at_most(remaining() / 2), MemoryWatch(self._memory).enforced():
                try:
                    self._start_from(self._run_algorithm(algorithm, sparing=True).solution, name)
                except Unfinished as stop:
                    self._start_from(stop.solution, name)
                    raise

    def _start_from(self, answer: object, source: str) -> None:
        pool = self.findings.pool
        if answer is not None and pool.consider(answer) == pool.value is not None:
            pool.method = source

    def _all_refuse(self, current: str) -> bool:
        """Whether a large instance is plainly too large for every method left, and so for a warm start."""
        if self.problem.network.m < _LARGE_EDGES or remaining() < math.inf:
            return False
        for name in [current, *(name for name in self._line if name not in self._taken)]:
            method = self.methods[name]
            with suppress(NotApplicable):
                if isinstance(method, Method):
                    method.admit(self.problem)
                return False
        return True

    @contextmanager
    def _rival(self, names: Sequence[str]) -> Generator[None]:
        """While the block runs, start a solver on a second thread once a method has been at work for long."""
        findings, over = self.findings, threading.Event()
        faults: list[BaseException] = []

        def compete() -> None:
            while monotonic() - self._working_since < _HEAD_START or self._side.busy:
                if over.wait(_HEAD_START / 20):
                    return
            findings.racing = True
            rivals = [name for name in names if name in _RIVALS]
            if findings.wanted > 1:
                rivals = [name for name in rivals if self._can_join(name, list(findings.runs)[-1:])]
            try:
                with suppress(NotApplicable):
                    self._run_one(rivals, _RIVAL_MEMORY)
            except BaseException as fault:
                faults.append(fault)
                self.cancel()

        thread = threading.Thread(target=copy_context().run, args=(compete,), name=NATIVE_THREAD, daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
        while thread.is_alive() and remaining() > 0 and not findings.settled:
            thread.join(0.02)
        self.cancel()
        thread.join(0.5)
        if faults:
            raise faults[0]
