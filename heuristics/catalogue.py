"""Which algorithms each problem has."""

from collections.abc import Sequence

from ..instances.definition.per_problem import PerProblem
from ..instances.problems.arcflags import ArcFlags
from ..instances.problems.balanced import BalancedPartition
from ..instances.problems.connected import ConnectedPartition
from ..instances.problems.median_path import MedianPath
from ..instances.problems.spd import ShortestPathDiscovery
from .algorithm import Algorithm
from .arcflags import catalogue as arcflags
from .balanced import catalogue as balanced
from .connected import catalogue as connected
from .median_path import catalogue as median_path
from .spd import catalogue as spd

algorithms = PerProblem[Sequence[Algorithm]](
    {
        ArcFlags: lambda: arcflags.ALGORITHMS,
        BalancedPartition: lambda: balanced.ALGORITHMS,
        ConnectedPartition: lambda: connected.ALGORITHMS,
        MedianPath: lambda: median_path.ALGORITHMS,
        ShortestPathDiscovery: lambda: spd.ALGORITHMS,
    },
    default=lambda kind: (),
)
