"""Tree proofs for shortest path discovery, the arc-flags total and median paths.

`checker` replays a tree under the rules in each problem's module. Stored proofs must check for ever, so
released rules never change. Nothing in `prover` or `searches` is trusted.
"""

from ....instances.support.lazy import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)
