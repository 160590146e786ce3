"""The arc-flags algorithm, and algorithms that choose its cells."""

from typing import TYPE_CHECKING

from ...instances.deferred import lazy_exports

if TYPE_CHECKING:
    from .flags import FlaggedGraph, Query

__all__ = ["FlaggedGraph", "Query"]
__getattr__ = lazy_exports(__name__, {"FlaggedGraph": "flags", "Query": "flags"})

ALGORITHMS = ()
