"""The course of the search: which graphs it looks through, and below which cut.

A branch ends when it is proved to hold no cut below both the incumbent and the *ceiling*. The work grows
steeply with those, so a search may first try low ceilings (iterative deepening), and starts again when the
incumbent has halved. A large graph with a small cut that does not yield soon is split by `decomposition`.
"""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from statistics import median_low
from typing import Any

from ...instances.numbers import Number
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ..run import Run
from .decomposition import edge_sets
from .frontier import Frontier
from .inspection import cheapest_splits, no_part_fits
from .instance import Instance
from .relaxation import Dive, Rounding, compile_kernels
from .workers import Workers

_NODE_LIMIT = 2
"""The node limit before a restart: for each graph node if no cut is known, else for each contracted graph."""
_LEAST_SET = 12
"""Decomposition pays if the sets have about this many edges."""
_MOST_SET_WORK = 50_000_000
"""The largest number of sets times the size of the graph."""
_GROWTH = 6
"""Each ceiling should take about this many times the work of the one before."""
_LEAST_RISE, _MOST_RISE = 0.02, 0.3
"""How far it lies above that one, as a fraction."""
_LEAST_WORK = 500
"""Fewer branches than this say little about that growth."""


class Search:
    """Finds the best partition of any of some instances on one graph, and proves it so to the run.

    Costs are whole numbers here, and count in `unit`s. `answer` turns each node's part into a solution.
    """

    def __init__(self, run: Run[Any], unit: Number, answer: Callable[[list[int]], Partition]) -> None:
        self._run, self._unit, self._answer = run, unit, answer
        self._above_all = sum(run.problem.network.edge_weights) // unit + 1
        self._workers = Workers(run)
        self._visits = 0
        self._lock = threading.Lock()
        self._proving = False
        """Whether a bound on the instance at hand holds for all of them."""

    def solve(self, instances: Sequence[Instance], *, deepening: bool) -> None:
        run = self._run
        instances = [instance for instance in map(Instance.narrowed, instances) if not no_part_fits(instance)]
        if not instances:
            run.prove_none_better(None, "no sets of nodes have the weights that the parts would need")
            return
        run.prove_bound(min(map(cheapest_splits, instances)) * self._unit)
        compile_kernels()
        for ceiling in self._ceilings(instances[0].costs) if deepening else [self._above_all]:
            for instance in instances:
                self._proving = instance is instances[-1]
                while not self._attempt(instance, ceiling):
                    checkpoint()
            if ceiling >= self._incumbent:
                break
        run.prove_none_better(run.value)

    @property
    def _incumbent(self) -> int:
        """One above the total cost while no partition is known. A rival may lower it at any moment."""
        value = self._run.value
        return self._above_all if value is None else value // self._unit

    def _ceilings(self, costs: Sequence[int]) -> Iterator[int]:
        """Rising ceilings, up to the incumbent, so far apart that the last takes most of the work."""
        ceiling, rise, last_work = _typical(costs), _MOST_RISE, 0
        while True:
            step = math.ceil(1000 * rise) * ceiling // 1000 + 1
            ceiling += step
            best, before = self._incumbent, self._visits
            yield best if ceiling + step // 2 >= best else ceiling
            work = self._visits - before
            if work > _LEAST_WORK:
                rise *= min(2, math.log(_GROWTH) / math.log(max(work / max(last_work, 1), 1.1)))
            rise, last_work = min(max(rise, _LEAST_RISE), _MOST_RISE), work

    def _attempt(self, instance: Instance, ceiling: int) -> bool:
        """Search to the end, or return False once there is a first cut or it has halved, for a restart."""
        solution, value = self._run.incumbent_and_value
        best = ceiling if value is None else min(ceiling, value // self._unit)
        if best == self._above_all:
            return self._find_any(instance)
        edge_cost, restart_at = self._typical_cost(instance, solution, best), best // 2
        node_limit = math.inf if edge_cost is None else _NODE_LIMIT * best // edge_cost
        if self._explore(Rounding(instance, best), [[]], best, restart_at, node_limit):
            return True
        best = min(best, self._incumbent)
        if edge_cost is None or best <= restart_at:
            return False
        sets = edge_sets(instance, edge_cost, best, self._run.settings.seed)
        self._run.details["contracted_graphs"] = len(sets)
        return self._explore(Rounding(instance, best), sets, edge_cost, best // 2)

    def _find_any(self, instance: Instance) -> bool:
        """Dive for a first partition. True if there is none."""
        ceiling = self._above_all
        node_limit = math.inf if instance.connected else _NODE_LIMIT * len(instance.weights)
        if self._explore(Rounding(instance, ceiling), [[]], ceiling, ceiling - 1, node_limit):
            return True
        # If a dive finds nothing, the weights are the obstacle. Without edges, equal weights are twins.
        edgeless = instance._replace(costs=[0] * len(instance.costs))
        return self._explore(Rounding(edgeless, ceiling), [[]], ceiling, ceiling - 1)

    def _typical_cost(self, instance: Instance, solution: Partition | None, best: int) -> int | None:
        """The cost of a typical cut edge, if sets of edges of that cost would be large enough to pay."""
        costs = instance.costs
        if solution is not None:
            part_of, _ = solution.locate(self._run.problem.network)
            costs = [c for (u, v), c in zip(instance.edges, costs, strict=True) if part_of[u] != part_of[v]]
        edge_cost = _typical(costs)
        count = -(-best // edge_cost)
        if not 0 < count * (len(instance.weights) + len(instance.edges)) <= _MOST_SET_WORK:
            return None
        uses = sum(min(cost // edge_cost, count) for cost in instance.costs)
        return edge_cost if uses >= _LEAST_SET * count else None

    def _explore(
        self,
        rounding: Rounding,
        contractions: Sequence[Sequence[int]],
        worth: int,
        restart_at: int,
        node_limit: float = math.inf,
    ) -> bool:
        """Look for cuts below the rounding's ceiling. True if none is left that is below the incumbent too.

        It stops at the node limit, and once the incumbent is down to `restart_at`. From then on it proves
        nothing, since the search without edges passes over partitions that differ only in their cut.
        """
        frontier = Frontier(rounding, contractions, worth, depth_first=rounding.ceiling == self._above_all)
        limit = self._visits + node_limit

        def best() -> int:
            return min(rounding.ceiling, self._incumbent)

        def conclude() -> bool:
            bound = frontier.bound
            below = best()  # Read second, so that it is at most what any closed branch was held against.
            if self._proving and below > restart_at and bound < self._above_all:
                self._run.prove_bound(min(bound, below) * self._unit)
            if below <= max(bound, restart_at) or self._visits >= limit:
                frontier.stop()
            return restart_at < below <= bound or below == 0

        def report(dive: Dive) -> None:
            if dive.part_of is not None:
                self._run.offer(self._answer(dive.part_of))
            with self._lock:
                self._visits += dive.visits
                self._run.details["branches"] = self._visits
            conclude()

        if not conclude():
            self._workers.work(frontier, best, report)
        return conclude()


def _typical(costs: Sequence[int]) -> int:
    return median_low([cost for cost in costs if cost] or [1])
