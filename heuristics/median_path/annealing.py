"""Simulated annealing over paths."""

import math
from collections.abc import Callable, Sequence
from random import Random

from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ...instances.support.clock import remaining
from .coverage import Coverage, anchor

_MOVES_PER_NODE = 40
_MOST_MOVES = 12_000


def local_search(problem: MedianPath, *, seed: int = 0) -> NodePath:
    """A long depth-first path, improved by simulated annealing. There is no guarantee.

    An extra node next to all allowed ends closes the path into a cycle. A move opens that cycle somewhere,
    lets the loose end grow, shrink and turn by Pósa's rotations, and counts if the cycle closes again.
    Large graphs get further rounds while those reach many more nodes. At a time limit it gives the best
    path so far.

    Reference: L. Pósa, "Hamiltonian circuits in random graphs".

    >>> import networkx as nx
    >>> len(local_search(MedianPath(nx.petersen_graph())))
    10
    """
    network = problem.network
    start = depth_first_path(problem, lambda _, u: len(network.neighbours[u]))
    moves = min(_MOVES_PER_NODE * network.n, _MOST_MOVES)
    random = Random(seed)
    path = anneal(problem, start, moves, random, heat=0.3)
    while moves < _MOVES_PER_NODE * network.n:  # The graph is too large for one full schedule.
        missed, path = network.n - len(path), anneal(problem, path, moves // 4, random, heat=0)
        if 10 * (network.n - len(path)) >= 9 * missed:
            break
    return NodePath.of(network, path)


def depth_first_path(
    problem: MedianPath, rank: Callable[[int, int], float], start: int | None = None
) -> list[int]:
    """A deep branch of a depth-first search that tries the steps from v to u in order of `rank(v, u)`."""
    neighbours, ends = problem.network.neighbours, problem.terminals
    goal = ends[1] if ends else -1

    def branch(root: int) -> list[int]:
        parent, depth = {root: -1}, {root: 0}
        stack = [(root, -1)]
        done: set[int] = set()
        while stack:
            v, before = stack.pop()
            if v != root and (v not in done or (v == goal and depth[before] >= depth[v])):
                parent[v], depth[v] = before, depth[before] + 1
            if v not in done and v != goal:
                steps = sorted((u for u, _ in neighbours[v]), key=lambda u, v=v: -rank(v, u))
                stack += ((u, v) for u in steps if u not in done or u == goal)
            done.add(v)
        path = [goal if ends else max(depth, key=depth.__getitem__)]
        while path[-1] != root:
            path.append(parent[path[-1]])
        return path[::-1]

    if ends:
        return branch(anchor(problem))
    return branch(branch(anchor(problem))[-1] if start is None else start)


def anneal(problem: MedianPath, path: Sequence[int], moves: int, random: Random, *, heat: float) -> list[int]:
    """The best path met. The temperature falls to 0 from `heat` times the cost of a typical missed node."""
    tour = _Tour(problem, path, random)
    coverage = tour.coverage
    best, least = tour.cycle, coverage.change(path)
    for left in range(moves if len(path) > 1 else 0, 0, -1):
        if least == 0 or remaining() <= 0:
            break
        if (move := tour.propose()) is None:
            continue
        cycle, added, removed = move
        if added or removed:
            before = coverage.cost
            missed = max(1, len(tour.missed))
            tolerance = -math.log(1 - random.random()) * heat * left / moves / missed
            if (coverage.change(added, removed) - before) << 30 > least * int(tolerance * 2**30):
                coverage.undo()
                continue
        tour.accept(cycle, added, removed)
        if coverage.cost < least:
            best, least = cycle, coverage.cost
    cut = best.index(tour.extra)
    return best[cut + 1 :] + best[:cut]


class _Tour:
    """A path closed into a cycle by the node `extra`."""

    def __init__(self, problem: MedianPath, path: Sequence[int], random: Random) -> None:
        network = problem.network
        self.random, self.extra, self.free_ends = random, network.n, problem.ends is None
        self.coverage = Coverage(network)
        self.adjacent = [[u for u, _ in around] for around in network.neighbours]
        self.cycle = [self.extra, *path]
        self.held = set(self.cycle)
        self.missed = [v for v in range(network.n) if v not in self.held]

    def accept(self, cycle: list[int], added: set[int], removed: set[int]) -> None:
        self.cycle = cycle
        self.held -= removed
        self.held |= added
        for v in added:
            self.missed.remove(v)
        self.missed += removed

    def _open(self) -> list[int]:
        """The cycle as a list whose last node is the loose end, often beside a missed node."""
        random, cycle = self.random, self.cycle
        if self.free_ends and random.random() < 0.2:
            i = cycle.index(self.extra)
            return cycle[i:] + cycle[:i] if random.random() < 0.5 else cycle[i::-1] + cycle[:i:-1]
        beside = self.adjacent[random.choice(self.missed)] if self.missed and random.random() < 0.8 else []
        spots = [v for v in beside if v in self.held]
        i = cycle.index(random.choice(spots)) if spots else random.randrange(len(cycle))
        opened = cycle[i:] + cycle[:i]
        return [*opened[1:], opened[0]] if random.random() < 0.5 else opened[::-1]

    def propose(self) -> tuple[list[int], set[int], set[int]] | None:
        """Another cycle, the nodes that it adds and those that it drops; or None if the attempt failed."""
        random, adjacent, held, extra = self.random, self.adjacent, self.held, self.extra
        chain = self._open()
        tail = barred = chain[0]
        if chain[-1] == extra or (tail == extra and not self.free_ends):
            return None
        toggled: set[int] = set()
        for _ in range(random.choice((8, 20, 60))):
            head = chain[-1]
            options = [u for u in adjacent[head] if u != barred and u != chain[-2]]
            fresh = [u for u in options if (u in held) == (u in toggled)]
            luck = random.random()
            if fresh and luck < 0.85:
                chain.append(random.choice(fresh))
                toggled ^= {chain[-1]}
            elif (self.free_ends and luck > 0.97) or (luck > 0.2 and len(options) > len(fresh)):
                pivots = [extra] if self.free_ends and luck > 0.97 else [u for u in options if u not in fresh]
                barred = random.choice(pivots)
                i = chain.index(barred)
                chain[i + 1 :] = chain[:i:-1]
            elif len(chain) > 2:
                barred = chain.pop()
                toggled ^= {barred}
            if chain[-1] == extra:
                return None
            if tail in adjacent[chain[-1]] or (tail == extra and random.random() < 0.25):
                return chain, toggled - held, toggled & held
        return None
