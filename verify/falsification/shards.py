"""A shard is a small piece of a search whose outcome does not depend on where or when it runs."""

import random
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any, Literal

from ...instances.definition.problem import Problem
from ...instances.errors import DefinitionError, InputError
from ...instances.numbers import Number
from ...instances.support.clock import TimeUp
from ...instances.support.memory import limited_to
from ..domains.domain import Case, Domain
from ..domains.draws import Seeded
from ..judging.comparison import Ratio
from ..judging.trial import Kind, Trial
from .harness import Harness, built
from .moves import nearby_case
from .sandbox import Unconfirmed

_CLIMB_BATCH = 8
COUNTS = ("cases", "undecided", "skipped", "rejected")


@dataclass(frozen=True)
class Shard:
    """`size` cases: the listed `cases`, random ones, or the steps of a climb. The name seeds the choices."""

    name: str
    search: Literal["exhaustive", "random", "climb"]
    domain: Domain
    size: int
    cases: tuple[Case, ...] = ()
    past_failures: bool = False


@dataclass(frozen=True)
class Sighting:
    """A case worth keeping, with what the code under test answered, in its JSON form."""

    case: Case
    kind: Kind
    solution: Any
    message: str
    value: Number | None
    optimum: Number | None
    ratio: Ratio | None

    @classmethod
    def of(cls, case: Case, trial: Trial) -> "Sighting":
        solution = None if trial.solution is None else trial.solution.to_json(trial.problem.network)
        return cls(case, trial.kind, solution, trial.message, trial.value, trial.optimum, trial.ratio)


def outdoes(ratio: Ratio | None, failure: Sighting | None) -> bool:
    """Whether a failure with this ratio, or with none, is to replace the one that a climb has found."""
    return failure is None or ratio is None or ratio > (failure.ratio or 0)


@dataclass
class Tally:
    """`cases` were decided. `skipped` ones the code under test refused; `rejected` ones were no instances.

    `excuse` says why one was not decided, a skipped one if there is any.
    `note` is the sandbox's, and `halted` says that it ended the search. No journal holds these two.
    """

    cases: int = 0
    undecided: int = 0
    skipped: int = 0
    rejected: int = 0
    excuse: str = ""
    failure: Sighting | None = None
    worst: Sighting | None = None
    complete: bool = False
    halted: bool = False
    note: str = ""

    def record(self, case: Case, trial: Trial) -> None:
        if trial.kind in ("skipped", "undecided"):
            skipped = trial.kind == "skipped"
            self.add(Tally(skipped=int(skipped), undecided=int(not skipped), excuse=trial.message))
            return
        self.cases += 1
        if trial.ratio is not None and self.is_worse(trial.ratio):
            self.worst = Sighting.of(case, trial)
        if trial.failed and outdoes(trial.ratio, self.failure):
            self.failure = Sighting.of(case, trial)

    def is_worse(self, ratio: Ratio | None) -> bool:
        return ratio is not None and (
            self.worst is None or self.worst.ratio is None or ratio > self.worst.ratio
        )

    def add(self, other: "Tally") -> None:
        if not self.excuse or (other.skipped and not self.skipped):
            self.excuse = other.excuse
        self.cases += other.cases
        self.undecided += other.undecided
        self.skipped += other.skipped
        self.rejected += other.rejected
        self.halted, self.note = self.halted or other.halted, other.note or self.note
        if other.worst is not None and self.is_worse(other.worst.ratio):
            self.worst = other.worst


@limited_to(None)  # The limit is looked up once, not for each case.
def run_shard(harness: Harness, shard: Shard) -> Tally:
    """Try a shard's cases up to the first failure. If time runs out, the tally is not `complete`."""
    tally, rng = Tally(), random.Random(shard.name)
    try:
        if shard.search == "exhaustive":
            cases, problems = built(shard.domain, shard.cases)
            tally.rejected = shard.size - len(cases)
            _try(harness, shard, tally, cases, problems)
        elif shard.search == "random":
            _try(harness, shard, tally, *_drawn(shard.domain, shard.size, rng, tally))
        else:
            _climb(harness, shard, tally, rng)
        tally.complete = True
    except Unconfirmed:
        tally.undecided, tally.halted = tally.undecided + 1, True
    except TimeUp:
        pass
    tally.note = harness.sandbox.note
    return tally


def _over(shard: Shard, tally: Tally) -> bool:
    return tally.failure is not None and not (shard.past_failures and tally.failure.ratio is not None)


def _try(
    harness: Harness, shard: Shard, tally: Tally, cases: Sequence[Case], problems: Sequence[Problem[Any]]
) -> list[Trial]:
    tried: list[Trial] = []
    with closing(harness.trials(problems)) as trials:
        for case, trial in zip(cases, trials, strict=True):
            tally.record(case, trial)
            tried.append(trial)
            if _over(shard, tally):
                break
    return tried


def _drawn(
    domain: Domain, count: int, rng: random.Random, tally: Tally
) -> tuple[list[Case], list[Problem[Any]]]:
    draw = Seeded(rng)
    cases: list[Case] = []
    problems: list[Problem[Any]] = []
    for _ in range(count):
        try:
            case, problem = domain.draw(draw)
        except DefinitionError:
            raise
        except InputError as error:
            tally.rejected += 1
            tally.excuse = tally.excuse or str(error)
        else:
            cases.append(case)
            problems.append(problem)
    return cases, problems


def _climb(harness: Harness, shard: Shard, tally: Tally, rng: random.Random) -> None:
    """From the best of a few random cases, move to the neighbour that falls most short, ties included."""
    here: tuple[Ratio, Case] | None = None
    for left in range(shard.size, 0, -_CLIMB_BATCH):
        count = min(left, _CLIMB_BATCH)
        cases, problems = built(shard.domain, _neighbours(shard.domain, here[1], count, rng) if here else ())
        more_cases, more_problems = _drawn(shard.domain, count - len(cases), rng, tally)
        cases += more_cases
        for case, trial in zip(
            cases, _try(harness, shard, tally, cases, problems + more_problems), strict=False
        ):
            if (height := trial.shortfall) is not None and (here is None or height >= here[0]):
                here = height, case
        if _over(shard, tally):
            return


def _neighbours(domain: Domain, case: Case, count: int, rng: random.Random) -> list[Case]:
    found: list[Case] = []
    for _ in range(3 * count):
        near = nearby_case(domain, case, rng)
        if near is not None and near != case and near not in found:
            found.append(near)
        if len(found) == count:
            break
    return found
