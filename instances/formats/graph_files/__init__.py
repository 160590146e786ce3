"""A module for each graph format, imported when a file needs it. Readers fill a `Draft`."""

from ...support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
