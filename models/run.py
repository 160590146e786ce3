"""`Run`: the one place where solutions and bounds meet, and so the only source of "optimal"."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Generic

from ..instances.definition.problem import Problem, S
from ..instances.errors import InternalError
from ..instances.graphs.labels import Json
from ..instances.numbers import Number, show, simplest
from ..instances.problems import least_value
from ..instances.support.clock import Deadline


@dataclass(frozen=True)
class Settings:
    """How a run is to work. See `solve` for the user's choices among these.

    descend: the run is a second witness, and must not drive its solver as the first one did.
    """

    seed: int = 0
    solver: str | None = None
    workers: int = 1
    executor: Executor | None = None
    descend: bool = False


_DEFAULTS = Settings()


class Run(Generic[S]):
    """One exact method at work. The method reports what it finds and proves; the run draws the conclusion.

    A method is a function ``(problem, run) -> None``. It may start from `incumbent`. It raises
    `NotApplicable` for an instance that it cannot take, and calls `clock.checkpoint` in long loops: that
    raises `TimeUp` when time is up, and also once the run is `closed`. Every call here is thread-safe.
    """

    def __init__(self, problem: Problem[S], method: str = "", settings: Settings | None = None) -> None:
        self.problem = problem
        self.method = method
        self.settings = settings or _DEFAULTS
        self.deadline = Deadline()
        self.incumbent: S | None = None
        self.value: Number | None = None
        self.bound: Number | None = None if problem.maximise else least_value(type(problem))
        self.infeasible = False
        self.reason: str | None = None
        self.details: dict[str, Json] = {}
        self.on_change: Callable[[Run[S]], None] | None = None
        self._lock = threading.Lock()

    @property
    def closed(self) -> bool:
        """Whether the best solution is proved optimal, or it is proved that there is none."""
        return self.infeasible or (self.value is not None and self.value == self.bound)

    @property
    def incumbent_and_value(self) -> tuple[S | None, Number | None]:
        """The best solution and its value, read together."""
        with self._lock:
            return self.incumbent, self.value

    def offer(self, answer: object) -> Number:
        """Take a solution that the method holds to be valid, and give its exact value."""
        value = self.consider(answer)
        if value is None:
            faults = "; ".join(map(str, self.problem.evaluate(answer).violations[:3]))
            raise InternalError(f"{self.method} gave an invalid solution: {faults}")
        return value

    def consider(self, answer: object) -> Number | None:
        """Take a solution that may be invalid. Gives its exact value, or None if it is invalid."""
        solution = self.problem.interpret(answer)
        evaluation = self.problem.evaluate(solution)
        if evaluation.violations or evaluation.value is None:
            return None
        self.adopt(solution, evaluation.value)
        return evaluation.value

    def adopt(self, solution: S, value: Number, *, stay_open: bool = False) -> None:
        """Take a solution from another run, which has evaluated it.

        stay_open: give up the bound so far, so that the method has to prove this value by itself.
        """
        with self._lock:
            if self.value is not None and not self.problem.better(value, self.value):
                return
            if stay_open:
                self.bound = None
            self.incumbent, self.value = solution, value
        self._changed()

    def prove_bound(self, bound: Number) -> None:
        """No valid solution is better than `bound`."""
        with self._lock:
            if self.bound is not None and not self.problem.better(self.bound, bound):
                return
            self.bound = simplest(bound)
        self._changed()

    def prove_none_better(self, than: Number | None, reason: str | None = None) -> None:
        """The search is complete: nothing beats `than`, or, with None, no valid solution exists."""
        if than is not None:
            self.prove_bound(than)
            return
        self.infeasible, self.reason = True, reason
        self._changed()

    def _changed(self) -> None:
        value, bound = self.value, self.bound
        if value is not None and self.infeasible:
            raise InternalError(
                f"{self.method} says infeasible, but a solution of value {show(value)} is valid"
            )
        if value is not None and bound is not None and self.problem.better(value, bound):
            raise InternalError(
                f"{self.method} claims the bound {show(bound)}, "
                f"but a solution of value {show(value)} is valid"
            )
        if self.closed:
            self.deadline.cancel()
        if self.on_change is not None:
            self.on_change(self)
