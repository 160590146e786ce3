"""`Formula`: clauses over numbered variables, as in DIMACS."""

from collections.abc import Iterable

from ....instances.errors import NotApplicable
from ....instances.support.clock import checkpoint

TRUE = 1
FALSE = -TRUE

MAX_SIZE = 2_000_000
"""The most clauses, and steps of preparation, in a formula. To lower it, or to charge more
for a step, would disown stored proofs."""


class TooLarge(NotApplicable):
    """The instance has no formula of a size worth refuting."""


class Formula:
    """A CNF under construction. A literal is a variable or its negative; variable 1 is the constant `TRUE`.

    >>> formula = Formula()
    >>> a, b = formula.variable(), formula.variable()
    >>> formula.add(a, -b, FALSE)
    >>> formula.add(a, TRUE)
    >>> print(formula.dimacs(), end="")
    p cnf 3 2
    1 0
    2 -3 0
    """

    def __init__(self) -> None:
        self.variables = 1
        self.clauses: list[tuple[int, ...]] = [(TRUE,)]
        self._size = 0

    def spend(self, steps: int) -> None:
        """Count work towards `MAX_SIZE`, so that an instance out of reach is refused early."""
        checkpoint()
        self._size += steps
        if self._size > MAX_SIZE:
            raise TooLarge(
                "the instance is too large, or its weights too fine, for a proof: "
                f"the formula would take more than {MAX_SIZE:,} clauses or steps to build"
            )

    def variable(self) -> int:
        self.variables += 1
        return self.variables

    def add(self, *literals: int) -> None:
        """At least one of the literals holds. With none, the formula is unsatisfiable."""
        self.spend(1 + len(literals) // 8)
        distinct = dict.fromkeys(literals)
        distinct.pop(FALSE, None)
        if TRUE not in distinct and not any(-literal in distinct for literal in distinct):
            self.clauses.append(tuple(distinct) or (FALSE,))

    def any_of(self, literals: Iterable[int]) -> int:
        """A literal that holds exactly when one of the given ones does."""
        given = [literal for literal in dict.fromkeys(literals) if literal != FALSE]
        if TRUE in given:
            return TRUE
        if len(given) < 2:
            return given[0] if given else FALSE
        result = self.variable()
        self.add(-result, *given)
        for literal in given:
            self.add(-literal, result)
        return result

    def all_of(self, literals: Iterable[int]) -> int:
        """A literal that holds exactly when all of the given ones do."""
        return -self.any_of(-literal for literal in literals)

    def dimacs(self) -> str:
        lines = [f"p cnf {self.variables} {len(self.clauses)}\n"]
        for clause in self.clauses:
            checkpoint()
            lines.append(" ".join(map(str, clause)) + " 0\n")
        return "".join(lines)
