"""The verdict on a model of one instance."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from ...instances.definition.problem import Problem
from ...instances.errors import DefinitionError, InternalError, counted
from ...instances.numbers import Number, show
from ...instances.support.clock import at_most, checkpoint
from ...models.result import Result
from ...models.user.linking import Linking, Outcome
from ...models.user.program import FINITE, Point
from ..judging.trial import Answer, Kind
from .conflict import conflict
from .listing import Listing
from .report import Criteria, Explanation, Standing

_EXPLAINING_SECONDS = 20


def _verdict(
    kind: Kind, message: str = "", solution: Any = None, explanation: Explanation | None = None
) -> Answer:
    return Answer("judged", solution, message, kind, explanation)


def examine(linking: Linking | None, best: Result[Any], criteria: Criteria) -> Answer:
    """Hold a model against the definition and `best`, the exact solve. No model stands for no point."""
    if linking is not None:
        verdict = _Examination(linking, best, criteria).verdict()
        if verdict.kind not in ("passed", "undecided") and (slip := linking.misnamed(best.solution)):
            raise DefinitionError(f"Model: {slip} (on {best.problem!r})")
        return verdict
    if best.solution is None:
        return _verdict("passed" if best.decided else "undecided", best.reason or "")
    return _verdict("cuts-optimum", "no model was returned, but there is a solution", best.solution)


class _Examination:
    """invalid: the cheapest point that is no solution. valid: the cheapest point of each solution."""

    def __init__(self, linking: Linking, best: Result[Any], criteria: Criteria) -> None:
        self.linking, self.program, self.best, self.criteria = linking, linking.program, best, criteria
        self.problem: Problem[Any] = linking.problem
        self.optimum = best.value if best.status == "optimal" else None
        self.invalid: Outcome | None = None
        self.valid: dict[Hashable, Outcome] = {}
        self.undecided: str | None = "the model's points were not all listed in time"

    def verdict(self) -> Answer:
        missing = None
        with at_most(math.inf if self.criteria.seconds is None else self.criteria.seconds):
            self._list()
            if self.criteria.complete and not (self.undecided or self.invalid):
                self.undecided = "the problem's solutions were not all listed in time"
                missing, self.undecided = self._missing(), None
        if self.invalid is not None:
            return self._admits_invalid(self.invalid)
        if flattered := self._flattered():
            return self._wrong_objective(flattered, "a solution")
        if self.undecided or not self.best.decided:
            return _verdict("undecided", self.undecided or self.best.reason or "no optimum was found in time")
        return self._against_the_optimum() or self._misses(missing) or _verdict("passed")

    def _list(self) -> None:
        listing = Listing(self.linking, self._limit() if self.criteria.optimal_only else None)
        rounded = False
        for found in listing:
            if found.fault is None:
                self._keep(found)
            elif self.invalid is None or found.point.cost < self.invalid.point.cost:
                point = self.program.vouch(found.point)
                rounded |= point is None
                self.invalid = self.invalid if point is None else replace(found, point=point)
                if self.invalid is not None and not self.criteria.explain:
                    return
        if listing.limit is not None and self.optimum is not None and not (self.invalid or self._optimal()):
            # The model fails. How it fails depends on whether it has an optimal solution among the rest.
            for found in Listing(self.linking):
                if found.fault is None and found.value == self.optimum:
                    self._keep(found)
        self.undecided = "an invalid point is in or out of the model by rounding alone" if rounded else None
        if listing.incomplete:
            self.undecided = "a linked variable is fractional or unbounded, so the points cannot be listed"

    def _limit(self) -> Number | None:
        """The cost of the optimum or, if no point is as good, of the model's own."""
        if self.optimum is not None:
            limit = self.linking.cost_of(self.optimum) + self.linking.doubt(self.optimum)
            if any(Listing(self.linking, limit)):
                return limit
        cheapest = self.program.minimise({})
        return cheapest and max(cheapest.cost, -FINITE)

    def _keep(self, found: Outcome) -> None:
        key = self.linking.identity(found.solution), found.value
        if key not in self.valid or found.point.cost < self.valid[key].point.cost:
            self.valid[key] = found

    def _optimal(self) -> list[Outcome]:
        return [found for found in self.valid.values() if found.value == self.optimum]

    def _error(self, found: Outcome) -> int:
        assert found.value is not None
        return self.linking.error(found.point, found.value)

    def _flattered(self) -> Outcome | None:
        """The cheapest solution that the model values better than it is."""
        for found in sorted((f for f in self.valid.values() if self._error(f) < 0), key=_cost):
            point = self.program.vouch(found.point)
            if point is not None and self._error(vouched := replace(found, point=point)) < 0:
                return vouched
            self.undecided = "an objective is right or wrong by rounding alone"
        return None

    def _missing(self) -> Any:
        for candidate in self.problem.candidates():
            checkpoint()
            found = self.problem.evaluate(candidate)
            if found.valid and (self.linking.identity(candidate), found.value) not in self.valid:
                return candidate
        return None

    def _against_the_optimum(self) -> Answer | None:
        best, optimal = self.best, self._optimal()
        for found in self.valid.values():
            if self.optimum is None or self.problem.better(found.value or 0, self.optimum):
                raise InternalError(
                    f"{best.method} says {best.status} ({show(best.value)}), but the model has a valid "
                    f"solution of value {show(found.value)} on {self.problem!r}"
                )
        if self.optimum is None:
            return None
        if slighted := [found for found in optimal if self._error(found) > 0]:
            return self._wrong_objective(slighted[0], "an optimal solution")
        own = min(self.valid.values(), key=_cost, default=None)
        if self.linking.backwards and own is not None and own.value != self.optimum:
            message = (
                f"with its sense and its scale the model seeks the worst solution: it picks one of value "
                f"{show(own.value)}, where the optimum is {show(self.optimum)}"
            )
            return _verdict("wrong-objective", message, own.solution, self._at(own.point))
        if optimal:
            return None
        message = "the model is infeasible, but the instance is not"
        if own is not None:
            message = (
                f"the model excludes every optimal solution: its best is worth {show(own.value)}, "
                f"and the optimum is {show(self.optimum)}"
            )
        return _verdict("cuts-optimum", message, *self._excluding(best.solution, or_as_good=True))

    def _admits_invalid(self, found: Outcome) -> Answer:
        standing: Standing | None = None
        message = f"the model has a feasible point that is no valid solution: {found.fault}"
        if self.optimum is not None:
            standing = ("beats", "ties", "worse")[1 + self.linking.error(found.point, self.optimum)]
            verb = "is worse than" if standing == "worse" else standing
            objective = self.linking.show_objective(found.point)
            message += f". Its objective, {objective}, {verb} the optimum, {show(self.optimum)}"
        explanation = replace(self._at(found.point), standing=standing)
        return _verdict("admits-invalid", message, found.solution, explanation)

    def _wrong_objective(self, found: Outcome, what: str) -> Answer:
        objective = self.linking.show_objective(found.point)
        message = f"the model's objective is {objective} for {what} of value {show(found.value)}"
        return _verdict("wrong-objective", message, found.solution, self._at(found.point))

    def _misses(self, missing: Any) -> Answer | None:
        if missing is None:
            return None
        message = f"the model lacks a valid solution of value {show(self.problem.evaluate(missing).value)}"
        return _verdict("misses-solution", message, *self._excluding(missing, or_as_good=False))

    def _at(self, point: Point) -> Explanation:
        value = self.linking.value_of(point.cost) if abs(point.cost) < FINITE else None
        return Explanation(variables=self.linking.variables(point), model_value=value)

    def _excluding(self, solution: Any, *, or_as_good: bool) -> tuple[Any, Explanation]:
        if not self.criteria.explain:
            return solution, Explanation()
        encodings, all_known = [], False
        with at_most(_EXPLAINING_SECONDS):
            solution, encodings, all_known = self.linking.encodings(solution, or_as_good=or_as_good)
        if not encodings:
            found = "stand" if all_known and self.linking.decode is None else "were found that stand"
            return solution, Explanation(
                remark=f"no values of the linked variables {found} for this solution"
            )
        constraints, irreducible = conflict(self.program, encodings, _EXPLAINING_SECONDS)
        remarks = ["time ran out, so not all of these may be needed"] * (not irreducible)
        remarks += [f"that is for the {counted(len(encodings), 'encoding')} of it found so far"] * (
            not all_known
        )
        remarks += ["what excludes it is the integrality or the type of a variable"] * (not constraints)
        variables = _linked(self.linking, encodings[0])
        return solution, Explanation(
            variables, conflict=constraints, irreducible=irreducible, remark="; ".join(remarks)
        )


def _cost(found: Outcome) -> Number:
    return found.point.cost


def _linked(linking: Linking, encoding: Iterable[Number]) -> dict[str, Number]:
    names, linked = linking.program.names, linking.program.linked
    return {names[j]: value for j, value in zip(linked, encoding, strict=True) if j < len(names)}
