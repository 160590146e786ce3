"""The cheapest ways across one outerplanar block, by dynamic programming over its faces.

Nodes are indices into the outer cycle, and weigh all that hangs behind them. Node 0 is the block's top.
The allowed ends each have a gain, which is what the path saves by going on from there into other blocks.

End v counts as lying behind the outer edge from v - 1 to v. If just one end of a path lies behind an edge,
the path begins with a stub: the part in the pocket and on the edge itself. The stub leaves at one end of the
edge. The other end is OFF the path, at distance 1; INSIDE the stub; or OUTSIDE, visited by the rest of the
path. That makes six states an edge. docs/median-path.md derives the recurrences.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product
from operator import itemgetter
from typing import TypeAlias

from ...instances.support.clock import checkpoint
from .pockets import EMPTY, Pocket, Rim

Edge: TypeAlias = tuple[int, int]
Trail: TypeAlias = tuple["Trail | None", Iterable[int]]
"""An earlier trail, and the nodes that follow it."""
Stub: TypeAlias = tuple[int, Trail]
"""The cost of the pocket less the gain of the end, and the stub's nodes."""
Stubs: TypeAlias = tuple[dict[int, Stub], dict[int, Stub]]
"""The cheapest stub by the end at which it leaves the edge, then by the state of the other end."""
Route: TypeAlias = tuple[int, list[int]]
"""The cost of the block less the gains of the ends, and the path."""

FIRST, LAST = 0, 1
INSIDE, OFF, OUTSIDE = 0, 1, 2
_DISTANCE = (0, 1, 0)
"""How far a node in each state is from the path."""


class Crossings:
    """The tables of one block, filled from the outermost faces inwards in linear time."""

    def __init__(self, faces: Sequence[Sequence[int]], weights: list[int], gains: Mapping[int, int]) -> None:
        self._faces, self._weights = faces, weights
        self._pockets: dict[Edge, Pocket] = {}
        self._stubs = {(v - 1, v): _start(v, gain) for v, gain in gains.items()}
        for face in faces:
            checkpoint()
            self._close(face)

    def _close(self, face: Sequence[int]) -> None:
        """Fill in the base of a face from its other edges."""
        edges, base = list(pairwise(face)), (face[0], face[-1])
        rim = Rim([self._weights[v] for v in face], [self._pockets.get(edge, EMPTY) for edge in edges])
        self._pockets[base] = rim.pocket(0, len(edges))
        stubs: Stubs = ({}, {})
        for p, edge in enumerate(edges):
            if edge in self._stubs:
                checkpoint()
                _carry(face, rim, p, self._stubs[edge], stubs)
        if stubs[FIRST] or stubs[LAST]:
            _step_across(base, stubs)
            self._stubs[base] = stubs

    def cost_of_top(self) -> int:
        """The cost of the block if the path holds its top alone."""
        return self._pockets.get((0, len(self._weights) - 1), EMPTY)[1] + self._weights[-1]

    def from_top(self) -> Route:
        """The best path from one of the ends to the top."""
        stubs = self._stubs[0, len(self._weights) - 1][FIRST]
        options = [
            (cost + _DISTANCE[state] * self._weights[-1], trail)
            for state, (cost, trail) in stubs.items()
            if state != OUTSIDE
        ]
        cost, trail = min(options, key=itemgetter(0))
        return cost, _unwind(trail)

    def turn_round(self) -> tuple[list[int], Route | None]:
        """The cost of each node as a path of its own, and the best path between two of the ends.

        This goes through the faces outwards, so that each also knows the pocket behind its base.
        """
        weights, n = self._weights, len(self._weights)
        alone = [self.cost_of_top()] + [weights[0]] * (n - 1)  # Right for a bridge.
        behind_base: dict[Edge, Pocket] = {(0, n - 1): EMPTY}
        best: tuple[int, Trail, Trail] | None = None
        for face in reversed(self._faces):
            checkpoint()
            edges = list(pairwise(face))
            pockets = [*(self._pockets.get(e, EMPTY) for e in edges), behind_base.pop((face[0], face[-1]))]
            twice = Rim([weights[v] for v in face] * 2, pockets * 2)
            for p, (u, v) in enumerate(edges):
                if v == u + 1:
                    alone[v] = twice.gap(p + 1, p + len(face), 0, 1) + weights[u]
                else:
                    behind_base[u, v] = twice.pocket(p + 1, p + len(face))
            live = {p: self._stubs[edge] for p, edge in enumerate(edges) if edge in self._stubs}
            for cost, p, q, one, other in _meetings(twice, len(face), live):
                if best is None or cost < best[0]:
                    start = face[q + 1]
                    best = cost, (other, range(start + 1, start + (face[p] - start) % n + 1)), one
        if best is None:
            return alone, None
        return alone, (best[0], [v % n for v in _unwind(best[1])] + _unwind(best[2])[-2::-1])


def _start(v: int, gain: int) -> Stubs:
    """The stubs of an end on its outer edge."""
    stub: Stub = (-gain, (None, (v,)))
    stubs: Stubs = ({}, {OFF: stub, OUTSIDE: stub})
    _step_across((v - 1, v), stubs)
    return stubs


def _carry(face: Sequence[int], rim: Rim, p: int, given: Stubs, carried: Stubs) -> None:
    """Lead the stubs of edge p along one side of the face to its base, covering that side's pockets whole."""
    last = len(face) - 1
    for side, left_behind, other_end, onward in (
        (FIRST, p + 1, last, range(face[p] - 1, face[0] - 1, -1)),
        (LAST, p, 0, range(face[p + 1] + 1, face[last] + 1)),
    ):
        table = carried[side]
        for state, (cost, trail) in given[side].items():
            if left_behind == other_end:
                _keep(table, state, cost, (trail, onward))
            elif state != OUTSIDE:
                d = _DISTANCE[state]
                cost += d * rim.weights[left_behind]
                for new in (OFF, OUTSIDE):
                    e = _DISTANCE[new]
                    gap = rim.gap(p + 1, last, d, e) if side == FIRST else rim.gap(0, p, e, d)
                    _keep(table, new, cost + gap, (trail, onward))


def _step_across(edge: Edge, stubs: Stubs) -> None:
    """A stub that has kept the other end of its edge free may step across to it."""
    for side in (FIRST, LAST):
        if OUTSIDE in stubs[1 - side]:
            cost, trail = stubs[1 - side][OUTSIDE]
            _keep(stubs[side], INSIDE, cost, (trail, (edge[side],)))


def _keep(table: dict[int, Stub], state: int, cost: int, trail: Trail) -> None:
    if state not in table or cost < table[state][0]:
        table[state] = cost, trail


def _meetings(
    twice: Rim, length: int, live: Mapping[int, Stubs]
) -> Iterator[tuple[int, int, int, Trail, Trail]]:
    """Ways to join two stubs in a face, the best among them: (cost, edge p, edge q, p's trail, q's trail).

    The path avoids the side from edge p forwards to edge q, and covers the other side.
    """
    if len(live) < 2:
        return
    for p in live:
        if p + 1 in live:  # The avoided side is one node, on whose state the stubs must agree.
            for mine, yours in ((OFF, OFF), (INSIDE, OUTSIDE), (OUTSIDE, INSIDE)):
                one, other = live[p][FIRST].get(mine), live[p + 1][LAST].get(yours)
                if one and other:
                    cost = one[0] + other[0] + _DISTANCE[mine] * twice.weights[p + 1]
                    yield cost, p, p + 1, one[1], other[1]
    for states in product((INSIDE, OFF), repeat=2):
        yield from _distant_meetings(twice, length, live, *states)


def _distant_meetings(
    twice: Rim, length: int, live: Mapping[int, Stubs], mine: int, yours: int
) -> Iterator[tuple[int, int, int, Trail, Trail]]:
    d, e, weights = _DISTANCE[mine], _DISTANCE[yours], twice.weights
    ones = {p: stubs[FIRST][mine] for p, stubs in live.items() if mine in stubs[FIRST]}
    others = {q: stubs[LAST][yours] for q, stubs in live.items() if yours in stubs[LAST]}

    def cost(p: int, q: int) -> int:
        avoided = d * weights[p + 1] + twice.gap(p + 1, q, d, e) + e * weights[q]
        return ones[p][0] + avoided + others[q % length][0]

    columns = [*others, *(q + length for q in others)]
    for least, p, q in _row_minima(list(ones), columns, range(2, length), cost):
        yield least, p, q % length, ones[p][1], others[q % length][1]


def _row_minima(
    rows: list[int], columns: list[int], band: range, cost: Callable[[int, int], int]
) -> Iterator[tuple[int, int, int]]:
    """(cost, row, column) for the best column of each row, among those with column - row in `band`.

    The costs are Monge, so the best column never moves left from one row to the next.
    """
    tasks = [(0, len(rows), 0, len(columns))]
    while tasks:
        top, bottom, left, right = tasks.pop()
        if top == bottom or left == right:
            continue
        checkpoint()
        middle = (top + bottom) // 2
        row = rows[middle]
        start, stop = (bisect_left(columns, row + edge, left, right) for edge in (band.start, band.stop))
        if start < stop:
            least, start = min((cost(row, columns[j]), j) for j in range(start, stop))
            stop = start + 1
            yield least, row, columns[start]
        tasks += (top, middle, left, stop), (middle + 1, bottom, start, right)


def _unwind(trail: Trail | None) -> list[int]:
    pieces: list[Iterable[int]] = []
    while trail is not None:
        trail, piece = trail
        pieces.append(piece)
    return [v for piece in reversed(pieces) for v in piece]
