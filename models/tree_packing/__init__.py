"""A lower bound on the cut of any partition into parts of bounded weight, for graphs of any size."""

from ...instances.support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
