"""Assertions for users' own test suites."""

from collections.abc import Mapping
from typing import Any

from ...instances.definition.problem import Problem, require_problem
from ...instances.errors import InputError
from ...instances.numbers import NumberLike
from ...models.result import unwrap
from .comparison import Standard
from .trial import Answer, judge


def assert_within(
    problem: Problem[Any],
    solution: object,
    ratio: NumberLike,
    *,
    against: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
) -> None:
    """Fail unless the solution is valid and within `ratio` of the optimum. None says that there is none.

    The message shows the instance and both solutions. The optimum behind a failure is confirmed by a second
    method, and an instance not solved in `time_limit` fails as undecided. `against` is as in `certify`.
    """
    __tracebackhide__ = True
    require_problem(problem)
    standard = Standard.of(ratio, against)
    try:
        given = unwrap(solution)
        answer = Answer("answered", None if given is None else problem.interpret(given))
    except InputError as error:
        answer = Answer("unreadable", message=str(error))
    trial = judge(problem, answer, standard, time_limit=time_limit)
    if trial.failed:
        trial = judge(problem, answer, standard, time_limit=time_limit, confirm=True)
    if trial.kind != "passed":
        raise AssertionError(str(trial))


def assert_optimal(problem: Problem[Any], solution: object, *, time_limit: float | None = None) -> None:
    """`assert_within` a ratio of 1."""
    __tracebackhide__ = True
    assert_within(problem, solution, 1, time_limit=time_limit)
