"""The method ``search``: by intervals on a dense graph, and by levels on a small or sparse one."""

from typing import Any

from ...instances.graphs.network import Network
from ...instances.problems.spd import ShortestPathDiscovery
from ..run import Run
from .lengths import Lengths
from .levels import search_levels

SMALL = 18
"""Up to this many nodes the search by levels ends before NumPy or a solver would have started."""


def is_dense(network: Network) -> bool:
    """Whether at least nine tenths of all possible arcs exist."""
    return 10 * network.m * (1 if network.directed else 2) >= 9 * network.n * (network.n - 1)


def solve(problem: ShortestPathDiscovery, run: Run[Any]) -> None:
    lengths = Lengths(problem)
    if lengths.distance == lengths.far:
        run.prove_none_better(None)
    elif problem.network.n > SMALL and is_dense(problem.network):
        from .intervals import search_intervals

        search_intervals(lengths, run)
    else:
        search_levels(lengths, run)
