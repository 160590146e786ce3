"""Graphs, exact numbers, the problems and their file formats."""

from . import generators
from .definition.define import define
from .definition.evaluation import Evaluation, Invalid, Remarks, Violation
from .definition.options import Node, option
from .definition.problem import Problem
from .errors import DefinitionError, InputError, InternalError, NotApplicable, OptiproofError
from .formats import read, read_all, read_solution, write, write_solution
from .graphs.network import Network
from .graphs.outerplanar import Outerplanarity, outerplanarity
from .graphs.snapshot import Reading
from .problems.arcflags import ArcFlags
from .problems.balanced import BalancedPartition
from .problems.connected import ConnectedPartition
from .problems.length_oracle import LengthOracle
from .problems.median_path import MedianPath
from .problems.spd import ShortestPathDiscovery
from .solutions.edge_set import EdgeSet
from .solutions.partition import Partition
from .solutions.path import NodeOrder, NodePath
from .solutions.subsets import EdgeSubset, NodeSubset

__all__ = [
    "ArcFlags",
    "BalancedPartition",
    "ConnectedPartition",
    "DefinitionError",
    "EdgeSet",
    "EdgeSubset",
    "Evaluation",
    "InputError",
    "InternalError",
    "Invalid",
    "LengthOracle",
    "MedianPath",
    "Network",
    "Node",
    "NodeOrder",
    "NodePath",
    "NodeSubset",
    "NotApplicable",
    "OptiproofError",
    "Outerplanarity",
    "Partition",
    "Problem",
    "Reading",
    "Remarks",
    "ShortestPathDiscovery",
    "Violation",
    "define",
    "generators",
    "option",
    "outerplanarity",
    "read",
    "read_all",
    "read_solution",
    "write",
    "write_solution",
]
