"""Writing down a problem's search. Nothing here is trusted: every proof goes through the checker."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ....instances.definition.problem import Problem
from ....instances.errors import InternalError, NotApplicable
from ....instances.numbers import Number, show, simplest
from ....instances.problems.spd import ShortestPathDiscovery
from ....instances.support.clock import at_most, checkpoint, remaining
from ....instances.support.lazy import lazily
from ....models.run import Run
from ....models.spd.distance_search import is_dense
from ..drat.prover import DEFAULT_SECONDS
from ..proof import Proof
from ..tree.writer import Writer
from . import searches
from .checker import RULES, Rules, flaw

_SEARCHES: Mapping[str, Callable[[Any, int, Run[Any]], Iterable[list[Any]]]] = {
    "arcflags": lazily(lambda: searches.arcflags.steps),
    "median-path": lazily(lambda: searches.median_path.steps),
    "spd": lazily(lambda: searches.spd.steps),
}
"""The steps that prove a target, in the rules' units. A solution below the target goes to the run."""


def suits(problem: Problem[Any]) -> bool:
    """The bound on heights is weak where many edges are missing."""
    return not isinstance(problem, ShortestPathDiscovery) or is_dense(problem.network)


def prove(problem: Problem[Any], value: Number | None) -> Proof:
    """A checked proof that no valid solution is below `value`, or with None, that none exists."""
    with at_most(DEFAULT_SECONDS if remaining() == math.inf else math.inf):
        writer, version = Writer(), max(RULES[problem.name])
        for step in _steps(problem, value):
            checkpoint()
            writer.step(*step)
        proof = replace(writer.finish(problem.name), version=version)
        if reason := flaw(problem, value, proof):
            raise InternalError(f"the search wrote a proof that fails at {reason}")
        return proof
    raise NotApplicable(f"no proof was found in {DEFAULT_SECONDS} s; a time limit lets the search run longer")


def approach(problem: Problem[Any], bound: Number) -> Iterator[tuple[Number, Proof]]:
    """The root's bound; then the given one, if a third of the time will do; or else ever higher ones.

    Each of those closes a quarter of the gap that is left.
    """
    rules = _rules(problem)
    units = int(min(rules.bound(rules.root), bound // rules.unit + 1))
    proved = simplest(min(bound, units * rules.unit))
    yield proved, prove(problem, proved)
    proof = None
    if proved < bound:
        with suppress(NotApplicable), at_most(min(remaining() / 3, DEFAULT_SECONDS)):
            proof = prove(problem, bound)
    if proof is not None:
        yield bound, proof
    while proof is None and proved < bound:
        proved = simplest(min(bound, proved - (proved - bound) // (4 * rules.unit) * rules.unit))
        yield proved, prove(problem, proved)


def _rules(problem: Problem[Any]) -> Rules[Any]:
    versions = RULES[problem.name]
    return versions[max(versions)](problem)


def _steps(problem: Problem[Any], value: Number | None) -> Iterator[list[Any]]:
    rules = _rules(problem)
    root = rules.bound(rules.root)
    if root == math.inf or (value is not None and root * rules.unit >= value):
        yield ["close"]
        return
    if value is None:  # For these problems the root alone shows whether there is a solution.
        raise InternalError("the claim that no valid solution exists is false")
    run = Run(problem, "the search for a proof")
    for step in _SEARCHES[problem.name](problem, -(-value // rules.unit), run):
        if run.value is not None and run.value < value:
            raise InternalError(
                f"the claim that no solution beats {show(value)} is false: one has {show(run.value)}"
            )
        yield step
