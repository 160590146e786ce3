"""Optimising an exact objective of any size on a solver that is safe only for small whole numbers.

The objective is scaled to whole numbers. If its coefficients are too large they are divided by some D and
rounded, and what is rounded away counts at its least: the coarse optimum z is then a valid bound, D·z. Any
solution as good as the best known has a coarse value only a little above z, so a small new variable can
stand for that excess, and the objective becomes D·excess plus the remainders. Its coefficients are at most
D, so the same step applies again, until nothing is rounded and the bound meets the optimum exactly.
"""

from dataclasses import dataclass
from typing import Any

from ...instances.errors import InternalError
from ...instances.numbers import Number, common_unit, show
from ...instances.support.clock import TimeUp, checkpoint
from ..run import Run
from .base import Backend, Formulation, IntegerTerms, Listener, Values
from .descent import descend


@dataclass(frozen=True)
class _Form:
    terms: IntegerTerms
    constant: int


@dataclass(frozen=True)
class _Rounded:
    """A form as divisor·(coarse terms) + (fine terms) + constant; the last two add up to `least`..`most`."""

    coarse: IntegerTerms
    fine: IntegerTerms
    constant: int
    least: int
    most: int


def optimise(backend: Backend, formulation: Formulation, run: Run[Any]) -> None:
    """Solve a formulation, reporting every solution and bound to the run. `TimeUp` unless that closes it."""
    if run.settings.descend:
        descend(backend, formulation, run)
    else:
        _Optimiser(backend, formulation, run).optimise()


def _split(value: int, base: int) -> tuple[int, int]:
    """`divmod` towards zero, so that a small negative number stays a small remainder."""
    quotient = abs(value) // base * (1 if value >= 0 else -1)
    return quotient, value - quotient * base


class _Optimiser:
    """Works on the maximum of `forms`, to be minimised: the problem's value divided by `unit`."""

    def __init__(self, backend: Backend, formulation: Formulation, run: Run[Any]) -> None:
        self.backend, self.formulation, self.run = backend, formulation, run
        given = formulation.objective
        numbers = [*(c for form in given for c, _ in form.terms), *(form.constant for form in given)]
        self.unit: Number = common_unit(numbers) * (-1 if run.problem.maximise else 1)
        self.forms = [
            _Form([(c // self.unit, x) for c, x in form.terms if c], form.constant // self.unit)
            for form in given
        ]
        self.cutoff: Number | None = None

    def optimise(self) -> None:
        forms, most = self.forms, self.backend.SAFE_COEFFICIENT
        while True:
            floor = max(self.backend.span(form.terms)[0] + form.constant for form in forms)
            self._prove(floor)
            forms = [form for form in forms if self.backend.span(form.terms)[1] + form.constant >= floor]
            largest = max((abs(c) for form in forms for c, _ in form.terms), default=1)
            most = most if largest <= most else self.backend.DIGIT
            divisor = -(-largest // most)
            rounded = [self._round(form, divisor, floor) for form in forms]
            reached = self._solve_coarse(rounded, divisor, floor)
            if reached is None or self.run.closed:
                return
            if divisor == 1:
                raise InternalError(
                    f"{self.run.method} ends at {show(self.run.bound)}, "
                    f"but its solution is worth {show(self.run.value)}"
                )
            self.backend.delicate = True
            forms = [self._refine(form, divisor, floor, reached, len(rounded) == 1) for form in rounded]

    def _round(self, form: _Form, divisor: int, floor: int) -> _Rounded:
        parts = [(*_split(c, divisor), x) for c, x in form.terms]
        fine = [(rest, x) for _, rest, x in parts if rest]
        low, high = self.backend.span(fine)
        constant = form.constant - floor
        return _Rounded([(c, x) for c, _, x in parts if c], fine, constant, constant + low, constant + high)

    def _solve_coarse(self, forms: list[_Rounded], divisor: int, floor: int) -> int | None:
        """The least maximum of (coarse terms + least // divisor), or None if the search ended otherwise."""
        if len(forms) == 1:
            goal, shift = forms[0].coarse, forms[0].least // divisor
        else:
            ends = [[end + form.least // divisor for end in self.backend.span(form.coarse)] for form in forms]
            peak = self.backend.new_integer(
                max(low for low, _ in ends), max(high for _, high in ends), "peak"
            )
            for form in forms:
                self.backend.add_row([*form.coarse, (-1, peak)], -(form.least // divisor))
            goal, shift = [(1, peak)], 0
        reached: list[int] = []

        def on_bound(bound: int) -> None:
            reached.append(bound + shift)
            self._prove(floor + divisor * (bound + shift))

        return max(reached) if self._solve(goal, on_bound) else None

    def _solve(self, goal: IntegerTerms, on_bound: Any) -> bool:
        """Minimise, adding lazy constraints until there are none. True if it reached the minimum."""
        run, separate = self.run, self.formulation.separate
        while True:
            checkpoint()
            seen: list[Values] = []

            def on_solution(values: Values, seen: list[Values] = seen) -> None:
                seen.append(values)
                (run.consider if separate else run.offer)(self.formulation.decode(values))

            ending = self.backend.minimise(goal, self._use_incumbent(), Listener(on_solution, on_bound))
            if ending == "infeasible":
                run.prove_none_better(self.cutoff)
            if run.closed or ending == "infeasible":
                return False
            if ending == "stopped":  # A solver's own clock may run out a little before ours.
                raise TimeUp
            if separate is None or not separate(seen[-1]):
                run.offer(self.formulation.decode(seen[-1]))
                return True
            for values in seen[-20:-1]:
                separate(values)

    def _use_incumbent(self) -> Any:
        """The hint for the best solution so far; without hints, demand a better one."""
        best, value = self.run.incumbent_and_value
        if best is None or value is None:
            return ()
        if self.formulation.hint is not None:
            return self.formulation.hint(best)
        if value != self.cutoff:
            self.cutoff = value
            for form in self.forms:
                self.backend.at_most(form.terms, self._scaled(value) - 1 - form.constant)
        return ()

    def _scaled(self, value: Number) -> int:
        return -(-value // self.unit)

    def _prove(self, scaled: int) -> None:
        """A bound on the model, which under a cutoff speaks only of solutions that beat the cutoff."""
        beyond = self.cutoff is not None and scaled >= self._scaled(self.cutoff)
        self.run.prove_bound(self.cutoff if beyond and self.cutoff is not None else scaled * self.unit)

    def _refine(self, form: _Rounded, divisor: int, floor: int, reached: int, alone: bool) -> _Form:
        """The form with its coarse terms replaced by their excess over the coarse optimum.

        One form alone has no negative excess. One of several is held above a floor so low that it cannot be
        the maximum there.
        """
        assert self.run.value is not None
        shift = form.least // divisor
        highest = (self._scaled(self.run.value) - floor) // divisor - reached
        lowest = 0 if alone else shift - form.most // divisor - 1
        excess = self.backend.new_integer(lowest, highest, "excess")
        self.backend.add_row([*form.coarse, (-1, excess)], reached - shift)
        return _Form([(divisor, excess), *form.fine], floor + form.constant + divisor * (reached - shift))
