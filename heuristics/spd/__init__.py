"""Online algorithms for shortest path discovery. Each takes a `LengthOracle` and gives a `Discovery`."""

from ...instances.support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
