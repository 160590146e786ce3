"""The five built-in problems."""

from collections.abc import Mapping

from ..definition.problem import ProblemType
from ..errors import InputError, nearest
from .arcflags import ArcFlags
from .balanced import BalancedPartition
from .connected import ConnectedPartition
from .median_path import MedianPath
from .spd import ShortestPathDiscovery

BUILT_IN: Mapping[str, ProblemType] = {
    kind.name: kind
    for kind in (ArcFlags, BalancedPartition, ConnectedPartition, MedianPath, ShortestPathDiscovery)
}


def problem_type(name: str) -> ProblemType:
    """The built-in problem of that name."""
    if name not in BUILT_IN:
        hint = nearest(name, BUILT_IN) or "; there are " + ", ".join(BUILT_IN)
        raise InputError(f"unknown problem {name!r}{hint}")
    return BUILT_IN[name]
