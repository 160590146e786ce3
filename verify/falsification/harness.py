"""`Harness`: the code under test, the standard that it must meet and the judge, ready to try instances."""

from collections.abc import Generator, Iterable, Sequence
from contextlib import closing, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...instances.definition.problem import Problem
from ...instances.problems import is_built_in
from ...instances.support.clock import Deadline, TimeUp, remaining, unlimited
from ...instances.support.user_code import blaming
from ..domains.domain import Case, Domain
from ..judging.comparison import Standard
from ..judging.trial import Answer, Trial, judge
from .sandbox import Sandbox
from .subject import Subject

if TYPE_CHECKING:
    from ...models.user.method import Trusted

_CONFIRM_SECONDS = 60
_LAST_SECONDS = 0.5


@dataclass(frozen=True)
class Rules:
    """All that decides the verdict on an instance. It travels to other processes."""

    subject: Subject
    standard: Standard
    timeout: float
    oracle_time_limit: float | None
    isolate: bool = True
    own_against: bool = False
    model: "Trusted | None" = None

    def standard_for(self, problem: Problem[Any]) -> Standard:
        """With `own_against`, one of our algorithms is held against the optimum that its guarantee names."""
        algorithm = self.subject.algorithm(type(problem)) if self.own_against else None
        return Standard(self.standard.ratio, algorithm.against) if algorithm else self.standard


class Harness:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.sandbox = Sandbox(rules.subject, isolate=rules.isolate)

    def trials(
        self, problems: Sequence[Problem[Any]], timeout: float | None = None, *, tentative: bool = False
    ) -> Generator[Trial]:
        """The verdict on each problem, in order. See `Sandbox.answers` for `tentative`."""
        timeout = timeout or self.rules.timeout
        with closing(self.sandbox.answers(problems, timeout, tentative=tentative)) as answers:
            for problem, answer in zip(problems, answers, strict=True):
                trial = self.judge(problem, answer)
                if trial.kind == "undecided" and remaining() <= 0:
                    # The search's own time ran out, which says nothing about this instance.
                    with unlimited(), Deadline(_LAST_SECONDS).enforced():
                        trial = self.judge(problem, answer)
                    if trial.kind == "undecided":
                        raise TimeUp
                yield trial

    def judge(self, problem: Problem[Any], answer: Answer, *, confirm: bool = False) -> Trial:
        """A confirmation gets more time, since it is made once."""
        rules, target = self.rules, self.rules.subject.target
        limit = rules.oracle_time_limit
        limit = max(limit, _CONFIRM_SECONDS) if confirm and limit is not None else limit
        without = target if isinstance(target, str) else None
        standard = rules.standard_for(problem)
        with nullcontext() if is_built_in(type(problem)) else blaming(problem.name):
            return judge(
                problem,
                answer,
                standard,
                time_limit=limit,
                confirm=confirm,
                without=without,
                model=rules.model,
            )

    def close(self) -> None:
        self.sandbox.close()


def built(domain: Domain, cases: Iterable[Case]) -> tuple[list[Case], list[Problem[Any]]]:
    """The cases that the problem accepts, and their problems."""
    kept: list[Case] = []
    problems: list[Problem[Any]] = []
    for case in cases:
        if (problem := domain.instance(case)) is not None:
            problems.append(problem)
            kept.append(case)
    return kept, problems
