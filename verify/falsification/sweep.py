"""Searching a domain: find a failure, shrink it, and then look for one with fewer nodes."""

from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from itertools import islice
from time import monotonic

from ...instances.support.clock import at_most, remaining
from .dispatch import Dispatcher
from .harness import built
from .moves import simpler_cases
from .plan import Plan, Search
from .report import SweepProgress
from .sandbox import Unconfirmed
from .shards import COUNTS, Shard, Sighting, Tally, outdoes

_SHRINK_SECONDS = 20
_SHRINK_BATCH = 16
_CASES_FOR_MINIMALITY = 30_000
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
        self._find(_limited(self.plan.shards(search), cases))

    def reduce(self, search: Search) -> None:
        """Make the failure as small as we can. After a climb, its ratio must not fall."""
        keep_ratio, reduced = search == "climb", None
        while self.failure is not reduced and self.failure is not None:
            self._shrink(self.failure, keep_ratio)
            reduced, n = self.failure, self.failure.case.network.n
            for smaller in () if keep_ratio else (self._smaller_than, self._reordered_below):
                if self.failure is reduced:
                    with at_most(_SHRINK_SECONDS):
                        self._find(smaller(n))

    @property
    def exhausted_to(self) -> int:
        """The most nodes up to which every instance of the domain was tried, with none failed or open."""
        sizes = self.domain.graphs.sizes
        return next((n - 1 for n in sizes if not self._passed(self.plan.listed.get(n))), sizes[-1])

    @property
    def orders_to(self) -> int:
        """The most nodes up to which graphs are listed in every node order."""
        n = max(self.plan.orders_to, self.domain.graphs.sizes[0] - 1)
        while self._passed(self.plan.reordered.get(n + 1)):
            n += 1
        return n

    def _passed(self, names: list[str] | None) -> bool:
        tallies = [self._counted.get(name) for name in names or ()]
        return names is not None and all(t and t.complete and not (t.undecided or t.failure) for t in tallies)

    def _find(self, shards: Iterator[Shard]) -> None:
        """Run shards up to a failure, which is kept at once, so that an interruption cannot lose it."""
        with closing(self.dispatcher.tallies(shards)) as tallies:
            for shard, tally in tallies:
                found = tally.failure
                climbs_on = found is not None and shard.past_failures and found.ratio is not None
                if found is not None and (not climbs_on or outdoes(found.ratio, self.failure)):
                    self.failure = found
                self._count(shard, tally)
                if tally.halted or (found is not None and not climbs_on):
                    return

    def _count(self, shard: Shard, tally: Tally) -> None:
        earlier = self._counted.get(shard.name)
        if earlier is not None and (earlier.complete or not tally.complete):
            return
        self._counted[shard.name] = tally
        if earlier is not None:  # It was cut short before, and has now been run in full.
            tally = replace(tally, **{key: getattr(tally, key) - getattr(earlier, key) for key in COUNTS})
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
                yield from shards[:_SHARDS_FOR_SMALLER]
                yield from self._random_between(size, n - 1)
                return
            yield from shards

    def _reordered_below(self, n: int) -> Iterator[Shard]:
        """Smaller graphs in the node orders that were not listed, since algorithms often depend on them."""
        for size in range(self.orders_to + 1, min(n, self.exhausted_to + 1)):
            shards = list(_limited(self.plan.of_size(size, reordered=True), _CASES_FOR_MINIMALITY + 1))
            if sum(shard.size for shard in shards) > _CASES_FOR_MINIMALITY:
                yield from self._random_between(size, n - 1)
                return
            yield from shards

    def _random_between(self, least: int, most: int) -> Iterator[Shard]:
        rest = replace(self.domain, graphs=replace(self.domain.graphs, min_nodes=least, max_nodes=most))
        return islice(self.plan.sampled("random", rest), _SHARDS_FOR_SMALLER)

    def _shrink(self, failure: Sighting, keep_ratio: bool) -> None:
        """Hangs and crashes are costly to confirm, so only the last step of theirs is tried in full."""
        harness, tentative, current = self.dispatcher.harness, failure.kind in ("timeout", "crash"), failure
        timeout = harness.rules.timeout / (10 if failure.kind == "timeout" else 1)
        with at_most(_SHRINK_SECONDS):
            while simpler := self._simpler(current, keep_ratio, timeout):
                current = simpler
                self.failure = failure if tentative else current
        if tentative and current is not failure:
            with suppress(Unconfirmed):
                (trial,) = harness.trials([self.domain.build(current.case)])
                self.failure = Sighting.of(current.case, trial) if trial.failed else failure

    def _simpler(self, failure: Sighting, keep_ratio: bool, timeout: float) -> Sighting | None:
        harness, candidates = self.dispatcher.harness, simpler_cases(self.domain, failure.case)
        while batch := list(islice(candidates, _SHRINK_BATCH)):
            cases, problems = built(self.domain, batch)
            with closing(harness.trials(problems, timeout, tentative=True)) as trials:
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
