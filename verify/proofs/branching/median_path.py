"""Median paths as a 0-1 program: a branch fixes some columns, and multipliers for rows close it.

An extra node n, the hub, is next to every allowed end and closes the path into a cycle. Column (u, v), with
u < v, says that the cycle uses this edge. A set of nodes, as a column, says that the path misses all of it.
A node pays for each missed ball around it: its weight times the step from that ball's radius to the next.

There are too many rows to list, so a proof names those that it uses, and they are built here. Any multipliers
give a bound, by weak duality (Neumaier and Shcherbina).
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import TypeAlias

from ....instances.numbers import as_integers
from ....instances.problems.median_path import MedianPath
from ..cnf.graphs import whole_lengths
from ..tree.checker import LONGEST_LINE, Steps, require
from .dijkstra import settle

Column: TypeAlias = tuple[int, int] | frozenset[int]
Fixed: TypeAlias = dict[Column, int]

MOST_NUMBERS = 2_000_000
"""The most numbers in the rows that close one branch."""

_ROWS = {
    "degree": range(2, 3),
    "use": range(3, 4),
    "reach": range(3, LONGEST_LINE),
    "parity": range(3, LONGEST_LINE),
}


class Program:
    def __init__(self, problem: MedianPath) -> None:
        network, ends = problem.network, problem.terminals
        self.root: Fixed = {}
        self.hub = network.n
        self.arcs, _, length_unit = whole_lengths(network)
        self.weights, weight_unit = as_integers(network.node_weights)
        self.unit = length_unit * weight_unit
        needed = [*(ends or ()), *(v for v, weight in enumerate(self.weights) if weight)]
        component = set(dict(settle(self.arcs, needed[:1] or [0])))
        # The nodes that the path may use. If there are several, some optimal path has an edge.
        self.usable = {ends[0]} if ends and ends[0] == ends[1] else component
        if not component.issuperset(needed):
            self.usable = set[int]()
        self.edges = {*network.edges, *((v, self.hub) for v in ends or self.usable)}
        self.neighbours: list[list[int]] = [[] for _ in range(self.hub + 1)]
        for u, v in self.edges:
            self.neighbours[u].append(v)
            self.neighbours[v].append(u)
        self.price = lru_cache(maxsize=1 << 12)(self._price)

    def split(self, branch: Fixed, numbers: list[int]) -> list[Fixed]:
        """The column of one node, or of an edge, is 0 or 1."""
        column = self._nodes(numbers) if len(numbers) == 1 else self._edge(*numbers)
        require(column not in branch, "the column is fixed already")
        return [branch | {column: value} for value in (0, 1)]

    def bound(self, branch: Fixed) -> float:
        """No path serves better than all the nodes that it may still use."""
        nodes = [v for v in self.usable if not branch.get(frozenset([v]))]
        return sum(self.weights[v] * d for v, d in settle(self.arcs, nodes)) if nodes else math.inf

    def dual_bound(self, branch: Fixed, steps: Steps, scale: int, rows: int) -> int:
        """scale·cx ≥ yb + (scale·c − yA)x, and each column takes the value that makes its term least."""
        require(scale > 0, "the scale is not positive")
        require(len(self.usable) > 1, "the path cannot have an edge")
        total, size, used = 0, 0, Counter[Column]()
        for _ in range(rows):
            multiplier, *numbers = steps.next(**_ROWS)
            require(multiplier >= 0 or steps.word == "degree", "the multiplier of an inequality is negative")
            require((size := size + len(numbers)) <= MOST_NUMBERS, "the branch has too many rows")
            terms, least = self._row(steps.word, *numbers)
            total += multiplier * least
            for column, coefficient in terms.items():
                used[column] += multiplier * coefficient
        for column in {*used, *branch}:
            reduced = scale * (self.price(column) if isinstance(column, frozenset) else 0) - used[column]
            total += reduced * branch[column] if column in branch else min(reduced, 0)
        return -(-total // scale)

    def _row(self, word: str, first: int, *rest: int) -> tuple[Fixed, int]:
        """Coefficients, and the least that their sum is on any cycle through the hub. A degree is exact."""
        if word == "degree" and first == self.hub:
            return self._border(frozenset([first])), 2
        if word == "degree":
            return self._border(node := self._nodes([first])) | {node: 2}, 2
        if word == "use":
            return {self._edge(*sorted((first, *rest))): -1, self._nodes([first]): -1}, -1
        if word == "reach":
            return self._border(self._nodes(rest)) | {self._nodes(rest[:first]): 2}, 2
        border, ends = self._border(self._nodes(rest[:first])), rest[first:]
        teeth = set(zip(ends[::2], ends[1::2], strict=False))
        require(len(teeth) % 2 == 1, "the number of edges is even")
        require(teeth <= border.keys(), "an edge does not leave the set")
        return border | dict.fromkeys(teeth, -1), 1 - len(teeth)

    def _border(self, nodes: frozenset[int]) -> Fixed:
        return {(min(u, v), max(u, v)): 1 for u in nodes for v in self.neighbours[u] if v not in nodes}

    def _price(self, ball: frozenset[int]) -> int:
        """What the nodes pay of which this set is a ball: it holds exactly those within some distance."""
        total = 0
        for centre in ball:
            if self.weights[centre]:
                nearest = settle(self.arcs, [centre])
                for count, (v, radius) in enumerate(islice(nearest, len(ball)), 1):
                    if v not in ball:
                        break
                    if count == len(ball):
                        total += self.weights[centre] * (next(nearest, (v, radius))[1] - radius)
        return total

    def _nodes(self, nodes: Sequence[int]) -> frozenset[int]:
        require(nodes and all(0 <= v < self.hub for v in nodes), "these are not nodes of the graph")
        return frozenset(nodes)

    def _edge(self, u: int, v: int) -> Column:
        require((u, v) in self.edges, "there is no such edge")
        return u, v
