"""Ending the solve behind `certify` once its bound puts the solution within the allowed ratio."""

import math
from collections.abc import Callable
from dataclasses import replace
from time import monotonic
from typing import Any

from ...instances.definition.problem import Problem, S
from ...instances.numbers import Number
from ...instances.support.clock import Deadline
from ...models.result import Progress, Result
from ...models.side_bound import HEAD_START, is_large
from .comparison import Ratio, within


class Acceptance(Deadline):
    """A deadline that passes when `see` is shown such a bound; never, at the ratio 1.

    A graph that is not large first gets a few seconds, in which the optimum itself is often found.
    """

    def __init__(
        self,
        problem: Problem[Any],
        value: Number,
        ratio: Ratio,
        progress: Callable[[Progress], object] | None,
    ) -> None:
        super().__init__()
        self._problem, self._value, self._ratio, self._progress = problem, value, ratio, progress
        self._earliest = monotonic() + (0 if is_large(problem) else HEAD_START)
        self._due = math.inf

    def see(self, state: Progress) -> None:
        bound = state.bound
        if self._ratio != 1 and bound is not None and within(self._problem, self._value, bound, self._ratio):
            self._due = self._earliest
        if self._progress is not None:
            self._progress(state)

    @property
    def remaining(self) -> float:
        return 0 if monotonic() >= self._due else super().remaining

    def explained(self, result: Result[S]) -> Result[S]:
        """The result of the solve, which did not fall short if this is what stopped it."""
        if result.decided or self._due == math.inf:
            return result
        return replace(result, timed_out=False, reason="stopped once the bound was within the ratio")
