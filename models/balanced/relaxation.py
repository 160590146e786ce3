"""The linear relaxation that bounds the search, on a graph in which some edges may be contracted."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from ...instances.graphs.network import Network
from ...instances.support.clock import checkpoint
from ..run import run_native
from . import flows
from .flows import Array
from .scaling import Scale, ScaledInstance, coarser
from .twins import twin_classes

_MOST_ROUNDS = 20
_STEP_WORK = 10_000_000
"""The most steps times flows in one call of a kernel, which cannot be interrupted."""


class Point(NamedTuple):
    """The places still allowed to each node, and where the relaxation stands. Indexed by part first."""

    allowed: Array
    share: Array
    flow: Array
    price: Array

    def copy(self) -> "Point":
        return Point(self.allowed.copy(), self.share.copy(), self.flow.copy(), self.price.copy())


class Relaxation:
    """Bounds for the partitions that cut less than `ceiling`, and none of the `contracted` edges.

    The kernels get numbers that fit in 64 bits. A cost is lowered to the ceiling, which no partition of
    interest can tell, and scaled and rounded down. Node weights are rounded down and the limits widened to
    match. No partition is lost and no cut grows, so a bound holds for the true numbers too.
    """

    def __init__(
        self, network: Network, scaled: ScaledInstance, ceiling: int, contracted: Sequence[int] = ()
    ) -> None:
        groups = Network.of(network.n, [network.edges[e] for e in contracted]).pieces()
        self.k, self.n = scaled.k, len(groups)
        self._image: Array = np.zeros(network.n, np.intp)
        for node, group in enumerate(groups):
            self._image[group] = node
        weights = [sum(scaled.weights[v] for v in group) for group in groups]
        costs = _merged_costs(network, scaled, self._image.tolist(), ceiling)
        checkpoint()
        self.twins = twin_classes(weights, costs)
        checkpoint()
        self._set_edges(costs, ceiling)
        coarse = coarser(scaled._replace(weights=tuple(weights)), flows.MOST_TOTAL_WEIGHT)
        self.weight: Array = np.array(coarse.weights, np.int64)
        self._limits = self.weight, coarse.low, coarse.high
        self._set_steps(ceiling)
        self.choices: Array = np.zeros(self.n, np.int64)
        """How many places each node had left after the last call of `bound`."""
        self._scratch = np.zeros((2 * self.k + 4, self.n))
        self._charge = np.zeros((self.k, self.n), np.int64)

    def _set_edges(self, costs: dict[tuple[int, int], int], ceiling: int) -> None:
        pairs = sorted(costs, key=lambda pair: pair[1] - pair[0])  # Faster: edges in a row share no end.
        total = sum(costs.values()) + ceiling
        self.scale = Scale(total, flows.MOST_TOTAL_COST)
        self._ends: Array = np.array(pairs, np.uint32).reshape(-1, 2)
        self._costs: Array = np.array([costs[pair] for pair in pairs], np.int64 if total < 2**63 else object)
        self._half: Array = np.array([self.scale.down(costs[pair]) // 2 for pair in pairs], np.int64)

    def _set_steps(self, ceiling: int) -> None:
        """Pock and Chambolle's diagonal step sizes, for prices of about the cut per unit of weight."""
        total = max(1, int(self.weight.sum()))
        rate = 2 * self.scale.down(ceiling) / total
        self.degree: Array = np.bincount(self._ends.ravel(), np.repeat(2.0 * self._half, 2), self.n)
        count = min(8 + int(self.n**0.5 / 2), 1 + _STEP_WORK // (self.k * (self.n + len(self._half))))
        self._steps = 1 / (self.degree + rate * (self.weight + 1e-6) + 1), rate / total, count

    def start(self) -> Point:
        shape = self.k, self.n
        flow = np.zeros((1 if self.k == 2 else self.k, len(self._half)))
        return Point(np.ones(shape, bool), np.full(shape, 1 / self.k), flow, np.zeros(self.k))

    def bound(self, point: Point, best: int) -> tuple[int, float]:
        """A bound on the cuts at this point, at most `best`, and the relaxation's value, roughly and scaled.

        The point is improved until the bound reaches `best` or there is little hope that it will. Places
        that cannot lead below `best` are forbidden on the way.
        """
        goal = self.scale.down(best - 1)
        allowed, share, flow, price = point
        if not flows.narrow(*self._limits, allowed, self.choices):
            return best, goal
        given = self._ends, self._half, *self._limits, allowed
        bound, above = 0, 0.0
        for _ in range(_MOST_ROUNDS):
            checkpoint()
            above = flows.improve(*given, share, flow, price, *self._steps, self._scratch)
            bound = max(bound, flows.certify(*given, flow, price, goal, self._charge))
            if bound > goal:
                return best, goal
            if above - bound < 3 * (goal - above):
                break
        if not flows.narrow(*self._limits, allowed, self.choices):
            return best, goal
        if bound > 0.99 * goal and self._certain_cut(allowed) >= best:  # A tie that rounding may hide.
            return best, goal
        return self.scale.back(bound), (above + bound) / 2

    def _certain_cut(self, allowed: Array) -> int:
        """The exact cost of the edges whose ends have no part in common."""
        together = (allowed[:, self._ends[:, 0]] & allowed[:, self._ends[:, 1]]).any(axis=0)
        return int(self._costs[~together].sum())

    def rises(self, point: Point) -> Array:
        """For each part and node, a guess at how much the bound would rise with the node in that part."""
        rise = np.empty((self.k, self.n))
        flows.rises(self._ends, self._half, point.share, rise)
        return rise

    def rounded(self, point: Point, best: int) -> list[int] | None:
        """Each of the network's nodes in its likeliest part, if that may be a valid cut below `best`."""
        part_of: Array = np.where(point.allowed, point.share, -np.inf).argmax(axis=0)
        weight, low, high = self._limits
        loads: list[float] = np.bincount(part_of, weight, self.k).tolist()
        if min(loads) < low or max(loads) > high:
            return None
        cut = int(self._costs[part_of[self._ends[:, 0]] != part_of[self._ends[:, 1]]].sum())
        return part_of[self._image].tolist() if cut < best else None


def _merged_costs(
    network: Network, scaled: ScaledInstance, image: list[int], most: int
) -> dict[tuple[int, int], int]:
    merged: dict[tuple[int, int], int] = {}
    for (u, v), cost in zip(network.edges, scaled.costs, strict=True):
        if cost and (a := image[u]) != (b := image[v]):
            pair = (a, b) if a < b else (b, a)
            merged[pair] = min(merged.get(pair, 0) + cost, most)
    return merged


@cache
def compile_kernels() -> None:
    """Have the kernels compiled, or loaded from Numba's cache, without holding up a time limit or Ctrl-C."""

    def first_use() -> None:
        relaxation = Relaxation(Network.of(2, [(0, 1)]), ScaledInstance((1, 1), (1,), 1, 2, 1, 1), 2)
        point = relaxation.start()
        relaxation.bound(point, 2)
        relaxation.rises(point)

    run_native(first_use, lambda: None)
