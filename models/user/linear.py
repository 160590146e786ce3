"""A mixed-integer linear model as the user wrote it, and as an exact `Program`."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, NamedTuple

from ...instances.errors import InternalError
from ...instances.numbers import Number, common_unit
from ...instances.support.clock import checkpoint
from .branch_and_bound import Bounds, BranchAndBound, Inequality
from .floats import Blurred, Reading, read_number
from .program import (
    INFINITY,
    Box,
    Constraint,
    Encoding,
    Listener,
    Objective,
    Point,
    Program,
    show_range,
    show_sum,
)
from .simplex import quotient

_TYPICAL = 10**6
"""A wider bound says nothing about how large a variable really gets."""


class Column(NamedTuple):
    name: str
    low: Any
    high: Any
    integer: bool

    @property
    def binary(self) -> bool:
        return self.integer and (self.low, self.high) == (0, 1)


class Row(NamedTuple):
    """low <= the sum of the terms <= high, where None is no limit."""

    name: str
    terms: Sequence[tuple[int, Any]]
    low: Any
    high: Any
    doubt: Number = 0

    def widened(self, direction: int = 1) -> tuple[Number | None, Number | None]:
        doubt = direction * self.doubt
        return (
            None if self.low is None else self.low - doubt,
            None if self.high is None else self.high + doubt,
        )


@dataclass
class LinearModel:
    """A copy of a model, with its numbers still as they came.

    links: for each linked key, a linear expression as its terms and its constant.
    absent: by the position of its link, a message for each name that the model's file does not have.
    """

    columns: list[Column] = field(default_factory=list[Column])
    rows: list[Row] = field(default_factory=list[Row])
    objective: Sequence[tuple[int, Any]] = ()
    constant: Any = 0
    maximise: bool = False
    links: Sequence[tuple[Sequence[tuple[int, Any]], Any]] = ()
    absent: dict[int, str] = field(default_factory=dict[int, str])

    def program(self, blurred: Blurred) -> "LinearProgram":
        return LinearProgram(self, blurred)


class LinearProgram(Program):
    """`rows` are the user's rows and then their bounds. `ties` are never blamed: they bind a new variable to
    each linked expression, and keep binaries from being negative.

    A row with a doubtful number is widened by that doubt, so that rounding cuts nothing off.
    """

    def __init__(self, model: LinearModel, blurred: Blurred) -> None:
        self._read = read = partial(read_number, blurred=blurred)
        self._columns = model.columns
        self.names = [column.name for column in model.columns]
        self.integer = [column.integer for column in model.columns]
        self.rows = [self._exact(row) for row in (*model.rows, *self._bound_rows())]
        self.own_constraints = len(model.rows)
        self.ties = [Row("binary", [(j, 1)], 0, None) for j, c in enumerate(model.columns) if c.binary]
        self.linked = [self._link(*link) for link in model.links]
        costs = [(j, read(c)) for j, c in model.objective]
        self.objective = Objective.of(costs, read(model.constant), model.maximise)
        through_rows = sum(row.doubt for row in self.rows) * sum(abs(c.value) for _, c in costs)
        self.doubt = self._doubt(costs) + self.objective.constant.doubt + through_rows

    def _bound_rows(self) -> Iterator[Row]:
        for j, column in enumerate(self._columns):
            if column.low is not None and not column.binary:
                yield Row("lower bound", [(j, 1)], column.low, None)
            if column.high is not None:
                yield Row("upper bound", [(j, 1)], None, column.high)

    def _exact(self, row: Row) -> Row:
        checkpoint()
        terms = [(j, self._read(c)) for j, c in row.terms]
        low, high = (None if end is None else self._read(end) for end in (row.low, row.high))
        doubt = self._doubt(terms) + max((end.doubt for end in (low, high) if end), default=0)
        kept = tuple([(j, c.value) for j, c in terms if c.value])
        return Row(row.name, kept, low and low.value, high and high.value, doubt)

    def _doubt(self, terms: Iterable[tuple[int, Reading]]) -> Number:
        def size(column: Column) -> int:
            ends = (abs(end) for end in (column.low, column.high) if end is not None)
            return max(1, *(math.ceil(end) for end in ends if end <= _TYPICAL), 1)

        return sum(c.doubt * size(self._columns[j]) for j, c in terms if c.doubt)

    def _link(self, terms: Sequence[tuple[int, Any]], constant: Any) -> int:
        row = self._exact(Row("link", terms, -constant, -constant))
        if row.low == 0 and [c for _, c in row.terms] == [1]:
            return row.terms[0][0]
        whole = all(self.integer[j] and c.denominator == 1 for j, c in row.terms)
        self.integer.append(whole and row.low.denominator == 1)
        self.ties.append(row._replace(terms=(*row.terms, (len(self.integer) - 1, -1)), doubt=0))
        return len(self.integer) - 1

    def _search(
        self,
        rows: Iterable[Row],
        *,
        widen: int = 1,
        whole: Collection[int] = (),
        implied: Sequence[Inequality] = (),
    ) -> tuple[BranchAndBound, Bounds | None]:
        """A search under these rows, and its root. With ``widen=-1`` doubtful inequalities are narrowed."""
        ranges: list[tuple[Number, Number]] = [(-INFINITY, INFINITY)] * len(self.integer)
        inequalities: list[Inequality] = []
        for row in (*rows, *self.ties):
            low, high = row.widened(1 if row.low == row.high else widen)
            if len(row.terms) == 1 and row.terms[0][1] == 1:
                least, most = ranges[j := row.terms[0][0]]
                ranges[j] = (
                    least if low is None else max(least, low),
                    most if high is None else min(most, high),
                )
                continue
            if high is not None:
                inequalities.append(_inequality(row.terms, high, 1))
            if low is not None:
                inequalities.append(_inequality(row.terms, low, -1))
        integer = [flag or j in whole for j, flag in enumerate(self.integer)]
        search = BranchAndBound(inequalities, integer, self.costs, implied)
        return search, search.root(ranges)

    @cached_property
    def costs(self) -> dict[int, Number]:
        return {j: c.value for j, c in self.objective.terms.items()}

    @cached_property
    def _whole_search(self) -> tuple[BranchAndBound, Bounds | None]:
        return self._search(self.rows)

    def declared(self, variable: int) -> tuple[Number, Number]:
        _, low, high, _ = self._columns[variable] if variable < len(self._columns) else (None,) * 4
        return (
            -INFINITY if low is None else self._read(low).value,
            INFINITY if high is None else self._read(high).value,
        )

    def bounds(self, variable: int) -> tuple[Number, Number]:
        _, root = self._whole_search
        return (0, 0) if root is None else (root.low[variable], root.high[variable])

    def is_integer(self, variable: int) -> bool:
        return self.integer[variable]

    def minimise(self, box: Box) -> Point | None:
        return self._cheapest(*self._whole_search, box)

    def _cheapest(self, search: BranchAndBound, root: Bounds | None, box: Box) -> Point | None:
        bounds = root and search.within(root, box)
        values = bounds and search.minimise(bounds)
        return None if values is None else self.objective.point(values)

    def points(self, box: Box, limit: Number | None = None) -> Iterator[Point]:
        terms, constant = tuple(self.costs.items()), self.objective.constant.value
        implied = [] if limit is None else [_inequality(terms, limit - constant, 1)]
        search, root = self._search(self.rows, whole=set(self.linked), implied=implied)
        bounds = root and search.within(root, box)
        for values in search.points(bounds, self.linked) if bounds else ():
            point = self.objective.point(values)
            if limit is None or point.cost <= limit:
                yield point

    def vouch(self, point: Point) -> Point | None:
        """The search has no say in this check: each row is added up as the user wrote it."""
        found: Point | None = point
        if any(row.doubt for row in self.rows):
            found = self._cheapest(*self._search(self.rows, widen=-1), self.fixing(self.encoding(point)))
        if found is None:
            return None
        for row in (*self.rows, *self.ties):
            total, (low, high) = sum(c * found.values[j] for j, c in row.terms), row.widened()
            if (low is not None and total < low) or (high is not None and total > high):
                raise InternalError(f"the search of the model gave a point that breaks {row.name}")
        if any(
            flag and value.denominator > 1 for flag, value in zip(self.integer, found.values, strict=True)
        ):
            raise InternalError("the search of the model gave a fraction to an integer variable")
        return found

    def constraints(self) -> Sequence[Constraint]:
        return [
            Constraint(row.name, show_range(show_sum(row.terms, self.names), row.low, row.high))
            for row in self.rows
        ]

    def admits(self, encodings: Collection[Encoding], kept: Collection[int]) -> bool:
        search, root = self._search(self.rows[r] for r in kept)
        boxes = (root and search.within(root, self.fixing(encoding)) for encoding in encodings)
        return any(bounds and search.minimise(bounds, priced=False) is not None for bounds in boxes)

    def optimise(self, excluded: Collection[Encoding], seed: int, listener: Listener) -> Point | None:
        from .highs import optimise

        return optimise(self, excluded, seed, listener)


def _inequality(terms: Sequence[tuple[int, Number]], bound: Number, sign: int) -> Inequality:
    unit = sign * common_unit([c for _, c in terms])
    return tuple([(j, c // unit) for j, c in terms]), quotient(bound, unit)
