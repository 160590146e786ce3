"""The code under test: a function, its importable name, one of our algorithms, or a command."""

import importlib
import os
import sys
import traceback
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, reduce
from pathlib import Path
from typing import Any, TypeAlias

from ...heuristics.algorithm import Algorithm
from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import InputError, NotApplicable, nearest
from ...models.catalogue import methods
from ...models.result import unwrap
from ...models.solving import solve
from ..judging.trial import Answer
from .command import Command, Unreadable

Target: TypeAlias = Callable[[Any], object] | str | Command


@dataclass(frozen=True)
class Subject:
    """A target, and the folder in which its module or program is looked for."""

    target: Target
    folder: str = field(default_factory=os.getcwd)

    @classmethod
    def of(cls, target: Any, kind: ProblemType | None) -> "Subject":
        """Fails at once for a target that cannot be meant."""
        if isinstance(target, Command):
            target.require(kind)
        elif isinstance(target, str):
            if ":" not in target and kind is not None and target not in (known := ["auto", *methods(kind)]):
                hint = nearest(target, known) or f" ({', '.join(known)})"
                raise InputError(f"{target!r} is neither MODULE:FUNCTION nor a method for {kind.name}{hint}")
        elif not callable(target):
            raise InputError(f"expected a function, a name or a Command to test, got {target!r:.60}")
        return cls(target)

    def algorithm(self, kind: ProblemType) -> Algorithm | None:
        found = methods(kind).get(self.target) if isinstance(self.target, str) else None
        return found if isinstance(found, Algorithm) else None

    @property
    def name(self) -> str | None:
        """The name by which another process can find the target, if there is one."""
        if isinstance(self.target, str | Command):
            return self.target if isinstance(self.target, str) else None
        module, name = getattr(self.target, "__module__", None), getattr(self.target, "__qualname__", "<")
        if module == "__main__":
            module = getattr(sys.modules[module], "__file__", None)
        return f"{module}:{name}" if module and "<" not in name else None

    def __str__(self) -> str:
        if isinstance(self.target, Command):
            return self.target.template
        return self.name or getattr(self.target, "__qualname__", type(self.target).__name__)

    def load(self) -> Callable[[Problem[Any]], Answer]:
        """The target as a function that never raises an `Exception`. This may run the user's module."""
        call = self._callable()

        def ask(problem: Problem[Any]) -> Answer:
            try:
                given = unwrap(call(problem))
            except NotApplicable as refusal:
                return Answer("refused", message=str(refusal))
            except Unreadable as error:
                return Answer("unreadable", message=str(error))
            except SystemExit as stop:
                return Answer("died", message=f"it called sys.exit({stop.code!r})")
            except Exception as error:
                return Answer("raised", message=_describe(error))
            try:
                return Answer("answered", None if given is None else problem.interpret(given))
            except InputError as error:
                return Answer("unreadable", message=str(error))
            except Exception as error:  # A generator runs only now.
                return Answer("raised", message=_describe(error))

        return ask

    def _callable(self) -> Callable[[Problem[Any]], object]:
        target = self.target
        if isinstance(target, Command):
            return lambda problem: target.run(problem, self.folder)
        if isinstance(target, str) and ":" not in target:
            return lambda problem: _built_in(target, problem)
        function = imported(target, self.folder) if isinstance(target, str) else target
        if not callable(function):
            raise InputError(f"{target} is not a function")
        return partial(_trial, function)


def _trial(function: Callable[[Any], object], problem: Problem[Any]) -> object:
    """An `InputError` that comes after the function has returned is about its answer, and no crash."""
    answers: list[object] = []

    def call(given: object) -> object:
        answers.append(unwrap(function(given)))
        return answers[-1]

    try:
        return problem.trial(call)
    except InputError as error:
        if not answers:
            raise
        raise Unreadable(str(error)) from None


def _built_in(name: str, problem: Problem[Any]) -> object:
    found = methods(type(problem)).get(name)
    return (
        found.run(problem) if isinstance(found, Algorithm) else solve(problem, method=name, warm_start=False)
    )


def imported(reference: str, folder: str) -> Any:
    """The object that ``module:name`` or ``file.py:name`` refers to."""
    place, _, name = reference.rpartition(":")
    if place.endswith(".py"):
        file = Path(folder, place)
        folder, place = str(file.parent), file.stem
    if folder not in sys.path[:1]:
        sys.path.insert(0, folder)
    importlib.invalidate_caches()
    try:
        module = importlib.import_module(place)
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot import {place!r} from {folder}: {type(error).__name__}: {error}") from None
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"{place} has no {name!r}{nearest(name, vars(module))}") from None


def _describe(error: Exception) -> str:
    """The error, and the last line outside this package that it passed."""
    frames = [
        f
        for f in traceback.extract_tb(error.__traceback__)
        if Path(f.filename).parent != Path(__file__).parent
    ]
    place = f" (at {Path(frames[-1].filename).name}:{frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {str(error)[:2000]}{place}"
