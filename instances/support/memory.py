"""The one memory limit: `reserve` asks before a table is built, and `MemoryWatch` measures what is used."""

import gc
import os
import re
from collections.abc import Generator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from functools import lru_cache
from importlib import import_module
from time import monotonic

from ..errors import InputError, NotApplicable
from .clock import Deadline

DEFAULT_LIMIT = "2G"
VARIABLE = "OPTIPROOF_MEMORY_LIMIT"
_MEGABYTE = 2**20
_UNITS = {"": _MEGABYTE, "M": _MEGABYTE, "G": 2**30, "T": 2**40}
_POLL_SECONDS = 0.05

_current: ContextVar[int | None] = ContextVar("memory_limit", default=None)


@lru_cache(maxsize=64)
def in_bytes(limit: str) -> int:
    """A number of megabytes, or a size with its unit.

    >>> in_bytes("512") == in_bytes("512M") == in_bytes("0.5 GB")
    True
    """
    match = re.fullmatch(r"(\d{1,15}(?:\.\d{1,20})?) ?(?:([MGT])(?:I?B)?)?", limit.strip().upper())
    size = int(Fraction(match[1]) * _UNITS[match[2] or ""]) if match else 0
    if size < _MEGABYTE:
        raise InputError(f"the memory limit must be a size of at least 1M, such as 500M or 4G, not {limit!r}")
    return size


def memory_limit() -> int:
    """The bytes that a solve may add to its process."""
    return _current.get() or in_bytes(os.environ.get(VARIABLE) or DEFAULT_LIMIT)


@contextmanager
def limited_to(limit: float | str | None) -> Generator[None]:
    """Put a limit in force for this thread. None keeps the present one."""
    token = _current.set(memory_limit() if limit is None else in_bytes(str(limit)))
    try:
        yield
    finally:
        _current.reset(token)


def reserve(size: int, what: str) -> None:
    """Refuse, before it is built, something that would take about `size` bytes."""
    if size > _MEGABYTE and size > memory_limit():
        raise NotApplicable(f"{what} would take about {size // _MEGABYTE:,} MB, above {the_limit()}")


def the_limit() -> str:
    """The limit in force, for the end of a message."""
    return f"the memory limit of {memory_limit() // _MEGABYTE:,} MB (--memory-limit)"


class MemoryWatch(Deadline):
    """A deadline that also passes once the process has grown by the limit, so `checkpoint` enforces both.

    Growth counts from the first measurement, so short runs measure nothing. The watches of one solve count
    from that of the `first`. Each gets `share` of the limit, or at least what earlier work has left behind.
    """

    def __init__(self, first: "MemoryWatch | None" = None, share: float = 1) -> None:
        super().__init__()
        self.exceeded = False
        self._first, self._allowed = first or self, share * memory_limit()
        self._baseline: int | None = None
        self._ceiling: float | None = None
        self._due = monotonic() + _POLL_SECONDS

    @property
    def remaining(self) -> float:
        if (now := monotonic()) >= self._due:
            self._due = now + _POLL_SECONDS
            self._measure()
        return super().remaining

    def _measure(self) -> None:
        used = _resident()
        baseline = self._first._baseline = self._first._baseline or used
        if self._ceiling is None:
            # Growth is seen a little late.
            self._ceiling = max(baseline + 0.9 * self._allowed, used + 0.02 * self._allowed)
        if used > self._ceiling and not self.exceeded:
            gc.collect()
            if _resident() > self._ceiling:
                self.exceeded = True
                self.cancel()


def _resident() -> int:
    return import_module("psutil").Process().memory_info().rss
