"""Graphs, exact numbers, the problems and their file formats."""

from .errors import InputError, InternalError, NotApplicable, OptiproofError
from .network import Network
from .partition import Partition
from .problem import Evaluation, Problem, Violation
from .problems.balanced import BalancedPartition

__all__ = [
    "BalancedPartition",
    "Evaluation",
    "InputError",
    "InternalError",
    "Network",
    "NotApplicable",
    "OptiproofError",
    "Partition",
    "Problem",
    "Violation",
]
