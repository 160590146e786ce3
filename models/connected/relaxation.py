"""The linear relaxation of set partitioning over a long list of parts.

Nothing rests on its floating-point results: poor prices only make a weak bound, and a rounded solution is
evaluated before it counts.
"""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ...instances.support.clock import checkpoint, remaining
from ...instances.support.native import run_native

np: Any = import_module("numpy")
sparse: Any = import_module("scipy.sparse")
highspy: Any = import_module("highspy")

RESOLUTION = 2**24
"""The largest cost of a part, in the whole numbers that prices are kept in."""
_OPTIONS = {"output_flag": False, "threads": 1, "presolve": "off", "simplex_strategy": 4}


class Relaxation:
    """`matrix` has a row for each part and a column for each entry of `demand`; the first `n` are the nodes.

    The program starts from dear slack variables alone. `used` marks the parts that have joined it since.
    """

    def __init__(self, matrix: Any, costs: Any, demand: Sequence[int], n: int) -> None:
        self.matrix, self.costs, self.n, self.rows = matrix, costs, n, len(demand)
        self.used = np.zeros(len(costs), dtype=bool)
        self._allowed = np.ones(len(costs), dtype=bool)
        self._joined: list[int] = []
        self._dear, self._noise = 4.0 * self.rows, np.random.default_rng(0)
        self._highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._highs.addRows(self.rows, demand, demand, 0, [], [], [])
        for sign in (1, -1):
            self._add(sign * sparse.identity(self.rows, format="csr"), np.full(self.rows, self._dear))

    def prices(self) -> Any:
        """Whole numbers near the optimal duals. Parts of negative reduced cost join until there are none."""
        highs = self._highs
        while True:
            highs.setOptionValue("time_limit", highs.getRunTime() + remaining())
            run_native(highs.run, lambda: None)
            checkpoint()
            duals = np.clip(np.nan_to_num(highs.getSolution().row_dual), -self._dear, self._dear)
            prices = np.rint(duals * RESOLUTION).astype(np.int64)
            reduced = self.costs - self.matrix @ prices
            wanted = np.flatnonzero((reduced < -self.rows) & self._allowed & ~self.used)
            if not len(wanted):
                return prices
            # The best parts overlap heavily, so noise is used to spread the choice.
            blurred = reduced[wanted] * self._noise.uniform(0.5, 1, len(wanted))
            wanted = wanted[np.argsort(blurred)[: 4 * self.rows + 100]]
            self.used[wanted] = True
            self._joined += wanted.tolist()
            self._add(self.matrix[wanted], self.costs[wanted] / RESOLUTION)

    def dive(self) -> list[int]:
        """Disjoint parts that often make a good partition: fix the likeliest and solve again, in turn."""
        fixed: list[int] = []
        first = 2 * self.rows
        while self._joined:
            shares = np.array(self._highs.getSolution().col_value[first:]) * self._allowed[self._joined]
            if shares.max() < 1e-6:
                break
            taken = np.zeros(self.rows, dtype=np.int64)
            for place in np.flatnonzero(shares > 0.9).tolist() or [int(shares.argmax())]:
                fixed.append(self._joined[place])
                self._highs.changeColBounds(first + place, 1, 1)
                taken[self.matrix[[fixed[-1]]].indices] = 1
            taken[self.n :] = 0
            self._allowed &= self.matrix @ taken == 0
            self.prices()
        return fixed

    def _add(self, block: Any, costs: Any) -> None:
        count = block.shape[0]
        entries = block.nnz, block.indptr[:-1], block.indices, block.data.astype(float)
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, highspy.kHighsInf), *entries)
