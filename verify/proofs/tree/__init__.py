"""Tree proofs for the two partition problems. Only `checker` is trusted; the other modules find proofs."""

from ....instances.support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
