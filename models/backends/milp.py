"""The MILP back end: PuLP 3.3 or 4, on HiGHS unless another solver is named."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from functools import partial
from importlib import import_module
from typing import Any

from ...instances.errors import NotApplicable
from ...instances.numbers import Number, common_unit
from ...instances.support.clock import TimeUp, checkpoint
from ..run import Settings
from .base import Backend, Ending, Hint, IntegerTerms, Listener, Terms, Variable
from .highs import solve_with_highs

pulp: Any = import_module("pulp")  # Its two major versions have different types.

_DELICATE_COEFFICIENT = 2**10


class Milp(Backend):
    """Add small constraints with `add`, and rows with the instance's numbers through `at_most`.

    A solver takes a value within 1e-6 of a whole number as whole, so coefficients stay small enough that
    this cannot hide a unit. Even so, HiGHS errs on about one in a thousand small models in which rows with
    large coefficients are nearly tight, so such a model is solved twice. `options` are HiGHS options.
    """

    SAFE_COEFFICIENT = 2**16
    DIGIT = 2**10
    SAFE_VALUE = 2**24

    def __init__(self, settings: Settings, **options: object) -> None:
        super().__init__(settings)
        self.model: Any = pulp.LpProblem("optiproof", pulp.LpMinimize)
        self.options = options
        self._bounds: dict[str, tuple[int, int]] = {}

    def new_integer(self, low: int, high: int, name: str) -> Variable:
        return self._variable(low, high, name, "Integer")

    def continuous(self, low: int, high: int, name: str = "") -> Variable:
        checkpoint()
        return self._variable(low, high, name, "Continuous")

    def _variable(self, low: int, high: int, name: str, category: str) -> Variable:
        if not name or name in self._bounds:
            name = f"{name or 'v'}.{len(self._bounds)}"
        self._bounds[name] = low, high
        return self.model.add_variable(name, low, high, category)

    def bounds(self, variable: Variable) -> tuple[int, int]:
        return self._bounds[variable.name]

    @staticmethod
    def sum(items: Iterable[Any]) -> Any:
        return pulp.lpSum(items)

    def add(self, constraint: Any) -> None:
        checkpoint()
        self.model += constraint

    def at_most(self, terms: Terms, bound: Number) -> None:
        checkpoint()
        unit = common_unit(c for c, _ in terms)
        row, limit = [(c // unit, x) for c, x in terms if c], bound // unit
        base = self.SAFE_COEFFICIENT
        while self._most(row) > limit:
            if self._most(row, -1) < -limit:
                row, limit = [(1, self.new_integer(0, 0, "never"))], -1
            if all(abs(c) <= base for c, _ in row):
                self.add_row(row, limit)
                return
            base, self.delicate = self.DIGIT, True
            parts = [(c, math.trunc(Fraction(c, base)), x) for c, x in row]
            digits = [(c - rest * base, x) for c, rest, x in parts if c % base]
            limit, last = divmod(limit, base)
            low, high = -self._most(digits, -1), self._most(digits)
            carry = self.new_integer(-((last - low) // base), -((last - high) // base), "carry")
            self.add_row([*digits, (-base, carry)], last)
            row = [*((rest, x) for _, rest, x in parts if rest), (1, carry)]

    def _most(self, terms: IntegerTerms, sign: int = 1) -> int:
        """The most that `sign` times a sum can be, by the variables' bounds alone."""
        return sum(sign * c * self._bounds[x.name][sign * c > 0] for c, x in terms)

    def add_row(self, terms: IntegerTerms, limit: int) -> None:
        self.delicate = self.delicate or any(abs(c) > _DELICATE_COEFFICIENT for c, _ in terms)
        self.model += self.sum(c * x for c, x in terms) <= limit

    def minimise(self, terms: IntegerTerms, hint: Hint, listener: Listener) -> Ending:
        # A whole variable in the objective makes every model a MIP, and no objective empty.
        self.model.setObjective(self.sum(c * x for c, x in [*terms, (1, self.new_integer(0, 0, "zero"))]))

        def report(found: dict[str, float]) -> None:
            listener.solution(lambda x: round(found.get(x.name, self._bounds[x.name][0])))

        start = {x.name: value for x, value in hint}
        seed, name = self.settings.seed, self.settings.solver or "highs"
        first = partial(solve_with_highs, self.model, {"random_seed": seed, **self.options})
        second = partial(
            solve_with_highs, self.model, {**self.options, "presolve": "off", "random_seed": seed ^ 1}
        )
        if name.lower() == "highs":
            if not self.delicate:
                return first(start, report, listener.bound)
            return solve_twice(first, second, start, report, listener.bound)
        from . import others

        name = others.require_solver(name)
        guards = others.GUARDS.get(name, others.UNKNOWN)
        first = partial(others.solve_with_other, self.model, name, guards.exact)
        if guards.plain is not None:
            plain = partial(others.solve_with_other, self.model, name, {**guards.exact, **guards.plain})
            second = partial(_or_else, plain, second)
        doubted = ("optimal", "infeasible") if self.delicate or guards.erratic else ("infeasible",)
        return solve_twice(first, second, start, report, listener.bound, doubted)


def _or_else(solver: Callable[..., Ending], spare: Callable[..., Ending], *arguments: Any) -> Ending:
    """CBC crashes on some models without its presolve. HiGHS then makes the second run."""
    try:
        return solver(*arguments)
    except NotApplicable:
        return spare(*arguments)


def solve_twice(
    first: Callable[..., Ending],
    second: Callable[..., Ending],
    start: Mapping[str, int],
    on_solution: Callable[[dict[str, float]], None],
    on_bound: Callable[[int], None],
    doubted: Collection[Ending] = ("optimal", "infeasible"),
) -> Ending:
    """Solve with presolve and, after a `doubted` ending, without. Only what both runs prove is believed.

    If time runs out before they agree, the first run's bound is given less one, so that it settles nothing.
    """
    solutions: list[dict[str, float]] = []
    bounds: list[int] = []
    again: list[int] = []

    def keep(found: dict[str, float]) -> None:
        solutions.append(found)
        on_solution(found)

    try:
        endings = [first(start, keep, bounds.append)]
        own = solutions[-1] if solutions else {}
        if endings[0] in doubted:
            whole = {name: round(value) for name, value in own.items() if abs(value - round(value)) < 1e-6}
            endings.append(second(whole or start, keep, again.append))
        if "stopped" in endings:
            raise TimeUp
    except (TimeUp, KeyboardInterrupt):
        if bounds:
            on_bound(bounds[-1] - 1)
        raise
    optima = [found[-1] for found, end in zip((bounds, again), endings, strict=False) if end == "optimal"]
    if not optima:
        return "infeasible"
    if endings[0] == "optimal" and optima[0] == min(optima):
        on_solution(own)
    on_bound(min(optima))
    return "optimal"
