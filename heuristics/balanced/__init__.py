"""Algorithms for balanced partitioning."""

from ...instances.support.lazy import attach_stub

__getattr__, __dir__, _listed = attach_stub(__name__, __file__)
_MODULES = ("graph_scheme", "tools", "tree_scheme")
__all__ = [name for name in _listed if name not in _MODULES]  # pyright: ignore[reportUnsupportedDunderAll]
