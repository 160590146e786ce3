"""The paper's Algorithm 2."""

import math
import sys
from collections.abc import Callable, Sequence
from heapq import heappop, heappush

from ...instances.clock import checkpoint
from ...instances.numbers import simplest
from ...instances.oracle import Length, LengthOracle, exact_length
from .discovery import Discovery, Round, require_oracle


def bidirectional(oracle: LengthOracle) -> Discovery:
    """Search from both ends, each round uncovering all edges from the two nearest nodes to those not yet taken.

    It stops once the shortest uncovered path is within alpha of the shortest with unknown edges at 0. On a
    complete undirected graph at alpha = 1 it asks at most 2 - 1/(n-1) times the fewest edges possible. On other
    graphs it asks only edges that exist, and the path's guarantee still holds.

    O(n log n) a round on a complete graph, and O(m + n log n) on another.

    Brun, Doncel and Thraves Caro, "Shortest Path Discovery Problem, Revisited", Algorithm 2.

    >>> found = bidirectional(LengthOracle(lambda u, v: (u - v) ** 2, range(6), source=0, target=2))
    >>> found
    Discovery(path=(0, 1, 2), length=2, lower=2, queries=9)
    >>> found.rounds
    (Round(forward=0, backward=2, queries=9, lower=2, upper=2),)
    """
    require_oracle(oracle)
    nodes, (source, target) = oracle.nodes, oracle.ends
    forward = _Front(len(nodes), source, oracle.heads, oracle.ask)
    backward = _Front(len(nodes), target, oracle.tails, lambda v, u: oracle.ask(u, v))
    left = [True] * len(nodes)
    rounds: list[Round] = []
    meeting, upper = source, (0 if source == target else math.inf)
    lower = min(upper, _through_unknown(oracle, forward, backward, left))
    while lower != math.inf and (upper == math.inf or upper > oracle.alpha * lower):
        u, v = forward.nearest(left), backward.nearest(left)
        left[u] = False
        changed = forward.scan(u, left)
        left[v] = False
        for w in changed + backward.scan(v, left):
            if (through := _sum(forward.distance[w], backward.distance[w])) < upper:
                meeting, upper = w, through
        lower = min(upper, _through_unknown(oracle, forward, backward, left))
        rounds.append(Round(nodes[u], nodes[v], oracle.queries, lower, upper))
    path = [] if upper == math.inf else forward.way_back(meeting)[::-1] + backward.way_back(meeting)[1:]
    labels = tuple(nodes[v] for v in path)
    return Discovery(oracle.uncovered, labels, length=upper, lower=lower, rounds=tuple(rounds))


class _Front:
    """Dijkstra from one end, over the nodes that neither front has taken."""

    def __init__(
        self, n: int, root: int, around: Callable[[int], Sequence[int]], ask: Callable[[int, int], Length]
    ) -> None:
        self.around, self.ask = around, ask
        self.distance: list[Length] = [math.inf] * n
        self.parent = [-1] * n
        self.rough = [math.inf] * n
        self.distance[root] = 0
        self.queue: list[tuple[Length, int]] = [(0, root)]

    def nearest(self, left: list[bool]) -> int:
        """The nearest node that is left, the first in node order among equals; -1 if none has been reached."""
        while self.queue and not left[self.queue[0][1]]:
            heappop(self.queue)
        return self.queue[0][1] if self.queue else -1

    def scan(self, u: int, left: list[bool]) -> list[int]:
        """Uncover the edges from u to the nodes that are left. Gives those that came nearer.

        A float is made exact only if it could matter: `rough` lies safely above each distance.
        """
        checkpoint()
        here, rough_here, ask, rough = self.distance[u], _rough(self.distance[u]), self.ask, self.rough
        nearer: list[int] = []
        for v in self.around(u):
            if left[v]:
                length = ask(u, v)
                if type(length) is float:
                    if length == math.inf or rough_here + length > rough[v]:
                        continue
                    length = exact_length(length)
                if (there := here + length) < self.distance[v]:
                    self.distance[v], self.parent[v] = there, u
                    rough[v] = _rough(there) * (1 + 1e-12) + 1e-300
                    heappush(self.queue, (there, v))
                    nearer.append(v)
        return nearer

    def way_back(self, v: int) -> list[int]:
        path = [v]
        while self.parent[path[-1]] >= 0:
            path.append(self.parent[path[-1]])
        return path


def _through_unknown(oracle: LengthOracle, forward: _Front, backward: _Front, left: list[bool]) -> Length:
    """The shortest way from one front to the other among the nodes that are left, whose edges are all unknown."""
    u, v = forward.nearest(left), backward.nearest(left)
    if u < 0 or v < 0:
        return math.inf
    if oracle.complete:
        return _sum(forward.distance[u], backward.distance[v])
    least, unseen = math.inf, left.copy()
    for distance, start in sorted(entry for entry in forward.queue if left[entry[1]]):
        if distance + backward.distance[v] >= least:
            break
        flood = [start] if unseen[start] else []
        unseen[start] = False
        for w in flood:
            if backward.distance[w] != math.inf:
                least = min(least, _sum(distance, backward.distance[w]))
            for head in oracle.heads(w):
                if unseen[head]:
                    unseen[head] = False
                    flood.append(head)
            if not unseen[v]:
                return min(least, _sum(distance, backward.distance[v]))
    return least


def _sum(a: Length, b: Length) -> Length:
    return math.inf if isinstance(a, float) or isinstance(b, float) else simplest(a + b)


def _rough(distance: Length) -> float:
    try:
        return float(distance)
    except OverflowError:
        return sys.float_info.max
