"""A depth-first search over (set of visited nodes, last node), in exact integers and with no start-up.

The cost of a path depends on its set of nodes alone and never rises as the set grows. So each state is
expanded once, and is dropped if even the visited nodes together with all that the last node can still
reach would cost no less than the best path known.
"""

import heapq
from collections.abc import Iterator
from typing import Any

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import as_integers
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ...instances.support.clock import checkpoint
from ...instances.support.memory import memory_limit
from ..run import Run

MOST_NODES = 2000
_STATE_BYTES = 500
_INSTANT = 10
"""Up to this size the search is over at once, and only its last path is worth reporting."""


def admit(problem: MedianPath) -> None:
    network = problem.network
    if network.n > MOST_NODES:
        raise NotApplicable(f"search takes at most {MOST_NODES:,} nodes, but the graph has {network.n:,}")


def solve(problem: MedianPath, run: Run[Any]) -> None:
    network, ends = problem.network, problem.terminals
    admit(problem)
    paths = _Search(network, ends).improvements()
    for path in list(paths)[-1:] if network.n <= _INSTANT else paths:
        run.offer(NodePath.of(network, path))
    run.prove_none_better(run.value)


class _Search:
    """Sets of nodes are bit masks. The bits are in order of rising degree, which finds long paths early."""

    def __init__(self, network: Network, ends: tuple[int, int] | None) -> None:
        self.nodes = sorted(range(network.n), key=lambda v: len(network.neighbours[v]))
        place = {v: i for i, v in enumerate(self.nodes)}
        self.starts = (1 << network.n) - 1 if ends is None else 1 << place[ends[0]]
        self.goal = 0 if ends is None else 1 << place[ends[1]]
        self.weights = as_integers([network.node_weights[v] for v in self.nodes])[0]
        lengths = as_integers(network.edge_weights)[0]
        self.arcs: list[list[tuple[int, int]]] = [[] for _ in network.nodes]
        self.around = [0] * network.n
        for (a, b), length in zip(network.edges, lengths, strict=True):
            u, v = place[a], place[b]
            self.arcs[u].append((length, v))
            self.arcs[v].append((length, u))
            self.around[u] |= 1 << v
            self.around[v] |= 1 << u
        self.heavy = sum(1 << v for v, w in enumerate(self.weights) if w)
        self.unreachable = sum(self.weights) * sum(lengths) + 1
        self.charges: dict[int, list[tuple[int, int]]] = {}

    def improvements(self) -> Iterator[list[int]]:
        """Ever cheaper valid paths. The last is optimal."""
        around, goal = self.around, self.goal
        best, seen = self.unreachable, set[tuple[int, int]]()
        most_remembered = memory_limit() // _STATE_BYTES
        path: list[int] = []
        visited = 0
        untried = [self.starts]
        while untried and best:
            if not untried[-1]:
                untried.pop()
                visited ^= 1 << path.pop() if path else 0
                continue
            bit = untried[-1] & -untried[-1]
            untried[-1] ^= bit
            v, held = bit.bit_length() - 1, visited | bit
            if (held, v) in seen:
                continue
            if len(seen) < most_remembered:
                seen.add((held, v))
            steps = 0 if bit == goal else around[v] & ~held
            if not steps:
                if goal in (0, bit) and (cost := self._cost(held, best)) < best:
                    best = cost
                    yield [self.nodes[u] for u in (*path, v)]
            elif steps.bit_count() == 1 or self._is_promising(steps, held, best):
                path.append(v)
                visited = held
                untried.append(steps)

    def _is_promising(self, front: int, held: int, best: int) -> bool:
        """Whether it would do to hold all that `front` reaches without passing visited nodes or the goal."""
        checkpoint()
        goal = self.goal
        held |= front
        front &= ~goal
        while front:
            bit = front & -front
            new = self.around[bit.bit_length() - 1] & ~held
            held |= new
            front = (front ^ bit | new) & ~goal
        return held & goal == goal and self._cost(held, best) < best

    def _cost(self, held: int, enough: int) -> int:
        """The cost of a set of nodes, or any number from `enough` up if it is that high."""
        total, missed = 0, self.heavy & ~held
        while missed and total < enough:
            bit = missed & -missed
            missed ^= bit
            for other, charge in self.charges.get(bit) or self._charges(bit):
                if other & held:
                    total += charge
                    break
            else:
                return self.unreachable
        return total

    def _charges(self, bit: int) -> list[tuple[int, int]]:
        """Each node that one node can reach, nearest first, and what it would pay to go there."""
        checkpoint()
        source, settled = bit.bit_length() - 1, 0
        found = self.charges[bit] = []
        queue = [(0, source)]
        while queue:
            distance, v = heapq.heappop(queue)
            if not settled >> v & 1:
                settled |= 1 << v
                found.append((1 << v, self.weights[source] * distance))
                for length, u in self.arcs[v]:
                    if not settled >> u & 1:
                        heapq.heappush(queue, (distance + length, u))
        return found
