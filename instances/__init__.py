"""Graphs, exact numbers, the problems and their file formats."""

from . import generators
from .edge_set import EdgeSet
from .errors import InputError, InternalError, NotApplicable, OptiproofError
from .formats import read, read_all, read_solution, write
from .network import Network
from .oracle import LengthOracle
from .outerplanar import Outerplanarity, outerplanarity
from .partition import Partition
from .problem import Evaluation, Problem, Violation
from .problems.arcflags import ArcFlags
from .problems.balanced import BalancedPartition
from .problems.connected import ConnectedPartition
from .problems.median_path import MedianPath, NodePath
from .problems.spd import ShortestPathDiscovery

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
