"""A second import path for `outerplanarity`, which a released manual shows."""

from .graphs.outerplanar import Outerplanarity, outerplanarity

__all__ = ["Outerplanarity", "outerplanarity"]
