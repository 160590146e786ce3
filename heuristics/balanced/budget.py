"""Counting the work of a dynamic programme, so that it refuses an instance before it fills the memory."""

import math

from ...instances.errors import NotApplicable
from ...instances.support.clock import checkpoint

MOST_ENTRIES = 2_000_000
"""The largest table of Python objects: under a gigabyte."""


class OverBudget(NotApplicable):
    """The tables grew too large."""


class Budget:
    """A number of steps, each about a microsecond. Steps are counted, not timed, so refusals repeat."""

    def __init__(self, refusal: str, steps: float = math.inf) -> None:
        self._refusal = refusal
        self._left = steps

    def spend(self, steps: int, *, entries: int = 0) -> None:
        """Account for `steps` on a table that now has `entries`, and honour the time limit."""
        self._left -= steps
        if self._left < 0 or entries > MOST_ENTRIES:
            raise OverBudget(self._refusal)
        checkpoint()
