"""Cell costs for the searches: in Python at first, and compiled once the work repays the start-up."""

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any

from ...heuristics.arcflags.lanes import Costs, Lanes
from ...instances.graphs.network import Network
from ...instances.support.clock import checkpoint
from ...instances.support.memory import reserve
from ...instances.support.native import run_native

PYTHON_WORK = 300_000
"""Queue entries, about half a second's worth, after which the kernel is loaded."""

_SLICE = 200_000
"""Sources times arcs times words in one call of the kernel, which keeps a call to hundredths of a second."""


class CellCosts:
    """The same numbers either way, so the switch changes no result."""

    def __init__(self, network: Network) -> None:
        self.lanes = Lanes(network)
        self.n = network.n

    def measure(self, cells: Sequence[int], probes: Sequence[int] = ()) -> Costs:
        """See `Lanes.measure`."""
        if self.lanes.work + self.n * (self.n + len(cells)) <= PYTHON_WORK or self._compiled is None:
            return self.lanes.measure(cells, probes)
        return self._compiled.measure(cells, probes)

    @cached_property
    def _compiled(self) -> "_Compiled | None":
        longest = sum(w for arcs in self.lanes.leaving for _, w, _ in arcs)
        if (longest + 1) << self.n.bit_length() >= 1 << 124:
            return None
        reserve(self.n * sum(map(len, self.lanes.leaving)), "the table of arcs and targets")
        return run_native(lambda: _Compiled(self.lanes), lambda: None)


class _Compiled:
    def __init__(self, lanes: Lanes) -> None:
        from . import kernel

        self._np: Any = import_module("numpy")
        self._kernel: Any = kernel
        np, self._n = self._np, lanes.n
        arcs = [arc for leaving in lanes.leaving for arc in leaving]
        shift, limb = max(1, (self._n - 1).bit_length()), 1 << self._kernel.LIMB
        self._graph = (
            np.cumsum([0, *map(len, lanes.leaving)], dtype=np.int64),
            np.array([(v, *divmod(w << shift, limb)) for v, w, _ in arcs], np.int64).reshape(-1, 3),
            self._matrix([targets for _, _, targets in arcs]),
        )
        self._sources = max(1, _SLICE // (len(arcs) + self._n))
        self._run(self._matrix([]), [], 0)  # Compile or load it now, where a time limit can walk away.

    def measure(self, cells: Sequence[int], probes: Sequence[int]) -> Costs:
        step = 64 * max(1, self._sources // self._n)
        worst, total, own = list[int](), list[int](), list[int]()
        for at in range(0, len(cells), step):
            costs = self._run(self._matrix(cells[at : at + step]), probes[at : at + step], self._n)
            for found, more in zip((worst, total, own), costs.tolist(), strict=True):
                found += more
        return Costs(worst, total, own if probes else [])

    def _run(self, cells: Any, probes: Sequence[int], sources: int) -> Any:
        np = self._np
        costs, chosen = np.zeros((3, len(cells)), np.int64), np.array(probes, np.int64)
        for first in range(0, max(1, sources), self._sources):
            checkpoint()
            self._kernel.sweep(
                *self._graph, cells, chosen, (first, min(sources, first + self._sources)), costs
            )
        return costs

    def _matrix(self, sets: Sequence[int]) -> Any:
        """A row of n zeros and ones for each bit set."""
        np, size = self._np, -(-self._n // 8)
        packed = np.frombuffer(b"".join([bits.to_bytes(size, "little") for bits in sets]), np.uint8)
        return np.unpackbits(packed.reshape(-1, size), axis=1, count=self._n, bitorder="little")
