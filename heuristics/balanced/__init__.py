"""Algorithms for balanced partitioning."""

from typing import TYPE_CHECKING

from ...instances.deferred import Deferred, lazy_exports
from ..algorithm import Algorithm

if TYPE_CHECKING:
    from .refinement import local_search

__all__ = ["local_search"]
__getattr__ = lazy_exports(__name__, {"local_search": "refinement"})

ALGORITHMS = (
    Algorithm(
        "local-search",
        Deferred(__name__, "refinement:local_search"),
        "Grown parts, improved by moves and swaps. No guarantee.",
        seeded=True,
    ),
)
