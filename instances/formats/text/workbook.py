"""A sheet of an Excel or OpenDocument workbook, as the text of a CSV file."""

import io
from typing import Any

from ...errors import InputError
from ...support.extras import optional
from .unpacking import Content, choose


def sheet_as_csv(content: Content) -> str:
    """The sheet that was asked for, or the only one with cells. Its rows keep their numbers as lines."""
    calamine = optional("python_calamine", "xlsx", f"{content.name} is a workbook, which")
    try:
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content.data))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
    except calamine.CalamineError as error:
        raise InputError(
            f"{content.name}: not a workbook that can be read ({error}); save the sheet as CSV"
        ) from None
    name = choose(content.name, [name for name in sheets if sheets[name].height], content.part, "sheet")
    return "".join(",".join(map(_cell, row)) + "\n" for row in sheets[name].to_python(skip_empty_area=False))


def _cell(given: Any) -> str:
    if isinstance(given, float):
        return str(int(given)) if given.is_integer() else repr(given)
    text = " ".join(str(given).splitlines())
    return '"' + text.replace('"', '""') + '"' if text else ""
