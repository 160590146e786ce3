"""`solve`."""

import hashlib
import json
import tempfile
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from time import monotonic
from typing import TYPE_CHECKING, Any, cast

from ..heuristics.algorithm import Algorithm, Outcome, Unfinished
from ..instances.definition.document import instance_file
from ..instances.definition.problem import Problem, S, require_problem
from ..instances.errors import InputError, InternalError, NotApplicable, nearest
from ..instances.support.clock import Deadline, TimeUp, at_most
from ..instances.support.files import write_atomically
from ..instances.support.memory import MemoryWatch, limited_to, the_limit
from .attempt import Attempt
from .catalogue import methods, portfolio
from .findings import Contradicted
from .outlook import watched
from .portfolio import Method, shared_by
from .result import Interrupted, Progress, Result, unwrap
from .run import Run, Settings

if TYPE_CHECKING:
    from .user.method import ModelSource, Trusted

SCORING_SECONDS = 1
"""Time past the limit for `evaluate`, which for some problems is quadratic."""


def solve(
    problem: Problem[S],
    *,
    method: str = "auto",
    confirm: bool = False,
    time_limit: float | None = None,
    start: object = None,
    warm_start: bool = True,
    seed: int = 0,
    workers: int = 2,
    solver: str | None = None,
    progress: Callable[[Progress], object] | None = None,
    memory_limit: float | str | None = None,
    model: "ModelSource | None" = None,
    executor: Executor | None = None,
) -> Result[S]:
    """Solve a problem exactly, or run one of its algorithms.

    method: ``auto``, an exact method such as ``cpsat``, ``ilp`` or ``brute``, or an algorithm's name.
    confirm: solve again by an independent method. If they disagree, the instance is saved and
        `InternalError` is raised.
    time_limit: seconds for everything. At the limit the result holds the best solution and a valid bound.
    start: a valid solution to start from, in any form that `evaluate` takes.
    warm_start: let a heuristic find a solution to start from.
    seed: with one worker and no time limit, the same seed gives the same solution.
    workers: the flow search runs on this many threads. Unless it is 1, a solver races any other method that
        ``auto`` chose once that has run for 5 s.
    solver: the name of the PuLP solver behind ``ilp``; HiGHS by default.
    progress: called, perhaps from another thread, whenever the best value or the bound moves.
    memory_limit: how much the process may grow, in megabytes or as text such as ``"4G"``. A method that needs
        more gives way to the next. The default is the variable ``OPTIPROOF_MEMORY_LIMIT``, or else 2 GB.
    model: a function from the problem to a `Model`, or ``"module:function"``, to use as the exact method. If
        its solution is invalid, or its objective or a second method disagrees, `InputError` is raised.
    executor: such as a Dask client's ``get_executor()``. The flow search sends it branches, enough to keep
        `workers` of its threads busy.

    Ctrl-C raises `Interrupted`, which holds the best so far.

    >>> import networkx as nx
    >>> from optiproof.instances import BalancedPartition
    >>> result = solve(BalancedPartition(nx.cycle_graph(6), k=3), confirm=True)
    >>> result.status, result.value, result.evidence
    ('optimal', 3, 'confirmed')
    """
    require_problem(problem)
    check_limits(time_limit, seed, workers)
    if executor is not None and not isinstance(cast(object, executor), Executor):
        raise InputError(f"the executor must be an Executor, such as client.get_executor(), not {executor!r}")
    trusted = trust(model)
    if trusted is not None and (method != "auto" or solver is not None):
        raise InputError(
            "a model is the method, and runs on CP-SAT or HiGHS: leave out --method and --solver"
        )
    if solver is not None:
        from .backends.others import require_solver

        require_solver(solver)
        method = "ilp" if method == "auto" else method
    chosen = _named(problem, method)
    if isinstance(chosen, Algorithm) and not chosen.exact:
        if confirm:
            raise InputError(
                f"{method} claims no optimum that could be confirmed: certify its answer instead"
            )
        with limited_to(memory_limit):
            return _run_heuristic(problem, chosen, seed, time_limit)
    settings = Settings(seed, solver, workers, executor)
    attempt = Attempt(problem, settings, warm_start=warm_start, progress=progress)
    deadline = Deadline(time_limit)
    if start is not None:
        with at_most(deadline.remaining + SCORING_SECONDS):
            if attempt.findings.pool.consider(unwrap(start)) is None:
                raise InputError(f"the start is not valid: {problem.evaluate(unwrap(start)).violations[0]}")
    ranked = list(portfolio(type(problem)).rank(problem)) if confirm or chosen is None else []
    first = ranked if chosen is None else [method]
    with limited_to(memory_limit), watched(attempt.findings, deadline):
        return _conclude(attempt, first, ranked, confirm, workers > 1 and len(first) > 1, deadline, trusted)


def reference_optimum(
    problem: Problem[S],
    *,
    confirm: bool = False,
    time_limit: float | None = None,
    without: str | None = None,
    model: "Trusted | None" = None,
) -> Result[S]:
    """Like `solve`, but by models and searches alone, all independent of `without`, the method under test."""
    known = methods(type(problem))
    ranked = portfolio(type(problem)).rank(problem)
    without = ranked[0] if without == "auto" else without
    ranked = [name for name in ranked if isinstance(known[name], Method) and name != without]
    if without in known and (tested := shared_by(known[without], problem)):
        ranked = [name for name in ranked if tested.isdisjoint(shared_by(known[name], problem))]
    deadline = Deadline(time_limit)
    quick = None if confirm or model or not ranked else _at_once(problem, known[ranked[0]], deadline)
    return quick or _conclude(Attempt(problem, Settings()), ranked, ranked, confirm, False, deadline, model)


def trust(model: "ModelSource | None") -> "Trusted | None":
    if model is None:
        return None
    from .user.method import Trusted

    return Trusted(model)


def _at_once(problem: Problem[S], method: Method | Algorithm, deadline: Deadline) -> Result[S] | None:
    """The optimum from one cold run, if that gives it. It spares a sweep the cost of `Attempt`."""
    if not isinstance(method, Method) or method.warm is not False:
        return None
    with deadline.enforced(), MemoryWatch().enforced():
        run = Run(problem, method.name)
    try:
        with run.deadline.enforced():
            method.function(problem, run)
    except TimeUp:
        pass
    except (NotApplicable, InternalError):
        return None  # The full course deals with both.
    if run.value is None or not run.closed:
        return None
    found: dict[str, Any] = {"value": run.value, "bound": run.bound, "solution": run.incumbent}
    return Result(problem=problem, status="optimal", method=method.name, evidence="solver", **found)


def _named(problem: Problem[Any], method: str) -> Method | Algorithm | None:
    known = methods(type(problem))
    if method != "auto" and method not in known:
        hint = nearest(method, known) or f"; it has auto, {', '.join(known)}"
        raise InputError(f"{problem.name} has no method {method!r}{hint}")
    return known.get(method)


def require_exact(problem: Problem[Any], method: str) -> None:
    chosen = _named(problem, method)
    if isinstance(chosen, Algorithm) and not chosen.exact:
        raise InputError(f"{method} is not exact, so it gives no optimum to compare with")


def check_limits(time_limit: float | None, seed: int = 0, workers: int = 1) -> None:
    given: Any = time_limit
    if given is not None and not (isinstance(given, int | float) and given >= 0):
        raise InputError(f"the time limit must be a number of seconds, not {time_limit!r}")
    if type(seed) is not int or not 0 <= seed < 2**31:
        raise InputError(f"the seed must be a whole number from 0 to 2**31 - 1, not {seed!r}")
    if type(workers) is not int or workers < 1:
        raise InputError(f"the number of workers must be at least 1, not {workers!r}")


def _conclude(
    attempt: Attempt[S],
    first: list[str],
    second: list[str],
    confirm: bool,
    race: bool,
    deadline: Deadline,
    model: "Trusted | None",
) -> Result[S]:
    """A user's `model` takes the place of `first`, and a contradiction of it is the user's error."""
    if model is not None:
        attempt.methods = {**attempt.methods, model.name: model.method}
        first, race = [model.name], False
    try:
        with deadline.enforced():
            attempt.settle(first, second, confirm=confirm, race=race)
    except TimeUp:
        pass
    except KeyboardInterrupt:
        attempt.cancel()
        raise Interrupted(attempt.findings.result(stopped=True)) from None
    except InternalError as fault:
        if model is not None and isinstance(fault, Contradicted) and fault.method == model.name:
            raise model.wrong(f"it {fault.claim}") from None
        raise InternalError(f"{fault}. {_keep(attempt.problem)}") from fault
    finally:
        attempt.cancel()
    result = attempt.findings.result(stopped=deadline.remaining <= 0)
    return replace(result, reason=None) if model and result.confirmed_by else result


def _run_heuristic(
    problem: Problem[S], algorithm: Algorithm, seed: int, time_limit: float | None
) -> Result[S]:
    began, deadline = monotonic(), Deadline(time_limit)
    with deadline.enforced():
        watch = MemoryWatch()
    try:
        with watch.enforced():
            outcome = algorithm.run(problem, seed)
        solution = None if outcome.solution is None else problem.interpret(outcome.solution)
        with Deadline(deadline.remaining + SCORING_SECONDS).enforced():
            found = None if solution is None else problem.evaluate(solution)
    except TimeUp:
        if watch.exceeded:
            raise NotApplicable(f"{algorithm.name} reached {the_limit()}") from None
        outcome, solution, found = (
            Outcome(None, reason="stopped before a solution was found and scored"),
            None,
            None,
        )
    except KeyboardInterrupt as stop:
        run = Run(problem)
        if isinstance(stop, Unfinished) and stop.solution is not None:
            run.consider(stop.solution)
        best: dict[str, Any] = {"solution": run.incumbent, "value": run.value, "timed_out": True}
        ending = "unknown" if run.value is None else "feasible"
        raise Interrupted(Result(problem=problem, status=ending, method=algorithm.name, **best)) from None
    timed_out = deadline.remaining <= 0
    common: dict[str, Any] = {"problem": problem, "method": algorithm.name, "timed_out": timed_out}
    common |= {"details": outcome.details, "seconds": monotonic() - began}
    if found is None:
        return Result(
            status="unknown", reason=outcome.reason or f"{algorithm.name} found no solution", **common
        )
    if not found.valid and not algorithm.external:
        raise InternalError(
            f"{algorithm.name} gave an invalid solution: {found.violations[0]}. {_keep(problem)}"
        )
    status = "feasible" if found.valid else "invalid"
    return Result(
        status=status,
        value=found.value,
        solution=solution,
        violations=found.violations,
        reason=outcome.reason,
        **common,
    )


def _keep(problem: Problem[Any]) -> str:
    """Save an instance that we got wrong, and say where."""
    text = json.dumps(instance_file(problem))
    name = f"optiproof-disagreement-{hashlib.sha256(text.encode()).hexdigest()[:8]}.json"
    for folder in (Path(), Path(tempfile.gettempdir())):
        try:
            write_atomically(folder / name, text)
        except InputError:
            continue
        return f"The instance is saved in {folder / name}"
    return f"The instance could not be saved: {problem!r}"
