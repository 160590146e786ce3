"""The entries of ``optiproof generate``."""

from . import arcflags, balanced, families, median_path, spd
from .base import Generator


def generators() -> dict[str, Generator]:
    """Every generator by its name."""
    listed = (
        *arcflags.GENERATORS,
        *balanced.GENERATORS,
        *families.GENERATORS,
        *median_path.GENERATORS,
        *spd.GENERATORS,
    )
    return {item.name: item for item in listed}
