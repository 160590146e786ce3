"""The MILP back end: PuLP 3.3 or 4, on HiGHS unless another solver is named."""

import math
from collections.abc import Iterable
from fractions import Fraction
from importlib import import_module
from typing import Any

from ...instances.errors import InputError, NotApplicable
from ...instances.numbers import Number, common_unit
from ...instances.support.clock import checkpoint, remaining
from ..run import Settings, run_native
from .base import Backend, Ending, Hint, IntegerTerms, Listener, Terms, Variable
from .highs import solve_twice_with_highs, solve_with_highs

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

        if (self.settings.solver or "highs").lower() == "highs":
            start = {x.name: value for x, value in hint}
            options = {"random_seed": self.settings.seed, **self.options}
            solve = solve_twice_with_highs if self.delicate else solve_with_highs
            return solve(self.model, options, start, report, listener.bound)
        ending, found = self._solve_elsewhere()
        if found is not None:
            report(found)
            if ending == "optimal":  # No other solver's bound is trusted short of that.
                listener.bound(math.ceil(sum(c * found[x.name] for c, x in terms) - 0.25))
        return ending

    def _solve_elsewhere(self) -> tuple[Ending, dict[str, float] | None]:
        left = remaining()
        limit = {} if left == math.inf else {"timeLimit": max(1, math.floor(left))}
        name = require_solver(self.settings.solver or "")
        try:
            solver = pulp.getSolver(name, msg=False, gapRel=0, **limit)
            stats = run_native(lambda: self.model.solve(solver), lambda: None)
        except (pulp.PulpSolverError, TypeError, AttributeError) as error:
            raise NotApplicable(f"{name} cannot be run with a gap of 0: {error}") from None
        if isinstance(stats, int):  # PuLP 3.3, whose status says "Optimal" after a time-out too.
            solved, optimal, infeasible = (
                self.model.sol_status in (1, 2),
                self.model.sol_status == 1,
                stats == -1,
            )
        else:
            solved, optimal, infeasible = (
                stats.has_solution,
                *(stats.status.name == s for s in ("Optimal", "Infeasible")),
            )
        if limit and left - remaining() >= 0.9 * limit["timeLimit"]:
            optimal = infeasible = False  # Some solvers report a time-out as one of these.
        found = {x.name: float(x.value() or 0) for x in self.model.variables()} if solved else None
        return "infeasible" if infeasible else "optimal" if optimal and solved else "stopped", found


def require_solver(name: str) -> str:
    """PuLP's spelling of a solver that is installed."""
    known = {str(solver).lower(): str(solver) for solver in pulp.listSolvers()}
    if name.lower() in known and pulp.getSolver(known[name.lower()], msg=False).available():
        return known[name.lower()]
    raise InputError(
        f"PuLP has no solver {name!r} here; it has {', '.join(pulp.listSolvers(onlyAvailable=True))}"
    )
