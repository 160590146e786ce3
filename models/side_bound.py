"""A method that only proves a bound, at work beside those that search."""

import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from typing import Any, NamedTuple

from ..instances.definition.problem import Problem
from ..instances.errors import NotApplicable
from ..instances.numbers import Number
from ..instances.support.clock import Deadline, TimeUp, at_most, checkpoint, remaining
from ..instances.support.native import NATIVE_THREAD
from .findings import Findings
from .portfolio import Method, shared_by
from .run import Run, Settings

_FEWEST_EDGES, _LARGE_EDGES = 100, 1_000
HEAD_START = 5.0
"""Seconds that the searches have to themselves on a graph that is not large."""


def is_large(problem: Problem[Any]) -> bool:
    return problem.network.m >= _LARGE_EDGES


class Bound(NamedTuple):
    """A bound that a problem has at any size.

    method: what a user can ask for by name.
    beside: the same for ``auto``, which may stop sooner to leave the time to a search.
    out_of_reach: whether, with a solution of this value, a proof of optimality is unlikely.
    """

    method: Method
    beside: Callable[[Any, Run[Any]], None]
    out_of_reach: Callable[[Any, Number], bool]


class SideBound:
    """Runs a `Bound`, if there is one, on a thread of its own or else after the warm start.

    It has a `Run` of its own, so no search sees its bound, and a result that rests on it bears its name.
    It then ends the `whole` solve. Leaving the ``with`` block waits for the bound while that is still of use.
    """

    def __init__(
        self,
        bound: Bound | None,
        findings: Findings[Any],
        settings: Settings,
        whole: Deadline,
        *,
        threaded: bool,
    ) -> None:
        self._bound = bound if findings.problem.network.m >= _FEWEST_EDGES else None
        self._large = is_large(findings.problem)
        self._findings, self._settings, self._whole = findings, settings, whole
        self._threaded, self._started = threaded, False
        self._deadline, self._over = Deadline(), threading.Event()
        self._thread: threading.Thread | None = None
        self._faults: list[BaseException] = []
        self.run: Run[Any] | None = None

    @property
    def busy(self) -> bool:
        return self._large and self._thread is not None and self._thread.is_alive()

    @property
    def advice(self) -> str:
        """For the end of a refusal by every exact method."""
        with suppress(NotApplicable):
            if self._bound is not None and self._large:
                self._bound.method.admit(self._findings.problem)
                return ". With a time limit you get a good solution and a proved bound"
        return ""

    def start(self) -> None:
        """Say that a search is coming. The first call starts the thread, if there is to be one."""
        self._started = True
        if self._threaded and self._bound is not None and self._thread is None:
            self._thread = threading.Thread(
                target=copy_context().run, args=(self._guarded,), name=NATIVE_THREAD, daemon=True
            )
            self._thread.start()

    def take_turn(self, *, to_the_end: bool) -> None:
        """Without a thread, use half the time that is left. `to_the_end` lets the bound finish either way."""
        if self._started and self._large and not self._threaded:
            with at_most(remaining() * (1 if to_the_end else 0.5)):
                self._work()
        while to_the_end and self.busy and not self._findings.settled:
            checkpoint()
            self._over.wait(0.02)

    def _guarded(self) -> None:
        try:
            if self._large or not self._over.wait(HEAD_START):
                with self._deadline.enforced():
                    self._work()
        except BaseException as fault:
            self._faults.append(fault)
        if self._faults or (self.run is not None and self._findings.settled):
            self._whole.cancel()

    def _work(self) -> None:
        findings, bound, self._bound = self._findings, self._bound, None
        if bound is None or findings.settled:
            return
        with suppress(NotApplicable, TimeUp):
            bound.method.admit(findings.problem)
            findings.racing = True
            shares = shared_by(bound.method, findings.problem)
            self.run = findings.begin(bound.method.name, shares, self._settings)
            with self.run.deadline.enforced():
                findings.hand_over(self.run)
                bound.beside(findings.problem, self.run)

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        try:
            if kind is None and self._threaded:
                self.take_turn(to_the_end=True)
        finally:
            self._over.set()
            self._deadline.cancel()
            if self._thread is not None:
                self._thread.join(0.5)
            if self._faults:
                raise self._faults[0]
