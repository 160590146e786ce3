"""CP-SAT's constraints and domains as text, for a report."""

from collections.abc import Iterable, Sequence
from typing import Any

from .program import show_range, show_sum

NO_LIMIT = 2**62
"""CP-SAT's numbers end a little beyond this, so a larger bound stands for none."""


def show_domain(subject: str, ends: Sequence[int]) -> str:
    limits = [end if abs(end) < NO_LIMIT else None for end in ends]
    ranges = [show_range(subject, *pair) for pair in zip(limits[::2], limits[1::2], strict=True)]
    return " or ".join(ranges) or "false"


def show_constraint(constraint: Any, names: Sequence[str]) -> str:
    """Rows and clauses in full, and any other constraint by its kind."""

    def literals(given: Iterable[int]) -> str:
        return ", ".join(names[j] if j >= 0 else f"not {names[-j - 1]}" for j in given)

    kind = next(
        (name[4:] for name in dir(constraint) if name[:4] == "has_" and getattr(constraint, name)()), ""
    )
    text, body = kind, getattr(constraint, kind, None)
    if body is not None and kind == "linear":
        text = show_domain(show_sum(zip(body.vars, body.coeffs, strict=True), names), list(body.domain))
    elif hasattr(body, "literals") and kind not in ("circuit", "routes"):
        text = f"{kind}({literals(getattr(constraint, kind).literals)})"
    return text + f" if {literals(constraint.enforcement_literal)}" * bool(
        len(constraint.enforcement_literal)
    )
