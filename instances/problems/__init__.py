"""The five built-in problems."""

import os
from collections.abc import Mapping
from typing import cast

from ..definition.per_problem import PerProblem
from ..definition.problem import Problem, ProblemType
from ..errors import InputError, nearest
from ..numbers import Number
from ..support.user_code import imported
from .arcflags import ArcFlags
from .balanced import BalancedPartition
from .connected import ConnectedPartition
from .median_path import MedianPath
from .spd import ShortestPathDiscovery

BUILT_IN: Mapping[str, ProblemType] = {
    kind.name: kind
    for kind in (ArcFlags, BalancedPartition, ConnectedPartition, MedianPath, ShortestPathDiscovery)
}

least_value = PerProblem[Number | None](
    dict.fromkeys(BUILT_IN.values(), lambda: 0), default=lambda kind: None
)
"""A number that no solution's value is below, if one is known."""


def is_built_in(kind: ProblemType) -> bool:
    return BUILT_IN.get(kind.name) is kind


def find_problem(given: ProblemType | str) -> ProblemType:
    """The class itself, a built-in one by its name, or ``MODULE:NAME``, which is imported."""
    if isinstance(given, str) and ":" not in given:
        return problem_type(given)
    found = imported(given, os.getcwd()) if isinstance(given, str) else cast(object, given)
    if not (isinstance(found, type) and issubclass(found, Problem)):
        raise InputError(f"{given!r:.80} is neither a function under @define nor a subclass of Problem")
    return cast(ProblemType, found)


def problem_type(name: str) -> ProblemType:
    """The built-in problem of that name."""
    if name not in BUILT_IN:
        hint = nearest(name, BUILT_IN) or f"; there are {', '.join(BUILT_IN)}, and yours as MODULE:NAME"
        raise InputError(f"unknown problem {name!r}{hint}")
    return BUILT_IN[name]
