"""The interval DP: one entry for each run of weights that lie no further apart than upper - lower.

This is Algorithm 3 of the paper. A run has no gap into which the window from lower to upper would fit, so
the open part can be completed by a further weight e exactly if the run's interval, moved by e, meets that
window; and sums of runs are runs. With node weights, k closed parts leave at most k + 1 runs, whatever the
size of the numbers.

Entries also carry a score, and one is dropped if better ones can be completed wherever it can. That gives the
fewest parts, the most parts and the cheapest cut from tables that are never larger than the simple DP's.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import TypeAlias

from ...instances.support.clock import checkpoint
from .bulk import cheapest_sums
from .traversal import Algebra, OpenPart, Step, in_order

Run: TypeAlias = tuple[int, int, int, int]
"""Closed parts, the score, and the least and the greatest weight of the open part."""

BULK_PAIRS = 300
"""The pairs in a join beyond which NumPy is quicker."""
_BATCH = 100_000


class Intervals(Algebra[Run]):
    """For tasks without a capacity and without sizes."""

    @property
    def gap(self) -> int:
        """The widest step in a run. The window holds this many whole numbers, so no step skips it."""
        return self.task.upper - self.task.lower + 1

    def start(self, node: int | None) -> list[Run]:
        weight = 0 if node is None else self.task.weights[node]
        return [(0, 0, weight, weight)] if weight <= self.task.upper else []

    def join(self, first: Sequence[Run], second: Sequence[Run]) -> list[Run]:
        if len(first) > len(second):
            first, second = second, first
        bulky = self.task.priced and len(first) > 1 and len(first) * len(second) > BULK_PAIRS
        if bulky and (cheapest := cheapest_sums(self.task, first, second)) is not None:
            return cheapest
        sums: list[Run] = []
        for k, s, a, b in first:
            room = self.task.upper - a
            sums += [(k + K, s + S, a + A, b + B) for K, S, A, B in second if room >= A]
            if len(sums) > _BATCH:
                checkpoint()
                sums = self.merge(sums)
        return sums

    def inside(self, table: Sequence[Run], weight: int) -> list[Run]:
        return self.join([(0, 0, weight, weight)], table)

    def border(self, table: Sequence[Run], weight: int) -> list[Run]:
        return [(k, s + weight, a, b) for k, s, a, b in table]

    def close(self, table: Sequence[Run], border: int) -> list[Run]:
        task = self.task
        score = task.part_score + border * task.priced
        return [(k + task.counted, s + score, 0, 0) for k, s, _, b in table if b >= task.lower]

    def reduce(self, table: list[Run], mass: int) -> list[Run]:
        task, kept = self.task, list[Run]()
        for count, group in groupby(self.merge(table), itemgetter(0)):
            least, most = task.open_weights(count, mass)
            runs = [run for run in group if run[3] >= least and run[2] <= most]
            kept += self._undominated(runs, mass) if task.priced or task.part_score else runs
        return kept

    def merge(self, table: list[Run]) -> list[Run]:
        """The paper's M: runs of one count and score become one if they are at most `gap` apart."""
        merged: list[Run] = []
        count, score, low, high, gap = -1, 0, 0, 0, self.gap
        for run in in_order(table):
            if run[2] - high > gap or run[1] != score or run[0] != count:
                count, score, low, high = run
                merged.append(run)
            elif run[3] > high:
                high = run[3]
                merged[-1] = (count, score, low, high)
        return merged

    def _undominated(self, runs: list[Run], mass: int) -> list[Run]:
        """Of runs with one count, by rising score, keep each that a weight completes and no earlier one.

        `covered` holds those weights as ranges: start, end, start, end and so on, with ends excluded.
        """
        lower, upper, outside = self.task.lower, self.task.upper, self.task.total - mass
        kept: list[Run] = []
        covered: list[int] = []
        for run in runs:
            _, _, low, high = run
            start = lower - high if high < lower else 0
            end = (upper - low if upper - low < outside else outside) + 1
            at = bisect_right(covered, start)
            if at % 2 and end <= covered[at]:
                continue
            if start < end:
                kept.append(run)
                first, last = bisect_left(covered, start), bisect_right(covered, end)
                covered[first:last] = [start] * (first % 2 == 0) + [end] * (last % 2 == 0)
            elif high == 0:  # Nothing can complete it, but the empty part left open at the end needs nothing.
                kept.append(run)
        return kept

    def explain(self, step: Step[Run], entry: Run, part: OpenPart) -> list[tuple[Step[Run], Run]]:
        """Section 4.3: narrow the entry to one of the runs that were merged into it, so that the sum of all
        runs chosen for the part still meets the window. By Lemma 8 there is one."""
        if step.operation == "close":
            (operand,) = step.operands
            run = next(run for run in operand.table if entry in self.close([run], step.amount or 0))
            part.low, part.high = run[2:]
            return [(operand, run)]
        count, score, low, high = entry
        least, most = part.low - low, part.high - high
        for (k, s, a, b), sources in self._origins(step, count, score):
            narrower = k == count and s == score and low <= a and b <= high
            if narrower and least + a <= self.task.upper and most + b >= self.task.lower:
                part.low, part.high = least + a, most + b
                return sources
        raise AssertionError("no run leads to a part within the bounds")

    def _origins(
        self, step: Step[Run], count: int, score: int
    ) -> Iterator[tuple[Run, list[tuple[Step[Run], Run]]]]:
        """The step's runs before merging, at least those of this count and score, each with its sources."""
        if step.operation == "join":
            first, second = step.operands
            matching: dict[tuple[int, int], list[Run]] = {}
            for other in second.table:
                matching.setdefault((count - other[0], score - other[1]), []).append(other)
            for one in first.table:
                for other in matching.get(one[:2], ()):
                    yield (
                        (count, score, one[2] + other[2], one[3] + other[3]),
                        [(first, one), (second, other)],
                    )
            return
        for operand in step.operands:
            for run in operand.table:
                made = (
                    [run] if step.operation == "union" else getattr(self, step.operation)([run], step.amount)
                )
                yield from ((result, [(operand, run)]) for result in made)
