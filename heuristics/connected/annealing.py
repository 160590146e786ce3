"""Simulated annealing on the cut of a plan, by moving one node at a time across a border.

Parts stay connected, and may break their limits at a price. The price is quadratic for a large excess, which
keeps the parts near their size. It is logarithmic for a small one, so that a part which has met very narrow
limits holds still while the others look for theirs. There is no guarantee.

Reference: Kirkpatrick, Gelatt and Vecchi, "Optimization by simulated annealing".
"""

import math
import random
from statistics import median_low
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...instances.support.clock import checkpoint
from ...instances.support.native import kernel, run_native
from .task import Task

Array: TypeAlias = Any

_TEMPERATURES = np.geomspace(3, 0.6, 20).tolist()
"""In typical edge weights."""
_MOST_TRIES = 2_000_000
"""At one temperature, which cannot be interrupted."""
_MOST_SEEN = 200
"""A move is refused if this many nodes do not show that its part stays connected."""
_SPREAD = 10
"""An excess of this many average nodes is about as much as the quadratic price allows."""
_GRIP = 1.4
"""The factor of the logarithmic price. Above 1, a small excess is likelier than a large one."""


class _Map(NamedTuple):
    """The arcs that leave v are those from ``first[v]`` up to ``first[v + 1]``."""

    first: Array
    tail: Array
    head: Array
    cost: Array
    weight: Array
    lower: int
    upper: int
    spread: float


class Annealer:
    """Anneals plans of one task, which weighs nodes. Huge weights are rounded, so check what it gives."""

    def __init__(self, task: Task) -> None:
        arcs = sorted(task.edges)
        tail, head = np.array(arcs, np.int64).reshape(-1, 2).T.copy()
        typical = median_low([cost for cost in task.edges.values() if cost] or [1])
        cost = np.array([min(task.edges[arc], 10**9 * typical) / typical for arc in arcs])
        step = task.total // 2**60 + 1
        weight = np.array([weight // step for weight in task.weights], np.int64)
        first = np.searchsorted(tail, np.arange(len(weight) + 1))
        spread = _SPREAD * float(weight.mean()) + 1
        self._map = _Map(first, tail, head, cost, weight, task.lower // step, task.upper // step, spread)

    def anneal(self, start: list[int], sweeps: int, chooser: random.Random) -> list[int] | None:
        """The cheapest valid plan met on cooling. Each arc is tried `sweeps` times at each temperature."""
        part_of, best = np.array(start), np.array(start)
        load = np.zeros(max(start) + 1, np.int64)
        np.add.at(load, part_of, self._map.weight)
        seen, queue = np.zeros((2, len(start)), np.int64)
        generator = np.random.default_rng(chooser.getrandbits(64))

        def cool(temperature: float, least: float) -> float:
            draws = generator.random(min(sweeps * len(self._map.tail), _MOST_TRIES))
            return _walk(self._map, part_of, load, temperature, draws, least, best, seen, queue)

        least = run_native(lambda: cool(_TEMPERATURES[0], math.inf), lambda: None)  # It may have to compile.
        for temperature in _TEMPERATURES[1:]:
            checkpoint()
            least = cool(temperature, least)
        return None if least == math.inf else best.tolist()


@kernel(error_model="numpy", _nrt=False)
def _walk(
    graph: _Map,
    part_of: Array,
    load: Array,
    temperature: float,
    draws: Array,
    least: float,
    best: Array,
    seen: Array,
    queue: Array,
) -> float:
    """Try a move for each draw. A valid plan that cuts less than `least` goes to `best`; gives its cut."""
    arcs, cut, broken = len(graph.tail), 0.0, 0
    for arc in range(arcs):
        cut += graph.cost[arc] / 2 * (part_of[graph.tail[arc]] != part_of[graph.head[arc]])
    for p in range(len(load)):
        broken += _price(graph, load[p]) > 0
    for draw in draws:
        arc = int(draw * arcs)
        chance = draw * arcs - arc  # As good as a second draw.
        v = graph.tail[arc]
        p, q = part_of[v], part_of[graph.head[arc]]
        if p == q:
            continue
        rise = 0.0
        for arc in range(graph.first[v], graph.first[v + 1]):
            rise += graph.cost[arc] * (
                int(part_of[graph.head[arc]] == p) - int(part_of[graph.head[arc]] == q)
            )
        was_p, was_q = _price(graph, load[p]), _price(graph, load[q])
        now_p, now_q = _price(graph, load[p] - graph.weight[v]), _price(graph, load[q] + graph.weight[v])
        odds = math.exp(was_p + was_q - now_p - now_q - rise / temperature)
        if chance < odds and _can_leave(graph, part_of, v, seen, queue):
            part_of[v] = q
            load[p] -= graph.weight[v]
            load[q] += graph.weight[v]
            cut += rise
            broken += int(now_p > 0) + int(now_q > 0) - int(was_p > 0) - int(was_q > 0)
            if not broken and cut < least:
                least = cut
                for u in range(len(best)):
                    best[u] = part_of[u]
    return least


@kernel(error_model="numpy", _nrt=False)
def _price(graph: _Map, load: int) -> float:
    excess = max(graph.lower - load, load - graph.upper)
    if excess <= 0:
        return 0.0
    return _GRIP * math.log1p(excess / (graph.upper - graph.lower + 1)) + (excess / graph.spread) ** 2


@kernel(_nrt=False)
def _can_leave(graph: _Map, part_of: Array, v: int, seen: Array, queue: Array) -> bool:
    """Whether v has neighbours in its part, and they reach each other without it. `seen` is left all 0."""
    missing = 0
    for arc in range(graph.first[v], graph.first[v + 1]):
        u = graph.head[arc]
        if part_of[u] == part_of[v]:
            seen[u], queue[0] = -1, u
            missing += 1
    if not missing:
        return False
    seen[v] = seen[queue[0]] = 1
    done, size = 0, 1
    while missing > 1 and done < size < _MOST_SEEN:
        for arc in range(graph.first[queue[done]], graph.first[queue[done] + 1]):
            u = graph.head[arc]
            if part_of[u] == part_of[v] and seen[u] < 1:
                missing += seen[u]
                seen[u], queue[size] = 1, u
                size += 1
        done += 1
    for i in range(size):
        seen[queue[i]] = 0
    for arc in range(graph.first[v], graph.first[v + 1]):
        seen[graph.head[arc]] = 0
    seen[v] = 0
    return missing == 1
