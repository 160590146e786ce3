"""Pictures of graphs, solutions and results."""

import io
import warnings
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, cast

from ...instances.definition.problem import Problem, require_problem
from ...instances.errors import InputError, NotApplicable
from ...instances.graphs.labels import Label
from ...instances.numbers import show
from ...instances.support.files import PathLike, write_atomically
from ...models.result import Result, unwrap
from ..falsification.report import Counterexample
from ..judging.certify import Certification

Positions = Mapping[Label, Sequence[float]]


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise NotApplicable("pictures need matplotlib: install Optiproof with its plot extra")


def require_picture(path: PathLike) -> str:
    """The picture's format, once it is known that it can be made."""
    _require_matplotlib()
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".svg", ".pdf"):
        raise InputError(f"cannot tell the format of the picture {path}: end its name in .png, .svg or .pdf")
    return suffix[1:]


def draw(
    problem: Problem[Any],
    solution: object = None,
    *,
    ax: Any = None,
    pos: Positions | None = None,
    title: str = "",
) -> Any:
    """Draw a solution, valid or not, or just the graph, on matplotlib axes, and give the axes.

    `pos` maps each node to its place. By default the graph's own coordinates are used where it has them.
    """
    from .canvas import Canvas
    from .layout import places

    require_problem(problem)
    _require_matplotlib()
    ax = import_module("matplotlib.pyplot").gca() if ax is None else ax
    _paint(Canvas(ax, problem.network, places(problem.network, pos)), problem, unwrap(solution), title)
    return ax


def _paint(canvas: Any, problem: Problem[Any], answer: object, title: str) -> None:
    from .painters import painter

    solution = None if answer is None else problem.interpret(answer)
    found = None if solution is None else problem.evaluate(solution)
    caption = painter(type(problem))(canvas, problem, solution)
    faults = [] if found is None else [f"invalid: {violation}" for violation in found.violations[:1]]
    value = "" if found is None or found.value is None else f"value {show(found.value)}"
    canvas.finish(": ".join(filter(None, [title, value])), [*faults, *filter(None, [caption])])


def _panels(report: Any) -> list[tuple[str, Problem[Any], object]]:
    if isinstance(report, Result):
        result = cast(Result[Any], report)
        return [(f"{result.status} ({result.method})", result.problem, result.solution)]
    if isinstance(report, Counterexample):
        best = [("optimum", report.problem, report.best)] * (report.best is not None)
        return [(f"the answer, {report.kind}", report.problem, report.solution), *best]
    if not isinstance(report, Certification):
        raise InputError(
            f"expected what solve or certify returns, or a counterexample, got {type(report).__name__}"
        )
    judged = cast(Any, report)
    panels = [(f"your solution, {judged.verdict}", judged.problem, judged.solution)]
    if judged.better is not None:
        name = "best known" if judged.optimum is None else "optimum"
        panels.append((name, judged.reference.problem, judged.better))
    return panels


def save_picture(
    report: Result[Any] | Certification[Any] | Counterexample, path: PathLike, *, pos: Positions | None = None
) -> None:
    """Write a PNG, SVG or PDF of a result. An answer that can be beaten stands beside the better one.

    What `decompose_polygon` returns is drawn as its fragments and its skeleton.
    """
    from ...models.polygons.decomposition import Decomposition
    from . import polygons

    kind = require_picture(path)
    if isinstance(report, Decomposition):
        figure = _figure(report.pieces.polygon, 8.5, 1)
        polygons.paint(figure.subplots(), report)
    else:
        figure = _side_by_side(report, pos)
    content = io.BytesIO()
    style = {"svg.fonttype": "none", "svg.hashsalt": "optiproof"}
    with import_module("matplotlib").rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, metadata={"Date": None} if kind == "svg" else None)
    write_atomically(path, content.getvalue())


def _side_by_side(report: Any, pos: Positions | None) -> Any:
    from .canvas import Canvas
    from .layout import places

    panels, network = _panels(report), report.problem.network
    where = places(network, pos)
    figure = _figure(where, 4.5 if network.n <= 12 else 6.5 if network.n <= 150 else 8.5, len(panels))
    canvas = None
    for ax, (title, problem, solution) in zip(
        figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True
    ):
        canvas = Canvas(ax, network, where, beside=canvas)
        _paint(canvas, problem, solution, title)
    return figure


def _figure(points: Sequence[Sequence[Any]], side: float, panels: int) -> Any:
    """Room for so many panels, each `side` inches wide and about the shape of the points."""
    width, height = (max(axis) - min(axis) for axis in zip(*points, strict=True))
    size = side * panels, side * min(1.15, max(0.4, height / width if width else 1)) + 1
    return import_module("matplotlib.figure").Figure(figsize=size, dpi=130, layout="constrained")
