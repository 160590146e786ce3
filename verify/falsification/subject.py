"""The code under test: a function, its importable name, one of our algorithms, or a command."""

import inspect
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, TypeAlias

from ...heuristics.algorithm import Algorithm
from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import DefinitionError, InputError, NotApplicable, listing, nearest
from ...instances.graphs.network import new_graph
from ...instances.problems.length_oracle import LengthOracle
from ...instances.support.user_code import describe, imported, named_options, reference_of
from ...models.catalogue import methods
from ...models.result import unwrap
from ...models.solving import solve
from ..formulations.report import Criteria
from ..judging.trial import Answer
from .command import Command, Unreadable

Target: TypeAlias = Callable[..., object] | str | Command
Takes: TypeAlias = Literal["problem", "graph"]

_GRAPH_HINT = (
    "; it seems to take the problem for a graph: use problem.graph, or --takes graph (takes='graph')"
)


@dataclass(frozen=True)
class Subject:
    """A target, the folder in which its module or program is looked for, and what a function takes.

    With `criteria`, the target is a function that builds a model, and is judged by them.
    """

    target: Target
    folder: str = field(default_factory=os.getcwd)
    takes: Takes = "problem"
    criteria: Criteria | None = None

    @classmethod
    def of(cls, target: Any, kind: ProblemType | None, takes: Takes = "problem") -> "Subject":
        """Fails at once for a target that cannot be meant."""
        if isinstance(target, Subject):
            return target
        if takes not in ("problem", "graph"):
            raise InputError(f"takes must be 'problem' or 'graph', not {takes!r:.60}")
        if takes == "graph" and (
            isinstance(target, Command) or (isinstance(target, str) and ":" not in target)
        ):
            raise InputError(
                "--takes graph is for a function of yours, not for a command or a built-in method"
            )
        if isinstance(target, Command):
            target.require(kind)
        elif isinstance(target, str):
            if ":" not in target and kind is not None and target not in (known := ["auto", *methods(kind)]):
                hint = nearest(target, known) or f" ({', '.join(known)})"
                raise InputError(f"{target!r} is neither MODULE:FUNCTION nor a method for {kind.name}{hint}")
        elif not callable(target):
            raise InputError(f"expected a function, a name or a Command to test, got {target!r:.60}")
        return cls(target, takes=takes)

    def algorithm(self, kind: ProblemType) -> Algorithm | None:
        found = methods(kind).get(self.target) if isinstance(self.target, str) else None
        return found if isinstance(found, Algorithm) else None

    @property
    def name(self) -> str | None:
        """The name by which another process can find the target, if there is one."""
        if isinstance(self.target, str | Command):
            return self.target if isinstance(self.target, str) else None
        return reference_of(self.target)

    def __str__(self) -> str:
        if isinstance(self.target, Command):
            return self.target.template
        return self.name or getattr(self.target, "__qualname__", type(self.target).__name__)

    def load(self) -> Callable[[Problem[Any]], Answer]:
        """The target as a function that never raises an `Exception`. This may run the user's module."""
        target = self.target
        if isinstance(target, Command):
            return partial(_ask, lambda problem: target.run(problem, self.folder))
        if isinstance(target, str) and ":" not in target:
            return partial(_ask, partial(_built_in, target))
        function = imported(target, self.folder) if isinstance(target, str) else target
        if not callable(function):
            raise InputError(f"{target} is not a function")
        if self.criteria is not None:
            return partial(_ask, partial(self._modelled, function, self.criteria))
        return partial(_ask, partial(self._on_graph if self.takes == "graph" else self._trial, function))

    def _modelled(self, function: Callable[..., object], criteria: Criteria, problem: Problem[Any]) -> Answer:
        from ..formulations.asking import judged

        return judged(criteria, problem, self._call(function, problem, problem.replace(), {}))

    def _on_graph(self, function: Callable[..., object], problem: Problem[Any]) -> object:
        return self._call(
            function, problem, problem.replace().graph, named_options(function, problem.options)
        )

    def _trial(self, function: Callable[..., object], problem: Problem[Any]) -> object:
        """An `InputError` that comes after the function has returned is about its answer, and no crash."""
        answers: list[object] = []

        def call(given: object) -> object:
            answers.append(unwrap(self._call(function, problem, given, {})))
            return answers[-1]

        try:
            return problem.trial(call)
        except InputError as error:
            if not answers or isinstance(error, DefinitionError):
                raise
            raise Unreadable(str(error)) from None

    def _call(
        self, function: Callable[..., object], problem: Problem[Any], given: object, options: dict[str, Any]
    ) -> object:
        """The signature is consulted only after a `TypeError`, since a decorator may falsify it."""
        try:
            return function(given, **options)
        except TypeError:
            if (misfit := _misfit(function, options)) is None:
                raise
        how = "one argument, the problem; --takes graph (takes='graph') passes the graph and options instead"
        if self.criteria is not None:
            how = "one argument, the problem"
        if self.takes == "graph":
            how = f"the graph, and the options that it names, out of {listing(problem.options, 20)}"
        raise DefinitionError(f"cannot call {self}{misfit}. It is called with {how}")


def read_answer(problem: Problem[Any], given: object) -> Answer:
    """What the code under test returned, as a solution if it is one."""
    try:
        answer = unwrap(given)
        return Answer("answered", None if answer is None else problem.interpret(answer))
    except DefinitionError:
        raise
    except InputError as error:
        return Answer("unreadable", message=str(error))


def _ask(call: Callable[[Problem[Any]], object], problem: Problem[Any]) -> Answer:
    try:
        given = call(problem)
        return given if isinstance(given, Answer) else read_answer(problem, given)
    except DefinitionError as error:
        return Answer("misused", message=str(error))
    except NotApplicable as refusal:
        return Answer("refused", message=str(refusal))
    except Unreadable as error:
        return Answer("unreadable", message=str(error))
    except SystemExit as stop:
        return Answer("died", message=f"it called sys.exit({stop.code!r})")
    except Exception as error:
        return Answer("raised", message=describe(error) + _GRAPH_HINT * _taken_for_a_graph(problem, error))


def _misfit(function: Callable[..., object], options: dict[str, Any]) -> str | None:
    """The signature, and why it does not take one argument and these options, if it does not."""
    try:
        signature = inspect.signature(function)
    except ValueError:
        return None
    try:
        signature.bind(None, **options)
    except TypeError as error:
        return f"({', '.join(signature.parameters)}): {error}"
    return None


def _taken_for_a_graph(problem: Problem[Any], error: Exception) -> bool:
    if isinstance(error, AttributeError):
        return isinstance(error.obj, Problem | LengthOracle) and hasattr(
            new_graph(directed=True), error.name or ""
        )
    named = (f"'{kind.__name__}'" in str(error) for kind in (type(problem), LengthOracle))
    return (isinstance(error, TypeError) and any(named)) or str(error).startswith("Input is not a")


def _built_in(name: str, problem: Problem[Any]) -> object:
    found = methods(type(problem)).get(name)
    return (
        found.run(problem) if isinstance(found, Algorithm) else solve(problem, method=name, warm_start=False)
    )
