"""Exact methods. A solver is imported only when a method needs it."""

from typing import TYPE_CHECKING

from ..instances.deferred import lazy_exports
from .export import export_ilp
from .result import Interrupted, Progress, Result
from .solving import solve

if TYPE_CHECKING:
    from .connected import PartCounts, part_counts

__all__ = ["Interrupted", "PartCounts", "Progress", "Result", "export_ilp", "part_counts", "solve"]
__getattr__ = lazy_exports(__name__, dict.fromkeys(["PartCounts", "part_counts"], "connected"))
