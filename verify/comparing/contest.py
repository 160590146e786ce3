"""`Contest`: all the algorithms on one instance, and the one exact solve that judges them."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import Any, cast

from ...instances.definition.problem import Problem
from ...instances.errors import NotApplicable
from ...instances.numbers import show
from ...instances.problems import is_built_in
from ...instances.support.user_code import blaming
from ...models.result import Result
from ...models.solving import solve
from ..falsification.sandbox import Sandbox
from ..falsification.subject import Subject
from ..judging.certify import Certification
from ..judging.comparison import Standard, ratio_of
from ..judging.trial import Answer, Trial, judge
from .table import Row, Verdict


@dataclass(frozen=True)
class _TimedAnswer(Answer):
    seconds: float = 0.0


class TimedSubject(Subject):
    """It is timed inside its sandbox, so that starting a process and importing its module do not count."""

    def load(self) -> Callable[[Problem[Any]], Answer]:
        ask = super().load()

        def timed(problem: Problem[Any]) -> Answer:
            began = perf_counter()
            return _TimedAnswer(**vars(ask(problem)), seconds=round(perf_counter() - began, 6))

        return timed


@dataclass
class Contest:
    """`solving` holds the keywords of `solve`. It travels to other processes before its first `run`."""

    subjects: Mapping[str, Subject]
    problems: Mapping[str, Problem[Any]]
    against: Mapping[str, Any] | None
    timeout: float
    isolate: bool
    solving: Mapping[str, Any]
    _sandboxes: dict[str, Sandbox] = field(default_factory=dict[str, Sandbox])

    def standard(self, name: str, problem: Problem[Any]) -> Standard:
        """Unless `against` is given, one of our algorithms meets the optimum that its guarantee names."""
        own = self.subjects[name].algorithm(type(problem)) if self.against is None else None
        return Standard.of(1, own.against if own else self.against)

    def run(self, instance: str, begin: Callable[[str], object] = str) -> tuple[list[Row], list[str]]:
        """The rows of one instance, and notes. `begin` hears of each step."""
        problem, answers = self.problems[instance], dict[str, Answer]()
        for name, subject in self.subjects.items():
            begin(f"{name} on {instance}")
            if name not in self._sandboxes:
                self._sandboxes[name] = Sandbox(subject, isolate=self.isolate)
            answer, _ = self._sandboxes[name].answer(problem, self.timeout)
            hung = answer.ending == "timeout"
            answers[name] = _TimedAnswer(**vars(answer), seconds=self.timeout) if hung else answer
        begin(f"solving {instance}")
        solutions = [answer.solution for answer in answers.values() if answer.solution is not None]
        solved, rows = dict[Problem[Any], Result[Any]](), list[Row]()
        with nullcontext() if is_built_in(type(problem)) else blaming(problem.name):
            for name, answer in answers.items():
                standard = self.standard(name, problem)
                if (reference := standard.reference(problem)) not in solved:
                    solved[reference] = self._solve(reference, solutions)
                trial = judge(problem, answer, standard, time_limit=None, known=solved[reference])
                rows.append(_row(instance, name, answer, trial, solved[reference]))
        notes = [
            *problem.notes,
            *(_shortfall(found) for found in solved.values() if found.status != "optimal"),
        ]
        return rows, [f"{instance}: {note}" for note in notes]

    def _solve(self, problem: Problem[Any], solutions: list[Any]) -> Result[Any]:
        """Starting from the best valid answer, the solve knows one at least as good however it ends."""
        best = Result[Any](problem=problem, status="unknown", method="auto")
        for solution in solutions:
            found = problem.evaluate(solution)
            value = found.value if found.valid else None
            if value is not None and (best.value is None or problem.better(value, best.value)):
                best = replace(best, status="feasible", value=value, solution=solution)
        try:
            return solve(problem, start=best.solution, **self.solving)
        except NotApplicable as refusal:
            return replace(best, reason=str(refusal))

    def close(self) -> None:
        for sandbox in self._sandboxes.values():
            sandbox.close()


def _shortfall(found: Result[Any]) -> str:
    """Why there is no optimum to compare with."""
    what = "there is no solution" if found.decided else "the optimum was not proved"
    what += f", and the best known value is {show(found.value)}" * (found.value is not None)
    return what + f": {found.reason}" * bool(found.reason)


def _row(instance: str, algorithm: str, answer: Answer, trial: Trial, best: Result[Any]) -> Row:
    """A valid solution gets the verdict of `certify`, and anything else that of `falsify`."""
    problem, value = trial.problem, trial.value
    judged = Certification(problem=problem, solution=trial.solution, value=value, reference=best)
    row = Row(
        instance=instance,
        algorithm=algorithm,
        verdict=cast(Verdict, trial.kind),
        value=value,
        optimum=judged.optimum,
        bound=best.bound,
        best_known=best.value,
        seconds=answer.seconds if isinstance(answer, _TimedAnswer) else None,
        message=answer.message or trial.message,
        against=judged.against,
        solution=trial.solution,
    )
    if value is None and trial.kind == "passed":
        return replace(row, verdict="optimal", message="it rightly gave no solution, as there is none")
    if value is None or trial.kind == "invalid":
        return row
    to_best = (
        None if best.value is None else 1 if value == best.value else ratio_of(problem, value, best.value)
    )
    measures = {key: getattr(judged, key) for key in ("verdict", "gap", "ratio", "ratio_bound")}
    return replace(row, valid=True, message="", ratio_to_best=to_best, **measures)
