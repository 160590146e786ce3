"""`Bench`: the code under test, the standard that it must meet and the judge, ready to try instances."""

from collections.abc import Generator, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Any

from ...instances.errors import InputError
from ...instances.problem import Problem
from ..comparison import Standard
from ..domains.domain import Case, Domain
from .judge import Trial, judge
from .sandbox import Sandbox
from .subject import Subject


@dataclass(frozen=True)
class Rules:
    """All that decides the verdict on an instance. It travels to other processes."""

    subject: Subject
    standard: Standard
    timeout: float
    oracle_time_limit: float | None
    isolate: bool = True
    own_against: bool = False

    def standard_for(self, problem: Problem[Any]) -> Standard:
        """With `own_against`, one of our algorithms is held against the optimum that its guarantee names."""
        algorithm = self.subject.algorithm(problem.name) if self.own_against else None
        return Standard(self.standard.ratio, algorithm.against) if algorithm else self.standard


class Bench:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.sandbox = Sandbox(rules.subject, isolate=rules.isolate)

    def trials(self, problems: Sequence[Problem[Any]], timeout: float | None = None) -> Generator[Trial]:
        rules = self.rules
        with closing(self.sandbox.answers(problems, timeout or rules.timeout)) as answers:
            for problem, answer in zip(problems, answers, strict=True):
                yield judge(problem, answer, rules.standard_for(problem), time_limit=rules.oracle_time_limit)

    def close(self) -> None:
        self.sandbox.close()


def built(domain: Domain, cases: Iterable[Case]) -> tuple[list[Case], list[Problem[Any]]]:
    """The cases that the problem accepts, and their problems."""
    kept: list[Case] = []
    problems: list[Problem[Any]] = []
    for case in cases:
        with suppress(InputError):
            problems.append(domain.build(case))
            kept.append(case)
    return kept, problems
