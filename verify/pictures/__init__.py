"""Pictures of graphs, solutions and results."""

import io
import warnings
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...instances.definition.problem import Problem
from ...instances.errors import InputError, NotApplicable
from ...instances.graphs.labels import Label
from ...instances.support.files import PathLike, write_atomically

if TYPE_CHECKING:
    from .picture import Picture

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
    problem: Any,
    solution: object = None,
    *,
    ax: Any = None,
    pos: Positions | None = None,
    title: str = "",
) -> Any:
    """Draw a problem with a solution, valid or not, or else any result, on matplotlib axes. Gives the axes.

    An answer that can be beaten stands beside the better one. A search is drawn as its counterexample, and a
    comparison as its performance profile.

    `pos` maps each node to its place. By default the graph's own coordinates are used where it has them.
    """
    _require_matplotlib()
    picture = _picture(problem, solution, pos, title)
    if ax is None:
        pyplot = import_module("matplotlib.pyplot")
        alone = isinstance(problem, Problem) and pyplot.get_fignums()
        ax = pyplot.gca() if alone else pyplot.figure(figsize=picture.size, layout="constrained").subplots()
    picture.paint(ax)
    return ax


def save_picture(report: Any, path: PathLike, *, pos: Positions | None = None) -> None:
    """Write a PNG, SVG or PDF of any result, or of a problem, as `draw` shows it."""
    kind, picture = require_picture(path), _picture(report, None, pos, "")
    figure = import_module("matplotlib.figure").Figure(figsize=picture.size, dpi=130, layout="constrained")
    picture.paint(figure.subplots())
    content = io.BytesIO()
    style = {"svg.fonttype": "none", "svg.hashsalt": "optiproof"}
    with import_module("matplotlib").rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(content, format=kind, metadata={"Date": None} if kind == "svg" else None)
    write_atomically(path, content.getvalue())


def _picture(report: Any, solution: object, pos: Positions | None, title: str) -> "Picture":
    from .picture import picture_of

    return picture_of(report, solution, pos, title)
