"""`Program`: our own exact copy of a user's model, whichever library it was written in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

from ...instances.errors import DefinitionError
from ...instances.numbers import Number, show, simplest
from .floats import Reading

INFINITY = 10**60
"""Stands for a missing bound, so that all arithmetic stays exact."""
FINITE = 10**45
"""A larger number can only have come from `INFINITY`."""

Terms: TypeAlias = tuple[tuple[int, Number], ...]
"""Pairs of a variable's position and its coefficient."""
Box: TypeAlias = Mapping[int, tuple[Number, Number]]
"""Further bounds on some variables."""
Encoding: TypeAlias = tuple[Number, ...]
"""A value for each linked variable."""


class ModelFault(DefinitionError):
    """A model, or its `decode`, is seen to be wrong."""


class Point(NamedTuple):
    """A value for every variable. `cost` is the objective, negated if the model maximises."""

    values: Sequence[Number]
    cost: Number


class Constraint(NamedTuple):
    """One of the user's constraints or bounds, for a report."""

    name: str
    text: str

    def __str__(self) -> str:
        return f"{self.name}: {self.text}"


@dataclass(frozen=True)
class Objective:
    """A linear cost, to be minimised. `maximise` says that the model's own objective is its negative."""

    terms: Mapping[int, Reading]
    constant: Reading
    maximise: bool

    @classmethod
    def of(cls, terms: Iterable[tuple[int, Reading]], constant: Reading, maximise: bool) -> Self:
        sign = -1 if maximise else 1
        costs = {j: Reading(sign * c.value, c.doubt) for j, c in terms if c.value}
        return cls(costs, Reading(sign * constant.value, constant.doubt), maximise)

    def point(self, values: Sequence[Number]) -> Point:
        cost = self.constant.value + sum([c.value * values[j] for j, c in self.terms.items()])
        return Point(values, simplest(cost))


class Listener(NamedTuple):
    """Where a solver reports its points and its bounds on the cost, perhaps from another thread."""

    point: Callable[[Point], None]
    bound: Callable[[Number], None]


class Program(ABC):
    """Variables are positions. Every search but `optimise` is exact, and all heed the deadline in force.

    names: those of the user's own variables, which come first.
    linked: the variables that stand for the solution.
    own_constraints: how many of `constraints` come before the bounds.
    doubt: how far rounding in the model's numbers may have moved the cost of a point.
    """

    names: Sequence[str]
    linked: Sequence[int]
    objective: Objective
    doubt: Number
    own_constraints: int

    def encoding(self, point: Point) -> Encoding:
        return tuple([point.values[j] for j in self.linked])

    def fixing(self, encoding: Encoding) -> Box:
        return {j: (value, value) for j, value in zip(self.linked, encoding, strict=True)}

    @abstractmethod
    def declared(self, variable: int) -> tuple[Number, Number]:
        """The bounds that the user gave."""

    @abstractmethod
    def bounds(self, variable: int) -> tuple[Number, Number]:
        """Bounds that hold at every point."""

    @abstractmethod
    def is_integer(self, variable: int) -> bool: ...

    @abstractmethod
    def minimise(self, box: Box) -> Point | None:
        """A cheapest point in the box, or None if it holds no point."""

    @abstractmethod
    def points(self, box: Box, limit: Number | None = None) -> Iterator[Point]:
        """The cheapest point of each whole-numbered encoding in the box, if it costs at most `limit`."""

    @abstractmethod
    def vouch(self, point: Point) -> Point | None:
        """A point with the same encoding that meets every constraint however its floats were rounded."""

    @abstractmethod
    def constraints(self) -> Sequence[Constraint]:
        """The user's constraints, and then the bounds of their variables."""

    @abstractmethod
    def admits(self, encodings: Collection[Encoding], kept: Collection[int]) -> bool:
        """Whether some point with one of the encodings meets those of `constraints` that are `kept`."""

    @abstractmethod
    def optimise(self, excluded: Collection[Encoding], seed: int, listener: Listener) -> Point | None:
        """Solve a model of any size, without the excluded encodings. The point may rest on a tolerance."""


def show_sum(terms: Iterable[tuple[int, Number]], names: Sequence[str]) -> str:
    """A linear expression for people.

    >>> show_sum([(0, -1), (1, 2)], ["x", "y"])
    '-x + 2 y'
    """
    words = [f"{'-' if c < 0 else '+'} {f'{show(abs(c))} ' * (abs(c) != 1)}{names[j]}" for j, c in terms]
    text = " ".join(words) or "0"
    return "-" + text[2:] if text[0] == "-" else text.removeprefix("+ ")


def show_range(subject: str, low: Number | None, high: Number | None) -> str:
    if low is None or high is None:
        return f"{subject} <= {show(high)}" if low is None else f"{subject} >= {show(low)}"
    return f"{subject} = {show(low)}" if low == high else f"{show(low)} <= {subject} <= {show(high)}"
