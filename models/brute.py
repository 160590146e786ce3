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
            f"brute force would have too many candidates to try, on {problem.network.n:,} nodes and "
            f"{problem.network.m:,} edges: use another method if {problem.name} has one, a model of your own "
            "(--model), or a time limit for the best solution found by then"
        )


def brute_force(problem: Problem[S], run: Run[S]) -> None:
    admit(problem)
    for candidate in problem.candidates():
        checkpoint()
        run.consider(candidate)
    run.prove_none_better(run.value)
