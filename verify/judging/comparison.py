"""How a value is held against an optimum."""

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, TypeAlias, cast

from ...instances.definition.options import at_least_one
from ...instances.definition.problem import Problem, S
from ...instances.errors import DefinitionError, InputError
from ...instances.numbers import Number, NumberLike, show
from ...instances.support.user_code import blame, imported, returned_number

Ratio: TypeAlias = Number | float
"""An exact number, or `math.inf`."""


RatioLike: TypeAlias = NumberLike | Callable[[Any], NumberLike]
"""A number, or a function from the problem to one."""


def ratio_of(problem: Problem[Any], value: Number, optimum: Number) -> Ratio | None:
    """value/optimum when minimising, optimum/value when maximising.

    It is 1 for 0/0 and infinite for x/0. Where one of the two is negative there is none.
    """
    if value < 0 or optimum < 0:
        return None
    top, bottom = (optimum, value) if problem.maximise else (value, optimum)
    if bottom == 0:
        return math.inf if top else 1
    return Fraction(top, bottom) if top % bottom else top // bottom


def within(problem: Problem[Any], value: Number, optimum: Number, allowed: Ratio) -> bool:
    """Whether the value is as good as `optimum`, or has a ratio to it that is allowed."""
    ratio = ratio_of(problem, value, optimum)
    return not problem.better(optimum, value) if ratio is None else ratio <= allowed


def require_meaningful(allowed: Ratio, *values: Number | None) -> None:
    for value in values if allowed != 1 else ():
        if value is not None and value < 0:
            raise InputError(
                f"a ratio means nothing for the negative value {show(value)}: only --ratio 1 is accepted"
            )


def show_ratio(ratio: Ratio) -> str:
    text = show(ratio)
    return f"{text} (about {float(ratio):.4g})" if "/" in text and ratio < 10**300 else text


def fixed_ratio(ratio: Any) -> Ratio:
    """A number of at least 1, or infinity. It imports nothing, so it may come from a file."""
    try:
        return math.inf if ratio in (math.inf, "inf") else at_least_one(ratio)
    except InputError as error:
        raise InputError(f"ratio: {error}") from None


def find_ratio(given: RatioLike) -> RatioLike:
    """The caller's own ratio, in which ``MODULE:FUNCTION`` is imported."""
    if not (isinstance(given, str) and re.fullmatch(r".+:[^\W\d][\w.]*", given)):
        return given
    if not callable(found := imported(given, os.getcwd())):
        raise InputError(f"ratio: {given} is not a function")
    return cast(RatioLike, found)


@dataclass(frozen=True)
class Standard:
    """What an answer must meet: at most `ratio` times the optimum under the options `against`."""

    ratio: Ratio | Callable[[Any], NumberLike] = 1
    against: Mapping[str, Any] = field(default_factory=dict[str, Any])

    @classmethod
    def of(cls, ratio: RatioLike, against: Mapping[str, Any] | None) -> "Standard":
        return cls(ratio if callable(ratio) else fixed_ratio(ratio), dict(against or {}))

    def allowed(self, problem: Problem[Any]) -> Ratio:
        """The ratio for this instance."""
        if not callable(self.ratio):
            return self.ratio
        try:
            given = self.ratio(problem.replace())
        except Exception as error:
            raise blame("the ratio, a function of the problem,", error, f"on {problem!r}") from error
        ratio = math.inf if given == math.inf else returned_number(self.ratio, given)
        if ratio < 1:
            raise DefinitionError(
                f"the ratio must be at least 1, but is {show(ratio)} on {problem!r}: use max(1, ...)"
            )
        return ratio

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
