"""How a problem's exact methods are made known."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..heuristics.algorithm import Algorithm
from ..instances.definition.problem import Problem
from . import brute
from .run import Run

if TYPE_CHECKING:
    from .backends.base import Formulation
    from .backends.milp import Milp

INSPECTION = "inspection"
"""What settles an instance without a method: `Problem.obstacle`, or a solution that nothing can beat."""
CPSAT, MILP = "CP-SAT", "MILP"
SOLVERS = frozenset([CPSAT, MILP])
_ALGORITHMS = "algorithms"


@dataclass(frozen=True)
class Method:
    """An exact method (see `Run`).

    warm: whether, or for which problems, it wants a warm start.
    admit: raises `NotApplicable`, at once, for an instance whose size or options it does not take.
    shares: a name for each piece of reasoning that its verdict has in common with another method, perhaps
        depending on the problem: a derived limit, reduction or distance, `CPSAT` or `MILP` for a back end,
        `INSPECTION` for what `Problem.obstacle` uses. Two methods with a name in common never confirm each
        other. The contracts in pyproject.toml keep the modules of all other pairs apart.
    parallel: whether it puts all workers to better use on this problem than a rival would.
    """

    name: str
    function: Callable[[Any, Run[Any]], None]
    summary: str
    warm: bool | Callable[[Any], bool] = True
    admit: Callable[[Any], None] = lambda problem: None
    shares: Collection[str] | Callable[[Any], Collection[str]] = ()
    parallel: Callable[[Any], bool] = lambda problem: False


def shared_by(method: Method | Algorithm, problem: Problem[Any]) -> frozenset[str]:
    """What a method `shares` on this problem. A problem's algorithms count as one body of code."""
    names = method.shares(problem) if callable(method.shares) else method.shares
    return frozenset([*names, _ALGORITHMS] if isinstance(method, Algorithm) else names)


@dataclass(frozen=True)
class Portfolio:
    """The exact methods of a problem.

    rank: names of methods and of exact algorithms, likeliest to finish first, for this instance. `auto` takes
        the first that does not refuse, and confirmation the next that is independent. Keep it cheap.
    warm_starts: names of algorithms whose answers, once evaluated, start the methods off.
    ilp: writes the whole problem into a MILP, for `export_ilp`.
    """

    methods: Sequence[Method]
    rank: Callable[[Any], Sequence[str]]
    warm_starts: Sequence[str] = ()
    ilp: "Callable[[Any, Milp], Formulation] | None" = None


BRUTE = Method(
    "brute",
    brute.brute_force,
    "Evaluates every candidate. For a dozen nodes at most.",
    warm=False,
    admit=brute.admit,
)
