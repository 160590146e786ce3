"""The costs of many cells from one search a source.

Each cell gets a lane: a field of a few bytes in one long integer. An entry of Dijkstra's queue is a
distance, a node and the lanes in which that node has that key. Entries leave the queue in the order of
(distance, node), so each lane sees exactly its own search, ties and zero lengths included, while lanes that
agree share the work. The counters of all lanes advance in one addition.
"""

import struct
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from ...instances.graphs.network import Network
from ...instances.problems.arcflags import require_scorable
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from .flags import flag_arcs, members

_FORMATS = {8: "B", 16: "H", 32: "I", 64: "Q"}
"""By width in bits. A lane holds the queries to one target, which settle at most n² nodes."""


class Costs(NamedTuple):
    """For each cell, the largest S(s,t) and the sum of all with t in it; `own` sums those into one node."""

    worst: Sequence[int]
    total: Sequence[int]
    own: Sequence[int]


class Lanes:
    """Scores cells, given as bit sets of nodes. `work` counts the queue entries handled so far.

    >>> Lanes(Network.of(3, [(0, 1), (1, 2)])).measure([0b001, 0b101], probes=[0, 2])
    Costs(worst=[3, 3], total=[6, 13], own=[6, 7])
    """

    def __init__(self, network: Network) -> None:
        require_scorable(network)
        self.n = network.n
        self.leaving = flag_arcs(network, range(self.n))
        """Each arc is flagged for the single nodes to which it starts a shortest path."""
        self.work = 0
        self._width = next(width for width in _FORMATS if self.n**2 < 1 << width)

    def measure(self, cells: Sequence[int], probes: Sequence[int] = ()) -> Costs:
        """The costs of the cells. `probes` names a node of each cell, for `Costs.own`."""
        holds: list[int] = []
        for v in range(self.n):
            checkpoint()
            holds.append(self._pack([cell >> v & 1 for cell in cells]))
        worst, into = self._sweep(holds, len(cells))
        columns = {t: _unpack(into[t], len(cells), self._width) for t in set(probes)}
        own = [columns[t][lane] for lane, t in enumerate(probes)]
        return Costs(_unpack(worst, len(cells), self._width), self._totals(into, len(cells)), own)

    def measure_all(self) -> Costs:
        """The costs of all 2^n cells, each at the position that its bit set spells."""
        holds, ones = list[int](), 1
        for v in range(self.n):
            shift = self._width << v
            holds = [*(lanes | lanes << shift for lanes in holds), ones << shift]
            ones |= ones << shift
        worst, into = self._sweep(holds, 1 << self.n)
        return Costs(_unpack(worst, 1 << self.n, self._width), self._totals(into, 1 << self.n), ())

    def _sweep(self, holds: list[int], count: int) -> tuple[int, list[int]]:
        """Each lane's worst query, and each target's totals. ``holds[v]`` is 1 in the lanes that hold v."""
        field, top = (1 << self._width) - 1, self._width - 1
        ones = ((1 << self._width * count) - 1) // field
        inside = [lanes * field for lanes in holds]
        leaving = self._flagged(holds)
        worst, into = 0, [0] * self.n
        for source in range(self.n):
            last = self._search(leaving, source, ones, inside, into)
            larger = (((last | ones << top) - worst) >> top & ones) * field
            worst ^= (worst ^ last) & larger
        return worst, into

    def _flagged(self, holds: list[int]) -> list[list[tuple[int, int, int]]]:
        """For each node, (head, step, lanes) of its flagged arcs. Keys are distance·n + node."""
        found: list[list[tuple[int, int, int]]] = [[] for _ in holds]
        for u, arcs in enumerate(self.leaving):
            checkpoint()
            for v, w, targets in arcs:
                lanes = 0
                while targets:
                    t = targets.bit_length() - 1
                    lanes |= holds[t]
                    targets ^= 1 << t
                if lanes:
                    found[u].append((v, w * self.n + v - u, lanes))
        return found

    def _search(
        self,
        leaving: list[list[tuple[int, int, int]]],
        source: int,
        ones: int,
        inside: list[int],
        into: list[int],
    ) -> int:
        """Add the queries from one source to `into`, and give the size of each lane's longest."""
        checkpoint()
        n, field = self.n, (1 << self._width) - 1
        unsettled = [ones] * n
        queue, waiting = [source], {source: ones}
        settled = last = 0
        while queue:
            self.work += 1
            key = heappop(queue)
            u = key % n
            if lanes := waiting.pop(key) & unsettled[u]:
                unsettled[u] ^= lanes
                settled += lanes
                if lanes & inside[u]:
                    arrived = lanes * field & inside[u]
                    into[u] += settled & arrived
                    last ^= (last ^ settled) & arrived
                for v, step, flagged in leaving[u]:
                    if onward := lanes & flagged & unsettled[v]:
                        if key + step in waiting:
                            waiting[key + step] |= onward
                        else:
                            waiting[key + step] = onward
                            heappush(queue, key + step)
        for t in range(n):
            if unreachable := (unsettled[t] & inside[t]) * field:
                into[t] += settled & unreachable
                last ^= (last ^ settled) & unreachable
        return last

    def _totals(self, into: list[int], count: int) -> list[int]:
        """Each lane's sum over the targets. Even and odd lanes are added apart, with room to carry."""
        width, pairs = self._width, (count + 1) // 2
        even = self._pack([(1 << width) - 1, 0] * pairs)
        totals = [0] * (2 * pairs)
        for odd in (0, 1):
            totals[odd::2] = _unpack(sum([lanes >> odd * width & even for lanes in into]), pairs, 2 * width)
        return totals[:count]

    def _pack(self, values: Sequence[int]) -> int:
        return int.from_bytes(struct.pack(f"<{len(values)}{_FORMATS[self._width]}", *values), "little")


def _unpack(packed: int, count: int, width: int) -> list[int]:
    return list(struct.unpack(f"<{count}{_FORMATS[width]}", packed.to_bytes(count * width // 8, "little")))


def partition_of(network: Network, cells: Iterable[int]) -> Partition:
    """Cells given as bit sets, in the graph's labels and in the order of their first nodes."""
    parts = sorted(members(cell) for cell in cells if cell)
    return Partition(tuple(tuple(network.nodes[v] for v in part) for part in parts))
