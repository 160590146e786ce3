"""Prices for the nodes that make the bound of `pieces` high: the duals of the program's linear relaxation.

Nothing here is trusted, since the bound holds for any prices.
"""

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any

import numpy as np

from ...instances.support.native import run_native
from .loads import Loads

highspy: Any = import_module("highspy")

_OPTIONS = {"output_flag": False, "threads": 1, "simplex_strategy": 4}  # Primal simplex suits added columns.


class Pricing:
    """The relaxation on the pieces added so far. Its rows are the nodes, then the sizes, then the loads.

    The solver sees costs as multiples of `typical`. A row may be missed at the cost `dearest`, so there is
    always a solution, and no price is larger.
    """

    def __init__(self, loads: Loads, sizes: Sequence[int], typical: int, dearest: int) -> None:
        self._loads, self._typical, self._dearest = loads, typical, dearest
        self._highs = highspy.Highs()
        self._highs.HandleUserInterrupt = True
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._first_size = len(loads.weights)
        self._first_load = first = self._first_size + loads.high + 1
        for side in [1] * self._first_size + [0] * (loads.high + 1) + [loads.k] + [0] * loads.high:
            self._highs.addRow(side, side, 0, [], [])
        for row in range(first):
            self._add(dearest, {row: 1})
            self._add(dearest, {row: -1})
        for load, size in loads.steps(sizes):
            self._add(0, {self._first_size + size: -1, first + load: 1, first + load + size: -1})
        for load in range(loads.high + 1):
            self._add(0 if load >= loads.low else dearest, {first + load: 1})

    def _add(self, cost: int, entries: Mapping[int, int]) -> None:
        self._highs.addCol(cost / self._typical, 0, np.inf, len(entries), [*entries], [*entries.values()])

    def add_piece(self, piece: Sequence[int], cost: int) -> None:
        size = self._loads.size(piece)
        self._add(cost, dict.fromkeys([*piece, self._first_size + size] if size else piece, 1))

    def solve(self) -> tuple[list[int], list[int]]:
        """The price of each node and of each size."""
        run_native(self._highs.run, self._highs.cancelSolve)
        duals: Any = np.nan_to_num(self._highs.getSolution().row_dual) * self._typical
        prices: list[int] = duals.clip(-self._dearest, self._dearest).astype(np.int64).tolist()
        return prices[: self._first_size], [0, *prices[self._first_size + 1 : self._first_load]]
