"""How a value is held against an optimum."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias

from ...instances.definition.options import at_least_one
from ...instances.definition.problem import Problem, S
from ...instances.errors import InputError
from ...instances.numbers import Number, NumberLike, show, simplest

Ratio: TypeAlias = Number | float
"""An exact number, or `math.inf`."""


def ratio_of(problem: Problem[Any], value: Number, optimum: Number) -> Ratio:
    """value/optimum when minimising, optimum/value when maximising; 1 for 0/0, infinite for x/0."""
    top, bottom = (optimum, value) if problem.maximise else (value, optimum)
    return 1 if top == bottom else math.inf if bottom == 0 else simplest(Fraction(top, bottom))


def show_ratio(ratio: Ratio) -> str:
    text = show(ratio)
    return f"{text} (about {float(ratio):.4g})" if "/" in text and ratio < 10**300 else text


@dataclass(frozen=True)
class Standard:
    """What an answer must meet: at most `ratio` times the optimum under the options `against`."""

    ratio: Ratio = 1
    against: Mapping[str, Any] = field(default_factory=dict[str, Any])

    @classmethod
    def of(cls, ratio: NumberLike, against: Mapping[str, Any] | None) -> "Standard":
        try:
            return cls(math.inf if ratio in (math.inf, "inf") else at_least_one(ratio), dict(against or {}))
        except InputError as error:
            raise InputError(f"ratio: {error}") from None

    def reference(self, problem: Problem[S]) -> Problem[S]:
        """The problem whose optimum counts: `problem` itself unless `against` changes it."""
        if not self.against:
            return problem
        other = problem.replace(**self.against)
        return problem if other.options == problem.options else other


def changed_options(problem: Problem[Any], other: Problem[Any]) -> list[str]:
    """The names of the options in which two problems on one graph differ."""
    return [
        name for name in problem.options | other.options if getattr(problem, name) != getattr(other, name)
    ]
