"""A linear program that grows and shrinks, with bounds that hold in exact arithmetic.

HiGHS only proposes multipliers for the rows. Any multipliers give a valid bound, by weak duality, so they are
rounded to whole numbers and the bound is worked out from them in integers.

Reference: A. Neumaier and O. Shcherbina, "Safe bounds in linear and mixed-integer linear programming".
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ...instances.support.clock import checkpoint

highspy: Any = import_module("highspy")
np: Any = import_module("numpy")

MOST_COST = 2**40
"""No column costs more."""
_ONE = 2**30
"""The cost that the solver sees as 1."""
_MOST_MULTIPLIER = 2**42
_MOST_ROWS = 2**19
"""With entries of at most 2, these limits keep every column's sum within 64 bits."""
_IDLE_SOLVES = 12


@dataclass(frozen=True)
class Row:
    """The sum of coefficient times column is at least `least`, or with `equal` exactly that."""

    terms: Mapping[int, int]
    least: int
    equal: bool = False


class TooLarge(Exception):
    """There are too many rows for 64-bit sums."""


class Relaxation:
    """Minimises whole, non-negative costs over columns that lie between `lower` and `upper`."""

    def __init__(self) -> None:
        self._highs = highspy.Highs()
        # It runs on the caller's thread, where HiGHS refuses a thread count other than the one in use.
        for name, value in {"output_flag": False, "presolve": "off"}.items():
            self._highs.setOptionValue(name, value)
        self._costs, self.lower, self.upper = (np.zeros(0, np.int64) for _ in range(3))
        self._least, self._idle, self._equal = np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0, bool)
        self._entries = np.zeros((3, 0), np.int64)  # Row, column and coefficient.
        self.infeasible = False
        self._duals = np.zeros(0)

    def add_columns(self, uppers: Sequence[int]) -> None:
        zeros = np.zeros(len(uppers), np.int64)
        self._highs.addVars(len(uppers), zeros.astype(float), np.array(uppers, float))
        self._costs, self.lower = np.append(self._costs, zeros), np.append(self.lower, zeros)
        self.upper = np.append(self.upper, np.array(uppers, np.int64))

    def set_cost(self, column: int, cost: int) -> None:
        self._costs[column] = cost = min(cost, MOST_COST)
        self._highs.changeColCost(column, cost / _ONE)

    def set_bounds(self, lower: Any, upper: Any) -> None:
        moved = np.flatnonzero((lower != self.lower) | (upper != self.upper)).astype(np.int32)
        self.lower, self.upper = lower.copy(), upper.copy()
        self._highs.changeColsBounds(
            len(moved), moved, lower[moved].astype(float), upper[moved].astype(float)
        )

    def add_rows(self, rows: Sequence[Row]) -> None:
        first = len(self._least)
        if first + len(rows) > _MOST_ROWS:
            raise TooLarge
        sizes = np.array([len(row.terms) for row in rows], np.int64)
        columns = np.array([j for row in rows for j in row.terms], np.int64)
        values = np.array([c for row in rows for c in row.terms.values()], np.int64)
        least = np.array([row.least for row in rows], np.int64)
        equal = np.array([row.equal for row in rows], bool)
        starts = np.cumsum(sizes) - sizes
        self._highs.addRows(
            len(rows), least, np.where(equal, least, np.inf), len(columns), starts, columns, values
        )
        owners = np.repeat(np.arange(first, first + len(rows)), sizes)
        self._entries = np.hstack([self._entries, np.stack([owners, columns, values])])
        self._least, self._equal = np.append(self._least, least), np.append(self._equal, equal)
        self._idle = np.append(self._idle, np.zeros(len(rows), np.int64))

    def drop_idle_rows(self) -> None:
        """Forget inequalities that have long been slack."""
        drop = self._idle > _IDLE_SOLVES
        if drop.sum() * 10 > len(drop):
            self._highs.deleteRows(int(drop.sum()), np.flatnonzero(drop).astype(np.int32))
            self._entries = self._entries[:, ~drop[self._entries[0]]]
            self._entries[0] = (np.cumsum(~drop) - 1)[self._entries[0]]
            self._least, self._equal, self._idle = self._least[~drop], self._equal[~drop], self._idle[~drop]

    def solve(self) -> list[float] | None:
        """An optimal point, or None if the solver finds none."""
        highs, kinds = self._highs, highspy.HighsModelStatus
        highs.setOptionValue("simplex_iteration_limit", max(200, 10**8 // (10**4 + self._entries.size)))
        while True:
            checkpoint()
            highs.run()
            if (status := highs.getModelStatus()) != kinds.kIterationLimit:
                break
        self.infeasible = status == kinds.kInfeasible
        if status != kinds.kOptimal:
            self._duals = np.zeros(len(self._least))
            return None
        solution = highs.getSolution()
        self._duals = np.array(solution.row_dual)
        self._idle = np.where(np.array(solution.row_value) > self._least + 1e-6, self._idle + 1, 0)
        return solution.col_value

    def probe(self, column: int, value: int) -> float:
        """An estimate of the optimum with one column fixed, from a few steps of the dual simplex method."""
        checkpoint()
        highs = self._highs
        basis = highs.getBasis()
        highs.changeColBounds(column, value, value)
        highs.setOptionValue("simplex_iteration_limit", 40)
        highs.run()
        infeasible = highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        estimate = np.inf if infeasible else highs.getObjectiveValue() * _ONE
        highs.changeColBounds(column, float(self.lower[column]), float(self.upper[column]))
        highs.setBasis(basis)
        return estimate

    def bound(self) -> tuple[int, Any]:
        """An exact lower bound after `solve`, and what moving each column up by one adds to it."""
        return self._dual_bound(self._costs)

    def proves_infeasible(self) -> bool:
        """Whether the solver's ray shows exactly that no point meets all rows."""
        return self.infeasible and self._dual_bound(0 * self._costs)[0] > 0

    def used_rows(self) -> Iterator[tuple[int, Row]]:
        """The rows behind `bound`, or else behind `proves_infeasible`, each with its multiplier."""
        multipliers = self._multipliers()
        terms: dict[int, dict[int, int]] = {}
        for i, j, value in self._entries[:, multipliers[self._entries[0]] != 0].T.tolist():
            terms.setdefault(i, {})[j] = value
        for i, row in terms.items():
            yield int(multipliers[i]), Row(row, int(self._least[i]), bool(self._equal[i]))

    def _multipliers(self) -> Any:
        duals = self._duals * _ONE
        if self.infeasible:
            _, exists, ray = self._highs.getDualRay()
            if exists and (size := np.abs(ray).max(initial=0)) > 0:
                duals = ray / size * _MOST_MULTIPLIER
        least = np.where(self._equal, -_MOST_MULTIPLIER, 0)
        return np.clip(np.rint(np.nan_to_num(duals)), least, _MOST_MULTIPLIER).astype(np.int64)

    def _dual_bound(self, costs: Any) -> tuple[int, Any]:
        multipliers = self._multipliers()
        rows, columns, values = self._entries
        reduced = costs.copy()
        np.subtract.at(reduced, columns, values * multipliers[rows])
        cheapest = np.where(reduced > 0, self.lower, self.upper)
        return sum((multipliers * self._least).tolist()) + sum((reduced * cheapest).tolist()), reduced
