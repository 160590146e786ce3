"""What `compare` returns: a row for each algorithm on each instance, and a summary of each algorithm."""

import csv
import io
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from statistics import fmean
from typing import Any, Literal, get_args

from ...instances.definition.report import Summarised, table
from ...instances.errors import counted
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ...instances.support.files import PathLike, write_atomically
from ..judging.comparison import Ratio

Verdict = Literal["optimal", "suboptimal", "valid", "undecided", "invalid", "crash", "timeout", "skipped"]

_VALUES = ("value", "optimum", "bound", "best_known", "gap")
_RATIOS = ("ratio", "ratio_bound")


@dataclass(frozen=True, kw_only=True)
class Row:
    """One algorithm on one instance.

    valid: it gave a valid solution. Only then are there a `gap` and ratios.
    optimum, bound, best_known: of the instance, with its options changed as `against` says.
    ratio, ratio_bound, ratio_to_best: of the value to each of those three.
    seconds: of the call, or the timeout if it hung; None if its process died.
    """

    instance: str
    algorithm: str
    verdict: Verdict
    valid: bool = False
    value: Number | None = None
    optimum: Number | None = None
    bound: Number | None = None
    best_known: Number | None = None
    gap: Number | None = None
    ratio: Ratio | None = None
    ratio_bound: Ratio | None = None
    ratio_to_best: Ratio | None = None
    seconds: float | None = field(default=None, compare=False)
    message: str = ""
    against: Mapping[str, Json] = field(default_factory=dict[str, Json])
    solution: Any = field(default=None, repr=False)

    def to_json(self) -> dict[str, Json]:
        return {
            **{key: getattr(self, key) for key in ("instance", "algorithm", "verdict")},
            **{key: number_to_json(getattr(self, key)) for key in (*_VALUES, *_RATIOS)},
            "seconds": self.seconds,
            "against": dict(self.against),
            "message": self.message,
        }


@dataclass(frozen=True, kw_only=True)
class Standing:
    """One algorithm on all instances. `verdicts` counts its rows.

    mean_ratio, worst_ratio: the geometric mean and the maximum over its valid solutions. Where the optimum is
        not known the proved bound stands for it, and both are only upper bounds: `ratios_exact` is False.
    """

    algorithm: str
    verdicts: Mapping[Verdict, int]
    mean_ratio: float | None
    worst_ratio: Ratio | None
    ratios_exact: bool
    seconds: float = field(compare=False)

    @classmethod
    def of(cls, algorithm: str, rows: Sequence[Row]) -> "Standing":
        unproved = [row for row in rows if row.verdict in ("suboptimal", "undecided") and row.optimum is None]
        ratios = [row.ratio_bound for row in rows if row.ratio_bound is not None]
        if any(row.valid and row.ratio_bound is None for row in unproved):
            ratios = []  # Without a bound on one ratio, there is none on the mean or the worst.
        counts = Counter(row.verdict for row in rows)
        return cls(
            algorithm=algorithm,
            verdicts={verdict: counts[verdict] for verdict in get_args(Verdict)},
            mean_ratio=_geometric_mean(ratios) if ratios else None,
            worst_ratio=max(ratios, default=None),
            ratios_exact=not any(row.valid for row in unproved),
            seconds=round(sum(row.seconds or 0 for row in rows), 6),
        )

    def to_json(self) -> dict[str, Json]:
        return {
            "algorithm": self.algorithm,
            **{str(verdict): count for verdict, count in self.verdicts.items()},
            "mean_ratio": "inf" if self.mean_ratio == math.inf else self.mean_ratio,
            "worst_ratio": number_to_json(self.worst_ratio),
            "ratios_exact": self.ratios_exact,
            "seconds": self.seconds,
        }


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Summarised):
    """The outcome of `compare`. `print` it for the table. It is `complete` unless Ctrl-C cut it short."""

    algorithms: tuple[str, ...]
    rows: tuple[Row, ...]
    complete: bool = True
    notes: tuple[str, ...] = ()

    @property
    def instances(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(row.instance for row in self.rows))

    def rows_of(self, algorithm: str) -> list[Row]:
        """The rows of one algorithm, in the order of the instances."""
        return [row for row in self.rows if row.algorithm == algorithm]

    @property
    def summary(self) -> dict[str, Standing]:
        return {name: Standing.of(name, self.rows_of(name)) for name in self.algorithms}

    def profile(self) -> dict[str, list[tuple[Ratio, Fraction]]]:
        """For each algorithm, the steps (τ, share of the instances with a value within τ times the best).

        The best is the optimum, or else the best known value. Instances without one are left out. See Dolan
        and Moré, *Benchmarking optimization software with performance profiles*.
        """
        solvable = {row.instance for row in self.rows if row.best_known is not None}
        steps: dict[str, list[tuple[Ratio, Fraction]]] = {}
        for name in self.algorithms:
            found = (row.ratio_to_best for row in self.rows_of(name))
            ratios = sorted(max(1, ratio) for ratio in found if ratio is not None and ratio < math.inf)
            steps[name] = list({r: Fraction(i, len(solvable)) for i, r in enumerate(ratios, 1)}.items())
        return steps

    def to_json(self) -> dict[str, Json]:
        """The object that ``optiproof compare --json`` prints."""
        return {
            "rows": [row.to_json() for row in self.rows],
            "summary": [standing.to_json() for standing in self.summary.values()],
            "complete": self.complete,
            "notes": list(self.notes),
        }

    def write_csv(self, path: PathLike) -> None:
        """A line for each row. Values are exact, and ratios are rounded to ten digits."""
        text = io.StringIO()
        writer = csv.DictWriter(text, list(Row(instance="", algorithm="", verdict="skipped").to_json()))
        writer.writeheader()
        for row in self.rows:
            cells = {key: _exact(getattr(row, key)) for key in _VALUES}
            cells |= {key: _rounded(getattr(row, key), ".10g") for key in _RATIOS}
            writer.writerow(row.to_json() | cells | {"against": _settings(row.against)})
        write_atomically(path, text.getvalue())

    def __str__(self) -> str:
        head = f"{counted(len(self.algorithms), 'algorithm')} on {counted(len(self.instances), 'instance')}"
        head += "" if self.complete else ", stopped before the end"
        notes = "\n".join(f"note: {note}" for note in self.notes)
        return "\n\n".join(filter(None, [head, self._rows_text(), self._summary_text(), notes]))

    def _rows_text(self) -> str:
        lines = [["instance", "algorithm", "verdict", "value", "optimum", "ratio", "seconds", ""]]
        for row in self.rows:
            optimum, ratio = _exact(row.optimum), _rounded(row.ratio, ".3f")
            if row.optimum is None and row.bound is None and row.best_known is not None:
                optimum = "unknown"
            elif row.optimum is None and row.bound is not None:
                optimum, ratio = f"bound {show(row.bound)}", _rounded(row.ratio_bound, ".3f", upper=True)
            optimum += f" at {_settings(row.against)}" * bool(optimum and row.against)
            measures = _exact(row.value), optimum, ratio, _rounded(row.seconds, ".2f")
            lines.append([row.instance, row.algorithm, row.verdict, *measures, " ".join(row.message.split())])
        return table(lines)

    def _summary_text(self) -> str:
        seen = {"optimal", *(row.verdict for row in self.rows)}
        verdicts = [verdict for verdict in get_args(Verdict) if verdict in seen]
        lines: list[list[object]] = [["algorithm", *verdicts, "mean ratio", "worst ratio", "seconds"]]
        for name, one in self.summary.items():
            ratios = (
                _rounded(r, ".3f", upper=not one.ratios_exact) for r in (one.mean_ratio, one.worst_ratio)
            )
            lines.append([name, *(one.verdicts[v] for v in verdicts), *ratios, f"{one.seconds:.2f}"])
        return table(lines)


def approximate(ratio: Ratio) -> float:
    """The ratio as a float, which is infinite beyond the range of floats."""
    return float(ratio) if ratio < 10**300 else math.inf


def _geometric_mean(ratios: Sequence[Ratio]) -> float:
    floats = list(map(approximate, ratios))
    if math.inf in floats or 0 in floats:
        return math.inf if math.inf in floats else 0.0
    return round(math.exp(fmean(map(math.log, floats))), 12)


def _exact(value: Number | None) -> str:
    return "" if value is None else show(value)


def _rounded(ratio: Ratio | None, style: str, *, upper: bool = False) -> str:
    """An `upper` bound is marked, and rounded up to three places."""
    if ratio is None:
        return ""
    if upper and approximate(ratio) < math.inf:
        return f"<= {math.ceil(ratio * 1000) / 1000:{style}}"
    return f"{approximate(ratio):{style}}"


def _settings(options: Mapping[str, Json]) -> str:
    return " ".join(f"{name}={value}" for name, value in options.items())
