"""`compare`."""

import pickle
from collections.abc import Callable, Generator, Iterable, Mapping
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor, as_completed
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from ...instances.definition.problem import Problem, require_problem
from ...instances.errors import InputError, InternalError
from ...instances.support.memory import limited_to
from ...models.result import Interrupted
from ...models.solving import check_limits, require_exact
from ..falsification.child import pickled_for_fork
from ..falsification.command import Command
from ..falsification.pool import Pool
from ..falsification.sandbox import check_timeout
from ..falsification.subject import Takes, Target
from .contest import Contest, TimedSubject
from .table import Comparison, Row

if TYPE_CHECKING:
    from ...models.user.method import ModelSource

_Finished = Generator[tuple[str, tuple[list[Row], list[str]]]]
"""Each instance as it is finished, with its rows and notes."""


@dataclass(frozen=True, kw_only=True)
class ComparisonProgress:
    """So many instances are `done`, of `total`. `step` says what is under way."""

    done: int
    total: int
    step: str


def compare(
    algorithms: Iterable[Target] | Mapping[str, Target],
    problems: Iterable[Problem[Any]] | Mapping[str, Problem[Any]],
    *,
    takes: Takes = "problem",
    against: Mapping[str, Any] | None = None,
    time_limit: float | None = 60,
    timeout: float = 60,
    jobs: int = 1,
    method: str = "auto",
    model: "ModelSource | None" = None,
    memory_limit: float | str | None = None,
    isolate: bool = True,
    progress: Callable[[ComparisonProgress], object] | None = None,
) -> Comparison:
    """Run each algorithm on each instance, and hold its answer against the optimum, or else a proved bound.

    algorithms: each as in `falsify`: a function, ``"module:function"``, the name of one of our methods, or a
        `Command`. A dict gives them names. A crash, a timeout or an invalid answer is a row like any other.
    problems: the instances. A dict gives them names; otherwise they are numbered from 1.
    takes, against, isolate: as in `falsify`. `takes` is for all your functions, and for nothing else.
    time_limit, timeout: seconds for the one exact solve of an instance, and for one call of an algorithm.
    jobs: work on so many instances at once, each in a process of its own.
    method, model, memory_limit: for the exact solve, as in `solve`.

    Ctrl-C raises `Interrupted`, which holds the rows of the instances that were finished.

    >>> import networkx as nx
    >>> from optiproof.instances import BalancedPartition
    >>> def alternate(problem):
    ...     return [node % 2 for node in problem.graph]
    >>> found = compare([alternate, "tree-dp"], [BalancedPartition(nx.path_graph(4), k=2)])
    >>> [(row.verdict, row.value, row.optimum) for row in found.rows]
    [('suboptimal', 3, 1), ('optimal', 1, 1)]
    """
    check_limits(time_limit, workers=jobs)
    check_timeout(timeout)
    instances = _instances(problems)
    subjects = _subjects(algorithms, instances.values(), takes, jobs)
    solving = {"method": method, "model": model, "time_limit": time_limit, "memory_limit": memory_limit}
    contest = Contest(subjects, instances, against, timeout, isolate, solving | {"workers": 1 + (jobs == 1)})
    with limited_to(memory_limit):  # Bad arguments fail before anything has run.
        for problem in instances.values():
            require_exact(problem, method)
            contest.standard(next(iter(subjects)), problem).reference(problem)
    done: dict[str, tuple[list[Row], list[str]]] = {}

    def begin(step: str) -> None:
        if progress is not None:
            progress(ComparisonProgress(done=len(done), total=len(instances), step=step))

    def so_far() -> Comparison:
        finished = [done[name] for name in instances if name in done]
        return Comparison(
            algorithms=tuple(subjects),
            rows=tuple(row for rows, _ in finished for row in rows),
            complete=len(done) == len(instances),
            notes=tuple(note for _, notes in finished for note in notes),
        )

    try:
        begin("starting")
        with closing(_in_turn(contest, begin) if jobs == 1 else _in_workers(contest, jobs)) as finished:
            for name, outcome in finished:
                done[name] = outcome
                begin(f"finished {name}")
    except KeyboardInterrupt:
        raise Interrupted(so_far()) from None
    return so_far()


def _pairs(given: Any, what: str) -> list[tuple[str | None, Any]]:
    """The items of a dict, a list or a single thing, each with its name if it has one."""
    if isinstance(given, Mapping):
        pairs = [(str(name), item) for name, item in cast(Mapping[Any, Any], given).items()]
    else:
        many = isinstance(given, Iterable) and not isinstance(given, str)
        pairs = [(None, item) for item in cast(Iterable[Any], given if many else [given])]
    if not pairs:
        raise InputError(f"there is no {what} to compare")
    return list(pairs)


def _instances(problems: Any) -> dict[str, Problem[Any]]:
    found = {name or str(i): item for i, (name, item) in enumerate(_pairs(problems, "instance"), 1)}
    for problem in found.values():
        require_problem(problem)
    return found


def _subjects(algorithms: Any, problems: Iterable[Problem[Any]], takes: Takes, jobs: int) -> dict[str, Any]:
    subjects: dict[str, Any] = {}
    kinds = dict.fromkeys(map(type, problems))
    for given, target in _pairs(algorithms, "algorithm"):
        if isinstance(target, Command) and target.shares_a_file and jobs > 1:
            raise InputError(
                "workers would overwrite one another's answer file: name it by {input} or {output}"
            )
        is_function = callable(target) or (isinstance(target, str) and ":" in target)
        subject, *_ = [TimedSubject.of(target, kind, takes if is_function else "problem") for kind in kinds]
        name = plain = given or getattr(target, "__name__", str(subject))
        if name in subjects:
            name = f"{plain} ({len(subjects) + 1})"
        subjects[name] = subject
    return subjects


def _in_turn(contest: Contest, begin: Callable[[str], object]) -> _Finished:
    with closing(contest):
        for name in contest.problems:
            yield name, contest.run(name, begin)


def _in_workers(contest: Contest, jobs: int) -> _Finished:
    jobs, setup = min(jobs, len(contest.problems)), partial(_take_up, contest)
    with closing(Pool(jobs, setup, "the algorithms", isolated=contest.isolate)) as pool:
        names = {pool.submit(_run_here, name): name for name in contest.problems}
        try:
            for future in as_completed(names):
                yield names[future], pickle.loads(future.result())
        except BrokenExecutor as error:
            raise InternalError(f"a worker was lost ({error}): try fewer jobs") from None


# The worker's side.

_taken_up: list[tuple[Contest, ThreadPoolExecutor]] = []


def _take_up(contest: Contest) -> None:
    """The work gets a new thread: HiGHS ties its pool to the calling one, and a fork has lost that pool."""
    _taken_up.append((contest, ThreadPoolExecutor(1)))


def _run_here(instance: str) -> bytes:
    contest, thread = _taken_up[-1]
    return pickled_for_fork(thread.submit(contest.run, instance).result())
