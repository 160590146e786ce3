"""How a problem's exact methods are made known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import brute
from .run import Run

if TYPE_CHECKING:
    from .backends.base import Formulation
    from .backends.milp import Milp


@dataclass(frozen=True)
class Method:
    """An exact method (see `Run`).

    warm: whether, or for which problems, it wants a warm start.
    admit: raises `NotApplicable`, at once, for an instance whose size or options it does not take.
    """

    name: str
    function: Callable[[Any, Run[Any]], None]
    summary: str
    warm: bool | Callable[[Any], bool] = True
    admit: Callable[[Any], None] = lambda problem: None


@dataclass(frozen=True)
class Portfolio:
    """The exact methods of a problem, which must be independent of one another.

    rank: names of methods and of exact algorithms, likeliest to finish first, for this instance. `auto` takes
        the first that does not refuse, and confirmation the next. Every solve calls it: keep it cheap.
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
