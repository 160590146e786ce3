"""A user's model as an exact method."""

import os
from contextlib import suppress
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, TypeAlias

from ...instances.definition.problem import Problem
from ...instances.errors import DefinitionError, InputError, NotApplicable
from ...instances.numbers import Number, common_unit, show
from ...instances.support.clock import at_most, remaining
from ...instances.support.user_code import describe, imported, reference_of
from ..portfolio import Method
from ..run import Run
from .linking import Linking, Outcome
from .model import Builder, require_model
from .program import FINITE, INFINITY, Encoding, Listener, ModelFault, Point

ModelSource: TypeAlias = Builder | str
"""A function from a problem to a `Model`, or its name as ``"module:function"``."""

_MOST_TIES = 50
"""How many further solves may go to solutions that floating point cannot tell from the best."""
_MOST_LEAKS = 3
_EXACT_SECONDS = 30
"""After so many points that a big-M has let through, the slow exact search gets its turn, for so long."""


@dataclass(frozen=True)
class Trusted:
    """A model that is taken for exact, and the folder in which its module is looked for."""

    source: ModelSource
    folder: str = field(default_factory=os.getcwd)

    def __post_init__(self) -> None:
        if not (callable(self.source) or (type(self.source) is str and ":" in self.source)):
            raise InputError(
                f"a model is a function that returns a Model, or its name as MODULE:FUNCTION, "
                f"not {self.source!r:.60}"
            )

    @property
    def reference(self) -> str | None:
        """The name by which another process can find the function, if there is one."""
        return self.source if isinstance(self.source, str) else reference_of(self.source)

    @property
    def name(self) -> str:
        function = getattr(self.source, "func", self.source)
        return self.reference or f"model {getattr(function, '__name__', type(function).__name__)}"

    def __str__(self) -> str:
        return f"the model {self.name.removeprefix('model ')}"

    @property
    def method(self) -> Method:
        return Method(self.name, self._solve, "A user's model.", warm=False)

    def builder(self) -> Builder:
        found = imported(self.source, self.folder) if isinstance(self.source, str) else self.source
        if not callable(found):
            raise InputError(f"{self.source} is not a function")
        return found  # pyright: ignore[reportReturnType]

    def wrong(self, why: str) -> DefinitionError:
        return DefinitionError(f"{self} is wrong: {why}. verify-model finds a small case")

    def _solve(self, problem: Problem[Any], run: Run[Any]) -> None:
        run.bound = None  # Not even a solution of value 0 ends the run before its objective is checked.
        run.reason, builder = f"the bound rests on {self}", self.builder()
        try:
            model = require_model(builder(problem.replace()))
        except (DefinitionError, NotApplicable):
            raise
        except (Exception, SystemExit) as error:
            raise DefinitionError(f"{self} raised {describe(error)}") from error
        try:
            found = model is not None and _Search(Linking(model, problem), run).optimise()
        except ModelFault as error:
            absent = list(model.copy.absent.values())[:1] if model else []
            raise self.wrong("; ".join([str(error), *absent])) from error
        if not found:
            if run.value is not None:  # The solver's tolerance let it through a big-M.
                raise self.wrong(f"it is infeasible, but a solution of value {show(run.value)} is valid")
            run.prove_none_better(None, f"infeasibility rests on {self}")
        elif run.closed:
            run.reason = f"optimality rests on {self}"


@dataclass
class _Search:
    """Solves until the solver's bound meets the best point that has been checked exactly.

    That is at once, unless the solver's tolerances matter. Then its point is excluded, and it solves again.
    """

    linking: Linking
    run: Run[Any]
    best: Outcome | None = None
    bound: Number | None = None

    def optimise(self) -> bool:
        """Whether the model has a point."""
        if self.linking.backwards:
            raise ModelFault("with this sense and this scale it seeks the worst solution")
        program, excluded, ties = self.linking.program, list[Encoding](), 0
        listener, tried_exactly = Listener(self._consider, self._note), False
        try:
            while ties <= _MOST_TIES and not self._met():
                point = program.optimise(excluded, self.run.settings.seed, listener)
                if point is None:
                    self.bound = INFINITY
                    break
                excluded.append(program.encoding(point))
                ties += self._settle(point)
                if len(excluded) - ties == _MOST_LEAKS and not tried_exactly:
                    tried_exactly = True
                    with at_most(min(_EXACT_SECONDS, remaining() / 2)):
                        self._solve_exactly()
                        break
        except NotApplicable:
            if self.best is None:
                raise
        finally:
            if (floor := self._floor()) is not None and floor < FINITE and not self._met():
                self._prove(self.linking.value_of(min(floor, self.best.point.cost) if self.best else floor))
        if self.best is not None and self._met():
            self._conclude(self.best)
        return self.best is not None

    def _solve_exactly(self) -> None:
        program = self.linking.program
        whole = all(map(program.is_integer, program.linked))  # Then listing is quicker under a big-M.
        point = (
            min(program.points({}), key=attrgetter("cost"), default=None) if whole else program.minimise({})
        )
        if point is not None:
            self._settle(point)
        self.bound = INFINITY if point is None else point.cost

    def _note(self, bound: Number) -> None:
        self.bound = bound if self.bound is None else max(bound, self.bound)

    def _floor(self) -> Number | None:
        """The least that a solution which is not excluded can truly cost."""
        if self.bound is None:
            return None
        return self.bound - self.linking.doubt(self.linking.value_of(self.bound))

    def _met(self) -> bool:
        """Whether no other point can be better than the best by a step that the numbers allow."""
        if self.best is None or (floor := self._floor()) is None:
            return False
        linking, network = self.linking, self.linking.problem.network
        steps = [linking.cost_of(x) for x in (1, *network.node_weights, *network.edge_weights)]
        step = common_unit([*steps, *(c.value for c in linking.program.objective.terms.values())])
        return floor > self.best.point.cost - step

    def _consider(self, point: Point) -> None:
        """Only an optimal point needs to be a solution, so that a loose model serves too."""
        with suppress(ModelFault):
            found = self.linking.outcome(point)
            if found.fault is None and found.value is not None:
                self.run.adopt(found.solution, found.value)

    def _settle(self, point: Point) -> bool:
        """Take the solver's optimum, and say whether it is a true point. Any doubt is decided exactly."""
        linking, program, found = self.linking, self.linking.program, None
        with suppress(ModelFault):
            found = linking.outcome(point)
        if found is None or found.fault or found.value is None or linking.error(point, found.value):
            exact = program.minimise(program.fixing(program.encoding(point)))
            found = exact and linking.outcome(exact)
            if found is None or (found.fault and program.vouch(found.point) is None):
                return False
        if found.fault is None and found.value is not None:
            self.run.adopt(found.solution, found.value)
            if not linking.error(found.point, found.value):  # Rounding must not decide which is best.
                found = replace(found, point=Point(found.point.values, linking.cost_of(found.value)))
        if self.best is None or found.point.cost < self.best.point.cost:
            self.best = found
        return True

    def _conclude(self, best: Outcome) -> None:
        if best.fault is not None or best.value is None:
            raise ModelFault(f"its optimum is no valid solution: {best.fault}")
        if self.linking.error(best.point, best.value):
            objective = self.linking.show_objective(best.point)
            raise ModelFault(f"its objective is {objective}, but its solution is worth {show(best.value)}")
        self._prove(best.value)

    def _prove(self, bound: Number) -> None:
        value = self.run.value
        if value is not None and self.linking.problem.better(value, bound):
            raise ModelFault(
                f"it says that nothing beats {show(bound)}, but has a solution of value {show(value)}"
            )
        self.run.prove_bound(bound)
