"""A branch and bound for balanced partitioning, after Delling, Fleischman, Goldberg, Razenshteyn and Werneck.

Each branch puts one node into one part. It ends when the flows of `relaxation` prove that it holds nothing
better than the best partition known, or when every node is placed. Floating point chooses the flows and the
node to branch on, and decides nothing else. Two symmetries are broken, and each leaves the other intact:

* The parts that no earlier branch has used are interchangeable, so only the first of them is tried.
* Twins that no earlier branch has placed are interchangeable, so the next one takes their lowest part.

A large graph with a small cut that does not yield soon is split by `decomposition`.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from heapq import heappop, heappush
from statistics import median_low
from typing import Any

import numpy as np

from ...instances.clock import checkpoint
from ...instances.errors import NotApplicable
from ...instances.network import Network
from ...instances.partition import Partition
from ...instances.problems.balanced import BalancedPartition
from ..run import Run
from .decomposition import edge_sets
from .flows import MOST_PARTS, Array
from .relaxation import Point, Relaxation, compile_kernels
from .whole import Whole, whole_numbers

_MOST_FLOWS = 2_000_000
"""The largest number of parts, or of contracted graphs, times the size of the graph."""
_MEMORY = 2**27
"""Bytes for the points that open branches start from: once for the queue, and once for a dive."""
_MOST_QUEUED = 5000
_MOST_SUMS = 2**20
_PATIENCE = 5
"""Branches before a change of plan: for each node if no cut is known, else for each contracted graph."""
_LEAST_SET = 12
"""Decomposition pays if the sets have about this many edges."""


def solve(problem: BalancedPartition, run: Run[Any]) -> None:
    whole = whole_numbers(problem)
    if whole.k * (problem.network.n + problem.network.m) > _MOST_FLOWS or whole.k > MOST_PARTS:
        raise NotApplicable(
            f"the search takes at most {MOST_PARTS:,} parts, and {_MOST_FLOWS:,} parts times nodes and edges"
        )
    if run.best is None and _no_part_fits(whole):
        run.prove_none_better(None, "no sets of nodes have the weights that the parts would need")
        return
    run.prove_bound(_cheapest_splits(problem.network, whole) * whole.unit)
    compile_kernels()
    search = _Search(problem, whole, run)
    while not search.attempt():
        pass
    run.prove_none_better(run.value)


def _cheapest_splits(network: Network, whole: Whole) -> int:
    """A first bound: a component that needs j parts loses at least j - 1 edges."""
    loads = (sum(whole.weights[v] for v in component) for component in network.pieces())
    return sum(sorted(whole.costs)[: sum((load - 1) // whole.high for load in loads if load)])


def _no_part_fits(whole: Whole) -> bool:
    """Whether meeting in the middle shows that no subset weighs from `low` to `high`, or a node is above."""
    if whole.low > whole.high or max(whole.weights) > whole.high:
        return True
    if whole.high - whole.low + 1 >= max(whole.weights):
        return False
    halves = [{0}, {0}]
    for weight in whole.weights:
        checkpoint()
        sums = min(halves, key=len)
        if 2 * len(sums) > _MOST_SUMS:
            return False
        sums.update([total + weight for total in sums if total + weight <= whole.high])
    ordered = [*sorted(halves[0]), math.inf]
    for total in halves[1]:
        checkpoint()
        if ordered[bisect_left(ordered, whole.low - total)] <= whole.high - total:
            return False
    return True


class _Guide:
    """Chooses the nodes to branch on in one relaxation, and learns how far each node's guesses come true."""

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation = relaxation
        self._guessed: Array = 0.1 * relaxation.degree + 1
        self._gained: Array = self._guessed.copy()

    def choose(self, point: Point, parts: int, best: int) -> tuple[int, Array]:
        """The node whose branches promise the smallest trees, and the guess for each of its parts."""
        relaxation = self.relaxation
        rise = relaxation.rises(point)[:parts]
        decay = self._gained / self._guessed * (-16 / (relaxation.scale.down(best) + 1))
        size: Array = (np.exp(rise * decay) * point.allowed[:parts]).sum(axis=0) - 1e-12 * relaxation.weight
        node = int(np.where(relaxation.choices > 1, size, np.inf).argmin())
        return node, rise[:, node]

    def learn(self, node: int, guess: float, gain: float, closed: bool) -> None:
        if closed:  # The gain may have been larger.
            gain = max(gain, guess * self._gained[node] / self._guessed[node])
        self._guessed[node] += guess
        self._gained[node] += min(max(gain, 0.0), guess)


@dataclass(order=True, slots=True)
class _Branch:
    """The partitions that put `nodes` into `parts`. At `origin`, the first `done` of them are placed."""

    bound: int
    estimate: float
    guide: _Guide = field(compare=False)
    origin: Point | None = field(compare=False, default=None)
    done: int = field(compare=False, default=0)
    nodes: tuple[int, ...] = field(compare=False, default=())
    parts: tuple[int, ...] = field(compare=False, default=())
    guess: float = field(compare=False, default=0.0)

    def point(self) -> Point:
        relaxation = self.guide.relaxation
        point = relaxation.start() if self.origin is None else self.origin.copy()
        for i in range(self.done, len(self.nodes)):
            node, part = self.nodes[i], self.parts[i]
            point.allowed[:part, node] = point.allowed[part + 1 :, node] = False
            if part and len(twins := relaxation.twins[node]) > 1:
                point.allowed[:part, list(set(twins).difference(self.nodes[:i]))] = False
        return point


class _Search:
    """Costs are whole numbers here, and `best` is one above their total while no partition is known."""

    def __init__(self, problem: BalancedPartition, whole: Whole, run: Run[Any]) -> None:
        self.network, self.whole, self.run = problem.network, whole, run
        self.most_points = min(_MOST_QUEUED, _MEMORY // (9 * whole.k * (self.network.n + self.network.m)))
        self.above_all = sum(whole.costs) + 1
        self.visited = 0

    @property
    def best(self) -> int:
        return self.above_all if self.run.value is None else self.run.value // self.whole.unit

    def attempt(self) -> bool:
        """Search to the end, or return False once there is a first cut or it has halved, to start afresh."""
        if self.run.best is None:
            # If a dive finds nothing, the weights are the obstacle. Without edges, equal weights are twins.
            edgeless = self.whole._replace(costs=(0,) * self.network.m)
            return self._explore(self.whole, [[]], _PATIENCE * self.network.n) or (
                self.run.value is None and self._explore(edgeless, [[]], math.inf)
            )
        best, toll = self.best, self._toll(self.run.best)
        if self._explore(self.whole, [[]], math.inf if toll is None else _PATIENCE * best // toll):
            return True
        if toll is None or 2 * self.best <= best:
            return False
        sets = edge_sets(self.network, self.whole.costs, toll, self.best, self.run.settings.seed)
        self.run.details["contracted_graphs"] = len(sets)
        return self._explore(self.whole, sets, math.inf)

    def _toll(self, solution: Partition) -> int | None:
        """The cost of a typical cut edge, if sets of edges at that toll would be large enough to pay."""
        part_of, _ = solution.locate(self.network)
        edges = zip(self.network.edges, self.whole.costs, strict=True)
        toll = median_low([cost for (u, v), cost in edges if cost and part_of[u] != part_of[v]] or [1])
        count = -(-self.best // toll)
        if count * (self.network.n + self.network.m) > _MOST_FLOWS:
            return None
        uses = sum(min(cost // toll, count) for cost in self.whole.costs)
        return toll if uses >= _LEAST_SET * count else None

    def _explore(self, whole: Whole, contractions: list[list[int]], patience: float) -> bool:
        """Take the branch with the least bound, and dive once the queue is full. True if none is left."""
        ceiling, limit = self.best, self.visited + patience
        afresh = ceiling - 1 if ceiling == self.above_all else ceiling // 2
        guides = [_Guide(Relaxation(self.network, whole, ceiling, edges)) for edges in contractions]
        queue = [_Branch(0, 0.0, guide) for guide in guides]
        while queue and queue[0].bound < self.best:
            self.run.prove_bound(queue[0].bound * self.whole.unit)
            dive = [heappop(queue)]
            while dive:
                if self.visited >= limit:
                    return False
                dive += self._visit(dive.pop())
                if self.best <= afresh:
                    return False
                while dive and self.run.best is not None and len(queue) < self.most_points:
                    heappush(queue, dive.pop())
        return True

    def _visit(self, branch: _Branch) -> list[_Branch]:
        """Bound a branch, and give those that it splits into, the most promising last."""
        checkpoint()
        self.visited += 1
        self.run.details["branches"] = self.visited
        guide, relaxation = branch.guide, branch.guide.relaxation
        point, best = branch.point(), self.best
        bound, estimate = relaxation.bound(point, best)
        if any(branch.parts):
            guide.learn(branch.nodes[-1], branch.guess, estimate - branch.estimate, bound >= best)
        if bound >= best:
            return []
        if (part_of := relaxation.rounded(point, best)) is not None:
            self.run.consider(Partition.of(self.network, part_of))
        if relaxation.choices.max() == 1:
            return []
        parts = min(self.whole.k, max(branch.parts, default=-1) + 2)
        node, rise = guide.choose(point, parts, best)
        depth = len(branch.nodes)
        origin, done = (point, depth) if depth <= self.most_points else (branch.origin, branch.done)
        common = max(bound, branch.bound), estimate, guide, origin, done, (*branch.nodes, node)
        return [
            _Branch(*common, (*branch.parts, part), float(rise[part]))
            for part in point.share[:parts, node].argsort().tolist()
            if point.allowed[part, node]
        ]
