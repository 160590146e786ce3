"""Branch and bound for small mixed-integer programs, in exact arithmetic.

A floating-point solver takes 10⁻⁶ for zero, so under a big-M it finds points that do not exist and can miss
some that do. Here no tolerance enters either answer. Bounds are propagated through the rows; what is then
left falls into independent components, each of which is solved once, by branching on its linear relaxation.
The time is exponential, and without bounds on its integers a search need not end.

Reference: Achterberg, "Constraint Integer Programming".
"""

import math
from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeAlias

from ...instances.numbers import Number
from ...instances.support.clock import checkpoint
from .program import FINITE, INFINITY, Box, Terms
from .simplex import cheapest, dual_simplex, quotient

Inequality: TypeAlias = tuple[tuple[tuple[int, int], ...], Number]
"""The sum of the terms, whose coefficients are whole, is at most the number."""

_VISITS = 8
"""How often propagation looks at a row on average, at most. Round a cycle it could creep on for ever."""
_DEAD_ENDS = 32
"""After so many empty leaves in a row, a subtree is tested as a whole before it is entered."""
_DIVE = 40
_MOST_REMEMBERED = 50_000


class Bounds(NamedTuple):
    low: list[Number]
    high: list[Number]


class BranchAndBound:
    """`rows` define the points. `implied` rows only prune `points`, which may or may not heed them."""

    def __init__(
        self,
        rows: Sequence[Inequality],
        integer: Sequence[bool],
        costs: Mapping[int, Number],
        implied: Sequence[Inequality] = (),
    ) -> None:
        self.rows, self.integer, self.costs = rows, integer, costs
        self._propagated = [*rows, *implied]
        self._hurt_by_rise: list[list[int]] = [[] for _ in integer]
        self._hurt_by_fall: list[list[int]] = [[] for _ in integer]
        for r, (terms, _) in enumerate(self._propagated):
            for j, a in terms:
                (self._hurt_by_rise if a > 0 else self._hurt_by_fall)[j].append(r)
        self._solved: dict[object, dict[int, Number] | None] = {}

    def root(self, ranges: Sequence[tuple[Number, Number]]) -> Bounds | None:
        """What the rows make of each variable's range. Here and below, None says that no point exists."""
        free = Bounds([-INFINITY] * len(ranges), [INFINITY] * len(ranges))
        return self.within(free, dict(enumerate(ranges)), range(len(self._propagated)))

    def within(self, bounds: Bounds, box: Box, stale: Iterable[int] = ()) -> Bounds | None:
        """The bounds cut down to a box, and propagated."""
        low, high, stale = bounds.low.copy(), bounds.high.copy(), [*stale]
        for j, (least, most) in box.items():
            if self.integer[j]:
                least, most = math.ceil(least), math.floor(most)
            if least > low[j]:
                low[j] = least
                stale += self._hurt_by_rise[j]
            if most < high[j]:
                high[j] = most
                stale += self._hurt_by_fall[j]
            if low[j] > high[j]:
                return None
        return Bounds(low, high) if self._propagate(low, high, stale) else None

    def _propagate(self, low: list[Number], high: list[Number], stale: list[int]) -> bool:
        checkpoint()
        queue, queued = deque(dict.fromkeys(stale)), set(stale)
        for _ in range(_VISITS * len(self._propagated)):
            if not queue:
                break
            queued.remove(r := queue.popleft())
            terms, bound = self._propagated[r]
            slack = bound - sum([a * (low[j] if a > 0 else high[j]) for j, a in terms])
            if slack < 0:
                return False
            for j, a in terms:
                if abs(a) * (high[j] - low[j]) <= slack:
                    continue
                room = slack // abs(a) if self.integer[j] else quotient(slack, abs(a))
                if a > 0 and low[j] + room < FINITE:
                    high[j], hurt = low[j] + room, self._hurt_by_fall[j]
                elif a < 0 and high[j] - room > -FINITE:
                    low[j], hurt = high[j] - room, self._hurt_by_rise[j]
                else:
                    continue
                queue.extend([other for other in hurt if other not in queued])
                queued.update(hurt)
        return True

    def points(self, bounds: Bounds, linked: Sequence[int]) -> Iterator[list[Number]]:
        """A cheapest point for each assignment of the `linked` integers that has one."""
        stack: list[tuple[Bounds, Box]] = [(bounds, {})]
        dead_ends = 0
        while stack:
            node = self.within(*stack.pop())
            if node is None:
                continue
            j = next((j for j in linked if node.low[j] < node.high[j]), None)
            if j is None:
                values = self.minimise(node)
                dead_ends = dead_ends + 1 if values is None else 0
                if values is not None:
                    yield values
            elif dead_ends < _DEAD_ENDS or self.minimise(node, priced=False) is not None:
                middle = (node.low[j] + node.high[j]) // 2
                stack += [(node, {j: (middle + 1, INFINITY)}), (node, {j: (-INFINITY, middle)})]

    def minimise(self, bounds: Bounds, *, priced: bool = True) -> list[Number] | None:
        """A cheapest point within the bounds; unless it is `priced`, any point."""
        costs = self.costs if priced else dict[int, Number]()
        low, high = bounds
        rows = _undecided(self.rows, bounds)
        if rows is None:
            return None
        values = low.copy()
        for j, most in enumerate(high):
            if most != low[j]:
                values[j] = cheapest(costs.get(j, 0), low[j], most)
        if len(self._solved) > _MOST_REMEMBERED:
            self._solved.clear()
        for variables, component in _components(rows):
            key = priced, tuple(component), tuple([(low[j], high[j]) for j in variables])
            if key not in self._solved:
                self._solved[key] = self._branch(bounds, variables, component, costs)
            if (found := self._solved[key]) is None:
                return None
            for j, value in found.items():
                values[j] = value
        return values

    def _branch(
        self, bounds: Bounds, variables: list[int], rows: list[Inequality], costs: Mapping[int, Number]
    ) -> dict[int, Number] | None:
        """Depth first on one component. Its rows alone are propagated, so that the result is its own."""
        local = BranchAndBound(rows, self.integer, costs)
        best, upper = None, math.inf
        stack: deque[tuple[Bounds, Box, Number | float]] = deque([(bounds, {}, -math.inf)])
        visits = count(1)
        while stack:
            # Along an unbounded integer a dive need not end, so now and then the oldest node is taken.
            parent, box, lower = stack.pop() if next(visits) % _DIVE else stack.popleft()
            node = local.within(parent, box) if lower < upper else None
            values = node and self._relax(rows, node, variables, costs)
            if node is None or values is None:
                continue
            lower = sum([costs.get(j, 0) * value for j, value in values.items()])
            fractional = [j for j, value in values.items() if self.integer[j] and value.denominator > 1]
            if lower < upper and not fractional:
                best, upper = values, lower
                if upper < -FINITE:
                    break
            elif lower < upper:
                width, j = min((node.high[j] - node.low[j], j) for j in fractional)
                sides = [(math.ceil(values[j]), INFINITY), (-INFINITY, math.floor(values[j]))]
                # The last is tried first: a binary is switched on, and a wide integer goes towards zero.
                stack += [
                    (node, {j: side}, lower) for side in sides[:: -1 if width == 1 or values[j] < 0 else 1]
                ]
        return best

    def _relax(
        self, rows: list[Inequality], bounds: Bounds, variables: list[int], costs: Mapping[int, Number]
    ) -> dict[int, Number] | None:
        """Solve the linear relaxation, with opposite rows joined and rows of integers rounded."""
        undecided = _undecided(rows, bounds)
        ranges: dict[Terms, tuple[Number, Number]] = {}
        for terms, bound in undecided or ():
            divisor = math.gcd(*[a for _, a in terms])
            most = bound // divisor if all(self.integer[j] for j, _ in terms) else quotient(bound, divisor)
            sign = 1 if terms[0][1] > 0 else -1
            key = tuple([(j, sign * a // divisor) for j, a in terms])
            low, high = ranges.get(key, (-(INFINITY**2), INFINITY**2))
            low, high = ranges[key] = (low, min(high, most)) if sign > 0 else (max(low, -most), high)
            if low > high:
                return None
        box = {j: (bounds.low[j], bounds.high[j]) for j in variables}
        return None if undecided is None else dual_simplex(ranges, box, costs)


def _undecided(rows: Iterable[Inequality], bounds: Bounds) -> list[Inequality] | None:
    """The rows that some values within the bounds would break, without their fixed variables."""
    low, high = bounds
    kept: list[Inequality] = []
    for terms, bound in rows:
        if sum([a * (high[j] if a > 0 else low[j]) for j, a in terms]) > bound:
            free = tuple([(j, a) for j, a in terms if low[j] != high[j]])
            if not free:
                return None
            kept.append((free, bound - sum([a * low[j] for j, a in terms if low[j] == high[j]])))
    return kept


def _components(rows: list[Inequality]) -> Iterator[tuple[list[int], list[Inequality]]]:
    """The variables and the rows of each set of rows that shares no variable with the others."""
    rows_of: dict[int, list[int]] = {}
    for r, (terms, _) in enumerate(rows):
        for j, _ in terms:
            rows_of.setdefault(j, []).append(r)
    while rows_of:
        first, reached = rows_of.popitem()
        variables, members = [first], set[int]()
        for r in reached:
            if r not in members:
                members.add(r)
                for j, _ in rows[r][0]:
                    if j in rows_of:
                        variables.append(j)
                        reached += rows_of.pop(j)
        yield sorted(variables), [rows[r] for r in sorted(members)]
