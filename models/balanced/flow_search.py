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

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import Number
from ...instances.problems.balanced import BalancedPartition, require_uniform
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ..run import Run
from .decomposition import edge_sets
from .flows import MOST_PARTS, Array
from .relaxation import Point, Relaxation, compile_kernels
from .scaling import ScaledInstance, scale_to_integers

_MOST_FLOWS = 2_000_000
"""The largest number of parts, or of contracted graphs, times the size of the graph."""
_MEMORY = 2**27
"""Bytes for the points that open branches start from: once for the queue, and once for a dive."""
_MOST_QUEUED = 5000
_MOST_SUMS = 2**20
_NODE_LIMIT = 5
"""The node limit before a restart: for each graph node if no cut is known, else for each contracted graph."""
_LEAST_SET = 12
"""Decomposition pays if the sets have about this many edges."""


def admit(problem: BalancedPartition) -> None:
    require_uniform(problem, "search")
    k = min(problem.k, problem.network.n + 1)
    if k * (problem.network.n + problem.network.m) > _MOST_FLOWS or k > MOST_PARTS:
        raise NotApplicable(
            f"the search takes at most {MOST_PARTS:,} parts, and {_MOST_FLOWS:,} parts times nodes and edges"
        )


def solve(problem: BalancedPartition, run: Run[Any]) -> None:
    scaled = scale_to_integers(problem)
    admit(problem)
    if run.incumbent is None and _no_part_fits(scaled):
        run.prove_none_better(None, "no sets of nodes have the weights that the parts would need")
        return
    run.prove_bound(_cheapest_splits(problem.network, scaled) * scaled.unit)
    compile_kernels()
    search = _Search(problem, scaled, run)
    while not search.attempt():
        pass
    run.prove_none_better(run.value)


def _cheapest_splits(network: Network, scaled: ScaledInstance) -> int:
    """A first bound: a component that needs j parts loses at least j - 1 edges."""
    loads = (sum(scaled.weights[v] for v in component) for component in network.pieces())
    return sum(sorted(scaled.costs)[: sum((load - 1) // scaled.high for load in loads if load)])


def _no_part_fits(scaled: ScaledInstance) -> bool:
    """Whether meeting in the middle shows that no subset weighs from `low` to `high`, or a node is above."""
    if scaled.low > scaled.high or max(scaled.weights) > scaled.high:
        return True
    if scaled.high - scaled.low + 1 >= max(scaled.weights):
        return False
    halves = [{0}, {0}]
    for weight in scaled.weights:
        checkpoint()
        sums = min(halves, key=len)
        if 2 * len(sums) > _MOST_SUMS:
            return False
        sums.update([total + weight for total in sums if total + weight <= scaled.high])
    ordered = [*sorted(halves[0]), math.inf]
    for total in halves[1]:
        checkpoint()
        if ordered[bisect_left(ordered, scaled.low - total)] <= scaled.high - total:
            return False
    return True


class _Pseudocosts:
    """Chooses the nodes to branch on in one relaxation, and learns how far their estimates come true."""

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
    rule: _Pseudocosts = field(compare=False)
    origin: Point | None = field(compare=False, default=None)
    done: int = field(compare=False, default=0)
    nodes: tuple[int, ...] = field(compare=False, default=())
    parts: tuple[int, ...] = field(compare=False, default=())
    guess: float = field(compare=False, default=0.0)

    def point(self) -> Point:
        relaxation = self.rule.relaxation
        point = relaxation.start() if self.origin is None else self.origin.copy()
        for i in range(self.done, len(self.nodes)):
            node, part = self.nodes[i], self.parts[i]
            point.allowed[:part, node] = point.allowed[part + 1 :, node] = False
            if part and len(twins := relaxation.twins[node]) > 1:
                point.allowed[:part, list(set(twins).difference(self.nodes[:i]))] = False
        return point


class _Search:
    """Costs are whole numbers here, and `incumbent` is one above their total while no partition is known."""

    def __init__(self, problem: BalancedPartition, scaled: ScaledInstance, run: Run[Any]) -> None:
        self.network, self.scaled, self.run = problem.network, scaled, run
        self.most_points = min(_MOST_QUEUED, _MEMORY // (9 * scaled.k * (self.network.n + self.network.m)))
        self.above_all = sum(scaled.costs) + 1
        self.visited = 0

    @property
    def incumbent(self) -> int:
        return self._cost(self.run.value)

    def _cost(self, value: Number | None) -> int:
        return self.above_all if value is None else value // self.scaled.unit

    def attempt(self) -> bool:
        """Search to the end, or return False once there is a first cut or it has halved, for a restart.

        A rival may improve the incumbent at any moment, so all that is decided here rests on one reading.
        """
        solution, value = self.run.incumbent_and_value
        best = self._cost(value)
        if solution is None:
            # If a dive finds nothing, the weights are the obstacle. Without edges, equal weights are twins.
            edgeless = self.scaled._replace(costs=(0,) * self.network.m)
            return self._explore(self.scaled, [[]], best, _NODE_LIMIT * self.network.n) or self._explore(
                edgeless, [[]], best, math.inf
            )
        edge_cost = self._typical_cost(solution, best)
        if edge_cost is None:
            return self._explore(self.scaled, [[]], best, math.inf)
        if self._explore(self.scaled, [[]], best, _NODE_LIMIT * best // edge_cost):
            return True
        improved = self.incumbent
        if 2 * improved <= best:
            return False
        sets = edge_sets(self.network, self.scaled.costs, edge_cost, improved, self.run.settings.seed)
        self.run.details["contracted_graphs"] = len(sets)
        return self._explore(self.scaled, sets, improved, math.inf)

    def _typical_cost(self, solution: Partition, best: int) -> int | None:
        """The cost of a typical cut edge, if sets of edges of that cost would be large enough to pay."""
        part_of, _ = solution.locate(self.network)
        edges = zip(self.network.edges, self.scaled.costs, strict=True)
        edge_cost = median_low([cost for (u, v), cost in edges if cost and part_of[u] != part_of[v]] or [1])
        count = -(-best // edge_cost)
        if count * (self.network.n + self.network.m) > _MOST_FLOWS:
            return None
        uses = sum(min(cost // edge_cost, count) for cost in self.scaled.costs)
        return edge_cost if uses >= _LEAST_SET * count else None

    def _explore(
        self, scaled: ScaledInstance, contractions: list[list[int]], ceiling: int, node_limit: float
    ) -> bool:
        """Take the branch with the least bound, and dive once the queue is full. True if none is left."""
        limit = self.visited + node_limit
        restart_at = ceiling - 1 if ceiling == self.above_all else ceiling // 2
        if self.incumbent <= restart_at:
            return False
        rules = [_Pseudocosts(Relaxation(self.network, scaled, ceiling, edges)) for edges in contractions]
        queue = [_Branch(0, 0.0, rule) for rule in rules]
        while queue and queue[0].bound < self.incumbent:
            self.run.prove_bound(queue[0].bound * self.scaled.unit)
            dive = [heappop(queue)]
            while dive:
                if self.visited >= limit:
                    return False
                dive += self._visit(dive.pop())
                if self.incumbent <= restart_at:
                    return False
                while dive and self.run.incumbent is not None and len(queue) < self.most_points:
                    heappush(queue, dive.pop())
        return True

    def _visit(self, branch: _Branch) -> list[_Branch]:
        """Bound a branch, and give those that it splits into, the most promising last."""
        checkpoint()
        self.visited += 1
        self.run.details["branches"] = self.visited
        rule, relaxation = branch.rule, branch.rule.relaxation
        point, best = branch.point(), self.incumbent
        bound, estimate = relaxation.bound(point, best)
        if any(branch.parts):
            rule.learn(branch.nodes[-1], branch.guess, estimate - branch.estimate, bound >= best)
        if bound >= best:
            return []
        if (part_of := relaxation.rounded(point, best)) is not None:
            self.run.consider(Partition.of(self.network, part_of))
        if relaxation.choices.max() == 1:
            return []
        parts = min(self.scaled.k, max(branch.parts, default=-1) + 2)
        node, rise = rule.choose(point, parts, best)
        depth = len(branch.nodes)
        origin, done = (point, depth) if depth <= self.most_points else (branch.origin, branch.done)
        common = max(bound, branch.bound), estimate, rule, origin, done, (*branch.nodes, node)
        return [
            _Branch(*common, (*branch.parts, part), float(rise[part]))
            for part in point.share[:parts, node].argsort().tolist()
            if point.allowed[part, node]
        ]
