"""Numbers as spreadsheets write them: with a decimal comma, and with marks between thousands."""

import re
from collections.abc import Iterable

from ...errors import InputError
from ..settings import Settings
from .table import Table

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


def respellings(table: Table, cells: Iterable[str], settings: Settings) -> dict[str, str]:
    """Plain notation for the cells that need it.

    A cell such as ``1,234`` reads either way. The table's other cells settle it, else a semicolon between
    the cells means a decimal comma, else a point is a decimal point and a comma stays text.
    """
    chosen = {None: None, "point": 0, ".": 0, "comma": 1, ",": 1}.get(settings.decimal, -1)
    if chosen == -1:
        raise InputError(f"--decimal must be 'point' or 'comma', not {settings.decimal!r}")
    readings = {cell: _readings(cell) for cell in set(cells) if not cell.isdigit()}
    if chosen is not None:
        return {cell: both[chosen] or _foreign(cell, both) for cell, both in readings.items()}
    points = any(point and not comma for point, comma in readings.values())
    commas = any(comma and not point for point, comma in readings.values())
    unclear = sorted(cell for cell, (point, comma) in readings.items() if point and comma and point != comma)
    if not points and table.delimiter == ";" and any("," in cell for cell in unclear):
        commas = True
    found = {cell: point or comma or cell for cell, (point, comma) in readings.items()}
    for cell in unclear:
        if commas and not points:
            found[cell] = readings[cell][1] or cell
        elif "," in cell and commas == points:
            found[cell] = cell
    if commas:
        table.source.note(
            f"numbers in {table.source.name} have decimal commas; --decimal point says otherwise"
        )
    if doubtful := [
        cell for cell in unclear if found[cell] != cell or (table.delimiter == ";" and not points)
    ]:
        table.source.note(
            f"{doubtful[0]!r} in {table.source.name} was read as {found[doubtful[0]]}; "
            "--decimal point or --decimal comma decides"
        )
    return {cell: text for cell, text in found.items() if text != cell}


def _foreign(cell: str, readings: tuple[str | None, str | None]) -> str:
    """A cell that is no number under the convention that the user chose must not pass for one."""
    return f"{cell} (not with this --decimal)" if any(readings) else cell
