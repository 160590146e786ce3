"""Each problem as CNF.

A problem's module here has ``ENCODINGS``, its encoders by version. An encoder adds clauses to a `Formula`
that can be satisfied exactly when a valid solution is strictly better than a value, or, given None, when any
exists. Stored proofs must check for ever, so neither a released encoder nor a helper of one may change its
clauses, their order or the numbers of their variables. An improvement is a new version beside the old one.
"""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from ....instances.definition.per_problem import PerProblem
from ....instances.numbers import Number
from ....instances.problems.arcflags import ArcFlags
from ....instances.problems.balanced import BalancedPartition
from ....instances.problems.connected import ConnectedPartition
from ....instances.problems.median_path import MedianPath
from ....instances.problems.spd import ShortestPathDiscovery
from . import arcflags, balanced, connected, median_path, spd
from .formula import Formula

Encoder: TypeAlias = Callable[[Formula, Any, Number | None], None]

encoders = PerProblem[Mapping[int, Encoder]](
    {
        ArcFlags: lambda: arcflags.ENCODINGS,
        BalancedPartition: lambda: balanced.ENCODINGS,
        ConnectedPartition: lambda: connected.ENCODINGS,
        MedianPath: lambda: median_path.ENCODINGS,
        ShortestPathDiscovery: lambda: spd.ENCODINGS,
    },
    default=lambda kind: {},
)
