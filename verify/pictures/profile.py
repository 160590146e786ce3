"""The performance profile of a comparison."""

from importlib import import_module
from itertools import cycle
from typing import Any

from ...instances.errors import counted
from ..comparing.table import Comparison, approximate
from .canvas import BLUE, FAINT, GREEN, INK, ORANGE, PURPLE, SKY, VERMILION, plain

_COLOURS = (BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY, INK)
_DASHES = ("-", "--", "-.", ":")


def paint(ax: Any, found: Comparison) -> None:
    """A step curve for each algorithm. Curves that coincide still show, by their dashes and widths."""
    ticker, profile = import_module("matplotlib.ticker"), found.profile()
    largest = max(
        (min(approximate(ratio), 1e100) for steps in profile.values() for ratio, _ in steps), default=1
    )
    end = max(largest**1.08, 1.02)
    curves: list[Any] = []
    for i, (steps, colour, dashes) in enumerate(zip(profile.values(), cycle(_COLOURS), cycle(_DASHES))):
        ratios = [*(min(approximate(ratio), end) for ratio, _ in steps), end]
        shares = [float(share) for _, share in steps]
        if ratios[0] > 1:
            ratios, shares = [1, *ratios], [0, *shares]
        style = {"color": colour, "linestyle": dashes, "linewidth": 3 - 1.6 * i / len(profile)}
        curves += ax.step(ratios, [*shares, shares[-1]], where="post", **style)
    if end > 10:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter("{x:g}")
        ax.xaxis.set_minor_formatter(ticker.NullFormatter())
    proved = all(row.optimum == row.best_known for row in found.rows)
    ax.set(
        xlim=(end**-0.015, end), ylim=(-0.02, 1.02), ylabel="instances with a valid answer within that ratio"
    )
    ax.set_xlabel(f"ratio to the {'optimum' if proved else 'best known value'}")
    ax.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    solvable = {row.instance for row in found.rows if row.best_known is not None}
    ax.set_title(f"performance profile on {counted(len(solvable), 'instance')}", fontsize=11)
    ax.grid(color=FAINT, linewidth=0.5)
    ax.spines[["top", "right"]].set_visible(False)
    names = [plain(name)[:40].replace("$", r"\$") for name in profile]
    ax.legend(
        curves, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9, handlelength=3
    )
