"""The papers' algorithms and the baselines, in one subpackage a problem. Each lists its own public names."""

from . import arcflags, balanced, connected, median_path, spd

__all__ = ["arcflags", "balanced", "connected", "median_path", "spd"]
