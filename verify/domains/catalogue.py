"""Which recipe each problem has."""

from ...instances.definition.per_problem import PerProblem
from ...instances.problems.arcflags import ArcFlags
from ...instances.problems.balanced import BalancedPartition
from ...instances.problems.connected import ConnectedPartition
from ...instances.problems.median_path import MedianPath
from ...instances.problems.spd import ShortestPathDiscovery
from . import arcflags, balanced, connected, median_path, spd
from .declared import declared_recipe
from .recipe import Recipe

recipe = PerProblem[Recipe](
    {
        ArcFlags: lambda: arcflags.RECIPE,
        BalancedPartition: lambda: balanced.RECIPE,
        ConnectedPartition: lambda: connected.RECIPE,
        MedianPath: lambda: median_path.RECIPE,
        ShortestPathDiscovery: lambda: spd.RECIPE,
    },
    default=declared_recipe,
)
