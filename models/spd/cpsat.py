"""Shortest path discovery in CP-SAT, by the formulation in `potentials`."""

from typing import Any

from ...instances.problems.spd import ShortestPathDiscovery
from ..backends.cpsat import CpSat
from ..backends.optimise import optimise
from ..run import Run
from .potentials import build

_MOST_STEPS = 2**20
"""Finer heights make propagation crawl."""
_BY_CORES = {"optimize_with_core": True, "linearization_level": 0}
"""On a dense graph the linear relaxation is large and weak, and unsatisfiable cores lift the bound faster."""


def solve(problem: ShortestPathDiscovery, run: Run[Any]) -> None:
    n = problem.network.n
    dense = 10 * len(problem.network.arcs) >= 9 * n * (n - 1)
    sat = CpSat(run.settings, **(_BY_CORES if dense else {}))
    optimise(sat, build(problem, sat, _MOST_STEPS), run)
