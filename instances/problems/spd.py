"""Shortest path discovery: the fewest edges whose lengths prove that a path is nearly shortest."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from itertools import pairwise
from typing import Any

from ..definition.options import at_least_one, option, unchanged
from ..definition.problem import Evaluation, Problem, Remarks, Violation
from ..errors import listing
from ..graphs.labels import Label
from ..graphs.snapshot import Reading
from ..numbers import Number, number_to_json, show, simplest
from ..solutions.edge_set import EdgeSet, read_proposal, show_path
from ..solutions.items import missing_edge
from ..support.clock import checkpoint
from .length_oracle import LengthOracle

_Pair = tuple[int, int]


class ShortestPathDiscovery(Problem[EdgeSet]):
    """Uncover the fewest edges that prove a source-target path to be within alpha of the shortest.

    The uncovered edges must hold a path no longer than alpha times the distance from source to target with
    every other edge at length 0. An answer that names no path proposes the shortest one that it holds.

    >>> import networkx as nx
    >>> problem = ShortestPathDiscovery(nx.complete_graph(3), source=0, target=2)
    >>> problem.evaluate([(0, 1), (0, 2)]).value
    2
    >>> print(*problem.evaluate([(0, 2)]).violations)
    the path 0 -> 2 has length 1, but 0 -> 1 -> 2 could be as short as 0, with {0-1, 1-2} unknown
    """

    name = "spd"
    shape = "edges"

    source: Label = option(
        converter=unchanged, kind="node", metavar="NODE", kw_only=False, help="Where the path starts."
    )
    target: Label = option(
        converter=unchanged, kind="node", metavar="NODE", kw_only=False, help="Where the path ends."
    )
    alpha: Number = option(
        converter=at_least_one, default=1, help="The path may be alpha times as long as a shortest one."
    )

    def reading(self) -> Reading:
        return Reading(None, self.edge_weight, parallel="min", keeps_direction=True)

    @property
    def ends(self) -> _Pair:
        """The positions of the source and the target."""
        return self.network.index[self.source], self.network.index[self.target]

    def interpret(self, answer: object) -> EdgeSet:
        given = EdgeSet.interpret(self.network, answer)
        if given.path:
            return given
        known = {edge for x, y in given.edges if (edge := self._edge(x, y))}
        return EdgeSet(given.edges, self._shortest(known, through_unknown=False)[1])

    def evaluate(self, solution: object) -> Evaluation:
        answer = self.interpret(solution)
        edges = [self._edge(x, y) for x, y in answer.edges]
        if None in edges:
            strangers = (pair for pair, edge in zip(answer.edges, edges, strict=True) if edge is None)
            return Evaluation(None, tuple(missing_edge(self.network, x, y) for x, y in strangers))
        known = set(edges)
        fault = self._path_fault(answer.path, known) or self._rival(answer.path, known)
        return Evaluation(len(known), (fault,) if fault else ())

    def _path_fault(self, path: tuple[Label, ...], known: Collection[_Pair | None]) -> Violation | None:
        ends = f"from {self.source!r} to {self.target!r}"
        if not path:
            return Violation("no-path", f"there is no uncovered path {ends}", (self.source, self.target))
        if (path[0], path[-1]) != (self.source, self.target) or len(set(path)) < len(path):
            return Violation("wrong-path", f"{show_path(path)} is not a simple path {ends}", path)
        for x, y in pairwise(path):
            if self._edge(x, y) is None:
                return missing_edge(self.network, x, y)
            if self._edge(x, y) not in known:
                return Violation("hidden-path", f"the path uses {x}-{y}, which is not uncovered", (x, y))
        return None

    def _rival(self, path: tuple[Label, ...], known: Collection[_Pair | None]) -> Violation | None:
        """The path that the uncovered edges fail to rule out, if there is one."""
        length, (least, rival) = self._length(path), self._shortest(known, through_unknown=True)
        if length <= self.alpha * least:
            return None
        unknown = [f"{x}-{y}" for x, y in pairwise(rival) if self._edge(x, y) not in known]
        message = f"the path {show_path(path)} has length {show(length)}, but {show_path(rival)} "
        if unknown:
            message += f"could be as short as {show(least)}, with {listing(unknown)} unknown"
        else:
            message += f"has length {show(least)}"
        if self.alpha != 1:
            message += f"; alpha = {show(self.alpha)} then allows {show(self.alpha * least)}"
        return Violation("shorter-path", message, rival)

    def _shortest(
        self, known: Collection[_Pair | None], *, through_unknown: bool
    ) -> tuple[Number, tuple[Label, ...]]:
        """Dijkstra, with unknown edges at length 0 or else left out. The path is empty if there is none."""
        network, (source, target) = self.network, self.ends
        best: dict[int, tuple[Number, int]] = {source: (0, 0)}
        before: dict[int, int] = {}
        done: set[int] = set()
        queue: list[tuple[Number, int, int]] = [(0, 0, source)]
        while queue and target not in done:
            distance, steps, u = heappop(queue)
            if u in done:
                continue
            done.add(u)
            for v, length in network.neighbours[u]:
                uncovered = ((u, v) if network.directed or u < v else (v, u)) in known
                if v not in done and (uncovered or through_unknown):
                    offer = (distance + length if uncovered else distance, steps + 1)
                    if v not in best or offer < best[v]:
                        best[v], before[v] = offer, u
                        heappush(queue, (*offer, v))
        if target not in done:
            return 0, ()
        path = [target]
        while path[-1] != source:
            path.append(before[path[-1]])
        return simplest(best[target][0]), tuple(network.nodes[v] for v in reversed(path))

    @cached_property
    def _lengths(self) -> Mapping[_Pair | None, Number]:
        return dict(zip(self.network.edges, self.network.edge_weights, strict=True))

    def _edge(self, x: Label, y: Label) -> _Pair | None:
        """The edge between two labels as the network lists it, if it exists."""
        network = self.network
        u, v = network.index.get(x, -1), network.index.get(y, -1)
        edge = (u, v) if network.directed or u < v else (v, u)
        return edge if edge in self._lengths else None

    def _length(self, path: tuple[Label, ...]) -> Number:
        return simplest(sum(self._lengths[self._edge(x, y)] for x, y in pairwise(path)))

    def candidates(self) -> Iterator[EdgeSet]:
        """Every valid edge set. Uncovering more never hurts, so no subset of an invalid set is tried."""
        m = self.network.m
        stack: list[tuple[int, ...]] = [()]
        while stack:
            checkpoint()
            dropped = stack.pop()
            candidate = self.interpret(EdgeSet.of(self.network, set(range(m)).difference(dropped)))
            if self.evaluate(candidate).valid:
                yield candidate
                stack.extend((*dropped, e) for e in range(m - 1, dropped[-1] if dropped else -1, -1))

    def candidate_count(self) -> int:
        return 2 ** min(self.network.m, 64)

    def obstacle(self) -> str | None:
        if self._shortest((), through_unknown=True)[1]:
            return None
        return f"no path leads from {self.source!r} to {self.target!r}"

    def remarks(self, solution: EdgeSet) -> Remarks:
        known = {self._edge(x, y) for x, y in solution.edges}
        if self._path_fault(solution.path, known):
            return Remarks()
        length, least = self._length(solution.path), self._shortest(known, through_unknown=True)[0]
        alpha = 1 if length == least else simplest(Fraction(length, least)) if least else math.inf
        guarantee = f"the smallest alpha guaranteed is {show(alpha)}" if least or not length else ""
        note = f"the path has length {show(length)} and none is shorter than {show(least)}"
        numbers = {"guaranteed_alpha": alpha, "path_length": length, "distance_bound": least}
        return Remarks(
            (f"{note}: {guarantee or 'no alpha is guaranteed'}",),
            {key: number_to_json(value) for key, value in numbers.items()},
        )

    def oracle(self) -> LengthOracle:
        """A new oracle that hides this instance's lengths from an online algorithm."""
        return self._oracle([])

    def _oracle(self, asked: list[tuple[Label, Label]]) -> LengthOracle:
        def measure(x: Label, y: Label) -> Number:
            asked.append((x, y))
            return self._lengths[self._edge(x, y)]

        return LengthOracle(measure, self.network, self.source, self.target, alpha=self.alpha)

    def trial(self, function: Callable[[Any], object]) -> EdgeSet | None:
        """Hand the function an oracle. Its answer is the edges that it asks for and the path it proposes.

        It may return what `read_proposal` takes. Edges propose the shortest path among them. None, or no
        path, says that the target cannot be reached.
        """
        asked: list[tuple[Label, Label]] = []
        answer = function(self._oracle(asked))
        path = () if answer is None else self.interpret(read_proposal(self.network, answer)).path
        return EdgeSet(tuple(asked), path) if path else None
