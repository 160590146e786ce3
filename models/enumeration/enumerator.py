"""How a way of counting or listing solutions is made known."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

from ...instances.numbers import Number

Cutoff: TypeAlias = Callable[[], Number | None]
"""The worst value that is still wanted, or None for any. It may tighten while solutions are listed."""


@dataclass(frozen=True)
class Enumerator:
    """Either function raises `NotApplicable`, before it yields, for an instance that it does not take.

    answers: yields each valid solution that meets the cutoff, once. It may yield invalid and worse ones too,
        since all pass `evaluate`.
    count: yields lower bounds on the number of those solutions, of which the last is that number.
    prunes: a tight cutoff saves it work.
    """

    name: str
    answers: Callable[[Any, Cutoff], Iterator[Any]]
    count: Callable[[Any, Number | None], Iterator[int]] | None = None
    prunes: bool = True
