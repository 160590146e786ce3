"""`Parts`: the variables of a partition, for every problem that groups nodes."""

from collections.abc import Sequence
from itertools import combinations

from .formula import FALSE, TRUE, Formula
from .sums import at_most, ones


class Parts:
    """A partition of the nodes into at most `count` parts. ``holds[p][v]`` says that node v is in part p.

    Symmetry: parts are numbered as their first nodes come in `order`, and empty parts come last. Every
    partition has exactly one such numbering, and no problem depends on the numbers, so none is lost.
    ``first[v]`` says that v is the first node of its part, and ``used[p]`` that part p has a node.
    """

    def __init__(self, formula: Formula, order: Sequence[int], count: int) -> None:
        formula.spend(len(order) * count)
        self._formula = formula
        self._order = order
        self._together: dict[tuple[int, int], int] = {}
        self.holds = [[FALSE] * len(order) for _ in range(count)]
        self.used = [FALSE] * count
        self._used_before: dict[int, list[int]] = {}
        for position, v in enumerate(order):
            choice = self._one_of(min(count, position + 1))
            for p, literal in enumerate(choice):
                self.holds[p][v] = literal
                if p > 0:
                    formula.add(-literal, self.used[p - 1])
            self._used_before[v] = self.used
            self.used = [formula.any_of([self.used[p], self.holds[p][v]]) for p in range(count)]

    def _one_of(self, count: int) -> list[int]:
        """Literals of which exactly one holds."""
        formula = self._formula
        if count == 1:
            return [TRUE]
        if count == 2:
            return [literal := formula.variable(), -literal]
        literals = [formula.variable() for _ in range(count)]
        formula.add(*literals)
        if count > 8:
            at_most(formula, ones(literals), 1)
        else:
            for a, b in combinations(literals, 2):
                formula.add(-a, -b)
        return literals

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

    def first(self, v: int) -> int:
        """A literal that holds exactly when v is the first node of its part."""
        formula = self._formula
        opens = zip(self.holds, self._used_before[v], strict=True)
        return formula.any_of(formula.all_of([part[v], -used]) for part, used in opens)
