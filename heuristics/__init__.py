"""The papers' algorithms and the baselines, in one subpackage a problem. Each lists its own public names."""

from . import balanced

__all__ = ["balanced"]
