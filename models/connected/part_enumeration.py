"""An exact search that lists every valid part and then picks parts that hold each node once.

On a small graph the picking starts no solver. The first node left lies in some valid part, so the best
partition of a set of nodes is the best, over those parts, of the part combined with the best partition of
the rest. Every objective is a sum or a maximum of the parts' scores. On a larger graph `cover` picks.
"""

from collections.abc import Callable
from operator import add
from typing import Any

from ...instances.errors import NotApplicable
from ...instances.numbers import Number
from ...instances.problems.connected import ConnectedPartition
from ..run import Run
from .masks import partition_of
from .valid_parts import ValidParts

MOST_NODES = 3000
_DEEPEST = 200
"""The most nodes for the DP, which recurses once for each part."""


def is_small(problem: ConnectedPartition) -> bool:
    network = problem.network
    return network.n <= 12 or (network.m <= 18 and network.n <= 40)


def uses_solver(problem: ConnectedPartition) -> bool:
    return not (problem.objective in ("min-max", "max-min") or is_small(problem))


def admit(problem: ConnectedPartition) -> None:
    network, bottleneck = problem.network, problem.objective in ("min-max", "max-min")
    if network.n > (most := _DEEPEST if bottleneck else MOST_NODES):
        raise NotApplicable(f"search takes at most {most} nodes under {problem.objective}, not {network.n}")


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    admit(problem)
    if uses_solver(problem):
        from .cover import cover

        cover(problem, run)
    elif (sets := _Search(problem).best()) is None:
        run.prove_none_better(None)
    else:
        run.prove_none_better(run.offer(partition_of(problem.network, sets)))


class _Search:
    """Sets of nodes are bit masks."""

    def __init__(self, problem: ConnectedPartition) -> None:
        self.problem, self.network = problem, problem.network
        bottleneck = problem.objective in ("min-max", "max-min")
        self.combine: Callable[[Any, Any], Number] = max if bottleneck else add
        # Splitting a valid part neither saves a cut edge nor makes the parts fewer or the smallest larger.
        self.whole_is_best = problem.objective in ("min-cost", "min-parts", "max-min")
        self.scores: dict[int, dict[int, Number]] = {}
        self.known: dict[tuple[int, int], tuple[Number | None, int]] = {}
        self.parts = ValidParts(problem)

    def best(self) -> list[int] | None:
        left, count = (1 << self.network.n) - 1, self.problem.parts or 0
        if self._value(left, count) is None:
            return None
        sets: list[int] = []
        while left:
            sets.append(self.known[left, count][1])
            left, count = left ^ sets[-1], max(count - 1, 0)
        return sets

    def _value(self, left: int, count: int) -> Number | None:
        """The least score of `left` in `count` parts, or in any number if that is 0."""
        if (known := self.known.get((left, count))) is not None:
            return known[0]
        self.parts.spend(1)
        first = (left & -left).bit_length() - 1
        if first not in self.scores:
            self.scores[first] = dict(self.parts.starting_at(first))
        scores = self.scores[first]
        best, choice = (scores.get(left) if count <= 1 else None), left
        if count != 1 and count <= left.bit_count() and not (self.whole_is_best and best is not None):
            self.parts.spend(len(scores) // 64)
            gone, fewer = ~left, max(count - 1, 0)
            for nodes, score in scores.items():
                if not nodes & gone and nodes != left:
                    rest = self._value(left ^ nodes, fewer)
                    if rest is not None:
                        value = self.combine(score, rest)
                        if best is None or value < best:
                            best, choice = value, nodes
        self.known[left, count] = best, choice
        return best
