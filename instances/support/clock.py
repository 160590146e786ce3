"""Time limits for Python code: long loops call `checkpoint`, and whoever set the limit catches `TimeUp`."""

import math
from collections.abc import Generator
from contextlib import contextmanager
from contextvars import ContextVar
from time import monotonic


class TimeUp(BaseException):
    """The time limit has passed. Not an `Exception`, so that no broad handler swallows it."""


class Deadline:
    """A moment at which work stops. It never lies beyond the deadline in force when it was made."""

    def __init__(self, seconds: float | None = None) -> None:
        self._end = math.inf if seconds is None else monotonic() + seconds
        self._outer = _current.get()

    @property
    def remaining(self) -> float:
        """Seconds left: never negative, and infinite without a limit."""
        own = max(0.0, self._end - monotonic())
        return own if self._outer is None else min(own, self._outer.remaining)

    def cancel(self) -> None:
        """End the time now. Safe from any thread."""
        self._end = -math.inf

    def enforced(self) -> "_InForce":
        """Make this the deadline that `checkpoint` and `remaining` see in this thread."""
        return _InForce(self)


class _InForce:
    def __init__(self, deadline: Deadline | None) -> None:
        self._deadline = deadline

    def __enter__(self) -> None:
        self._token = _current.set(self._deadline)

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


_current: ContextVar[Deadline | None] = ContextVar("deadline", default=None)


def remaining() -> float:
    """Seconds left under the deadline in force."""
    deadline = _current.get()
    return math.inf if deadline is None else deadline.remaining


def checkpoint() -> None:
    """Raise `TimeUp` if the deadline in force has passed. Costs about a microsecond."""
    if remaining() <= 0:
        raise TimeUp


@contextmanager
def at_most(seconds: float) -> Generator[None]:
    """Give a block part of the time. When that is used up, the code after the block goes on."""
    try:
        with Deadline(seconds).enforced():
            yield
    except TimeUp:
        checkpoint()


def unlimited() -> _InForce:
    """Lift the deadline in force, for work that must be finished whatever the time."""
    return _InForce(None)
