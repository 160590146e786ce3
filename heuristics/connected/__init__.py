"""Algorithms for connected partitions."""

from ...instances.support.lazy import attach_stub

__getattr__, __dir__, _listed = attach_stub(__name__, __file__)
__all__ = [name for name in _listed if name not in ("branching",)]  # pyright: ignore[reportUnsupportedDunderAll]
