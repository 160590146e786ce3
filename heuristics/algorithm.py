"""How an algorithm is made known by name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..instances.definition.problem import Problem
from ..instances.graphs.labels import Json


@dataclass(frozen=True)
class Outcome:
    """An answer with more to say: extra JSON keys, and the reason if there is no solution."""

    solution: object
    details: Mapping[str, Json] = field(default_factory=dict[str, Json])
    reason: str | None = None


class Unfinished(KeyboardInterrupt):
    """Ctrl-C in an algorithm that has something to show: its best `solution` so far, or None."""

    def __init__(self, solution: object) -> None:
        super().__init__()
        self.solution = solution


@dataclass(frozen=True)
class Algorithm:
    """A function from a problem to an answer, an `Outcome`, or None if it found nothing.

    It raises `NotApplicable`, quickly and with the reason, for an instance outside its class, and calls
    `clock.checkpoint` in long loops.

    exact: whenever it accepts an instance its answer is optimal, and None means that there is no solution.
    seeded: it takes the keyword ``seed``.
    external: it wraps an outside tool, so an invalid answer is a verdict and not a fault of ours.
    against: the options under which the optimum that its guarantee refers to is taken.
    graphs: the graph family that `falsify` draws from unless told otherwise.
    shares: names for the reasoning that it has in common with exact methods, which then cannot confirm it.
    """

    name: str
    function: Callable[..., object]
    summary: str
    exact: bool = False
    seeded: bool = False
    external: bool = False
    against: Mapping[str, object] = field(default_factory=dict[str, object])
    graphs: str | None = None
    shares: tuple[str, ...] = ()

    def run(self, problem: Problem[Any], seed: int = 0) -> Outcome:
        answer = self.function(problem, seed=seed) if self.seeded else self.function(problem)
        return answer if isinstance(answer, Outcome) else Outcome(answer)
