"""One module a subject. Each lists its ``CASES``."""

from optiproof.instances.support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
