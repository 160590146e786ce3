"""How each problem's solutions are drawn."""

from collections.abc import Callable
from typing import Any, TypeAlias

from ...instances.definition.per_problem import PerProblem
from ...instances.problems.arcflags import ArcFlags
from ...instances.problems.balanced import BalancedPartition
from ...instances.problems.connected import ConnectedPartition
from ...instances.problems.median_path import MedianPath
from ...instances.problems.spd import ShortestPathDiscovery
from . import arcflags, balanced, connected, median_path, shapes, spd
from .canvas import Canvas

Painter: TypeAlias = Callable[[Canvas, Any, Any], str]
"""Draws a problem and its solution, or None, on a canvas, and gives a caption."""

painter = PerProblem[Painter](
    {
        ArcFlags: lambda: arcflags.paint,
        BalancedPartition: lambda: balanced.paint,
        ConnectedPartition: lambda: connected.paint,
        MedianPath: lambda: median_path.paint,
        ShortestPathDiscovery: lambda: spd.paint,
    },
    default=lambda kind: shapes.paint,
)
