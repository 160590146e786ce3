"""Telling the user, early, that a solve without a time limit may not end."""

import logging
import math
import threading
from collections.abc import Generator
from contextlib import contextmanager
from typing import Any

from ..instances.numbers import show
from ..instances.support.clock import Deadline
from .catalogue import bounds
from .findings import Findings

_FIRST_LOOK, _LAST_LOOK = 8, 60
"""Seconds. A problem's rule of thumb is asked from the first on, and at the last the time itself speaks."""


@contextmanager
def watched(findings: Findings[Any], deadline: Deadline) -> Generator[None]:
    """While the block runs with no time limit, log one warning if it looks as if it would not end."""
    over = threading.Event()

    def watch() -> None:
        waited = _FIRST_LOOK
        while not over.wait(_FIRST_LOOK if waited == _FIRST_LOOK else 1):
            unlikely = _out_of_reach(findings)
            if unlikely or waited >= _LAST_LOOK:
                logging.getLogger("optiproof").warning(_notice(findings, unlikely))
                return
            waited += 1

    if deadline.remaining == math.inf:
        threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        over.set()


def _out_of_reach(findings: Findings[Any]) -> bool:
    bound, value = bounds(type(findings.problem)), findings.pool.value
    return bound is not None and value is not None and bound.out_of_reach(findings.problem, value)


def _notice(findings: Findings[Any], unlikely: bool) -> str:
    now = findings.result(stopped=True)
    if now.decided:
        outlook, gift = "the second method may take far longer", "the first one's answer, unconfirmed"
    else:
        outlook = "this search is unlikely to end" if unlikely else "this search may take far longer"
        best = "none" if now.value is None else show(now.value)
        proved = "none" if now.bound is None else show(now.bound)
        gift = f"the best solution (so far {best}) and a proved bound (so far {proved})"
    return f"note: {outlook}. Ctrl-C, or a time limit, gives {gift}"
