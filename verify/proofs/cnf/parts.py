"""The variables of a partition, for every problem that groups nodes.

No problem depends on what its parts are called. Each of the two namings here gives every partition exactly
one assignment, so it removes that symmetry and loses no partition.
"""

from collections.abc import Collection, Sequence
from itertools import combinations

from .formula import FALSE, TRUE, Formula
from .sums import at_most, ones


class Parts:
    """``holds[p][v]`` says that node v is in part p, and ``used[p]`` that part p has a node."""

    holds: list[list[int]]
    used: list[int]

    def __init__(self, formula: Formula, nodes: int, count: int) -> None:
        formula.spend(nodes * count // 8)
        self._formula = formula
        self._together: dict[tuple[int, int], int] = {}
        self.holds = [[FALSE] * nodes for _ in range(count)]
        self.used = [FALSE] * count

    def together(self, u: int, v: int) -> int:
        """A literal that holds exactly when u and v share a part."""
        if u == v:
            return TRUE
        pair = (min(u, v), max(u, v))
        if pair not in self._together:
            same = self._together[pair] = self._formula.variable()
            for part in self.holds:
                self._formula.add(-part[u], -part[v], same)
                self._formula.add(-same, -part[u], part[v])
                self._formula.add(-same, part[u], -part[v])
        return self._together[pair]

    def _place(self, v: int, choices: Sequence[int]) -> None:
        """Put v into exactly one of the given parts."""
        formula = self._formula
        if len(choices) == 1:
            literals = [TRUE]
        elif len(choices) == 2:
            literals = [literal := formula.variable(), -literal]
        else:
            literals = [formula.variable() for _ in choices]
        formula.add(*literals)
        if len(choices) > 8:
            at_most(formula, ones(literals), 1)
        else:
            for a, b in combinations(literals, 2):
                formula.add(-a, -b)
        for p, literal in zip(choices, literals, strict=True):
            self.holds[p][v] = literal


class NumberedParts(Parts):
    """At most `count` parts, numbered as their first nodes come in `order`. Empty parts come last."""

    def __init__(self, formula: Formula, order: Sequence[int], count: int) -> None:
        super().__init__(formula, len(order), count)
        self._used_before: dict[int, list[int]] = {}
        for position, v in enumerate(order):
            self._place(v, range(min(count, position + 1)))
            for part, previous_used in zip(self.holds[1:], self.used, strict=False):
                formula.add(-part[v], previous_used)
            self._used_before[v] = self.used
            self.used = [formula.any_of([self.used[p], self.holds[p][v]]) for p in range(count)]

    def first(self, v: int) -> int:
        """A literal that holds exactly when v is the first node of its part."""
        opens = zip(self.holds, self._used_before[v], strict=True)
        return self._formula.any_of(self._formula.all_of([part[v], -used]) for part, used in opens)


class AnchoredParts(Parts):
    """Any number of parts, each named after its first node in `order`.

    ``mates[v]`` must hold every node that can share a part with v, and v itself.
    """

    def __init__(self, formula: Formula, order: Sequence[int], mates: Sequence[Collection[int]]) -> None:
        super().__init__(formula, len(order), len(order))
        for position, v in enumerate(order):
            anchors = [u for u in order[: position + 1] if u in mates[v]]
            self._place(v, anchors)
            self.used[v] = self.holds[v][v]
            for u in anchors:
                formula.add(-self.holds[u][v], self.used[u])

    def first(self, v: int) -> int:
        """A literal that holds exactly when v is the first node of its part."""
        return self.used[v]
