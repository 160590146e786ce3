"""From a result to a `Picture`: its size, and how to paint it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, cast

from ...instances.definition.problem import Problem
from ...instances.errors import InputError
from ...instances.graphs.labels import Label
from ...instances.numbers import show
from ...models.enumeration.query import Scored
from ...models.polygons.decomposition import Decomposition
from ...models.result import unwrap
from ..comparing.table import Comparison
from . import polygons, profile, shapes
from .canvas import Canvas
from .layout import Point, places
from .painters import painter
from .panels import Panel, panels


class Picture(NamedTuple):
    """`size` is the width and height that suit it, in inches. `paint` takes the axes."""

    size: tuple[float, float]
    paint: Callable[[Any], None]


def picture_of(
    report: Any, solution: Any, pos: Mapping[Label, Sequence[float]] | None, title: str
) -> Picture:
    if solution is not None and not isinstance(report, Problem):
        raise InputError(f"a solution is drawn on a problem, not on {type(report).__name__}")
    if isinstance(report, Comparison):
        return Picture((8, 4.5), partial(profile.paint, found=report))
    if isinstance(report, Decomposition):
        return Picture(_size(report.pieces.polygon, 8.5, 1), partial(polygons.paint, found=report))
    first, *others = panels(report)
    answer = cast(Any, solution).solution if isinstance(solution, Scored) else unwrap(solution)
    first = first._replace(title=title or first.title, answer=first.answer if answer is None else answer)
    network = first.problem.network
    where = places(network, pos)
    side = 4.5 if network.n <= 12 else 6.5 if network.n <= 150 else 8.5
    return Picture(_size(where, side, 1 + len(others)), partial(_side_by_side, [first, *others], where))


def _size(points: Sequence[Sequence[Any]], side: float, count: int) -> tuple[float, float]:
    """Room for so many panels, each `side` inches wide and about the shape of the points."""
    width, height = (max(axis) - min(axis) for axis in zip(*points, strict=True))
    return side * count, side * min(1.15, max(0.4, float(height / width) if width else 1)) + 1.5


def _side_by_side(shown: Sequence[Panel], where: Sequence[Point], ax: Any) -> None:
    """Several panels share the room of the axes."""
    axes = [ax]
    if len(shown) > 1:
        grid = ax.get_subplotspec()
        ax.set_axis_off()
        axes = (
            [ax.inset_axes((i / len(shown), 0, 0.95 / len(shown), 1)) for i in range(len(shown))]
            if grid is None
            else [ax.figure.add_subplot(cell) for cell in grid.subgridspec(1, len(shown))]
        )
    canvas = None
    for own, panel in zip(axes, shown, strict=True):
        canvas = Canvas(own, panel.problem.network, where, beside=canvas)
        _paint(canvas, panel)


def _paint(canvas: Canvas, panel: Panel) -> None:
    problem = panel.problem
    solution = None if panel.answer is None else problem.interpret(panel.answer)
    found = None if solution is None else problem.evaluate(solution)
    caption = (shapes.paint if panel.bare else painter(type(problem)))(canvas, problem, solution)
    faults = [] if found is None else [f"invalid: {violation}" for violation in found.violations[:1]]
    value = "" if found is None or found.value is None else f"value {show(found.value)}"
    canvas.finish(": ".join(filter(None, [panel.title, value])), [*faults, *filter(None, [caption])])
