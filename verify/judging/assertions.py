"""Assertions for users' own test suites."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from ...instances.definition.problem import Problem, require_problem
from ...instances.problems.spd import ShortestPathDiscovery
from ..falsification.subject import Subject, Takes, read_answer
from .comparison import RatioLike, Standard, find_ratio
from .trial import judge


def assert_within(
    problem: Problem[Any],
    solution: object,
    ratio: RatioLike,
    *,
    takes: Takes = "problem",
    against: Mapping[str, Any] | None = None,
    time_limit: float | None = None,
) -> None:
    """Fail unless the solution is valid and within `ratio` of the optimum. None says that there is none.

    In place of the solution may stand the function that gives it. It is called as `falsify` calls it, so for
    ``spd`` with an oracle, and with the graph if `takes` says so.

    The message shows the instance and both solutions. The optimum behind a failure is confirmed by a second
    method, and an instance not solved in `time_limit` fails as undecided. `against` is as in `certify`.
    """
    __tracebackhide__ = True
    require_problem(problem)
    standard = Standard.of(find_ratio(ratio), against)
    if callable(solution) and not isinstance(solution, Iterable):  # networkx's views are both.
        answer = Subject.of(solution, type(problem), takes).load()(problem)
    else:
        answer = read_answer(problem, cast(object, solution))
    trial = judge(problem, answer, standard, time_limit=time_limit)
    if trial.failed:
        trial = judge(problem, answer, standard, time_limit=time_limit, confirm=True)
    if trial.kind != "passed":
        hidden = answer.ending == "unreadable" and isinstance(problem, ShortestPathDiscovery)
        raise AssertionError(
            str(trial) + "\nto judge an online algorithm by its queries, pass the function itself" * hidden
        )


def assert_optimal(
    problem: Problem[Any], solution: object, *, takes: Takes = "problem", time_limit: float | None = None
) -> None:
    """`assert_within` a ratio of 1."""
    __tracebackhide__ = True
    assert_within(problem, solution, 1, takes=takes, time_limit=time_limit)
