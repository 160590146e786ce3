"""Packing trees by multiplicative weights, in linear memory.

Each edge has a length that grows exponentially with its load, and each tree is a ball of shortest paths. A
tree takes O(n + m) steps. The work goes in epochs of doubling size with ever smaller steps, and a packing
holds only the last two, since the early trees were chosen under poor lengths.

Reference: Garg and Könemann, "Faster and simpler algorithms for multicommodity flow and other fractional
packing problems".
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...instances.graphs.network import Network
from ...instances.graphs.rows import Rows
from ...instances.support.clock import checkpoint
from ...instances.support.native import run_native
from .packing import Array, Instance, Packing, Tree
from .routing import Ball, Graph, route

_FIRST_EPOCH, _MOST_TREES = 64, 2**20
_FIRST_STEP, _TREES_AT_FIRST_STEP = 0.7, 256
_CANDIDATES = 8
_BATCH_WORK = 4_000_000
"""The nodes and arcs that one call of the kernel may visit, between two looks at the clock."""


class Stage(NamedTuple):
    """A packing that proves `bound` at λ = `scale`, and how many trees have been `tried` so far."""

    packing: Packing
    scale: Fraction
    bound: Fraction
    tried: int


def stages(instance: Instance, seed: int = 0, *, keep_trees: bool = False) -> Iterator[Stage]:
    """Ever larger packings, whose bounds mostly rise. The same seed gives the same ones."""
    if not any(instance.costs):
        return
    run_native(lambda: _Router(Instance.of(Network.of(2, [(0, 1)]), 1), 0, False).add(1), lambda: None)
    router = _Router(instance, seed, keep_trees)
    earlier, epoch_end = router.packing, _FIRST_EPOCH
    while router.tried < _MOST_TREES:
        router.add(min(32 + router.tried // 10, epoch_end - router.tried))
        packing = earlier.joined(router.packing)
        scale = packing.best_scale(instance.costs, router.graph.cost)
        yield Stage(packing, scale, packing.bound(instance.costs, scale), router.tried)
        if router.tried == epoch_end:
            earlier, epoch_end = router.next_epoch(), 2 * epoch_end


class _Router:
    """The state of the kernel between calls. `packing` is that of the present epoch."""

    def __init__(self, instance: Instance, seed: int, keep_trees: bool) -> None:
        network, dearest = instance.network, max(instance.costs)
        rows = [column.astype(np.uint32) for column in Rows.of(network, instance.costs)]
        cost: Array = np.array([max(cost / dearest, 1e-60) for cost in instance.costs])
        self.graph = Graph(rows[0], rows[1], rows[2], np.array(instance.weights), cost, instance.limit)
        self.packing, self.tried = self._empty(), 0
        self._ball = Ball.empty(network.n, len(self.graph.head))
        self._length: Array = 1 / (network.m * cost)
        self._promise: Array = np.zeros(network.n)
        self._usual: float = float(self._length[self.graph.edge].sum())
        self._unit = float(np.median(cost[self.graph.edge])) / 2**42
        self._draws, self._keep_trees = np.random.default_rng(seed), keep_trees

    def _empty(self) -> Packing:
        return Packing(0, np.zeros(len(self.graph.cost), np.int64))

    def add(self, trees: int) -> None:
        n, enough = len(self._promise), self.tried + trees
        carried: Array = np.zeros(n, np.int64)
        while self.tried < enough:
            checkpoint()
            batch = min(enough - self.tried, 2 + _BATCH_WORK // (n + len(self.graph.head) + 2_000))
            candidates: Array = self._draws.integers(0, n, (batch, _CANDIDATES))
            step = _FIRST_STEP * math.sqrt(_TREES_AT_FIRST_STEP / max(self.tried, _TREES_AT_FIRST_STEP))
            record: Array = np.zeros((batch * self._keep_trees, n + 1), np.int64)
            state = self.graph, self._ball, self._length, self._promise, candidates, self._usual
            sums = self.packing.demand, self.packing.load
            demand, usual = route(*state, step, self._unit, *sums, carried, record)
            kept = tuple(Tree(int(row[0]), row[2 : row[1] + 1].astype(np.int32)) for row in record if row[0])
            self.packing = Packing(demand, self.packing.load, self.packing.trees + kept)
            self.tried, self._usual = self.tried + batch, float(usual)
            self._promise *= 0.9997**batch

    def next_epoch(self) -> Packing:
        """Start a new packing. Gives the old one, unless its multipliers were too coarse or too large."""
        finished, self.packing = self.packing, self._empty()
        if 2**42 <= finished.demand <= 2**56:
            return finished
        self._unit = max(self._unit * max(finished.demand, 2**20) / 2**48, 1e-200)
        return self._empty()
