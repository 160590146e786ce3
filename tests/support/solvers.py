"""The PuLP solvers, besides HiGHS, that we name and that are installed."""

import pulp

from optiproof.models.backends.others import GUARDS

OTHER_SOLVERS = sorted(GUARDS.keys() & set(pulp.listSolvers(onlyAvailable=True)))
