"""What the CP-SAT and MILP back ends offer: integer variables, and linear rows that are exact at any size."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeAlias

from ...instances.errors import NotApplicable
from ...instances.numbers import Number
from ...instances.support.clock import checkpoint
from ...instances.support.memory import memory_limit
from ..run import Settings

Variable: TypeAlias = Any
Terms: TypeAlias = Sequence[tuple[Number, Variable]]
IntegerTerms: TypeAlias = Sequence[tuple[int, Variable]]
Values: TypeAlias = Callable[[Variable], int]
"""The value of each variable in one of the solver's solutions."""
Hint: TypeAlias = Sequence[tuple[Variable, int]]

_ENTRY_BYTES = 100
"""What one occurrence of a variable takes at least, in the model and the solver."""


@dataclass(frozen=True)
class Linear:
    """The sum of coefficient times variable over `terms`, plus `constant`."""

    terms: Terms
    constant: Number = 0


@dataclass(frozen=True)
class Formulation:
    """What a model hands over once its variables and constraints are in the back end.

    objective: the problem's value, in the problem's own units and of any size. Several forms stand for their
        maximum where the problem minimises and their minimum where it maximises. Its variables must be whole
        numbers in the assignment that represents a solution.
    decode: the solution that an assignment represents.
    hint: values for some variables that represent the given solution, symmetry breaking included. Without
        it, the model is asked for a strictly better solution than the best known.
    separate: for a model that starts as a relaxation. It adds constraints that every true solution satisfies
        and this assignment does not, and says whether it added any. It must add one whenever the decoded
        solution is invalid or worse than the objective says.
    """

    objective: Sequence[Linear]
    decode: Callable[[Values], object]
    hint: Callable[[Any], Hint] | None = None
    separate: Callable[[Values], bool] | None = None


@dataclass(frozen=True)
class Listener:
    """Where a solver reports as it goes, from its own thread."""

    solution: Callable[[Values], None]
    bound: Callable[[int], None]


Ending: TypeAlias = Literal["optimal", "infeasible", "stopped"]


class Backend(ABC):
    """A model under construction, and the solver for it."""

    SAFE_COEFFICIENT: ClassVar[int]
    """The largest coefficient that the solver is given in a row or an objective made here."""
    DIGIT: ClassVar[int]
    """The size of the pieces into which larger coefficients are split. Errors in chained rows multiply."""
    SAFE_VALUE: ClassVar[int]
    """The largest value that a model's own variable may take."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.delicate = False
        """Whether numbers were split, or rows are otherwise hard on floating point."""

    @staticmethod
    def reserve(entries: int) -> None:
        """Refuse, before it is built, a model that would have about this many variable occurrences."""
        if entries > (most := memory_limit() // _ENTRY_BYTES):
            raise NotApplicable(
                f"the model would have about {entries:,} entries, above the limit of {most:,}: "
                "raise --memory-limit, or try a smaller instance, a heuristic (--method), "
                "or certify --no-solve"
            )

    def binary(self, name: str = "") -> Variable:
        return self.integer(0, 1, name)

    def integer(self, low: int, high: int, name: str = "") -> Variable:
        """A bounded integer variable. Build `name` from positions, never from labels."""
        checkpoint()
        if max(-low, high) > self.SAFE_VALUE:
            raise NotApplicable(f"a variable would reach {max(-low, high):,}, beyond the solver's safe range")
        return self.new_integer(low, high, name)

    def at_least(self, terms: Terms, bound: Number) -> None:
        self.at_most([(-c, x) for c, x in terms], -bound)

    @abstractmethod
    def at_most(self, terms: Terms, bound: Number) -> None:
        """Require sum(c * x) <= bound exactly, for whole-valued x and rational numbers of any size.

        Large coefficients are written in base B and added column by column, as on paper: each digit gets a
        row ``digits·x + carry_in <= bound_digit + B * carry_out``. The rows weighted by powers of B add up to
        the inequality, and if it holds, the smallest carries that satisfy the lower rows satisfy the last.
        Each back end does this by itself, since their models confirm each other.
        """

    def span(self, terms: IntegerTerms) -> tuple[int, int]:
        """The least and the most that a sum can be, by the variables' bounds alone."""
        ends = [sorted(c * end for end in self.bounds(x)) for c, x in terms]
        return sum(low for low, _ in ends), sum(high for _, high in ends)

    @abstractmethod
    def new_integer(self, low: int, high: int, name: str) -> Variable: ...

    @abstractmethod
    def bounds(self, variable: Variable) -> tuple[int, int]: ...

    @abstractmethod
    def add_row(self, terms: IntegerTerms, limit: int) -> None:
        """Require sum(c * x) <= limit, for numbers in the safe range."""

    @abstractmethod
    def minimise(self, terms: IntegerTerms, hint: Hint, listener: Listener) -> Ending:
        """Run the solver. The last solution reported before ``optimal`` is an optimal one."""
