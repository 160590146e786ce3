"""`write` and `render`: a networkx graph as the text of a format."""

import os
import sys
from contextlib import suppress

from ..errors import InputError
from ..graphs.network import NxGraph
from ..support.files import PathLike, write_atomically
from .catalogue import FORMATS, WRITABLE, by_extension, by_name
from .graph_files.conformance import objections
from .graph_files.outgoing import Outgoing
from .text.source import suffix_of
from .text.unpacking import PACKED_SUFFIXES


def render(
    graph: NxGraph, format: str, *, lossy: bool = False, notes: list[str] | None = None, strict: bool = False
) -> str:
    """The text of a file that holds `graph`. See `write`, whose notes are appended to `notes`.

    With `strict` it is an error if the format's own tools would read another graph from the text, or none.
    """
    chosen = FORMATS[format_for("-", format)]
    outgoing = Outgoing(graph, chosen.name, lossy=lossy, notes=[] if notes is None else notes, strict=strict)
    assert chosen.writer is not None
    text = chosen.writer()(outgoing)
    for reason in objections(outgoing):
        outgoing.warn(f"other programs may reject or misread this as {chosen.name}: {reason}")
    return text


def write(graph: NxGraph, path: PathLike, *, format: str | None = None, lossy: bool = False) -> list[str]:
    """Write `graph` atomically, in the format that the extension names; ``.gz`` after it compresses.

    No number is rounded. Where the format cannot hold the weights or some nodes, that is an error unless
    `lossy`. The result has a note for everything that was left out, such as labels or other attributes,
    and for what the format's own tools may reject or misread, such as an edge weight of 0 in METIS.
    """
    notes: list[str] = []
    save_text(path, render(graph, format_for(path, format), lossy=lossy, notes=notes))
    return notes


def format_for(path: PathLike, format: str | None) -> str:
    """The format to write: the one named, or else the one that the extension stands for."""
    suffix = suffix_of(os.fspath(path))
    chosen = by_name(format) if format else by_extension(".edgelist" if suffix == ".txt" else suffix)
    if chosen is None:
        known = ", ".join(dict.fromkeys(WRITABLE.values()))
        raise InputError(
            f"the name {os.fspath(path)!r} gives no format; use --to, or end it in one of {known}"
        )
    if chosen.writer is None:
        raise InputError(f"{chosen.name} is only read; these are written: {', '.join(WRITABLE)}")
    return chosen.name


def save_text(path: PathLike, text: str) -> None:
    """Write UTF-8 to a file, compressed if its name says so, or to standard output for ``-``."""
    data = text.encode(errors="backslashreplace")
    if path == "-":
        with suppress(BrokenPipeError):
            sys.stdout.buffer.write(data)
            sys.stdout.buffer.flush()
    elif packer := PACKED_SUFFIXES.get(os.path.splitext(path)[1].lower()):
        write_atomically(path, packer.compress(data))
    else:
        write_atomically(path, data)
