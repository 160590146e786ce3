"""An irreducible set of constraints that excludes a solution.

The deletion filter drops each constraint without which the solution is still excluded. Dropping them in
blocks first, of halving size, needs about k·log(n) searches for a set of k among n constraints.

Reference: Chinneck, "Feasibility and Infeasibility in Optimization".
"""

from collections.abc import Collection
from typing import NamedTuple

from ...instances.support.clock import at_most
from ...models.user.program import Constraint, Encoding, Program


class Conflict(NamedTuple):
    """`irreducible` is False if time ran out while some constraint might still have been dropped."""

    constraints: tuple[Constraint, ...]
    irreducible: bool


def conflict(program: Program, encodings: Collection[Encoding], seconds: float) -> Conflict:
    """Constraints that together admit none of the encodings, as all of the program's do."""
    constraints = program.constraints()
    kept, needed = set(range(len(constraints))), set[int]()

    def drop(block: list[int]) -> None:
        with at_most(seconds / 10):  # A hard search leaves its block for later, when fewer are left.
            if not program.admits(encodings, kept.difference(block)):
                kept.difference_update(block)
            elif len(block) == 1:
                needed.update(block)

    with at_most(seconds):
        # Bounds go last, since they keep the searches short.
        for group in (range(program.own_constraints), range(len(constraints))):
            size = len(group)
            while left := sorted(kept.intersection(group) - needed):
                size = (min(size, len(left)) + 1) // 2
                for start in range(0, len(left), size):
                    drop(left[start : start + size])
                if size == 1:
                    break
    return Conflict(tuple(constraints[i] for i in sorted(kept)), kept == needed)
