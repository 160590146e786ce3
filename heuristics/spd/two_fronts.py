"""The paper's Algorithm 2.

Making a float exact costs more than all else that is done with it. So distances are compared as floats where
they differ by far more than rounding can explain, and exactly everywhere else.
"""

import math
from collections.abc import Callable, Mapping, Sequence

from ...instances.numbers import simplest
from ...instances.problems.length_oracle import Length, LengthOracle, exact_length
from ...instances.support.clock import checkpoint
from .discovery import Discovery, Round, require_oracle

_SLACK, _TINY = 1 + 1e-12, 1e-300


def bidirectional(oracle: LengthOracle) -> Discovery:
    """Search from both ends. A round uncovers all edges from the two nearest nodes to those not yet taken.

    It stops once the shortest uncovered path is within alpha of the shortest with unknown edges at 0. On a
    complete undirected graph with positive lengths, at alpha = 1, it asks at most 2 - 1/(n-1) times the
    fewest edges possible. On other graphs it asks only edges that exist, and the path's guarantee holds.

    O(n) a round on a complete graph, and O(m + n log n) on another.

    Brun, Doncel and Thraves Caro, "Shortest Path Discovery Problem, Revisited", Algorithm 2.

    >>> found = bidirectional(LengthOracle(lambda u, v: (u - v) ** 2, range(6), source=0, target=2))
    >>> found
    Discovery(path=(0, 1, 2), length=2, lower=2, queries=9)
    >>> found.rounds
    (Round(forward=0, backward=2, queries=9, lower=2, upper=2),)
    """
    require_oracle(oracle)
    nodes, (source, target) = oracle.nodes, oracle.ends
    left = [True] * len(nodes)
    forward = _Front(source, left, oracle.heads, oracle.ask)
    backward = _Front(target, left, oracle.tails, lambda v, u: oracle.ask(u, v))

    def through(w: int) -> Length:
        return _sum(forward.distance(w), backward.distance(w))

    rounds: list[Round] = []
    meeting, upper = source, through(source)
    lower = min(upper, _through_unknown(oracle, forward, backward, left))
    while lower != math.inf and (upper == math.inf or upper > oracle.alpha * lower):
        u, v = forward.nearest(), backward.nearest()
        left[u] = False
        changed = forward.scan(u)
        left[v] = False
        changed += backward.scan(v)
        meeting = _least({w: forward.rough[w] + backward.rough[w] for w in [meeting, *changed]}, through)
        upper = through(meeting)
        lower = min(upper, _through_unknown(oracle, forward, backward, left))
        rounds.append(Round(nodes[u], nodes[v], oracle.queries, lower, upper))
    path = [] if upper == math.inf else forward.way_back(meeting)[::-1] + backward.way_back(meeting)[1:]
    labels = tuple(nodes[v] for v in path)
    return Discovery(oracle.uncovered, labels, length=upper, lower=lower, rounds=tuple(rounds))


class _Front:
    """Dijkstra from one end, over the nodes that are `left` because neither front has taken them."""

    def __init__(
        self,
        root: int,
        left: list[bool],
        around: Callable[[int], Sequence[int]],
        ask: Callable[[int, int], Length],
    ) -> None:
        self.left, self.around, self.ask = left, around, ask
        self.rough = [0.0 if v == root else math.inf for v in range(len(left))]
        self.parent = [-1] * len(left)
        self.reached = {root}
        self._last_step: list[Length] = [0] * len(left)
        self._exact: list[Length | None] = [0 if v == root else math.inf for v in range(len(left))]

    def distance(self, v: int) -> Length:
        known = self._exact[v]
        if known is None:
            known = self._exact[v] = self.distance(self.parent[v]) + exact_length(self._last_step[v])
        return known

    def nearest(self) -> int:
        """The nearest node that is left; -1 if none has been reached."""
        self.reached = {v for v in self.reached if self.left[v]}
        return _least({v: self.rough[v] for v in self.reached}, self.distance) if self.reached else -1

    def scan(self, u: int) -> list[int]:
        """Uncover the edges from u to the nodes that are left. Gives those that came nearer."""
        checkpoint()
        ask, rough, left, here = self.ask, self.rough, self.left, self.distance(u)
        rough_here = _rough(here)
        nearer: list[int] = []
        for v in self.around(u):
            if left[v] and (length := ask(u, v)) != math.inf:
                guess = rough_here + (length if type(length) is float else _rough(length))
                if guess > rough[v] * _SLACK + _TINY:
                    continue
                if guess * _SLACK + _TINY < rough[v] or here + exact_length(length) < self.distance(v):
                    rough[v], self.parent[v], self._last_step[v], self._exact[v] = guess, u, length, None
                    nearer.append(v)
        self.reached.update(nearer)
        return nearer

    def way_back(self, v: int) -> list[int]:
        path = [v]
        while self.parent[path[-1]] >= 0:
            path.append(self.parent[path[-1]])
        return path


def _through_unknown(oracle: LengthOracle, forward: _Front, backward: _Front, left: list[bool]) -> Length:
    """The shortest way from one front to the other among the nodes that are left, where nothing is known."""
    u, v = forward.nearest(), backward.nearest()
    if u < 0 or v < 0:
        return math.inf
    if oracle.complete:
        return _sum(forward.distance(u), backward.distance(v))
    least, unseen = math.inf, left.copy()
    for start in sorted(forward.reached, key=forward.distance):
        here = forward.distance(start)
        if here + backward.distance(v) >= least:
            break
        flood = [start] if unseen[start] else []
        unseen[start] = False
        for w in flood:
            if not unseen[v]:
                return _sum(here, backward.distance(v))
            if w in backward.reached:
                least = min(least, _sum(here, backward.distance(w)))
            for head in oracle.heads(w):
                if unseen[head]:
                    unseen[head] = False
                    flood.append(head)
    return least


def _least(rough: Mapping[int, float], exact: Callable[[int], Length]) -> int:
    """The node of least exact value, the first in node order among equals."""
    limit = min(rough.values()) * _SLACK + _TINY
    return min(sorted(v for v, guess in rough.items() if guess <= limit), key=exact)


def _sum(a: Length, b: Length) -> Length:
    return math.inf if isinstance(a, float) or isinstance(b, float) else simplest(a + b)


def _rough(length: Length) -> float:
    try:
        return float(length)
    except OverflowError:
        return math.inf
