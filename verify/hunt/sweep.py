"""Searching a domain: find a failure, shrink it, and then look for one with fewer nodes."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import chain, islice
from time import monotonic

from ...instances.clock import at_most, remaining
from ..domains.domain import Domain
from .bench import built
from .dispatch import Dispatcher
from .moves import simpler_cases
from .plan import Plan, Search
from .report import SweepProgress
from .shards import Shard, Sighting, Tally

_SHRINK_SECONDS = 20
_SHRINK_BATCH = 16
_CASES_FOR_MINIMALITY = 20_000
_SHARDS_FOR_SMALLER = 6


class Sweep:
    def __init__(
        self, plan: Plan, dispatcher: Dispatcher, progress: Callable[[SweepProgress], object] | None
    ) -> None:
        self.plan, self.domain = plan, plan.domain
        self.dispatcher, self.progress = dispatcher, progress
        self.total = Tally()
        self.by_search = {"exhaustive": 0, "random": 0, "climb": 0}
        self.failure: Sighting | None = None
        self._counted: dict[str, Tally] = {}
        self._resumed = set(dispatcher.journal.tallies)
        self._began, self._fresh = monotonic(), 0
        self._budget: int | None = None

    def search(self, search: Search, cases: int | None) -> None:
        """Go on until a failure, or until the cases or the time are used up."""
        self._budget = cases
        self.failure = self._first_failure(_limited(self.plan.shards(search), cases))
        if search == "climb" and self.failure is not None and self.failure.kind == "suboptimal":
            self.failure = self.total.worst

    def reduce(self, search: Search) -> None:
        """Make the failure as small as we can. After a climb, its ratio must not fall."""
        keep_ratio = search == "climb"
        while self.failure is not None:
            self._shrink(self.failure, keep_ratio)
            n = self.failure.case.network.n
            if keep_ratio or n <= self.domain.graphs.sizes[0] or self.exhausted_to >= n - 1:
                return
            smaller = None
            with at_most(_SHRINK_SECONDS):
                smaller = self._first_failure(self._smaller_than(n))
            if smaller is None:
                return
            self.failure = smaller

    @property
    def exhausted_to(self) -> int:
        """The most nodes up to which every instance of the domain was tried, with none failed or open."""
        sizes = self.domain.graphs.sizes
        for n in sizes:
            tallies = [self._counted.get(name) for name in self.plan.listed.get(n, ["never listed"])]
            if not all(t and t.complete and not t.undecided and t.failure is None for t in tallies):
                return n - 1
        return sizes[-1]

    def _first_failure(self, shards: Iterator[Shard]) -> Sighting | None:
        found = None
        with closing(self.dispatcher.tallies(shards)) as tallies:
            for shard, tally in tallies:
                self._count(shard, tally)
                if tally.failure is not None:
                    found = tally.failure
                    if not (shard.past_failures and found.kind == "suboptimal"):
                        break
        return found

    def _count(self, shard: Shard, tally: Tally) -> None:
        earlier = self._counted.get(shard.name)
        if earlier is not None and (earlier.complete or not tally.complete):
            return
        self._counted[shard.name] = tally
        if earlier is not None:  # It was cut short before, and has now been run in full.
            tally = replace(
                tally,
                **{
                    k: getattr(tally, k) - getattr(earlier, k)
                    for k in ("cases", "undecided", "skipped", "rejected")
                },
            )
        self.total.add(tally)
        self.by_search[shard.search] += tally.cases
        self._fresh += 0 if shard.name in self._resumed else shard.size
        if self.progress is not None:
            total, seconds = self.total, monotonic() - self._began
            left = remaining()
            if self._budget is not None and self._fresh:
                tried = total.cases + total.undecided + total.skipped + total.rejected
                left = min(left, max(0, self._budget - tried) * seconds / self._fresh)
            worst = total.worst and total.worst.ratio
            self.progress(
                SweepProgress(cases=total.cases, worst_ratio=worst, seconds=seconds, seconds_left=left)
            )

    def _smaller_than(self, n: int) -> Iterator[Shard]:
        """Every smaller instance, for the sizes that have few enough, and random ones for the rest."""
        left = _CASES_FOR_MINIMALITY
        for size in range(self.exhausted_to + 1, n):
            shards = list(_limited(self.plan.of_size(size), left + 1))
            left -= sum(shard.size for shard in shards)
            if left < 0 or size not in self.plan.listed:
                rest: Domain = replace(
                    self.domain, graphs=replace(self.domain.graphs, min_nodes=size, max_nodes=n - 1)
                )
                yield from chain(
                    shards[:_SHARDS_FOR_SMALLER],
                    islice(self.plan.sampled("random", rest), _SHARDS_FOR_SMALLER),
                )
                return
            yield from shards

    def _shrink(self, failure: Sighting, keep_ratio: bool) -> None:
        """A hang is shrunk under a shorter timeout; the outcome is kept if it hangs under the full one."""
        bench, hangs, current = self.dispatcher.bench, failure.kind == "timeout", failure
        with at_most(_SHRINK_SECONDS):
            while simpler := self._simpler(current, keep_ratio, bench.rules.timeout / (10 if hangs else 1)):
                current = simpler
                self.failure = failure if hangs else current
        if hangs and current is not failure:
            (trial,) = bench.trials([self.domain.build(current.case)])
            self.failure = Sighting.of(current.case, trial) if trial.failed else failure

    def _simpler(self, failure: Sighting, keep_ratio: bool, timeout: float) -> Sighting | None:
        bench, candidates = self.dispatcher.bench, simpler_cases(self.domain, failure.case)
        while batch := list(islice(candidates, _SHRINK_BATCH)):
            cases, problems = built(self.domain, batch)
            with closing(bench.trials(problems, timeout)) as trials:
                for case, trial in zip(cases, trials, strict=True):
                    if trial.kind == failure.kind and not (
                        keep_ratio and (trial.ratio or 0) < (failure.ratio or 0)
                    ):
                        return Sighting.of(case, trial)
        return None


def _limited(shards: Iterator[Shard], cases: int | None) -> Iterator[Shard]:
    """The shards that hold the first so many cases. One that is cut short gets a name of its own."""
    left = cases
    for shard in shards:
        if left is None:
            yield shard
            continue
        if shard.size > left:
            if left:
                yield replace(shard, name=f"{shard.name}/first-{left}", size=left, cases=shard.cases[:left])
            return
        left -= shard.size
        yield shard
