"""Into how many parts a graph can be split."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from ...heuristics.connected.dynamic import feasible_counts
from ...instances.definition.report import Summarised, problem_keys, problem_lines
from ...instances.errors import InputError, NotApplicable
from ...instances.graphs.labels import Json
from ...instances.problems.connected import ConnectedPartition
from ...instances.support.clock import Deadline, TimeUp, checkpoint, remaining
from ..result import Interrupted
from ..solving import check_limits, solve


@dataclass(frozen=True, kw_only=True, repr=False)
class PartCounts(Summarised):
    """The numbers of parts that a valid partition can have. Every number in neither list is infeasible.

    undecided: the numbers that were not settled, for lack of time or because no method could take them.
    reason: why no number is feasible, where that is simple, or why some are undecided.
    """

    problem: ConnectedPartition
    feasible: tuple[int, ...]
    undecided: tuple[int, ...] = ()
    reason: str | None = None

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof part-counts --json`` prints."""
        counts = {"feasible": list(self.feasible), "undecided": list(self.undecided)}
        return {**counts, "reason": self.reason, **problem_keys(self.problem)}

    def __str__(self) -> str:
        lines = [
            f"feasible part counts: {_spans(self.feasible) or ('none found' if self.undecided else 'none')}"
        ]
        lines += [f"undecided: {_spans(self.undecided)}"] * bool(self.undecided)
        return "\n".join([*lines, *filter(None, [self.reason]), *problem_lines(self.problem)])


def part_counts(problem: ConnectedPartition, *, time_limit: float | None = None) -> PartCounts:
    """Every number of parts for which the problem has a valid partition. Its objective plays no role.

    One run of the DP settles a tree or a cactus. On other graphs each number is solved in turn, with a
    slice of time that grows, so that a hard one does not hold up the rest. Ctrl-C raises `Interrupted`.

    >>> import networkx as nx
    >>> part_counts(ConnectedPartition(nx.path_graph(12), lower=3, upper=5)).feasible
    (3, 4)
    """
    if type(problem) is not ConnectedPartition:
        raise InputError(f"expected a ConnectedPartition, got {type(problem).__name__}")
    check_limits(time_limit)
    problem = problem.replace(objective="min-parts")
    if (obstacle := problem.obstacle()) is not None:
        return PartCounts(problem=problem, feasible=(), reason=obstacle)
    verdicts: dict[int, bool | None] = dict.fromkeys(
        [problem.parts] if problem.parts else problem.count_range()
    )

    def so_far(shortfall: str) -> PartCounts:
        undecided = tuple(count for count, verdict in verdicts.items() if verdict is None)
        feasible = tuple(count for count, verdict in verdicts.items() if verdict)
        return PartCounts(
            problem=problem, feasible=feasible, undecided=undecided, reason=shortfall if undecided else None
        )

    try:
        with Deadline(time_limit).enforced():
            return so_far(_settle(problem, verdicts))
    except TimeUp:
        return so_far("stopped before the search ended")
    except KeyboardInterrupt:
        raise Interrupted(so_far("stopped before the search ended")) from None


def _settle(problem: ConnectedPartition, verdicts: dict[int, bool | None]) -> str:
    """Fill in the verdicts. Gives the reason for any that stay open."""
    if problem.parts is None:
        with suppress(NotApplicable):
            found = set(feasible_counts(problem))
            verdicts.update({count: count in found for count in verdicts})
            return ""
    waiting, seconds, refusal = list(verdicts), 1.0, ""
    while waiting:
        later: list[int] = []
        for count in waiting:
            checkpoint()
            limit = None if len(waiting) == 1 else min(seconds, remaining())
            try:
                result = solve(problem.replace(parts=count), time_limit=limit)
            except NotApplicable as error:
                refusal = str(error)
                continue
            if result.decided or result.solution is not None:
                verdicts[count] = result.solution is not None
            elif result.timed_out:
                later.append(count)
            else:
                refusal = result.reason or "no method could settle them"
        waiting, seconds = later, 4 * seconds
    return refusal


def _spans(counts: Sequence[int]) -> str:
    """Such as ``2, 4 to 9``."""
    runs = ([count for _, count in run] for _, run in groupby(enumerate(counts), lambda x: x[1] - x[0]))
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
