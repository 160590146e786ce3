"""Brute force: the definition of the problem applied to every candidate, and nothing else."""

import math

from ..instances.definition.problem import Problem, S
from ..instances.errors import NotApplicable
from ..instances.support.clock import checkpoint, remaining
from .run import Run

MOST_CANDIDATES = 10**8


def admit(problem: Problem[S]) -> None:
    if remaining() == math.inf and problem.candidate_count() > MOST_CANDIDATES:
        raise NotApplicable(
            f"brute force would have more than {MOST_CANDIDATES:,} candidates to try: "
            "use --method auto, or give a time limit"
        )


def brute_force(problem: Problem[S], run: Run[S]) -> None:
    admit(problem)
    for candidate in problem.candidates():
        checkpoint()
        run.consider(candidate)
    run.prove_none_better(run.value)
