"""Printing. Results go to standard output; errors, warnings and progress go to standard error."""

import json
import os
import re
import sys
from collections.abc import Generator, Sequence
from contextlib import contextmanager, redirect_stdout
from enum import IntEnum
from typing import Any, NoReturn, TextIO

import typer

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


class Exit(IntEnum):
    OK = 0
    NEGATIVE = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 4


def _write(stream: TextIO, text: str) -> bool:
    """Labels come from files, so control characters in them are shown and never obeyed."""
    encoding = stream.encoding or "utf-8"
    shown = _CONTROL.sub(lambda match: f"\\x{ord(match[0]):02x}", text)
    try:
        print(shown.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)
    except BrokenPipeError:  # The reader has seen enough; files and the exit status still count.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return False
    return True


_results: list[TextIO] = []
"""The real standard output, while `printing_aside` is in force."""


@contextmanager
def printing_aside() -> Generator[None]:
    """Send what users' code prints to standard error, and only `say` to standard output."""
    _results.append(sys.stdout)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        _results.pop()


def say(text: object) -> bool:
    """Print a result, and tell whether anyone is still reading."""
    return _write(_results[0] if _results else sys.stdout, str(text))


def warn(text: str) -> None:
    _write(sys.stderr, text)


def say_json(document: dict[str, Any]) -> None:
    say(json.dumps(document, default=str))


def say_report(report: Any, as_json: bool, notes: Sequence[str] = ()) -> None:
    """Print anything that has `to_json` and a text form, with further notes."""
    if as_json:
        document = report.to_json()
        say_json(document | {"notes": [*document.get("notes", ()), *notes]})
    else:
        say("\n".join([str(report), *(f"note: {note}" for note in notes)]))


def finish(status: Exit) -> NoReturn:
    raise typer.Exit(int(status))
