"""`count_solutions`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...instances.definition.problem import Problem
from ...instances.definition.report import Summarised, problem_keys, problem_lines
from ...instances.errors import counted
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, NumberLike, number_to_json, show
from ...instances.support.clock import TimeUp
from ..result import Interrupted
from .query import Query


@dataclass(frozen=True, kw_only=True, repr=False)
class Count(Summarised):
    """The number of solutions or, unless it is `complete`, a lower bound on it.

    `optimum` is known only if the count is of those `within` a gap of it.
    """

    problem: Problem[Any]
    count: int
    complete: bool
    method: str
    within: Number | None = None
    optimum: Number | None = None
    notes: tuple[str, ...] = ()

    def __int__(self) -> int:
        return self.count

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof count --json`` prints."""
        return {
            **{key: getattr(self, key) for key in ("count", "complete", "method")},
            **{key: number_to_json(getattr(self, key)) for key in ("within", "optimum")},
            **problem_keys(self.problem),
            "notes": [*self.problem.notes, *self.notes],
        }

    def __str__(self) -> str:
        head = f"{'' if self.complete else 'at least '}{counted(self.count, 'solution')}"
        if self.optimum is not None:
            head += f" within {show(self.within)} of the optimum, {show(self.optimum)}"
        lines = [
            head,
            *["stopped before the count was complete"] * (not self.complete),
            f"method: {self.method}",
        ]
        return "\n".join([*lines, *problem_lines(self.problem), *(f"note: {note}" for note in self.notes)])


def count_solutions(
    problem: Problem[Any],
    *,
    within: NumberLike | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: Callable[[int], object] | None = None,
) -> Count:
    """Count the valid solutions, or those whose value is at most `within` from the optimum.

    Renaming interchangeable parts, or reversing an undirected path, makes no new solution. At the time limit
    the count is a lower bound, and not `complete`. Ctrl-C raises `Interrupted`, which holds such a count.

    >>> import networkx as nx
    >>> from optiproof.instances import ConnectedPartition
    >>> dominoes = ConnectedPartition(nx.grid_2d_graph(2, 3), lower=2, upper=2)
    >>> count_solutions(dominoes).count
    3
    """
    query, count, complete = Query(problem, within, method, time_limit, memory_limit), 0, False

    def result() -> Count:
        known: dict[str, Any] = {"method": query.method, "within": query.within, "optimum": query.optimum}
        return Count(problem=problem, count=count, complete=complete, notes=tuple(query.notes), **known)

    try:
        with query.running():
            for lower in query.counts():
                count = max(count, lower)
                if progress is not None:
                    progress(count)
        complete = True
    except TimeUp:
        pass
    except KeyboardInterrupt:
        raise Interrupted(result()) from None
    return result()
