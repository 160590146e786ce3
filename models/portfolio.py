"""How a problem's exact methods are made known. Each ``models/<problem>`` has a ``PORTFOLIO``."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from ..heuristics.algorithm import Algorithm, algorithms
from ..instances.problems import companion
from .brute import brute_force
from .run import Run


@dataclass(frozen=True)
class Method:
    """An exact method (see `Run`). `warm` says whether, or for which problems, it wants a warm start."""

    name: str
    function: Callable[[Any, Run[Any]], None]
    summary: str
    warm: bool | Callable[[Any], bool] = True


@dataclass(frozen=True)
class Portfolio:
    """The exact methods of a problem, which must be independent of one another.

    rank: names of methods and of exact algorithms, likeliest to finish first, for this instance. `auto` takes
        the first that does not refuse, and confirmation the next. Every solve calls it: keep it cheap.
    warm_starts: names of algorithms whose answers, once evaluated, start the methods off.
    """

    methods: Sequence[Method]
    rank: Callable[[Any], Sequence[str]]
    warm_starts: Sequence[str] = ()


BRUTE = Method("brute", brute_force, "Evaluates every candidate. For a dozen nodes at most.", warm=False)


@cache
def portfolio(problem: str) -> Portfolio:
    return companion(__name__.rpartition(".")[0], problem).PORTFOLIO


@cache
def methods(problem: str) -> dict[str, Method | Algorithm]:
    """Everything that `solve` takes as a method for this problem, besides ``auto``."""
    return {**{item.name: item for item in (*portfolio(problem).methods, BRUTE)}, **algorithms(problem)}
