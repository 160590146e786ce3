"""Scanning all connected node sets up to a weight for the cheapest ones, without storing the others.

Each set is met once, grown from its first node by neighbours that no earlier choice could have added.
Reference: Wernicke, "Efficient detection of network motifs".
"""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...instances.errors import NotApplicable
from ...instances.support.clock import checkpoint
from ...instances.support.native import kernel, run_native
from .loads import Loads
from .scaling import ScaledInstance

Array: TypeAlias = NDArray[Any]

MOST_SETS = 500_000_000
UNMET = 2**61
"""The least value of a size that no connected set has."""

_TOO_MANY = f"more than about {MOST_SETS:,} connected sets fit into a part"
_SLICE = 5_000_000
"""How many sets the kernel meets between two looks at the clock."""


class Scan(NamedTuple):
    """`sets` holds all whose score is below `horizon`, and `least` the least value for each size."""

    sets: list[tuple[int, ...]]
    horizon: int
    least: list[int]
    met: int


class ConnectedSets:
    """The sets that fit into a part. A set's value is the cost of its leaving edges less its prices."""

    def __init__(self, loads: Loads, links: Sequence[Sequence[tuple[int, int]]]) -> None:
        self._loads = loads
        self._degree: Array = np.array([sum(cost for _, cost in to) for to in links], np.int64)
        self._graph: tuple[Array, Array, Array] = (
            np.array([0, *accumulate(map(len, links))], np.int64),
            np.array([link for to in links for link in to], np.int64).reshape(-1, 2),
            np.array(loads.weights, np.int64),
        )

    def census(self) -> tuple[list[int], int]:
        """The sizes that occur, and the number of sets. Refuses as soon as their growth shows too many."""
        loads, n = self._loads, len(self._degree)
        step = max(1, sum(loads.weights) // n)
        free, no_extra = [0] * n, [0] * (loads.high + 1)
        scan = Scan([], 0, [], 0)
        for limit in range(loads.limit % step, loads.limit + 1, step):
            before, scan = scan.met, self._scan(free, no_extra, -UNMET, 1, limit)
            steps_left = min((loads.limit - limit) // step, 50)
            if before > MOST_SETS // 1000 and scan.met * (scan.met / before) ** steps_left > MOST_SETS:
                raise NotApplicable(_TOO_MANY)
        return [size for size, value in enumerate(scan.least) if value < UNMET], scan.met

    def scan(self, prices: Sequence[int], extra: Sequence[int], horizon: int, keep: int) -> Scan:
        """A set's score is its value plus the `extra` for its size.

        The horizon is lowered as far as is needed to leave at most `keep` sets below it.
        """
        return self._scan(prices, extra, horizon, keep, self._loads.limit)

    def _scan(self, prices: Sequence[int], extra: Sequence[int], horizon: int, keep: int, limit: int) -> Scan:
        n, most_nodes = len(prices), self._loads.most_nodes
        given = *self._graph, limit, self._loads.shift, self._degree - prices, np.array(extra, np.int64)
        least: Array = np.full(len(extra), UNMET)
        stack, nodes = np.zeros((most_nodes + 1, 5), np.int64), np.zeros((3, 2 * n), np.int64)
        stack[0, 1], nodes[0, :n] = n, range(n)
        found: Array = np.empty((2 * keep + 1, most_nodes + 2), np.int64)
        depth = filled = count = 0
        while depth >= 0:
            checkpoint()
            depth, filled, met = _advance(*given, horizon, stack, nodes, least, found, depth, filled)
            count += met
            if count > MOST_SETS:
                raise NotApplicable(_TOO_MANY)
            if filled > keep:
                horizon = int(np.sort(found[:filled, 0])[keep])
                kept = found[:filled][found[:filled, 0] < horizon]
                filled = len(kept)
                found[:filled] = kept
        sets = [tuple(row[2 : 2 + row[1]]) for row in found[:filled].tolist()]
        return Scan(sets, horizon, least.tolist(), count)


@kernel(error_model="numpy")
def _advance(
    first: Array,
    links: Array,
    weights: Array,
    limit: int,
    shift: int,
    alone: Array,
    extra: Array,
    horizon: int,
    stack: Array,
    nodes: Array,
    least: Array,
    found: Array,
    depth: int,
    filled: int,
) -> tuple[int, int, int]:
    """Go on for a slice, or until `found` is full or the depth is -1, the end.

    A row of `stack` holds the range of candidates left, the set's weight and value, and the node last tried.
    A row of `found` holds a score, a size and the nodes.
    """
    candidates, touched, pull = nodes[0], nodes[1], nodes[2]
    n, met, lightest = len(weights), 0, limit + 1
    for v in range(n):
        lightest = min(lightest, weights[v])
    while depth >= 0 and met < _SLICE and filled < len(found):
        at, end = stack[depth, 0], stack[depth, 1]
        if at == end:
            depth -= 1
            if depth >= 0:
                v = stack[depth, 4]
                for i in range(first[v], first[v + 1]):
                    touched[links[i, 0]] -= 1
                    pull[links[i, 0]] -= links[i, 1]
            continue
        v = stack[depth, 4] = candidates[at]
        stack[depth, 0] = at + 1
        weight, value = stack[depth, 2] + weights[v], stack[depth, 3] + alone[v] - 2 * pull[v]
        if weight > limit:
            continue
        met += 1
        size = weight >> shift
        least[size] = min(least[size], value)
        if value + extra[size] < horizon:
            found[filled, 0], found[filled, 1] = value + extra[size], depth + 1
            for i in range(depth + 1):
                found[filled, 2 + i] = stack[i, 4]
            filled += 1
        if weight + lightest <= limit:
            for i in range(first[v], first[v + 1]):
                u = links[i, 0]
                if touched[u] == 0 and u > stack[0, 4]:
                    candidates[end] = u
                    end += 1
                touched[u] += 1
                pull[u] += links[i, 1]
            depth += 1
            stack[depth, 0], stack[depth, 1] = n if depth == 1 else at + 1, end
            stack[depth, 2], stack[depth, 3] = weight, value
    return depth, filled, met


@cache
def compile_kernel() -> None:
    """Have the kernel compiled, or loaded from Numba's cache, without holding up a time limit or Ctrl-C."""
    run_native(
        lambda: ConnectedSets(Loads(ScaledInstance((1,), (), 1, 1, 1, 1)), [[]]).census(), lambda: None
    )
