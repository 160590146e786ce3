"""An exact search for small graphs that starts no solver: a DP over the nodes not yet in a part.

The first node left lies in some valid part, so the best partition of a set of nodes is the best, over those
parts, of the part combined with the best partition of the rest. Parts are enumerated as connected sets that
stop growing at the upper bound. Every objective is a sum or a maximum over parts, once a cut edge is charged
half at each end and a maximum objective is negated. At most 3^n steps, and far fewer on a sparse graph.
"""

from collections.abc import Callable, Iterator
from operator import add
from typing import Any

from ...instances.clock import checkpoint
from ...instances.errors import NotApplicable
from ...instances.numbers import Number
from ...instances.partition import Partition
from ...instances.problems.connected import ConnectedPartition
from ..run import Run

MOST_NODES = 200
MOST_SETS = 3_000_000
"""The most connected sets and remainders that are kept."""


def solve(problem: ConnectedPartition, run: Run[Any]) -> None:
    network = problem.network
    if network.n > MOST_NODES:
        raise NotApplicable(f"search takes at most {MOST_NODES} nodes, not {network.n}")
    sets = _Search(problem).best()
    if sets is None:
        run.prove_none_better(None)
        return
    parts = (tuple(label for v, label in enumerate(network.nodes) if nodes >> v & 1) for nodes in sets)
    run.prove_none_better(run.offer(Partition(tuple(parts))))


class _Search:
    """Sets of nodes are bit masks."""

    def __init__(self, problem: ConnectedPartition) -> None:
        self.problem, self.network = problem, problem.network
        bottleneck = problem.objective in ("min-max", "max-min")
        self.combine: Callable[[Any, Any], Number] = max if bottleneck else add
        self.scores: dict[int, dict[int, Number]] = {}
        self.known: dict[tuple[int, int], tuple[Number | None, int]] = {}
        self.held = 0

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
        self._hold()
        first = (left & -left).bit_length() - 1
        if first not in self.scores:
            self.scores[first] = dict(self._parts_from(first))
        scores = self.scores[first]
        best, choice = (scores.get(left) if count <= 1 else None), left
        if count != 1 and count <= left.bit_count():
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

    def _parts_from(self, first: int) -> Iterator[tuple[int, Number]]:
        """Each valid part whose first node is `first`, once, with its score."""
        problem, network = self.problem, self.network
        lower, upper, capacity = problem.lower, problem.upper, problem.capacity
        by_edges, sizes, objective = problem.weigh == "edges", network.node_sizes, problem.objective
        sign = -1 if problem.maximise else 1
        stack: list[tuple[int, int, int, Number, Number, Number]] = [
            (0, 1 << first, (2 << first) - 1, 0, 0, 0)
        ]
        while stack:
            nodes, frontier, seen, weight, size, border = stack.pop()
            self._hold()
            while frontier:
                bit = frontier & -frontier
                frontier ^= bit
                v = bit.bit_length() - 1
                near, inner, outer = 0, 0, 0
                for u, w in network.neighbours[v]:
                    near |= 1 << u
                    if nodes >> u & 1:
                        inner += w
                    else:
                        outer += w
                heavier = weight + (inner if by_edges else network.node_weights[v])
                if upper is not None and heavier > upper:
                    continue
                larger, cut = heavier if sizes is None else size + sizes[v], border + outer - inner
                if heavier >= lower and (capacity is None or cut <= capacity):
                    score = cut if objective == "min-cost" else 1 if objective.endswith("parts") else larger
                    yield nodes | bit, sign * score
                if onward := frontier | near & ~seen:
                    stack.append((nodes | bit, onward, seen | near, heavier, larger, cut))

    def _hold(self) -> None:
        self.held += 1
        if self.held % 16 == 0:
            checkpoint()
            if self.held > MOST_SETS:
                raise NotApplicable(f"search would have to keep more than {MOST_SETS:,} sets of nodes")
