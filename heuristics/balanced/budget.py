"""Counting the work of a dynamic programme, so that it refuses an instance before it fills the memory."""

import math

from ...instances.errors import NotApplicable
from ...instances.support.clock import checkpoint
from ...instances.support.memory import memory_limit, the_limit

_ENTRY_BYTES = 1000
"""For each entry of the largest table: its Python objects, and its share of the tables held beside it."""


class OverBudget(NotApplicable):
    """The tables grew too large."""


class Budget:
    """A number of steps, each about a microsecond. Steps are counted, not timed, so refusals repeat."""

    def __init__(self, refusal: str, steps: float = math.inf) -> None:
        self._refusal = refusal
        self._left = steps
        self._most_entries = memory_limit() // _ENTRY_BYTES

    def spend(self, steps: int, *, entries: int = 0) -> None:
        """Account for `steps` on a table that now has `entries`, and honour the time and memory limits."""
        self._left -= steps
        if self._left < 0:
            raise OverBudget(self._refusal)
        if entries > self._most_entries:
            raise OverBudget(f"{self._refusal}; or raise {the_limit()}")
        checkpoint()
