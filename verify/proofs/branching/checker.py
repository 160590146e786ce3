"""Replays a branch and bound, depth first. The rules make the branches, so a proof cannot leave one out.

docs/branching-proofs.md has the format and the argument for each rule. All sums are in Python's integers.
"""

import math
import zlib
from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

from ....instances.definition.problem import Problem
from ....instances.errors import NotApplicable
from ....instances.numbers import Number, show
from ....instances.problems.arcflags import ArcFlags
from ..proof import Proof
from ..tree.checker import Flaw, Steps, require
from .arcflags import Cells
from .median_path import Program
from .spd import Heights

Branch = TypeVar("Branch")


class Rules(Protocol[Branch]):
    """A problem's branches. Both methods raise `Flaw` for numbers that they do not allow.

    If the instance has a valid solution, `root` holds an optimal one. Values are whole multiples of `unit`.
    """

    root: Branch
    unit: Number

    def split(self, branch: Branch, numbers: list[int]) -> list[Branch]:
        """Branches that hold, between them, every solution in this one."""
        ...

    def bound(self, branch: Branch) -> float:
        """A whole number of units that no solution in the branch is below; or infinity, if it holds none."""
        ...


RULES: Mapping[str, Mapping[int, Callable[[Any], Rules[Any]]]] = {
    "arcflags": {1: Cells},
    "median-path": {1: Program},
    "spd": {1: Heights},
}
"""Each problem's rules, by version."""

MOST_NODES = {"arcflags": 100, "median-path": 2_000, "spd": 500}
MOST_OPEN = 5_000
"""The most branches that wait at once. With the nodes, this bounds the memory that a check takes."""


def admit(problem: Problem[Any]) -> None:
    """Raise `NotApplicable` unless the rules cover the instance."""
    if isinstance(problem, ArcFlags) and problem.objective != "total":
        raise NotApplicable("tree proofs for arcflags take only the objective total")
    if problem.network.n > MOST_NODES[problem.name]:
        raise NotApplicable(f"tree proofs for {problem.name} take at most {MOST_NODES[problem.name]:,} nodes")


def flaw(problem: Problem[Any], value: Number | None, proof: Proof) -> str | None:
    """None if the proof shows that no valid solution is below `value` (or exists), else why not."""
    if proof.version not in RULES[problem.name]:
        raise NotApplicable(f"this release knows no version {proof.version} of tree proofs; a newer one may")
    admit(problem)
    steps = Steps(proof.packed)
    try:
        _replay(RULES[problem.name][proof.version](problem), value, steps)
    except (Flaw, OSError, EOFError, zlib.error) as error:
        reason = error if isinstance(error, Flaw) else "the proof's data is damaged"
        return f"step {steps.number}{steps.word and f' ({steps.word})'}: {reason}"
    return None


def _replay(rules: Rules[Any], value: Number | None, steps: Steps) -> None:
    waiting = [rules.root]
    while waiting:
        branch, numbers = waiting.pop(), steps.next(split=range(1, 3), close=range(1), duals=range(2, 3))
        if steps.word == "split":
            waiting += reversed(rules.split(branch, numbers))
            require(len(waiting) <= MOST_OPEN, f"more than {MOST_OPEN:,} branches are open")
            continue
        if steps.word == "close":
            bound = rules.bound(branch)
        elif isinstance(rules, Program):
            bound = rules.dual_bound(branch, steps, *numbers)
        else:
            raise Flaw("no such step can stand here")
        if bound != math.inf and (value is None or bound * rules.unit < value):
            raise Flaw(
                f"it shows only that the branch has no solution below {show(max(0, bound) * rules.unit)}"
            )
    require(not steps.stream.read(1), "the proof goes on after every branch is closed")
