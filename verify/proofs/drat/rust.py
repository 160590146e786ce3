"""dratify's Rust engine, from the package cdclkit-native, which checks long proofs many times faster."""

from collections.abc import Iterable
from functools import cache
from importlib import import_module
from typing import Any

from ....instances.support.memory import memory_limit
from ....instances.support.native import run_native

_SQUARE = [[0, 2], [0, 3], [1, 2], [1, 3]]
"""All clauses on two variables. The engine numbers a variable 2v, and its negation 2v + 1."""

_TRIALS: list[tuple[list[list[int]], list[tuple[bool, list[int]]], int | None]] = [
    (_SQUARE, [(False, [0]), (False, [])], None),
    (_SQUARE, [(False, [])], 1),
    (_SQUARE, [(True, [0, 2]), (False, [0]), (False, [])], 2),
    ([[0], [1, 2]], [(True, [1, 2]), (False, [3]), (False, [])], 2),
    ([[0]], [(False, [2]), (False, [])], 1),
]
"""Clauses, steps, and the step that fails. The last two have a RAT step, false and true."""


def fits(drat: bytes) -> bool:
    """The engine takes all steps at once, at about 250 bytes a step and 12 a literal."""
    return 250 * drat.count(b"\n") + 12 * drat.count(b" ") <= memory_limit()


@cache
def usable() -> bool:
    """Whether the engine is installed, and this version of it gives the right verdict in every trial."""
    try:
        return all(failed_step(2, clauses, steps) == step for clauses, steps, step in _TRIALS)
    except (ImportError, OSError, AttributeError, TypeError, ValueError):
        return False


def failed_step(
    variables: int, clauses: list[list[int]], steps: Iterable[tuple[bool, list[int]]]
) -> int | None:
    """None if the steps refute the clauses by unit propagation. A step says whether it deletes its clause."""
    engine: Any = import_module("cdclkit_native")
    listed, check_rat, apply_deletions = list(steps), False, True
    ok, _, taken, *_, reached_empty = run_native(
        lambda: engine.check_proof(variables, clauses, listed, check_rat, apply_deletions), lambda: None
    )
    return None if ok is True and reached_empty is True else taken
