"""`solutions`."""

from collections.abc import Iterator
from itertools import chain
from typing import Generic, Self

from ...instances.definition.options import positive_integer
from ...instances.definition.problem import Problem, S
from ...instances.definition.report import Summarised, problem_keys
from ...instances.errors import InputError, counted
from ...instances.graphs.labels import Json
from ...instances.numbers import NumberLike, number_to_json
from ...instances.support.clock import TimeUp
from .query import Query, Scored


class Solutions(Summarised, Generic[S]):
    """An iterator of pairs (`value`, `solution`), which searches as it is read.

    `count` says how many it has given. Once it has ended, `complete` says whether those were all that were
    asked for, or whether time ran out.
    """

    def __init__(self, query: Query[S], found: Iterator[Scored[S]]) -> None:
        self._query, self._found = query, found
        self._ended = self.complete = False
        self.problem, self.count = query.problem, 0
        self._first: Scored[S] | None = None

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Scored[S]:
        if self._ended:
            raise StopIteration
        self._ended = True  # It stays so if anything is raised.
        try:
            with self._query.running():
                found = next(self._found, None)
        except TimeUp:
            raise StopIteration from None
        if found is None:
            self.complete = True
            raise StopIteration
        self._ended, self.count = False, self.count + 1
        self._first = self._first or found
        return found

    @property
    def first(self) -> Scored[S] | None:
        """The first solution, if there is one. Looking at it does not use it up."""
        if self._first is None and (found := next(self, None)) is not None:
            self._found, self.count = chain([found], self._found), 0
        return self._first

    def row(self, found: Scored[S]) -> dict[str, Json]:
        """One solution as JSON."""
        return {
            "value": number_to_json(found.value),
            "solution": found.solution.to_json(self.problem.network),
        }

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof enumerate --json`` prints, with the solutions that are still unread."""
        return {
            "solutions": list(map(self.row, self)),
            "count": self.count,
            "complete": self.complete,
            **self._query.keys(),
            **problem_keys(self.problem),
            "notes": [*self.problem.notes, *self._query.notes],
        }

    def __str__(self) -> str:
        state = "complete" if self.complete else "stopped before the end" if self._ended else "so far"
        return f"{counted(self.count, 'solution')}, {state}"


def solutions(
    problem: Problem[S],
    *,
    best: int | None = None,
    within: NumberLike | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
) -> Solutions[S]:
    """List the solutions that `count_solutions` counts, each once and with its value.

    With `best`, so many of the best come in order of value; which of several equal ones come last is open.
    If time runs out, the last of them may not be among the best.

    >>> import networkx as nx
    >>> from optiproof.instances import BalancedPartition
    >>> [found.value for found in solutions(BalancedPartition(nx.path_graph(4), k=2), best=3)]
    [1, 2, 3]
    """
    query = Query(problem, within, method, time_limit, memory_limit)
    try:
        return Solutions(query, query.all() if best is None else query.best(positive_integer(best)))
    except InputError as error:
        raise InputError(f"best: {error}") from None
