"""Graph families and the papers' hard instances. A module here lists its own in ``GENERATORS``."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any

from ..deferred import lazy_exports
from ..network import NxGraph
from ..numbers import Number
from ..problem import Problem

if TYPE_CHECKING:
    from . import arcflags, balanced, median_path, spd

__all__ = ["Reduction", "arcflags", "balanced", "median_path", "spd"]
__getattr__ = lazy_exports(__name__, dict.fromkeys(__all__[1:], ""))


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


def generators() -> dict[str, Generator]:
    """Every generator by its name."""
    modules = (import_module(f".{module.name}", __name__) for module in iter_modules(__path__))
    return {item.name: item for module in modules for item in getattr(module, "GENERATORS", ())}
