"""What a generator is, and what a reduction gives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..definition.problem import Problem
from ..graphs.network import NxGraph
from ..numbers import Number


@dataclass(frozen=True)
class Reduction:
    """An instance whose optimum is at most `threshold` exactly if the source instance has a solution.

    `witness` turns a solution of the source instance into one that meets the threshold.
    """

    problem: Problem[Any]
    threshold: Number
    witness: Callable[[Any], object] | None = None


@dataclass(frozen=True)
class Generator:
    """An entry of ``optiproof generate``, which takes the function's parameters as options.

    Parameters are annotated `int`, `bool`, `str`, `NumberLike` or `Sequence[int]`, or one of these or None.
    """

    name: str
    function: Callable[..., NxGraph | Problem[Any] | Reduction]
    summary: str
