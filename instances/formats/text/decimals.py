"""Numbers as spreadsheets write them: with a decimal comma, and with marks between thousands."""

import re
from collections.abc import Collection, Iterable

from ...errors import InputError
from ...numbers import exact, show
from ..settings import Settings
from .table import Table

UNCLEAR = " (thousands or decimals?)"
"""Keeps a cell such as ``1.200`` from passing for a number."""

_POINT = re.compile(
    r"[+-]?(?:\d*|[1-9]\d{0,2}(?:[, '’\u00a0\u202f]\d{3})+)(?:\.\d*)?(?:[eE][+-]?\d+)?", re.ASCII
)
_COMMA = re.compile(
    r"[+-]?(?:\d*|[1-9]\d{0,2}(?:[. '’\u00a0\u202f]\d{3})+)(?:,\d+)?(?:[eE][+-]?\d+)?", re.ASCII
)
_SPACES = dict.fromkeys(map(ord, " '’\u00a0\u202f"))


def _readings(cell: str) -> tuple[str | None, str | None]:
    """The cell in plain notation if its decimal mark is a point, and if it is a comma."""
    cell = cell.replace("\u2212", "-")
    if not cell[-1:].isdigit():
        return None, None
    bare = cell.translate(_SPACES)
    return (
        bare.replace(",", "") if _POINT.fullmatch(cell) else None,
        bare.replace(".", "").replace(",", ".") if _COMMA.fullmatch(cell) else None,
    )


def respellings(table: Table, columns: Iterable[Collection[str]], settings: Settings) -> dict[str, str]:
    """Plain notation for the cells that need it.

    ``1,234`` and ``1.234`` read either way, and the table's other cells settle it. Failing that, a comma is
    decimal between semicolons and unclear elsewhere. A point is decimal, but unclear between semicolons and
    where ``1.200`` stands in a column with ``950``. An unclear cell is no number, and fails when it is used.
    """
    chosen = {None: None, "point": 0, ".": 0, "comma": 1, ",": 1}.get(settings.decimal, -1)
    if chosen == -1:
        raise InputError(f"--decimal must be 'point' or 'comma', not {settings.decimal!r}")
    columns = list(columns)
    readings = {cell: _readings(cell) for column in columns for cell in column if not cell.isdigit()}
    if chosen is not None:
        return {cell: both[chosen] or _foreign(cell, both) for cell, both in readings.items()}
    points = any(point and not comma for point, comma in readings.values())
    commas = any(comma and not point for point, comma in readings.values())
    unclear = sorted(cell for cell, (point, comma) in readings.items() if point and comma and point != comma)
    commas |= not points and table.delimiter == ";" and any("," in cell for cell in unclear)
    padded = {cell for cell in unclear if cell.endswith("0")}
    mixed = any(not padded.isdisjoint(c) and any(x.isdigit() and x != "0" for x in c) for c in columns)
    doubted = commas == points and (commas or table.delimiter == ";" or bool(table.delimiter and mixed))
    found = {cell: point or comma or cell for cell, (point, comma) in readings.items()}
    for cell in unclear:
        if commas and not points:
            found[cell] = readings[cell][1] or cell
        elif commas == points and "," in cell:
            found[cell] = cell
        elif doubted:
            found[cell] = f"{cell}{UNCLEAR}"
    name = table.source.name
    if commas:
        table.source.note(f"numbers in {name} have decimal commas; --decimal point says otherwise")
    for cell in [
        cell for cell in unclear if found[cell] != cell or ("." in cell and not points and table.delimiter)
    ][:1]:
        outcome = "is unclear" if found[cell].endswith(UNCLEAR) else f"was read as {show(exact(found[cell]))}"
        table.source.note(f"{cell!r} in {name} {outcome}; --decimal point or --decimal comma decides")
    return {cell: text for cell, text in found.items() if text != cell}


def doubt_about(text: str) -> str | None:
    """For a cell that was left as text because its mark is unclear, the two numbers that it may be."""
    point, comma = _readings(cell := text.removesuffix(UNCLEAR))
    if not point or not comma or point == comma:
        return None
    return (
        f"the {'comma' if ',' in cell else 'point'} in {cell!r} is unclear: it is {show(exact(point))} with "
        f"--decimal point and {show(exact(comma))} with --decimal comma"
    )


def _foreign(cell: str, readings: tuple[str | None, str | None]) -> str:
    """A cell that is no number under the convention that the user chose must not pass for one."""
    return f"{cell} (not with this --decimal)" if any(readings) else cell
