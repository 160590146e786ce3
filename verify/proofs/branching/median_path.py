"""Median paths as a 0-1 program: a branch fixes some columns, and multipliers for rows close it.

An extra node n, the hub, is next to every allowed end and closes the path into a cycle. Column (u, v), with
u < v, says that the cycle uses this edge. A set of nodes, as a column, says that the path misses all of it.
A node pays for each missed ball around it: its weight times the step from that ball's radius to the next.

There are too many rows to list, so a proof names those that it uses, and they are built here. Any multipliers
give a bound, by weak duality (Neumaier and Shcherbina).
"""

import math
import reprlib
from collections import Counter
from functools import lru_cache
from itertools import islice
from typing import Any, TypeAlias, cast

from ....instances.errors import InputError
from ....instances.numbers import as_integers
from ....instances.problems.median_path import MedianPath
from ....instances.support.clock import checkpoint
from ..cnf.graphs import whole_lengths
from .dijkstra import settle

Column: TypeAlias = tuple[int, int] | frozenset[int]
Fixed: TypeAlias = dict[Column, int]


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
        self.price = lru_cache(maxsize=1 << 14)(self._price)

    def split(self, branch: Fixed, arguments: list[Any]) -> list[Fixed]:
        """The column of one node, or of an edge, is 0 or 1."""
        column = self._nodes(arguments) if len(arguments) == 1 else self._edge(arguments)
        if column in branch:
            raise InputError("its column is fixed already")
        return [branch | {column: value} for value in (0, 1)]

    def bound(self, branch: Fixed, arguments: list[Any]) -> float:
        match arguments:
            case []:
                return self._cost({v for v in self.usable if not branch.get(frozenset([v]))})
            case [int(scale), *rows] if scale > 0 and len(self.usable) > 1:
                return self._dual_bound(branch, scale, rows)
            case _:
                raise InputError("multipliers need a positive scale, and a path that can have an edge")

    def _cost(self, nodes: set[int]) -> float:
        """No path within these nodes serves better than all of them do."""
        return sum(self.weights[v] * d for v, d in settle(self.arcs, nodes)) if nodes else math.inf

    def _dual_bound(self, branch: Fixed, scale: int, rows: list[Any]) -> int:
        """scale·cx ≥ yb + (scale·c − yA)x, and each column takes the value that makes its term least."""
        total, used = 0, Counter[Column]()
        for row in rows:
            checkpoint()
            match row:
                case [int(multiplier), kind, *names] if multiplier >= 0 or kind == "degree":
                    terms, least = self._row(kind, names)
                case _:
                    raise InputError("a row needs a multiplier, which only for a degree may be negative")
            total += multiplier * least
            for column, coefficient in terms.items():
                used[column] += multiplier * coefficient
        for column in {*used, *branch}:
            reduced = scale * (self.price(column) if isinstance(column, frozenset) else 0) - used[column]
            total += reduced * branch[column] if column in branch else min(reduced, 0)
        return -(-total // scale)

    def _row(self, kind: object, names: list[Any]) -> tuple[Fixed, int]:
        """Coefficients, and the least that their sum is on any cycle through the hub. A degree is exact."""
        match kind, names:
            case "degree", [self.hub]:
                return self._border(frozenset([self.hub])), 2
            case "degree", [v]:
                return self._border(node := self._nodes([v])) | {node: 2}, 2
            case "reach", [ball, around] if (inner := self._nodes(ball)) <= (outer := self._nodes(around)):
                return self._border(outer) | {inner: 2}, 2
            case "use", [int(v), int(u)]:
                return {self._edge(sorted((u, v))): -1, self._nodes([v]): -1}, -1
            case "parity", [around, *odd]:
                border, teeth = self._border(self._nodes(around)), {self._edge(edge) for edge in odd}
                if len(teeth) % 2 and teeth <= border.keys():
                    return border | dict.fromkeys(teeth, -1), 1 - len(teeth)
            case _:
                pass
        raise InputError(f"the program has no row {reprlib.repr([kind, *names])}")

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

    def _nodes(self, given: object) -> frozenset[int]:
        nodes = cast(list[Any], given) if isinstance(given, list) else []
        if nodes and all(isinstance(v, int) and 0 <= v < self.hub for v in nodes):
            return frozenset(nodes)
        raise InputError(f"{reprlib.repr(given)} is not a list of nodes")

    def _edge(self, given: object) -> Column:
        match given:
            case [int(u), int(v)] if (u, v) in self.edges:
                return u, v
            case _:
                raise InputError(f"{reprlib.repr(given)} is not an edge")


RULES = {1: Program}
