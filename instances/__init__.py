"""Graphs, exact numbers, the problems and their file formats."""

from . import generators
from .definition.problem import Evaluation, Problem, Violation
from .errors import InputError, InternalError, NotApplicable, OptiproofError
from .formats import read, read_all, read_solution, write
from .graphs.network import Network
from .graphs.outerplanar import Outerplanarity, outerplanarity
from .problems.arcflags import ArcFlags
from .problems.balanced import BalancedPartition
from .problems.connected import ConnectedPartition
from .problems.length_oracle import LengthOracle
from .problems.median_path import MedianPath
from .problems.spd import ShortestPathDiscovery
from .solutions.edge_set import EdgeSet
from .solutions.partition import Partition
from .solutions.path import NodePath

__all__ = [
    "ArcFlags",
    "BalancedPartition",
    "ConnectedPartition",
    "EdgeSet",
    "Evaluation",
    "InputError",
    "InternalError",
    "LengthOracle",
    "MedianPath",
    "Network",
    "NodePath",
    "NotApplicable",
    "OptiproofError",
    "Outerplanarity",
    "Partition",
    "Problem",
    "ShortestPathDiscovery",
    "Violation",
    "generators",
    "outerplanarity",
    "read",
    "read_all",
    "read_solution",
    "write",
]
