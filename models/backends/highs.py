"""Running a PuLP model on HiGHS with live solutions and bounds, a start, and prompt interruption."""

import math
import threading
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any

from ...instances.errors import InternalError
from ...instances.support.clock import remaining
from ...instances.support.native import run_native
from .base import Ending

pulp: Any = import_module("pulp")
highspy: Any = import_module("highspy")

_EXACT = {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "threads": 1}


def solve_with_highs(
    model: Any,
    options: Mapping[str, object],
    start: Mapping[str, int],
    on_solution: Callable[[dict[str, float]], None],
    on_bound: Callable[[int], None],
) -> Ending:
    """Minimise an objective that has no constant and is a whole number at every true solution."""
    # Some phases of HiGHS heed its own time limit and no interrupt.
    session = _Session(model, {**options, "time_limit": remaining() + 0.05}, on_solution, on_bound)
    return run_native(lambda: session.run(start), session.stopping.set)


class _Session:
    def __init__(
        self,
        model: Any,
        options: Mapping[str, object],
        on_solution: Callable[[dict[str, float]], None],
        on_bound: Callable[[int], None],
    ) -> None:
        self.model, self.options = model, {**options, **_EXACT}
        self.on_solution, self.on_bound = on_solution, on_bound
        self.names: list[str] = [x.name for x in model.variables()]
        self.stopping = threading.Event()
        self.fault: BaseException | None = None

    def run(self, start: Mapping[str, int]) -> Ending:
        highs = self._configured(self._load())
        self._set_start(highs, start)
        highs.cbMipImprovingSolution.subscribe(self._guarded(lambda out: self._solution(out.mip_solution)))
        highs.cbMipInterrupt.subscribe(self._guarded(lambda out: self._bound(out.mip_dual_bound)))
        if self.stopping.is_set():
            return "stopped"
        highs.run()
        if self.fault is not None:
            raise self.fault
        status, kinds = highs.getModelStatus(), highspy.HighsModelStatus
        if status in (kinds.kInfeasible, kinds.kUnboundedOrInfeasible):  # Every variable is bounded.
            return "infeasible"
        if status in (kinds.kInterrupt, kinds.kTimeLimit):
            return "stopped"
        if status != kinds.kOptimal:
            raise InternalError(f"HiGHS ended with '{highs.modelStatusToString(status)}'")
        self._solution(highs.getSolution().col_value)
        self._bound(highs.getInfo().objective_function_value)
        return "optimal"

    def _load(self) -> Any:
        """The model in HiGHS. In both versions of PuLP, column j is the j-th of ``model.variables()``."""
        loader = pulp.HiGHS(msg=False)
        if hasattr(loader, "createAndConfigureSolver"):
            loader.createAndConfigureSolver(self.model)
        loader.buildSolverModel(self.model)
        return self.model.solverModel

    def _configured(self, highs: Any) -> Any:
        for name, value in self.options.items():
            if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise InternalError(f"HiGHS rejects the option {name}={value}")
        highs.cbMipInterrupt.subscribe(self._interrupt)
        return highs

    def _set_start(self, highs: Any, start: Mapping[str, int]) -> None:
        """Complete a partial start apart: HiGHS would report that side problem's bounds as the model's."""
        fixed = [(column, start[name]) for column, name in enumerate(self.names) if name in start]
        if not fixed:
            return
        side = self._configured(highspy.Highs())
        side.passModel(highs.getModel())
        side.setOptionValue("mip_max_nodes", 200)
        values = [float(value) for _, value in fixed]
        side.changeColsBounds(len(fixed), [column for column, _ in fixed], values, values)
        side.run()
        if side.getInfo().primal_solution_status == highspy.kSolutionStatusFeasible:
            highs.setSolution(side.getSolution())

    def _interrupt(self, event: Any) -> None:
        if self.stopping.is_set():
            event.interrupt()

    def _solution(self, columns: Any) -> None:
        self.on_solution(dict(zip(self.names, map(float, columns), strict=True)))

    def _bound(self, bound: float) -> None:
        if math.isfinite(bound):
            self.on_bound(math.ceil(bound - 0.25))

    def _guarded(self, receiver: Callable[[Any], None]) -> Callable[[Any], None]:
        def callback(event: Any) -> None:
            try:
                receiver(event.data_out)
            except BaseException as fault:
                self.fault = self.fault or fault
                self.stopping.set()

        return callback
