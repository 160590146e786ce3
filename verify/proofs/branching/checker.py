"""Replays a branch and bound. The problem's rules make the branches, so a proof cannot leave one out.

A proof is a line of JSON for each node of the tree, depth first: ``["split", ...]`` or ``["close", ...]``.
All arithmetic is in Python's integers.
"""

import gzip
import io
import json
import math
import zlib
from collections.abc import Iterator
from typing import Any, NoReturn, Protocol, TypeVar

from ....instances.errors import InputError
from ....instances.numbers import Number, show
from ....instances.support.clock import checkpoint
from ..proof import MAX_BYTES, MAX_STEPS

MAX_LINE = 8 << 20
MAX_OPEN = 5_000
"""The longest line, and the most branches that wait at once. These bound the memory that a check takes."""

Branch = TypeVar("Branch")


class Rules(Protocol[Branch]):
    """A problem's branches. Both methods raise `InputError` for arguments that they do not allow.

    If the instance has a valid solution, `root` holds an optimal one. Values are whole multiples of `unit`.
    """

    root: Branch
    unit: Number

    def split(self, branch: Branch, arguments: list[Any]) -> list[Branch]:
        """Branches that hold, between them, every solution in this one."""
        ...

    def bound(self, branch: Branch, arguments: list[Any]) -> float:
        """A whole number of units that no solution in the branch is below; or infinity, if it holds none."""
        ...


def flaw(rules: Rules[Any], value: Number | None, packed: bytes) -> str | None:
    """Why the proof fails to show that no solution is below `value`, or with None, exists. None if it does."""
    waiting, number = [rules.root], 1
    try:
        for step in _steps(packed):
            checkpoint()
            if not waiting:
                raise InputError("every branch is closed already")
            match step:
                case ["split", *arguments]:
                    waiting += reversed(rules.split(waiting.pop(), arguments))
                case ["close", *arguments]:
                    bound = rules.bound(waiting.pop(), arguments)
                    if bound != math.inf and (value is None or bound * rules.unit < value):
                        shown = show(max(0, int(bound)) * rules.unit)
                        raise InputError(f"it shows only that its branch has no solution below {shown}")
                case _:
                    raise InputError("it is neither a split nor a close")
            if len(waiting) > MAX_OPEN:
                raise InputError(f"it is beyond the limit of {MAX_OPEN:,} open branches")
            number += 1
    except InputError as error:
        return f"step {number} of the proof fails: {error}"
    return "the proof ends before every branch is closed" if waiting else None


def _steps(packed: bytes) -> Iterator[Any]:
    """The lines, unpacked one at a time."""
    size = 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream:
            for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE + 1), b""), 1):
                size += len(line)
                if len(line) > MAX_LINE or size > MAX_BYTES or number > MAX_STEPS:
                    break
                yield json.loads(line.decode("ascii"), parse_float=_inexact, parse_constant=_inexact)
            else:
                return
    except (OSError, EOFError, zlib.error):
        raise InputError("the data is damaged or cut short") from None
    except (ValueError, RecursionError):
        raise InputError("it is not a line of JSON with whole numbers") from None
    raise InputError(
        f"it is beyond the limit of {MAX_LINE >> 20} MB a line, {MAX_BYTES >> 20} MB and {MAX_STEPS:,} steps"
    )


def _inexact(text: str) -> NoReturn:
    raise ValueError(text)
