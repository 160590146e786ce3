"""The errors that Optiproof raises on purpose."""

from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice


class OptiproofError(Exception):
    """Base of every error of ours."""


class InputError(OptiproofError, ValueError):
    """A file, graph, option or answer cannot be used. The message says why."""


class NotApplicable(InputError):
    """A method refuses an instance: outside its graph class, too large, or its extra is missing."""


class DefinitionError(InputError):
    """A user's own code that judges is at fault, such as a definition that raises. It is never a verdict."""


class InternalError(OptiproofError, RuntimeError):
    """Our own results contradict each other, so none of them is reported."""


def nearest(wanted: object, known: Iterable[object]) -> str:
    """A clause such as ``"; did you mean 'load'?"`` to end a message with, or nothing."""
    names = {str(name).casefold(): name for name in islice(known, 20_000)}
    close = get_close_matches(str(wanted).casefold()[:100], names, n=3, cutoff=0.6)
    return f"; did you mean {' or '.join(repr(names[name]) for name in close)}?" if close else ""


def counted(count: int, one: str, many: str | None = None) -> str:
    """A count and its noun, with the verb where one follows.

    >>> counted(1, "node"), counted(1200, "node"), counted(2, "edge is", "edges are")
    ('1 node', '1,200 nodes', '2 edges are')
    """
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listing(items: Iterable[object], most: int = 8) -> str:
    """The items as ``{a, b, c}``, cut short after `most` of them."""
    everything = list(items)
    rest = f", and {len(everything) - most} more" if len(everything) > most else ""
    return "{" + ", ".join(str(item) for item in everything[:most]) + rest + "}"
