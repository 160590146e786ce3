"""Cutting a polygon into the fewest fragments of bounded area, as a connected partition of a cactus."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from time import monotonic
from typing import Any, cast

from ...heuristics.connected.dynamic import optimum
from ...heuristics.connected.intervals import Intervals
from ...instances.definition.options import non_negative
from ...instances.errors import InputError, InternalError, NotApplicable
from ...instances.numbers import Number, NumberLike, show, simplest
from ...instances.polygons.outline import Outline, area_of, perimeter_of
from ...instances.polygons.pieces import Pieces
from ...instances.polygons.reading import read_polygon
from ...instances.polygons.skeleton import MOST_SAMPLES, Skeleton, inradius_of, skeleton_of
from ...instances.problems.connected import ConnectedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import Deadline, TimeUp, at_most
from ..result import Interrupted, Progress, Result
from ..solving import check_limits, solve
from .decomposition import Decomposition, about

_REFINEMENTS = 3
_AMPLE_SAMPLES = 3_000
"""Beyond this many samples, a skeleton is refined only to meet the bounds, and not to save a fragment."""
_OPTIONAL_SECONDS = 15
"""The most time for each of the two optional steps: finer skeletons, and shorter cuts."""
_LENGTH_STEPS = 20
"""Cuts are measured in this many steps to the inradius. Few distinct lengths keep the DP's tables small."""
_PROVABLE_PIECES = 40


def decompose_polygon(
    shape: object,
    lower: NumberLike = 0,
    upper: NumberLike | None = None,
    *,
    resolution: NumberLike | None = None,
    coarsen: bool = False,
    decimal: str | None = None,
    method: str = "auto",
    confirm: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Decomposition:
    """Cut a simple polygon along its skeleton into the fewest fragments with areas from `lower` to `upper`.

    shape: a file of GeoJSON, WKT or points, the text of WKT, a GeoJSON object, a shapely polygon, or points.
    resolution: the distance between skeleton points. By default it follows from the shape and `upper`, and
        up to three finer ones are tried while the result is above the area bound.
    coarsen: without a `resolution`, and above the area bound, end on a small skeleton that gives as many
        fragments, so that a proof can finish. `confirm` implies it.
    decimal: ``point`` or ``comma``, for a table that leaves its decimal mark unclear.

    The other arguments are those of `solve`, and Ctrl-C raises `Interrupted` as it does there.

    Reference: Buchin and Selbach, "Partitioning algorithms for weighted trees and cactus graphs", section 2.

    >>> found = decompose_polygon([(0, 0), (30, 0), (30, 10), (0, 10)], lower=100, upper=100)
    >>> found.status, found.value, found.areas
    ('optimal', 3, (100, 100, 100))
    """
    check_limits(time_limit)
    least, most = _number("lower", lower), _number("upper", upper)
    if least > most:
        raise InputError(f"lower is {show(least)}, which is above upper, {show(most)}")
    chosen = None if resolution is None else _number("resolution", resolution)
    began, deadline, notes = monotonic(), Deadline(time_limit), list[str]()
    polygon = read_polygon(shape, decimal=decimal, notes=notes)
    request = _Request(polygon, least, most, method, deadline, progress, tuple(notes))
    best = request.at(chosen or request.first_resolution())
    try:
        for better in () if chosen else request.refinements(best):
            best = better
        if (coarsen or confirm) and not chosen:
            best = request.coarsened(best)
        if confirm and not best.timed_out:
            best = request.solved(best.pieces, confirm=True)
        best = request.with_short_cuts(best)
    except KeyboardInterrupt:
        raise Interrupted(replace(best, timed_out=True)) from None
    return replace(best, seconds=monotonic() - began)


@dataclass(frozen=True)
class _Request:
    """One call of `decompose_polygon`, which may try several skeletons."""

    polygon: Outline
    lower: Number
    upper: Number
    method: str
    deadline: Deadline
    progress: Callable[[Progress], object] | None
    notes: tuple[str, ...]

    @property
    def area_bound(self) -> int:
        return -(-area_of(self.polygon) // self.upper)

    @property
    def hopeless(self) -> bool:
        """Whether the area alone rules out every number of fragments."""
        return self.area_bound * self.lower > area_of(self.polygon)

    def first_resolution(self) -> Number:
        """A piece is about one resolution by two inradii, and some dozens of them should fill a fragment."""
        radius, perimeter = inradius_of(self.polygon), perimeter_of(self.polygon)
        strip = float(min(self.upper, area_of(self.polygon))) / (2 * radius)
        ample = 3 * perimeter / _AMPLE_SAMPLES
        if self.hopeless:
            return _round_down(max(radius / 2, ample))
        fine = min(max(min(strip / 24, radius / 2), ample), strip / 6)
        if fine == 0 or perimeter > MOST_SAMPLES * _round_down(fine):
            raise InputError(
                f"an upper bound of {about(self.upper)} makes at least {self.area_bound:,} fragments, which "
                f"takes more than {MOST_SAMPLES:,} samples of the outline. Is it in the coordinates' unit?"
            )
        return _round_down(fine)

    def refinements(self, best: Decomposition) -> Iterator[Decomposition]:
        """The results on finer skeletons that save a fragment, or that follow one without any."""
        with self.deadline.enforced():
            hurried = replace(self, deadline=Deadline(_OPTIONAL_SECONDS))
        resolution = best.resolution
        for _ in range(_REFINEMENTS):
            resolution = _finer(resolution)
            affordable = MOST_SAMPLES // 10 if best.value is None else _AMPLE_SAMPLES
            settled = self.hopeless or not best.decided or best.value == self.area_bound
            if settled or perimeter_of(self.polygon) > affordable * resolution:
                break
            try:
                found = hurried.at(resolution)
            except NotApplicable:
                break
            if not found.decided:
                yield replace(best, timed_out=self.deadline.remaining <= 0)
                break
            if best.value is None or (found.value or math.inf) < best.value:
                yield (best := found)

    def coarsened(self, best: Decomposition) -> Decomposition:
        """At the area bound nothing needs to be done, as the totals alone are the proof."""
        resolution, size = best.resolution, len(best.pieces.outlines)
        while best.status == "optimal" and best.value != self.area_bound and size > _PROVABLE_PIECES:
            found = self.at(resolution := _round_down(2.6 * resolution))
            size = len(found.pieces.outlines)
            if found.status == "optimal" and (found.value or 0) <= (best.value or 0):
                best = found
        return best

    def at(self, resolution: Number) -> Decomposition:
        try:
            with self.deadline.enforced():
                pieces = Pieces.of(self.polygon, skeleton_of(self.polygon, resolution))
        except TimeUp:
            whole = Pieces.of(self.polygon, Skeleton(self.polygon, (), resolution))
            stopped = Result(problem=self._problem(whole), status="unknown", method=self.method)
            reason = "stopped before the skeleton was found"
            return self._described(whole, replace(stopped, timed_out=True, reason=reason))
        return self.solved(pieces)

    def solved(self, pieces: Pieces, *, confirm: bool = False) -> Decomposition:
        problem, left = self._problem(pieces), self.deadline.remaining
        limit = None if left == math.inf else left
        try:
            result = solve(
                problem, method=self.method, confirm=confirm, time_limit=limit, progress=self.progress
            )
        except Interrupted as stop:
            raise Interrupted(self._described(pieces, stop.result)) from None
        return self._described(pieces, result)

    def with_short_cuts(self, found: Decomposition) -> Decomposition:
        """As many fragments, with about the shortest cuts. Otherwise a fragment may well be a spider."""
        if found.status != "optimal" or found.value == 1:
            return found
        cactus: Any = found.pieces.cactus.copy()
        unit = inradius_of(self.polygon) / _LENGTH_STEPS
        for _, _, cut in cactus.edges(data=True):
            cut["weight"] = math.ceil(cut["length"] / unit)
        problem = ConnectedPartition(cactus, lower=self.lower, upper=self.upper, objective="min-cost")
        with suppress(NotApplicable), at_most(min(_OPTIONAL_SECONDS, self.deadline.remaining)):
            # A further part costs more than all edges, each of which is priced at both ends.
            shortest = optimum(
                problem, lambda task: Intervals(replace(task, part_score=sum(task.edges.values()) + 1))
            )
            check = None if shortest is None else found.problem.evaluate(shortest)
            if check is None or not check.valid or check.value != found.value:
                raise InternalError(
                    f"the shortest cuts do not give the {found.value} fragments of {found.method}"
                )
            return self._described(found.pieces, replace(found, solution=shortest))
        return found

    def _problem(self, pieces: Pieces) -> ConnectedPartition:
        return ConnectedPartition(pieces.cactus, lower=self.lower, upper=self.upper, objective="min-parts")

    def _described(self, pieces: Pieces, result: Result[Partition]) -> Decomposition:
        parts: Any = () if result.solution is None else result.solution.parts
        fragments = pieces.joined(parts)
        areas = [area_of(fragment) for fragment in fragments]
        within = all(self.lower <= area <= self.upper for area in areas)
        if fragments and not (within and sum(areas) == area_of(self.polygon)):
            raise InternalError("the fragments' areas differ from those of their pieces")
        if result.status == "infeasible":
            result = replace(result, reason=self._advice(pieces.skeleton.resolution))
        solved = {item.name: getattr(result, item.name) for item in fields(Result)}
        return Decomposition(
            **solved, fragments=fragments, pieces=pieces, area_bound=self.area_bound, notes=self.notes
        )

    def _advice(self, resolution: Number) -> str:
        bounds = f"fragments of area {about(self.lower)} to {about(self.upper)}"
        if self.hopeless:
            area = about(area_of(self.polygon))
            return f"no number of {bounds} adds up to {area}, so a finer skeleton cannot help"
        return (
            f"this skeleton has no cuts into {bounds}, but the total area allows them, so a finer skeleton "
            f"might help: try --resolution {show(_finer(min(resolution, perimeter_of(self.polygon) / 4)))}"
        )


def _round_down(length: float) -> Number:
    """To 1, 2 or 5 times a power of ten, so that the samples on a side of round length are round."""
    power = Fraction(10) ** math.floor(math.log10(length))
    return simplest(power * next((m for m in (5, 2) if m * power <= length), 1))


def _finer(resolution: Number | float) -> Number:
    return _round_down(0.6 * resolution)


def _number(name: str, given: object) -> Number:
    """Only `lower` may be 0."""
    try:
        if given is None:
            raise InputError("it is required")
        if (number := non_negative(cast(NumberLike, given))) == 0 and name != "lower":
            raise InputError("must be above 0")
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return number
