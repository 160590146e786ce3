"""Exact methods. A solver is imported only when a method needs it."""

from .export import export_ilp
from .result import Interrupted, Progress, Result
from .solving import solve

__all__ = ["Interrupted", "Progress", "Result", "export_ilp", "solve"]
