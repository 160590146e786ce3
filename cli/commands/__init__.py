"""A module for each command, with the function ``register(app)`` that adds it."""

from ...instances.support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
