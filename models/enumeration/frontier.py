"""Counting and listing connected partitions by frontier-based search.

The nodes are put into parts one by one. The *frontier* is the placed nodes that have a neighbour yet to be
placed. How a partial partition can be completed depends only on which frontier nodes share a part, which of
them are connected already, and what those parts weigh. Partial partitions that agree in this are counted
once, so the time depends on the frontier's width and on the number of distinct weights, and not on the count.

Reference: Kawahara, Horiyama, Hotta and Minato, "Generating all patterns of graph partitions within a
disparity bound".
"""

import math
from collections.abc import Iterator
from importlib import import_module
from typing import Any, NamedTuple

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.numbers import Number, as_integers
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ...instances.support.memory import memory_limit, reserve
from ...instances.support.native import run_native
from . import frontier_kernel as kernel
from .enumerator import Cutoff
from .frontier_kernel import FAR, Layers, Limits, Memory

np: Any = import_module("numpy")

_MOST_WIDTH = 60
_MOST_SUMMED = 18
_STEPS = 200_000
_ORDERING_WORK = 20_000
"""Greedy orders are tried from so many nodes that together they place about this many."""


def count(problem: ConnectedPartition, cutoff: Number | None) -> Iterator[int]:
    limbs = 1
    while True:
        search = _Search(problem, cutoff, limbs)
        while (ending := search.advance(listing=False)) != kernel.OVERFLOW:
            yield search.total()
            if ending == kernel.FINISHED:
                return
        limbs *= 2


def partitions(problem: ConnectedPartition, cutoff: Cutoff) -> Iterator[Partition]:
    search = _Search(problem, cutoff(), 1)
    while (ending := search.advance(listing=True)) != kernel.FINISHED:
        if ending == kernel.FOUND:
            yield Partition.of(problem.network, search.memory.first[search.depth_of].tolist())


class _Resource(NamedTuple):
    """A sum that each part must keep within limits: over its nodes, its inner edges or its cut edges."""

    gains: list[int]
    low: int
    high: int
    inner: bool = False
    border: bool = False


class _Search:
    def __init__(self, problem: ConnectedPartition, cutoff: Number | None, limbs: int) -> None:
        network = problem.network
        costs, unit = as_integers(network.edge_weights)
        resources = _resources(problem, cutoff)
        fewest, most, most_cut = problem.parts or 0, problem.parts or FAR, FAR
        if cutoff is not None and problem.objective == "min-parts":
            most = min(most, math.floor(cutoff))
        elif cutoff is not None and problem.objective == "max-parts":
            fewest = max(fewest, math.ceil(cutoff))
        elif cutoff is not None and problem.objective == "min-cost":
            most_cut = min(cutoff // unit, sum(costs))
        if most_cut == FAR and not any(item.inner or item.border for item in resources):
            costs = [0] * network.m
        if max(sum(costs), *(sum(item.gains) for item in resources)) * (network.n + 2) >= FAR:
            raise NotApplicable("the frontier search takes only weights that add up within 64 bits")
        fewest, most = min(fewest, network.n + 1), most if most == FAR else min(most, network.n)
        order = _narrow_order(network)
        self.depth_of = np.argsort(order)
        self._layers = _layers(network, order, costs, resources)
        columns = (np.array(column, np.int64) for column in list(zip(*resources, strict=True))[1:])
        self._limits = Limits(*columns, fewest, most, most_cut, problem.weigh == "nodes")  # pyright: ignore
        self.memory = _memory(self._layers, self._limits, limbs)
        run_native(lambda: kernel.advance(self._layers, self._limits, self.memory, False, 0), lambda: None)

    def advance(self, *, listing: bool) -> int:
        """A table that fills up is dropped for a larger one, which at most repeats the work so far."""
        checkpoint()
        table, registers = self.memory.table, self.memory.registers
        growth = next((times for times in (8, 4, 2) if 4 * times * table.nbytes <= 3 * memory_limit()), 1)
        if 2 * registers[kernel.STORED] > len(table) and growth > 1:
            self.memory = self.memory._replace(
                table=np.zeros((growth * len(table), table.shape[1]), np.int64)
            )
            registers[kernel.STORED] = 0
        return kernel.advance(self._layers, self._limits, self.memory, listing, _STEPS)

    def total(self) -> int:
        """The partitions below the finished branches."""
        rows = self.memory.counts[: self.memory.registers[kernel.DEPTH] + 1].tolist()
        return sum(limb << kernel.LIMB_BITS * i for row in rows for i, limb in enumerate(row))


def _resources(problem: ConnectedPartition, cutoff: Number | None) -> list[_Resource]:
    """The weight, then the size if the cutoff limits it, and last the border if there is a capacity."""
    network = problem.network

    def resource(over: str, low: Number, high: Number | None) -> _Resource:
        given = {"nodes": network.node_weights, "sizes": network.node_sizes}.get(over) or network.edge_weights
        values, unit = as_integers(given)
        total, on_nodes = sum(values), over in ("nodes", "sizes")
        least, most = (
            min(max(0, -(-low // unit)), total + 1),
            FAR if high is None or high // unit >= total else high // unit,
        )
        gains = values if on_nodes and (least > 0 or most < FAR) else [0] * network.n
        counted = least > 0 or most < FAR
        return _Resource(gains, least, most, over == "edges" and counted, over == "border" and counted)

    found = [resource(problem.weigh, problem.lower, problem.upper)]
    if cutoff is not None and problem.objective in ("min-max", "max-min"):
        over = problem.weigh if network.node_sizes is None else "sizes"
        found.append(resource(over, cutoff, None) if problem.maximise else resource(over, 0, cutoff))
    if problem.capacity is not None:
        found.append(resource("border", 0, problem.capacity))
    return found


def _narrow_order(network: Network) -> list[int]:
    """Of several greedy orders, the one whose frontiers promise the fewest states."""
    starts = sorted(range(network.n), key=lambda v: len(network.neighbours[v]))
    tried = (_greedy_order(network, start) for start in starts[: 1 + _ORDERING_WORK // network.n])
    return min(tried)[1]


def _greedy_order(network: Network, start: int) -> tuple[int, list[int]]:
    """Always the node that widens the frontier least, then the one with the fewest neighbours left."""
    around = [[u for u, _ in row] for row in network.neighbours]
    left, placed = [len(row) for row in around], dict[int, None]()
    near, others, width, states = {start: None}, iter(range(network.n)), 0, 0

    def widening(v: int) -> tuple[int, int]:
        return (left[v] > 0) - sum(left[u] == 1 for u in around[v] if u in placed), 2 * left[v] - len(
            around[v]
        )

    while len(placed) < network.n:
        checkpoint()
        v = min(near, key=widening) if near else next(u for u in others if u not in placed)
        width += widening(v)[0]
        if width > _MOST_WIDTH:
            return 4**_MOST_WIDTH * network.n, []
        states += 4**width
        placed[v] = None
        near.pop(v, None)
        for u in around[v]:
            left[u] -= 1
            if u not in placed:
                near[u] = None
    return states, list(placed)


def _layers(network: Network, order: list[int], costs: list[int], resources: list[_Resource]) -> Layers:
    if not order:
        raise NotApplicable(
            f"the frontier search found no order with a frontier of at most {_MOST_WIDTH} nodes"
        )
    n, depth_of = network.n, {v: depth for depth, v in enumerate(order)}
    last = [max((depth_of[u] for u, _ in row), default=0) for row in network.neighbours]
    cost = dict(zip(network.edges, costs, strict=True))
    frontiers: list[list[int]] = [[]]
    for depth, v in enumerate(order):
        frontiers.append([u for u in (*frontiers[-1], v) if last[u] > depth])
    width = max(map(len, frontiers)) + 1
    reserve(8 * n * width * (width + 12), "the frontier search")
    edge, kept = np.full((n, width), -1, np.int64), np.zeros((n, width), np.int64)
    gain = np.array([item.gains for item in resources], np.int64).T[order].copy()
    gap = np.full((n, width, width), FAR, np.int64)
    for depth, v in reversed(list(enumerate(order))):
        checkpoint()
        before, after = frontiers[depth], frontiers[depth + 1]
        size, staying = len(before), [[*before, v].index(u) for u in after]
        edge[depth, :size] = [cost.get((min(u, v), max(u, v)), -1) for u in before]
        kept[depth, : len(after)] = staying
        if depth:  # Two slots are joined as they would be one step later, or by way of v.
            later = np.full((size + 1, size + 1), FAR, np.int64)
            later[np.ix_(staying, staying)] = gap[depth, : len(after), : len(after)]
            to_v = np.where(edge[depth, :size] >= 0, 0, later[:size, size])
            gap[depth - 1, :size, :size] = np.minimum(
                later[:size, :size], to_v[:, None] + gain[depth, 0] + to_v
            )
    weights = gain[:0:-1, 0]
    later, lightest = (np.append(f.accumulate(weights)[::-1], 0) for f in (np.add, np.minimum))
    sizes = np.array(list(map(len, frontiers[:-1])), np.int64)
    return Layers(sizes, edge, kept, gain, later, lightest, gap, *_subset_sums(weights, resources[0]))


def _subset_sums(weights: Any, limits: _Resource) -> tuple[Any, Any]:
    """For the last depths, as long as the sums leave gaps into which the window of a part's weight fits."""
    sums, listed, ends = np.zeros(1, np.int64), [np.zeros(0, np.int64)], [0, 0]
    for weight in weights[:_MOST_SUMMED]:
        sums = np.union1d(sums, sums + weight)
        gaps = np.diff(sums).max(initial=0) > limits.high - limits.low + 1
        listed.append(sums[: len(sums) * bool(gaps)])
        ends.append(ends[-1] + len(listed[-1]))
    ends += ends[-1:] * (len(weights) + 2 - len(ends))
    return np.concatenate(listed), np.array(ends[::-1], np.int64)


def _memory(layers: Layers, limits: Limits, limbs: int) -> Memory:
    n, width = layers.edge.shape
    parts = max(0, min(width - 1, limits.most))
    tops = [int(low if high == FAR else high) for low, high in zip(limits.low, limits.high, strict=True)]
    largest = [n, n, 0 if limits.most_cut == FAR else limits.most_cut, *[parts] * width, *[width - 1] * width]
    bits = [number.bit_length() for number in (*largest, *tops * parts)]
    words, used = 1, 0
    for size in bits:
        words, used = (words + 1, size) if used + size > 63 else (words, used + size)

    def zeros(*shape: int) -> Any:
        return np.zeros(shape, np.int64)

    counts = zeros(n + 1, limbs)
    counts[n, 0] = 1
    return Memory(
        registers=zeros(2),
        states=zeros(n + 1, kernel.SLOTS + width * (3 + len(tops))),
        choices=zeros(n),
        counts=counts,
        first=zeros(n),
        bits=np.array(bits, np.int64),
        keys=zeros(n, words),
        table=zeros(2**13, words + limbs),
        work=zeros(6 + len(tops), width + 1),
    )
