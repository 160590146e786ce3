"""What `count_solutions` and `solutions` share: the optimum, the choice of a method, and `evaluate`."""

import heapq
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from ...instances.definition.options import non_negative
from ...instances.definition.problem import Problem, S, require_problem
from ...instances.errors import InputError, InternalError, NotApplicable, nearest
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, NumberLike, common_unit, number_to_json, show
from ...instances.problems import is_built_in
from ...instances.support.clock import Deadline, TimeUp, checkpoint
from ...instances.support.memory import in_bytes, limited_to
from ..solving import check_limits, solve
from . import brute
from .catalogue import enumerators
from .enumerator import Cutoff, Enumerator

T = TypeVar("T")


class Scored(NamedTuple, Generic[S]):
    """A valid solution and its value."""

    value: Number
    solution: S


class Query(Generic[S]):
    """One question about a problem's solutions. Its generators must be advanced while it is `running`."""

    def __init__(
        self,
        problem: Problem[S],
        within: NumberLike | None,
        method: str,
        time_limit: float | None,
        memory_limit: float | str | None,
    ) -> None:
        require_problem(problem)
        check_limits(time_limit)
        if memory_limit is not None:
            in_bytes(str(memory_limit))
        names = ["auto", *(item.name for item in enumerators(type(problem))(problem, False))]
        if method not in names:
            hint = nearest(method, names) or f"; there are {', '.join(names)}"
            raise InputError(f"{problem.name} has no method {method!r} for counting and listing{hint}")
        try:
            self.within = None if within is None else non_negative(within)
        except InputError as error:
            raise InputError(f"within: {error}") from None
        self.problem, self.method, self._wanted = problem, method, method
        self.optimum: Number | None = None
        self._deadline, self._memory_limit = Deadline(time_limit), memory_limit

    @contextmanager
    def running(self) -> Generator[None]:
        with self._deadline.enforced(), limited_to(self._memory_limit):
            yield

    @property
    def notes(self) -> list[str]:
        foreign = not is_built_in(type(self.problem)) and brute.lists_its_own(self.problem)
        return ["only the candidates that the problem lists were tried"] * (
            foreign and self.method == "brute"
        )

    def keys(self) -> dict[str, Json]:
        return {
            "method": self.method,
            "optimum": number_to_json(self.optimum),
            "within": number_to_json(self.within),
        }

    def counts(self) -> Iterator[int]:
        """Lower bounds on the number of solutions. If it ends, the largest is that number."""
        if self.within is not None and not self._solve():
            return
        cutoff = self._beyond(self.within)

        def count(item: Enumerator) -> Iterator[int]:
            assert item.count is not None
            return item.count(self.problem, cutoff)

        ranked = self._ranked(cutoff)
        try:
            yield from self._first_taker(ranked[:1] if ranked[0].count else [], count)
        except NotApplicable:
            yield from (number for number, _ in enumerate(self._listed(lambda: cutoff), 1))

    def all(self) -> Iterator[Scored[S]]:
        if self.within is None or self._solve():
            cutoff = self._beyond(self.within)
            yield from self._listed(lambda: cutoff)

    def best(self, number: int) -> Iterator[Scored[S]]:
        """In passes with a widening cutoff, each of which adds the solutions that lie beyond the last."""
        last, network = None, self.problem.network
        prunes = self._ranked(0)[0].prunes
        if (prunes or self.within is not None) and not self._solve():
            return
        # Where a method prunes, each value is a sum of some of these.
        terms = [network.n, 1, *network.edge_weights, *network.node_weights, *(network.node_sizes or ())]
        if getattr(self.problem, "objective", "min-cost") == "min-cost":
            terms = network.edge_weights
        unit, gap = common_unit(terms) if prunes else 0, 0
        widest = sum(terms) if self.within is None else min(self.within, sum(terms))
        while number:
            cutoff = self._beyond(min(gap, widest) if prunes else self.within)
            for found in self._best_between(last, cutoff, number, unit):
                number -= 1
                yield found
            if not prunes or gap >= widest:
                return
            step = max(gap // 2, (self.optimum or 0) // 40, min(filter(None, terms)))
            last, gap = cutoff, gap + unit * -(-step // unit)

    def _best_between(
        self, last: Number | None, cutoff: Number | None, number: int, unit: Number
    ) -> Iterator[Scored[S]]:
        """The best that are worse than `last`. When time is up, those found so far come first."""
        sign = -1 if self.problem.maximise else 1
        ideal = self.optimum if last is None else last + sign * unit
        heap: list[tuple[Number, int, Scored[S]]] = []
        stop: BaseException | None = None
        try:
            for place, found in enumerate(self._listed(lambda: cutoff)):  # noqa: B023
                if last is None or self.problem.better(last, found.value):
                    keep = heapq.heappush if len(heap) < number else heapq.heappushpop
                    keep(heap, (-sign * found.value, -place, found))
                if len(heap) == number:
                    if heap[0][2].value == ideal:
                        break
                    cutoff = heap[0][2].value - sign * unit
        except (TimeUp, KeyboardInterrupt) as cause:
            stop = cause
        yield from (found for *_, found in sorted(heap, reverse=True))
        if stop is not None:
            raise stop

    def _solve(self) -> bool:
        """Find the optimum. False if there is no solution."""
        result = solve(self.problem, method="brute" if self._wanted == "brute" else "auto")
        if not result.decided:
            checkpoint()
            raise NotApplicable(f"the optimum was not found: {result.reason}")
        self.optimum, self.method = result.value, result.method
        return result.value is not None

    def _beyond(self, gap: Number | None) -> Number | None:
        if gap is None or self.optimum is None:
            return None
        return self.optimum - gap if self.problem.maximise else self.optimum + gap

    def _ranked(self, cutoff: Number | None) -> list[Enumerator]:
        ranked = enumerators(type(self.problem))(self.problem, cutoff is not None)
        return [item for item in ranked if self._wanted in ("auto", item.name)]

    def _listed(self, cutoff: Cutoff) -> Iterator[Scored[S]]:
        problem = self.problem
        for answer in self._first_taker(self._ranked(cutoff()), lambda item: item.answers(problem, cutoff)):
            checkpoint()
            found, worst = problem.evaluate(answer), cutoff()
            if found.violations or found.value is None:
                continue
            if self.optimum is not None and problem.better(found.value, self.optimum):
                raise InternalError(f"{show(self.optimum)} was called optimal, but {answer} is better")
            if worst is None or not problem.better(worst, found.value):
                yield Scored(found.value, answer)

    def _first_taker(
        self, ranked: list[Enumerator], start: Callable[[Enumerator], Iterator[T]]
    ) -> Iterator[T]:
        refusals: list[str] = []
        for item in ranked:
            self.method = item.name
            try:
                rest = start(item)
                first = list(islice(rest, 1))
            except NotApplicable as refusal:
                refusals.append(str(refusal))
            else:
                yield from first
                yield from rest
                return
        raise NotApplicable("; ".join(refusals))
