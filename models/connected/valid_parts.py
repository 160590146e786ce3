"""Listing every set of nodes that could be a part."""

from collections.abc import Iterator
from typing import TypeAlias

from ...instances.errors import NotApplicable
from ...instances.numbers import Number
from ...instances.problems.connected import ConnectedPartition
from ...instances.support.clock import checkpoint

MOST_SETS = 4_000_000
"""The most connected sets that are visited, on a graph of up to 256 nodes."""

_Growing: TypeAlias = tuple[int, int, int, Number, Number, Number, Number]


class ValidParts:
    """Sets of nodes are bit masks. A part's score is its term in the objective, negated if that is maximised.

    For ``min-cost`` the score is minus the weight of the part's inner edges, as all other edges are cut.
    With `minimal`, a set stops growing once it is heavy enough, so that every valid part holds a listed one.
    """

    def __init__(self, problem: ConnectedPartition, *, minimal: bool = False) -> None:
        network = problem.network
        self.problem, self.minimal = problem, minimal
        self.lower, self.upper = problem.lower, problem.upper
        if problem.parts is not None and problem.weigh == "nodes":
            total, others = sum(network.node_weights), problem.parts - 1
            self.upper = min(total - others * problem.lower, total if self.upper is None else self.upper)
            self.lower = max(self.lower, total - others * self.upper)
        self._near = [sum(1 << u for u, _ in row) for row in network.neighbours]
        self._degree = [sum(w for _, w in row) for row in network.neighbours]
        self._no_zeros = all(network.node_weights)
        self._allowed = MOST_SETS // (1 + network.n // 256)

    def starting_at(self, first: int) -> Iterator[tuple[int, Number]]:
        """Each valid part whose first node is `first`, once, with its score.

        A set grows by each node of its frontier in turn, and a node that was passed over never comes back.
        """
        problem, network, lower, upper = self.problem, self.problem.network, self.lower, self.upper
        by_edges, sizes, capacity = problem.weigh == "edges", network.node_sizes, problem.capacity
        by_cost, by_count = problem.objective == "min-cost", problem.objective.endswith("parts")
        sign, weights, neighbours = -1 if problem.maximise else 1, network.node_weights, network.neighbours
        stack: list[_Growing] = [(0, 1 << first, (2 << first) - 1, 0, 0, 0, 0)]
        while stack:
            nodes, frontier, seen, weight, size, inside, degrees = stack.pop()
            self.spend(frontier.bit_count())
            while frontier:
                bit = frontier & -frontier
                frontier ^= bit
                v = bit.bit_length() - 1
                if not by_edges and upper is not None and weight + weights[v] > upper:
                    continue
                inner = inside
                for u, w in neighbours[v]:
                    if nodes >> u & 1:
                        inner += w
                heavier = inner if by_edges else weight + weights[v]
                if upper is not None and heavier > upper:
                    continue
                larger, ends = heavier if sizes is None else size + sizes[v], degrees + self._degree[v]
                if heavier >= lower and (capacity is None or ends - 2 * inner <= capacity):
                    yield nodes | bit, -inner if by_cost else sign if by_count else sign * larger
                    if self.minimal:
                        continue
                if heavier == upper and not by_edges and self._no_zeros:
                    continue
                if onward := frontier | self._near[v] & ~seen:
                    stack.append((nodes | bit, onward, seen | self._near[v], heavier, larger, inner, ends))

    def spend(self, sets: int) -> None:
        before, self._allowed = self._allowed, self._allowed - sets
        if before >> 7 != self._allowed >> 7:
            checkpoint()
        if self._allowed < 0:
            raise NotApplicable("search would have too many sets of nodes to keep: the parts are too large")
