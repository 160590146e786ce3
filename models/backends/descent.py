"""Optimising by asking for a better solution until there is none: how a second witness drives its solver.

It believes only "infeasible". The objective enters through exact rows, and what the solver minimises is a
mere guide. So its verdict shares nothing with the scaling, rounding and bounds of `optimise`.
"""

import math
from fractions import Fraction
from typing import Any

from ...instances.errors import NotApplicable
from ...instances.numbers import Number
from ...instances.support.clock import TimeUp, checkpoint
from ..run import Run
from .base import Backend, Formulation, IntegerTerms, Linear, Listener, Values

_GUIDE_STEPS = 2**10


def descend(backend: Backend, formulation: Formulation, run: Run[Any]) -> None:
    """Solve a formulation, reporting every solution to the run, and at the end that none is better."""
    sign, separate = -1 if run.problem.maximise else 1, formulation.separate
    guide: IntegerTerms = _guide(formulation.objective[0], sign) if len(formulation.objective) == 1 else []
    seen: list[Values] = []
    beaten = None

    def on_solution(values: Values) -> None:
        seen.append(values)
        (run.consider if separate else run.offer)(formulation.decode(values))

    while not run.closed:
        checkpoint()
        if (value := run.value) is not None and value != beaten:
            beaten = value
            for form in formulation.objective:
                _require_better(backend, form, sign, value)
        seen.clear()
        ending = backend.minimise(guide, (), Listener(on_solution, lambda _: None))
        if ending == "stopped":
            raise TimeUp
        if ending == "infeasible":
            run.prove_none_better(beaten)
        elif separate is None or sum(map(separate, seen[-20:])) == 0:
            run.offer(formulation.decode(seen[-1]))
            if run.value == beaten:
                raise NotApplicable(f"the solver of {run.method} cannot tell values this close apart")


def _require_better(backend: Backend, form: Linear, sign: int, value: Number) -> None:
    room = sign * (value - form.constant)
    least_gain = Fraction(1, math.lcm(room.denominator, *(c.denominator for c, _ in form.terms)))
    backend.at_most([(sign * c, x) for c, x in form.terms], room - least_gain)


def _guide(form: Linear, sign: int) -> IntegerTerms:
    largest = max((abs(c) for c, _ in form.terms), default=0) or 1
    steps = ((sign * round(Fraction(c * _GUIDE_STEPS, largest)), x) for c, x in form.terms)
    return [(c, x) for c, x in steps if c]
