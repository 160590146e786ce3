"""Solving a linear model of any size on HiGHS. Its points are guesses, and its bounds get a margin."""

import math
import threading
from collections.abc import Collection, Sequence
from fractions import Fraction
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ...instances.errors import NotApplicable
from ...instances.numbers import Number, common_unit, simplest
from ...instances.support.clock import TimeUp, remaining
from ...instances.support.native import run_native
from .program import Encoding, Listener, ModelFault, Point

if TYPE_CHECKING:
    from .linear import LinearProgram

highspy: Any = import_module("highspy")

_MOST_COST = 2**20
_DELICATE_COEFFICIENT = 2**10
_OPTIONS = {
    "output_flag": False,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "threads": 1,
    "small_matrix_value": 1e-12,
    "large_matrix_value": 1e100,
}


def optimise(
    program: "LinearProgram", excluded: Collection[Encoding], seed: int, listener: Listener
) -> Point | None:
    """A model with large coefficients is solved with presolve and without, and the weaker claim counts."""
    delicate = any(abs(c) > _DELICATE_COEFFICIENT for row in program.rows for _, c in row.terms)
    sessions = [_Session(program, excluded, listener) for _ in range(1 + delicate)]
    ended = 0
    try:
        for session, presolve in zip(sessions, ("choose", "off"), strict=False):
            options = {"presolve": presolve, "random_seed": seed, "time_limit": remaining() + 0.05}
            run_native(lambda s=session, o=options: s.run(o), session.stopping.set)
            if not session.ended:
                raise TimeUp
            ended += 1
    finally:
        bounds = [session.bound for session in sessions if session.best or not session.ended]
        if bounds and (ended or not delicate) and None not in bounds:
            listener.bound(min(bound for bound in bounds if bound is not None))
    return min((s.best for s in sessions if s.best), key=lambda point: point.cost, default=None)


class _Session:
    def __init__(self, program: "LinearProgram", excluded: Collection[Encoding], listener: Listener) -> None:
        self.program, self.excluded, self.listener = program, excluded, listener
        largest = max(map(abs, program.costs.values()), default=1)
        self.unit = max(common_unit(program.costs.values()), Fraction(largest, _MOST_COST))
        self.largest = float(largest / self.unit)
        self.stopping = threading.Event()
        self.ended = False
        self.best: Point | None = None
        self.bound: Number | None = None

    def run(self, options: dict[str, Any]) -> None:
        highs, kinds, faults = highspy.Highs(), highspy.HighsModelStatus, list[BaseException]()
        for name, value in (_OPTIONS | options).items():
            highs.setOptionValue(name, value)
        self._load(highs)

        def on_solution(event: Any) -> None:
            try:
                self.listener.point(self._point(event.data_out.mip_solution))
            except BaseException as fault:  # It must not reach the solver's C++.
                faults.append(fault)
                self.stopping.set()

        def on_interrupt(event: Any) -> None:
            self._prove(event.data_out.mip_dual_bound)
            if self.stopping.is_set():
                event.interrupt()

        highs.cbMipImprovingSolution.subscribe(on_solution)
        highs.cbMipInterrupt.subscribe(on_interrupt)
        highs.run()
        if faults:
            raise faults[0]
        status = highs.getModelStatus()
        if status == kinds.kUnboundedOrInfeasible:  # Without costs it can only be the latter.
            count = highs.getNumCol()
            highs.changeColsCost(count, list(range(count)), [0.0] * count)
            highs.run()
            status = kinds.kUnbounded if highs.getModelStatus() == kinds.kOptimal else highs.getModelStatus()
        if status == kinds.kUnbounded:
            raise ModelFault("its objective is unbounded")
        if status not in (kinds.kOptimal, kinds.kInfeasible, kinds.kInterrupt, kinds.kTimeLimit):
            raise NotApplicable(f"HiGHS ended with '{highs.modelStatusToString(status)}' on the model")
        if status == kinds.kOptimal:
            self.best = self._point(highs.getSolution().col_value)
            self._prove(highs.getInfo().objective_function_value)
        self.ended = status in (kinds.kOptimal, kinds.kInfeasible)

    def _load(self, highs: Any) -> None:
        program = self.program
        for j, integer in enumerate(program.integer):
            low, high = (
                end if abs(end) < 1e20 else math.copysign(math.inf, end) for end in program.declared(j)
            )
            _add_column(highs, float(program.costs.get(j, 0) / self.unit), low, high, integer)
        _add_column(highs, 0, 0, 0, True)  # It makes every model a MIP, and none empty.
        for row in (*program.rows[: program.own_constraints], *program.ties):
            _add_row(highs, row.terms, *row.widened())
        for encoding in self.excluded:
            self._exclude(highs, encoding)

    def _exclude(self, highs: Any, encoding: Encoding) -> None:
        """A binary for each way to differ from the encoding, of which one must be taken."""
        ways: list[tuple[int, Number]] = []
        for j, value in zip(self.program.linked, encoding, strict=True):
            low, high = self.program.bounds(j)
            if high - low > _MOST_COST or value.denominator > 1:
                raise NotApplicable("the model is too fine for floating point: bound its linked variables")
            for sign, near, far in ((1, low, high), (-1, high, low)):
                if abs(far - value) >= 1:  # If the binary is 1, the variable passes the value towards `far`.
                    ways.append((switch := highs.getNumCol(), 1))
                    _add_column(highs, 0, 0, 1, True)
                    _add_row(highs, [(j, sign), (switch, sign * (near - value) - 1)], sign * near, None)
        _add_row(highs, ways, 1, None)

    def _point(self, columns: Sequence[float]) -> Point:
        values = [_snapped(x, integer) for x, integer in zip(columns, self.program.integer, strict=False)]
        return self.program.objective.point(values)

    def _prove(self, bound: float) -> None:
        """Allow for the solver's tolerances; then round up, if costs are whole multiples of the unit."""
        if math.isfinite(bound):
            safe, costs = bound - 1e-6 - 1e-7 * self.largest - 1e-9 * abs(bound), self.program.costs
            whole = all(self.program.integer[j] and c % self.unit == 0 for j, c in costs.items())
            units = math.ceil(safe) if whole else Fraction(math.floor(safe * 10**6), 10**6)
            self.bound = simplest(units * self.unit + self.program.objective.constant.value)


def _snapped(x: float, integer: bool) -> Number:
    if integer or abs(x - round(x)) < 1e-7:
        return round(x)
    near = Fraction(x).limit_denominator(10**4)
    return near if abs(near - x) < 1e-9 else Fraction(x)


def _add_column(highs: Any, cost: float, low: Number | float, high: Number | float, integer: bool) -> None:
    highs.addCol(cost, float(low), float(high), 0, [], [])
    if integer:
        highs.changeColIntegrality(highs.getNumCol() - 1, highspy.HighsVarType.kInteger)


def _add_row(
    highs: Any, terms: Sequence[tuple[int, Number]], low: Number | None, high: Number | None
) -> None:
    ends = -math.inf if low is None else float(low), math.inf if high is None else float(high)
    highs.addRow(*ends, len(terms), [j for j, _ in terms], [float(c) for _, c in terms])
