"""A CP-SAT model as a `Program`. The solver works in integers, and checks each point against the model."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Any

from ortools.sat.python import cp_model, cp_model_helper

from ...instances.errors import InputError, InternalError
from ...instances.numbers import Number, common_unit
from ...instances.support.clock import TimeUp, checkpoint, remaining
from ...instances.support.native import run_native
from .cpsat_text import NO_LIMIT, show_constraint, show_domain
from .floats import Blurred, Reading, read_number
from .program import Box, Constraint, Encoding, Listener, Objective, Point, Program

sat: Any = cp_model
helper: Any = cp_model_helper

_MOST_COST = 2**53
"""Costs are rounded if, in whole units, they could add up to more."""
_MOST_EXCLUDED = 12
"""A box with more known points than this is split, so that no solve has many to exclude."""
_SMALL = {
    "cp_model_presolve": False,
    "linearization_level": 0,
    "symmetry_level": 0,
    "use_sat_inprocessing": False,
    "cp_model_probing_level": 0,
}
"""On a tiny model, these steps take longer than the search."""


class SatModel:
    """A copy of a model, with a variable for each linked expression and its assumptions as constraints."""

    def __init__(self, given: Any, links: Iterable[Any]) -> None:
        if fault := given.validate():
            raise ValueError(f"CP-SAT rejects the model: {fault[:300]}")
        self.model, self.absent = given.clone(), dict[int, str]()
        proto = self.model.proto
        for literal in list(proto.assumptions):
            assumed = proto.constraints.add()
            assumed.name = "assumption"
            assumed.bool_and.literals.append(literal)
        self.model.clear_assumptions()
        self.names = [x.name or f"variable {j + 1}" for j, x in enumerate(proto.variables)]
        self.own_constraints = len(proto.constraints)
        self.linked = [self._link(given, item) for item in links]

    def _link(self, given: Any, item: Any) -> int:
        if isinstance(item, Integral):
            return self.model.new_int_var(int(item), int(item), "").index
        if not (isinstance(item, sat.LinearExpr) and item.is_integer()):
            raise InputError(f"expected a CP-SAT variable, an expression or a whole number, got {item!r:.60}")
        flat = helper.FlatIntExpr(item)
        if any(x.model_proto is not given.proto for x in flat.vars):
            raise InputError(f"the variable {item} belongs to another model")
        if list(flat.coeffs) == [1] and not flat.offset:
            return flat.vars[0].index
        terms = [(x.index, c) for x, c in zip(flat.vars, flat.coeffs, strict=True)]
        ends = [sorted(c * end for end in _range(self.model, j)) for j, c in terms]
        low, high = (flat.offset + sum(pair[side] for pair in ends) for side in (0, 1))
        tied = self.model.new_int_var(min(low, 0), max(high, 1), "").index
        _require(self.model, [*terms, (tied, -1)], -flat.offset, -flat.offset)
        return tied

    def program(self, blurred: Blurred) -> "SatProgram":
        return SatProgram(self, blurred)


class SatProgram(Program):
    def __init__(self, source: SatModel, blurred: Blurred) -> None:
        self.names, self.linked, self.own_constraints = source.names, source.linked, source.own_constraints
        self.model = source.model.clone()
        self.objective = _objective(self.model.proto, blurred)
        self.model.clear_objective()
        self.model.proto.clear_floating_point_objective()
        costs = self.objective.terms
        sizes = {j: max(1, *map(abs, self.bounds(j))) for j in costs}
        self.doubt = self.objective.constant.doubt + sum(c.doubt * sizes[j] for j, c in costs.items())
        self._unit = common_unit(c.value for c in costs.values())
        most = sum(abs(c.value) * sizes[j] for j, c in costs.items())
        self._rounding: Number = 0
        if most > _MOST_COST * self._unit and (self.doubt or most > NO_LIMIT * self._unit):
            self._unit = Fraction(most, _MOST_COST)
            self._rounding = self._unit * sum(sizes.values())
        self.doubt += self._rounding
        self._costs = [(j, round(Fraction(c.value, self._unit))) for j, c in costs.items()]

    def bounds(self, variable: int) -> tuple[Number, Number]:
        return _range(self.model, variable)

    declared = bounds

    def is_integer(self, variable: int) -> bool:
        return True

    def _restricted(self, box: Box, excluded: Collection[Encoding] = ()) -> Any:
        model = self.model.clone()
        for j, (low, high) in box.items():
            _require(model, [(j, 1)], math.ceil(max(low, -NO_LIMIT)), math.floor(min(high, NO_LIMIT)))
        if self._costs:
            model.proto.objective.vars.extend([j for j, _ in self._costs])
            model.proto.objective.coeffs.extend([c for _, c in self._costs])
        if excluded:
            self._table(model, excluded).negated = True
        return model

    def _table(self, model: Any, encodings: Iterable[Encoding]) -> Any:
        table = model.proto.constraints.add().table
        for j in self.linked:
            expression = table.exprs.add()
            expression.vars.append(j)
            expression.coeffs.append(1)
        table.values.extend([int(value) for encoding in encodings for value in encoding])
        return table

    def _solve(self, model: Any) -> Point | None:
        """A small model is solved in this thread, for a short time, before the full solver is called in."""
        checkpoint()
        model.clear_hints()
        solver = _solver(**_SMALL, max_time_in_seconds=min(remaining(), 0.1))
        status = solver.solve(model)
        if status not in (sat.OPTIMAL, sat.INFEASIBLE):
            solver = _solver(linearization_level=2)
            status = run_native(lambda: solver.solve(model), solver.stop_search)
        return self._outcome(model, solver, status)

    def _outcome(self, model: Any, solver: Any, status: Any) -> Point | None:
        if status == sat.MODEL_INVALID:
            raise InternalError(f"CP-SAT rejects our copy of the model: {model.validate()[:200]}")
        if status not in (sat.OPTIMAL, sat.INFEASIBLE):
            raise TimeUp
        return self.objective.point(list(solver.response_proto.solution)) if status == sat.OPTIMAL else None

    def minimise(self, box: Box) -> Point | None:
        return self._solve(self._restricted(box))

    def points(self, box: Box, limit: Number | None = None) -> Iterator[Point]:
        """Each solve gives the cheapest point of a box, leaving out the encodings that are known."""
        stack: list[tuple[Box, list[Encoding]]] = [(box, [])]
        while stack:
            box, known = stack.pop()
            model = self._restricted(box, known)
            while len(known) <= _MOST_EXCLUDED:
                point = self._solve(model)
                if point is None or (limit is not None and point.cost > limit):
                    break
                yield point
                if not self.linked:
                    return
                known.append(self.encoding(point))
                self._table(model, known[-1:]).negated = True
            else:
                stack += self._halves(box, known)

    def _halves(self, box: Box, known: list[Encoding]) -> list[tuple[Box, list[Encoding]]]:
        i = next(i for i in range(len(self.linked)) if len({encoding[i] for encoding in known}) > 1)
        j, values = self.linked[i], [encoding[i] for encoding in known]
        (low, high), middle = box.get(j, self.bounds(j)), (min(values) + max(values)) // 2
        return [
            ({**box, j: (least, most)}, [encoding for encoding in known if least <= encoding[i] <= most])
            for least, most in ((middle + 1, high), (low, middle))
        ]

    def vouch(self, point: Point) -> Point | None:
        """With every variable fixed there is no search, and the solver's checker alone decides."""
        if self.minimise({j: (value, value) for j, value in enumerate(point.values)}) is None:
            raise InternalError("CP-SAT gave a point that it then rejects")
        return point

    @cached_property
    def _wider(self) -> dict[int, tuple[int, int]]:
        """For each variable whose domain can be lifted, a wider one that keeps the model well formed."""
        reach = 16 * max([64, *(abs(end) for j in range(len(self.names)) for end in _range(self.model, j))])
        model, wider = self.model.clone(), dict[int, tuple[int, int]]()
        for j in range(len(self.names)):
            own, (low, high) = list(model.proto.variables[j].domain), _range(model, j)
            constant = low == high and not model.proto.variables[j].name and j not in self.linked
            for least, most in (
                ()
                if constant or reach > NO_LIMIT
                else ((-reach * (own != [0, 1]), reach), (low, reach), (0, 1))
            ):
                _set_domain(model, j, [least, most])
                if least <= low and high <= most and own != [least, most] and not model.validate():
                    wider[j] = least, most
                    break
                _set_domain(model, j, own)
        return wider

    def constraints(self) -> Sequence[Constraint]:
        proto = self.model.proto
        own = [
            Constraint(item.name or f"constraint {number}", show_constraint(item, self.names))
            for number, item in zip(range(1, self.own_constraints + 1), proto.constraints, strict=False)
        ]
        domains = [show_domain(self.names[j], list(proto.variables[j].domain)) for j in self._wider]
        return own + [Constraint("domain", text) for text in domains]

    def admits(self, encodings: Collection[Encoding], kept: Collection[int]) -> bool:
        model = self.model.clone()
        never = model.new_int_var(0, 0, "").index
        for position in set(range(self.own_constraints)).difference(kept):
            item = model.proto.constraints[position]
            if item.has_interval():  # Others refer to it, so it stays, as an absent interval.
                item.enforcement_literal.clear()
                item.enforcement_literal.append(never)
            else:
                item.copy_from(helper.ConstraintProto())
        for position, (j, domain) in enumerate(self._wider.items(), self.own_constraints):
            if position not in kept:
                _set_domain(model, j, domain)
        if self.linked:
            self._table(model, encodings)
        return self._solve(model) is not None

    def optimise(self, excluded: Collection[Encoding], seed: int, listener: Listener) -> Point | None:
        model, solver = self._restricted({}, excluded), _solver(linearization_level=2, random_seed=seed)
        faults: list[BaseException] = []

        def on_bound(bound: float) -> None:
            if abs(bound) < 2**50:
                cost = math.ceil(bound - 0.25) * self._unit + self.objective.constant.value
                pass_on(listener.bound, cost - self._rounding)

        def pass_on(receiver: Any, report: object) -> None:
            try:
                receiver(report)
            except BaseException as fault:  # It must not reach the solver's C++.
                faults.append(fault)
                solver.stop_search()

        class Relay(sat.CpSolverSolutionCallback):
            def on_solution_callback(relay: Any) -> None:  # pyright: ignore[reportSelfClsParameterName]
                pass_on(listener.point, self.objective.point(list(relay.response_proto.solution)))

        solver.best_bound_callback = on_bound
        status = run_native(lambda: solver.solve(model, Relay()), solver.stop_search)
        if faults:
            raise faults[0]
        point = self._outcome(model, solver, status)
        if point is not None:
            listener.bound(point.cost - 2 * self._rounding)
        return point


def _solver(**parameters: object) -> Any:
    solver = sat.CpSolver()
    fixed = {"num_workers": 1, "absolute_gap_limit": 0, "catch_sigint_signal": False}
    for name, value in (fixed | parameters).items():
        setattr(solver.parameters, name, value)
    return solver


def _objective(proto: Any, blurred: Blurred) -> Objective:
    floating = proto.has_floating_point_objective()
    if not (floating or proto.has_objective()):
        return Objective.of((), Reading(0), False)
    given = proto.floating_point_objective if floating else proto.objective
    factor = 1 if floating else given.scaling_factor or 1  # An integer maximum is kept negated.
    factor = read_number(factor).value
    terms: dict[int, Reading] = {}
    for j, c in zip(given.vars, given.coeffs, strict=True):
        value, doubt = read_number(c, blurred=blurred)
        terms[max(j, -j - 1)] = Reading(factor * (value if j >= 0 else -value), doubt)
    value, doubt = read_number(given.offset, blurred=blurred)
    return Objective.of(
        terms.items(), Reading(factor * value, doubt), given.maximize if floating else factor < 0
    )


def _range(model: Any, variable: int) -> tuple[int, int]:
    domain = list(model.proto.variables[variable].domain)
    return domain[0], domain[-1]


def _set_domain(model: Any, variable: int, ends: Sequence[int]) -> None:
    domain = model.proto.variables[variable].domain
    domain.clear()
    domain.extend(list(ends))


def _require(model: Any, terms: Sequence[tuple[int, int]], low: int, high: int) -> None:
    row = model.proto.constraints.add().linear
    row.vars.extend([j for j, _ in terms])
    row.coeffs.extend([c for _, c in terms])
    row.domain.extend([low, high] if low <= high else [])
