"""`verify_model`."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any

from ...instances.support.files import PathLike
from ...models.user.method import ModelSource, Trusted
from ..falsification.falsify import falsify
from ..falsification.plan import Search
from ..falsification.report import Falsification, SweepProgress
from ..falsification.subject import Subject
from .report import Criteria


def verify_model(
    model: ModelSource,
    problems: Any,
    *,
    complete: bool = False,
    optimal_only: bool = False,
    search: Search = "auto",
    cases: int | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    timeout: float = 5,
    oracle_time_limit: float | None = 10,
    node_orders: bool = False,
    graph6: Iterable[str | bytes] | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    journal: PathLike | None = None,
    save: PathLike | None = None,
    isolate: bool = True,
    progress: Callable[[SweepProgress], object] | None = None,
) -> Falsification:
    """Look for a small instance on which a model's feasible set or objective departs from the definition.

    model: a function from a problem to a `Model`, or ``"module:function"``.
    complete: also require every valid solution, under some naming of its parts, and not just an optimal one.
    optimal_only: look only at optimal points, for a model that is loose on purpose.
    timeout: seconds for one call of the function, or of its `decode`.
    oracle_time_limit: seconds to list the points of one model. An instance that takes longer is undecided.
    The other keywords are those of `falsify`. The counterexample's `explanation` has the variables' values
    and, for a solution that is cut off, the constraints to blame.

    >>> from ortools.sat.python import cp_model
    >>> from optiproof.models import Model
    >>> from optiproof.verify import strategies
    >>> def careless(problem):
    ...     sat = cp_model.CpModel()
    ...     x = {(v, p): sat.new_bool_var(f"x_{v}_{p}") for v in problem.graph for p in range(problem.k)}
    ...     return Model(sat, parts=x)
    >>> verify_model(careless, strategies.balanced_problems(k=2)).counterexample.kind
    'admits-invalid'
    """
    criteria = Criteria(complete=complete, optimal_only=optimal_only, seconds=oracle_time_limit)
    return falsify(
        Subject(Trusted(model).source, criteria=criteria),
        problems,
        search=search,
        cases=cases,
        time_limit=time_limit,
        seed=seed,
        timeout=timeout,
        oracle_time_limit=oracle_time_limit,
        node_orders=node_orders,
        graph6=graph6,
        jobs=jobs,
        executor=executor,
        journal=journal,
        save=save,
        isolate=isolate,
        progress=progress,
    )
