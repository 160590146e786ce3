"""The searches that write tree proofs. Each module's ``steps`` yields those that prove a target."""

from .....instances.support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
