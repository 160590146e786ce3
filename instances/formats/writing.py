"""`write` and `render`: a networkx graph as the text of a format."""

import gzip
import os
from importlib import import_module

from ..errors import InputError
from ..files import PathLike, write_atomically
from ..network import NxGraph
from .catalogue import WRITABLE, by_extension, by_name, function
from .outgoing import Outgoing
from .source import suffix_of


def render(graph: NxGraph, format: str, *, lossy: bool = False, notes: list[str] | None = None) -> str:
    """The text of a file that holds `graph`. See `write`, whose notes are appended to `notes`."""
    chosen = by_name(format)
    if chosen.writer is None:
        raise InputError(f"{chosen.name} is only read; these are written: {', '.join(WRITABLE)}")
    return function(chosen.writer)(
        Outgoing(graph, chosen.name, lossy=lossy, notes=[] if notes is None else notes)
    )


def write(graph: NxGraph, path: PathLike, *, format: str | None = None, lossy: bool = False) -> list[str]:
    """Write `graph` atomically, in the format that the extension names; ``.gz`` after it compresses.

    No number is rounded. Where the format cannot hold the weights or some nodes, that is an error unless
    `lossy`. The result has a note for everything that was left out, such as labels or other attributes.
    """
    notes: list[str] = []
    data = render(graph, format or format_for(path), lossy=lossy, notes=notes).encode(
        errors="backslashreplace"
    )
    packer = os.path.splitext(path)[1].lower()
    if packer == ".gz":
        data = gzip.compress(data, mtime=0)
    elif packer in (".bz2", ".xz"):
        data = import_module("bz2" if packer == ".bz2" else "lzma").compress(data)
    write_atomically(path, data)
    return notes


def format_for(path: PathLike) -> str:
    """The format that a file of this name should have."""
    suffix = suffix_of(os.fspath(path))
    chosen = by_extension(".edgelist" if suffix == ".txt" else suffix)
    if chosen is None:
        known = ", ".join(dict.fromkeys(WRITABLE.values()))
        raise InputError(
            f"the name {os.fspath(path)!r} gives no format; end it in one of {known}, or name the format"
        )
    return chosen.name
