"""The CP-SAT back end."""

import math
from typing import Any

from ortools.sat.python import cp_model

from ...instances.errors import InternalError
from ...instances.numbers import Number
from ...instances.support.clock import checkpoint
from ...instances.support.native import run_native
from ..run import Settings
from .base import Backend, Ending, Hint, IntegerTerms, Listener, Terms, Values, Variable


class CpSat(Backend):
    """Add clauses and small constraints to `model`, and rows with the instance's numbers through `at_most`.

    One worker with the full linear relaxation is deterministic, and proves bounds that the default
    portfolio on few cores does not. `parameters` overrides solver parameters.
    """

    SAFE_COEFFICIENT = DIGIT = 2**24
    SAFE_VALUE = 2**30

    def __init__(self, settings: Settings, **parameters: object) -> None:
        super().__init__(settings)
        self.model: Any = cp_model.CpModel()
        self.parameters = {"num_workers": 1, "linearization_level": 2, **parameters}
        self._bounds: dict[int, tuple[int, int]] = {}

    def new_integer(self, low: int, high: int, name: str) -> Variable:
        variable = (
            self.model.new_bool_var(name)
            if (low, high) == (0, 1)
            else self.model.new_int_var(low, high, name)
        )
        self._bounds[variable.index] = low, high
        return variable

    def bounds(self, variable: Variable) -> tuple[int, int]:
        return (0, 1) if variable.index < 0 else self._bounds[variable.index]

    def clause(self, *literals: Variable) -> None:
        """At least one of the literals holds."""
        checkpoint()
        self.model.add_bool_or(literals)

    def at_most(self, terms: Terms, bound: Number) -> None:
        """Presolve tightens the ranges of the carries, so here they are merely wide enough."""
        checkpoint()
        scale = math.lcm(*(c.denominator for c, _ in terms))
        row = [(int(c * scale), x) for c, x in terms if c]
        factor = math.gcd(*(c for c, _ in row)) or 1
        row, limit = [(c // factor, x) for c, x in row], bound * scale // factor
        while any(abs(c) > self.DIGIT for c, _ in row):
            digits = [(c % (self.DIGIT if c > 0 else -self.DIGIT), x) for c, x in row]
            most = self._reach(digits) // self.DIGIT + 1
            carry = self.new_integer(-most, most, "carry")
            self.add_row([*digits, (-self.DIGIT, carry)], limit % self.DIGIT)
            row = [((c - digit) // self.DIGIT, x) for (c, x), (digit, _) in zip(row, digits, strict=True)]
            row, limit = [*(term for term in row if term[0]), (1, carry)], limit // self.DIGIT
        reach = self._reach(row)
        if limit < -reach:
            self.clause()
        elif limit < reach:
            self.add_row(row, limit)

    def _reach(self, terms: IntegerTerms) -> int:
        """A number that the sum cannot pass in either direction."""
        return sum(abs(c) * max(map(abs, self.bounds(x))) for c, x in terms)

    def add_row(self, terms: IntegerTerms, limit: int) -> None:
        self.model.add(_sum(terms) <= limit)

    def minimise(self, terms: IntegerTerms, hint: Hint, listener: Listener) -> Ending:
        self.model.minimize(_sum(terms))
        self.model.clear_hints()
        for variable, value in {x.index: (x, value) for x, value in hint}.values():
            self.model.add_hint(variable, int(value))
        solver: Any = cp_model.CpSolver()
        fixed = {"absolute_gap_limit": 0, "relative_gap_limit": 0, "catch_sigint_signal": False}
        for name, value in {**self.parameters, **fixed, "random_seed": self.settings.seed}.items():
            setattr(solver.parameters, name, value)
        relay = _Relay(listener, solver)
        solver.best_bound_callback = relay.on_bound
        status = run_native(lambda: solver.solve(self.model, relay), solver.stop_search)
        if relay.fault is not None:
            raise relay.fault
        if status == cp_model.MODEL_INVALID:
            raise InternalError(f"CP-SAT rejects the model: {self.model.validate()[:200]}")
        if status == cp_model.INFEASIBLE:
            return "infeasible"
        if status != cp_model.OPTIMAL:
            return "stopped"
        values = _values(solver.response_proto.solution)
        listener.solution(values)
        listener.bound(sum(c * values(x) for c, x in terms))  # The solver's own objective value is a float.
        return "optimal"


class _Relay(cp_model.CpSolverSolutionCallback):
    """Passes reports on, and keeps an exception out of the solver's C++."""

    def __init__(self, listener: Listener, solver: Any) -> None:
        super().__init__()
        self._listener, self._solver = listener, solver
        self.fault: BaseException | None = None

    def on_solution_callback(self) -> None:
        response: Any = self.response_proto
        self._pass_on(self._listener.solution, _values(response.solution))

    def on_bound(self, bound: float) -> None:
        if abs(bound) < 2**50:
            self._pass_on(self._listener.bound, math.ceil(bound - 0.25))

    def _pass_on(self, receiver: Any, report: object) -> None:
        try:
            receiver(report)
        except BaseException as fault:
            self.fault = self.fault or fault
            self._solver.stop_search()


def _values(solution: Any) -> Values:
    values: list[int] = list(solution)

    def value(literal: Variable) -> int:
        index: int = literal.index
        return values[index] if index >= 0 else 1 - values[-index - 1]

    return value


def _sum(terms: IntegerTerms) -> Any:
    expression: Any = cp_model.LinearExpr
    return expression.weighted_sum([x for _, x in terms], [c for c, _ in terms])
