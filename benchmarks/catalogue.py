"""The suites by name. Each is imported on use, so that no contender pays for another's libraries."""

from collections.abc import Callable, Mapping, Sequence

from . import suites
from .cases import Case

SUITES: Mapping[str, Callable[[], Sequence[Case]]] = {
    "arcflags": lambda: suites.arcflags.CASES,
    "balanced": lambda: suites.balanced.CASES,
    "balanced_algorithms": lambda: suites.balanced_algorithms.CASES,
    "bounds": lambda: suites.bounds.CASES,
    "connected": lambda: suites.connected.CASES,
    "counting": lambda: suites.counting.CASES,
    "falsify": lambda: suites.falsify.CASES,
    "formats": lambda: suites.formats.CASES,
    "median_path": lambda: suites.median_path.CASES,
    "polygons": lambda: suites.polygons.CASES,
    "proofs": lambda: suites.proofs.CASES,
    "spd": lambda: suites.spd.CASES,
}
