"""Running `border_kernel` on numbers of any size.

The kernel is interpreted until it has done enough work to repay loading Numba. Large numbers are rounded down
to fit it, and the limits widened to match, so a list may hold a few sets too many but never one too few.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from itertools import accumulate
from typing import Any, NamedTuple

from ...instances.support.clock import checkpoint
from ...instances.support.native import run_native
from .border_kernel import ABSENT, FINISHED, FOUND, FREE, ONE, SIZE, STEPS, Arcs, State, advance, compiled

INTERPRETED_WORK = 1_500_000
"""Steps times arcs before the kernel is compiled."""
_RANGE = 2**30


class BorderLimit(NamedTuple):
    """A set's border is at most `border`, and it weighs at least `weight` for each `per` of its border."""

    border: int
    weight: int = 0
    per: int = 1


class ShortBorders:
    """For one graph with whole-number weights. `around` lists (neighbour, cost) for each node."""

    def __init__(self, weights: Sequence[int], around: Sequence[Sequence[tuple[int, int]]]) -> None:
        arcs = [(v, u, cost) for v, row in enumerate(around) for u, cost in row]
        number = {(v, u): a for a, (v, u, _) in enumerate(arcs)}
        self.steps = 0
        self._weight_unit = sum(weights) // _RANGE + 1
        self._cost_unit = sum(cost for _, _, cost in arcs) // _RANGE + 1
        self._costs: Any = [cost // self._cost_unit for _, _, cost in arcs]
        self._graph = Arcs(
            first=[0, *accumulate(map(len, around))],
            head=[u for _, u, _ in arcs],
            twin=[number[u, v] for v, u, _ in arcs],
            weight=[weight // self._weight_unit for weight in weights],
        )
        self._compiled: Callable[..., int] | None = None
        self._spare: list[State] = []

    def sets(
        self,
        region: Sequence[int],
        lower: int,
        upper: int,
        shortness: Callable[[], BorderLimit],
        *,
        anchored: bool,
        node_limit: float = math.inf,
    ) -> Iterator[list[int]]:
        """The connected sets in the region that weigh lower..upper and whose border within it is as short as
        `shortness()` says, which may tighten meanwhile. With `anchored`, only those around the heaviest
        node. After about `node_limit` steps the list breaks off with an empty set."""
        state, arcs = self._fresh(region), len(self._costs)
        lost = len(region) if self._weight_unit > 1 else 0
        window = lower // self._weight_unit, min(upper // self._weight_unit, _RANGE)
        give_up = self.steps + node_limit
        while self.steps < give_up:
            checkpoint()
            if self._compiled is None and self.steps * arcs > INTERPRETED_WORK:
                self._compiled = run_native(compiled, lambda: None)
                self._graph, self._costs = Arcs(*map(_array, self._graph)), _array(self._costs)
            if self._compiled and isinstance(state.side, list):
                state = State(*map(_array, state))
            state.registers[STEPS] = allowed = int(
                min(node_limit, (10_000_000 if self._compiled else 200_000) // (arcs + 9) + 1)
            )
            border, weight, per = shortness()
            rate = weight * self._cost_unit * ONE // (per * self._weight_unit or 1)
            limits = min(border // self._cost_unit, _RANGE), min(rate, 4 * _RANGE), lost, int(anchored)
            ending = (self._compiled or advance)(self._graph, state, *window, *limits)
            self.steps += allowed - int(state.registers[STEPS])
            if ending == FINISHED:
                self._spare.append(state)
                return
            if ending == FOUND:
                found = state.members[: state.registers[SIZE]]
                yield found.tolist() if self._compiled else found
        self._spare.append(state)
        yield []

    def _fresh(self, region: Sequence[int]) -> State:
        n, arcs = len(self._graph.weight), len(self._costs)
        if self._spare:
            state = self._spare.pop()
        else:
            lengths = {"registers": 4, "residual": (n + 1) * arcs}
            state = State(*([0] * lengths.get(name, n + 1) for name in State._fields))
        if self._compiled and isinstance(state.side, list):
            state = State(*map(_array, state))
        side = [ABSENT] * (n + 1)
        for v in region:
            side[v] = FREE
        state.registers[:], state.side[:], state.residual[:arcs], state.flow[0] = (
            [0] * 4,
            side,
            self._costs,
            0,
        )
        return state


def _array(sequence: Sequence[int]) -> Any:
    numpy: Any = import_module("numpy")
    return numpy.array(sequence, dtype=numpy.int64)
