"""Shortest path discovery in CP-SAT, by the formulation in `potentials`."""

from typing import Any

from ...instances.problems.spd import ShortestPathDiscovery
from ..backends.cpsat import CpSat
from ..backends.optimise import optimise
from ..run import Run
from .potentials import build

_MOST_STEPS = 2**20
"""Finer heights make propagation crawl."""


def solve(problem: ShortestPathDiscovery, run: Run[Any]) -> None:
    sat = CpSat(run.settings)
    optimise(sat, build(problem, sat, _MOST_STEPS), run)
