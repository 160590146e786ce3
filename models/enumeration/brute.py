"""Listing solutions from the definition alone."""

from collections.abc import Iterator
from typing import Any

from ...instances.definition.problem import Problem, S
from ...instances.solutions.path import NodePath
from ..brute import admit
from .enumerator import Cutoff


def answers(problem: Problem[S], cutoff: Cutoff) -> Iterator[Any]:
    admit(problem)
    if lists_its_own(problem):
        return _without_repeats(problem)
    if problem.shape == "path" and not problem.network.directed:
        return _one_direction(problem)
    return problem.candidates()


def lists_its_own(problem: Problem[Any]) -> bool:
    """Whether the candidates are the problem's choice, and not simply all answers of its kind."""
    return type(problem).candidates is not vars(Problem)["candidates"]


def _without_repeats(problem: Problem[S]) -> Iterator[S]:
    seen: set[str] = set()
    for candidate in problem.candidates():
        if not problem.evaluate(candidate).valid:
            yield candidate  # So that the caller keeps track of the time.
        elif (key := repr(candidate.to_json(problem.network))) not in seen:
            seen.add(key)
            yield candidate


def _one_direction(problem: Problem[Any]) -> Iterator[NodePath]:
    """A path and its reverse are one solution. If the definition tells them apart, the better one counts."""
    index = problem.network.index
    for path in problem.candidates():
        if index[path.nodes[0]] <= index[path.nodes[-1]]:
            back = NodePath(path.nodes[::-1])
            one, other = (
                found.value if found.valid else None for found in map(problem.evaluate, (path, back))
            )
            yield back if other is not None and (one is None or problem.better(other, one)) else path
