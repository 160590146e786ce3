"""The three ways in which instances reach the harness: a domain, any other strategy, or a given list."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Protocol

from ...instances.definition.problem import Problem, require_problem
from ...instances.errors import InputError, counted
from ...instances.support.clock import TimeUp, checkpoint, unlimited
from ..domains.families import ATLAS_NODES
from ..judging.trial import Answer, Trial
from .evidence import recorded_answer
from .harness import Harness
from .plan import Search
from .report import Falsification, Worst
from .sandbox import Unconfirmed
from .sweep import Sweep


class Searcher(Protocol):
    """A search whose findings can be read at any time, so also after Ctrl-C."""

    def run(self) -> None: ...

    def failure(self) -> tuple[Problem[Any], Answer] | None: ...

    def report(self) -> Falsification:
        """The report without its counterexample."""
        ...


@dataclass
class DomainSearch:
    sweep: Sweep
    search: Search
    cases: int | None

    def run(self) -> None:
        with suppress(TimeUp):
            self.sweep.search(self.search, self.cases)
        with unlimited():
            self.sweep.reduce(self.search)
        total = self.sweep.total
        if total.cases + total.undecided == 0 and total.skipped + total.rejected:
            raise InputError(
                f"no instance of the domain ({self.sweep.domain}) could be tried: {total.excuse}"
            )

    def failure(self) -> tuple[Problem[Any], Answer] | None:
        seen = self.sweep.failure
        if seen is None:
            return None
        problem = self.sweep.domain.build(seen.case)
        return problem, recorded_answer(problem, seen.kind, seen.solution, seen.message)

    def report(self) -> Falsification:
        sweep, total = self.sweep, self.sweep.total
        reached, plan = sweep.exhausted_to, sweep.plan
        worst = None
        if total.worst is not None and total.worst.ratio is not None:
            seen = total.worst
            worst = Worst(
                problem=sweep.domain.build(seen.case),
                value=seen.value,
                optimum=seen.optimum,
                ratio=total.worst.ratio,
            )
        by_class = sweep.orders_to < sweep.domain.graphs.max_nodes
        orders = f"; up to isomorphism above {counted(sweep.orders_to, 'node')}" * by_class
        notes = [total.note] if total.note else []
        if total.skipped:
            notes.append(f"the first case that was skipped: {total.excuse}")
        elif total.undecided and sweep.dispatcher.harness.rules.subject.criteria is not None:
            notes.append(f"the first case that was not decided: {total.excuse}")
        if plan.unlisted is not None and plan.unlisted == reached + 1 and plan.stream is None:
            notes.append(
                f"graphs with more than {ATLAS_NODES} nodes were drawn at random: to list them all, "
                "install nauty (geng) or give a graph6 stream"
            )
        return Falsification(
            counterexample=None,
            cases=total.cases,
            domain=f"{sweep.domain}{orders}",
            coverage=self._coverage(reached),
            minimal=sweep.failure is not None and reached >= sweep.failure.case.network.n - 1,
            undecided=total.undecided,
            skipped=total.skipped,
            exhausted_to=reached if reached >= sweep.domain.graphs.sizes[0] else 0,
            halted=total.halted,
            worst=worst,
            notes=tuple(notes),
        )

    def _coverage(self, reached: int) -> str:
        plan, counts = self.sweep.plan, self.sweep.by_search
        parts = [
            f"{counts['exhaustive']:,} listed, {counts['random']:,} random "
            f"and {counted(counts['climb'], 'climbing case')}"
        ]
        if reached >= self.sweep.domain.graphs.sizes[0]:
            orders = "in every node order"
            if self.sweep.orders_to < reached:
                orders += f" up to {counted(self.sweep.orders_to, 'node')} and up to isomorphism beyond"
            if self.sweep.orders_to < self.sweep.domain.graphs.sizes[0]:
                orders = "up to isomorphism"
            taken = " that it did not refuse" * bool(self.sweep.total.skipped)
            parts.insert(0, f"every instance of up to {counted(reached, 'node')}{taken}, {orders}")
        if (rejected := self.sweep.total.rejected) and self.sweep.domain.kind.condition:
            parts.append(
                f"{counted(rejected, 'more was no instance', 'more were no instances')} of the problem"
            )
        return "; ".join(parts + ["the listed ones include graphs from the stream"] * bool(plan.streamed))


@dataclass
class OneByOne:
    """Tries instances singly: drawn and shrunk by Hypothesis from a strategy, or taken from a list."""

    harness: Harness
    source: Any
    cases: int | None
    seed: int
    counts: dict[str, int] = field(default_factory=lambda: {"cases": 0, "undecided": 0, "skipped": 0})
    failed: tuple[Trial, Answer] | None = None
    worst: Worst | None = None
    excuse: str = ""
    halted: bool = False

    def run(self) -> None:
        with suppress(TimeUp):
            if self._drawn:
                self._draw_and_shrink()
            else:
                given: Iterable[Problem[Any]] = self.source
                any(map(self._fails, islice(given, self.cases)))
        if self.counts["skipped"] and not self.counts["cases"] + self.counts["undecided"]:
            raise InputError(
                f"the code under test refused every instance, or cannot be given it: {self.excuse}"
            )

    def _draw_and_shrink(self) -> None:
        """Shrinking can end in a local minimum, so a failure is followed by a search among fewer nodes."""
        from .drawn import smallest_failure

        smallest_failure(self.source, self._fails, self.cases or 10**9, self.seed)
        below = math.inf
        while self.failed is not None and self.failed[0].problem.network.n < below:
            below = self.failed[0].problem.network.n
            smallest_failure(
                self.source, lambda p, n=below: p.network.n < n and self._fails(p), 300, self.seed + 1
            )

    @property
    def _drawn(self) -> bool:
        return hasattr(self.source, "example")

    def _fails(self, problem: Problem[Any]) -> bool:
        checkpoint()
        require_problem(problem)
        try:
            (trial,) = self.harness.trials([problem])
        except Unconfirmed:
            self.counts["undecided"] += 1
            self.halted = True
            raise
        if self.failed is None:
            self.counts[trial.kind if trial.kind in self.counts else "cases"] += 1
            self.excuse = self.excuse or trial.message * (trial.kind == "skipped")
        if trial.ratio is not None and (self.worst is None or trial.ratio > self.worst.ratio):
            self.worst = Worst(problem=problem, value=trial.value, optimum=trial.optimum, ratio=trial.ratio)
        if trial.failed:
            self.failed = trial, recorded_answer(problem, trial.kind, trial.solution, trial.message)
        return trial.failed

    def failure(self) -> tuple[Problem[Any], Answer] | None:
        return self.failed and (self.failed[0].problem, self.failed[1])

    def report(self) -> Falsification:
        counts: dict[str, Any] = self.counts
        skipped = self.excuse and f"the first case that was skipped: {self.excuse}"
        how = "drawn by Hypothesis" if self._drawn else "taken in the given order"
        return Falsification(
            counterexample=None,
            domain="the given strategy" if self._drawn else "the given instances",
            coverage=f"{counted(counts['cases'], 'case')} {how}",
            halted=self.halted,
            worst=self.worst,
            notes=tuple(filter(None, [self.harness.sandbox.note, skipped])),
            **counts,
        )
