"""The lines and JSON keys that every report about a problem or a solution shares."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import listing
from ..graphs.labels import Json, label_to_json
from ..numbers import Number, number_to_json, show
from .document import options_to_json
from .problem import Fact, Problem, Remarks, S, Violation


class Summarised:
    """A result whose `str` is its summary. A notebook shows that, and `repr` gives its first line.

    A dataclass needs ``repr=False`` to inherit both.
    """

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {headline(self)}>"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def headline(report: object) -> str:
    """The first line of a summary."""
    return str(report).partition("\n")[0]


def table(rows: Sequence[Sequence[object]]) -> str:
    """Rows as aligned columns."""
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, map(str, row), widths)).rstrip() for row in rows)


def _fact_json(fact: Fact) -> Json:
    if isinstance(fact, Mapping):
        return {name: _fact_json(row) for name, row in fact.items()}
    return list(map(number_to_json, fact)) if isinstance(fact, tuple) else number_to_json(fact)


def _fact_text(fact: Fact) -> str:
    if isinstance(fact, Mapping):
        return "; ".join(f"{name} {_fact_text(row)}" for name, row in fact.items())
    return listing(map(show, fact), 12)[1:-1] if isinstance(fact, tuple) else show(fact)


def problem_keys(problem: Problem[Any]) -> dict[str, Json]:
    return {
        "problem": problem.name,
        "options": options_to_json(problem),
        **{key: _fact_json(value) for key, value in problem.facts().items()},
        "weights": dict(problem.weight_sources),
    }


def problem_lines(problem: Problem[Any]) -> list[str]:
    weights = (
        f"{kind}s {f'by {name!r}' if name else 'all 1'}" for kind, name in problem.weight_sources.items()
    )
    return [
        *(f"{key.replace('_', ' ')}: {_fact_text(value)}" for key, value in problem.facts().items()),
        f"weights: {', '.join(weights)}",
        *(f"note: {note}" for note in problem.notes),
    ]


def _remarks(problem: Problem[S], solution: S | None, value: Number | None) -> Remarks:
    return Remarks() if solution is None or value is None else problem.remarks(solution)


def solution_keys(problem: Problem[S], solution: S | None, value: Number | None) -> dict[str, Json]:
    remarks = _remarks(problem, solution, value)
    return {
        **remarks.data,
        "notes": [*problem.notes, *remarks.notes],
        "solution": solution_json(problem, solution),
    }


def solution_json(problem: Problem[S], solution: S | None) -> Json:
    return None if solution is None else solution.to_json(problem.network)


def remark_lines(problem: Problem[S], solution: S | None, value: Number | None) -> list[str]:
    return [f"note: {note}" for note in _remarks(problem, solution, value).notes]


def solution_lines(problem: Problem[S], solution: S | None, value: Number | None) -> list[str]:
    return [] if solution is None else [*remark_lines(problem, solution, value), str(solution)]


def violation_keys(problem: Problem[Any], violations: Sequence[Violation]) -> dict[str, Json]:
    """The messages under ``violations``, and under ``witnesses`` the kind and the nodes of each."""
    known = problem.network.json_labels
    witnesses = [
        {"kind": item.kind, "nodes": [known[x] if x in known else label_to_json(x) for x in item.witness]}
        for item in violations
    ]
    return {"violations": [item.message for item in violations], "witnesses": witnesses}
