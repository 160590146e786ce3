"""From a path to bytes: standard input, compression and zip archives."""

import bz2
import gzip
import io
import lzma
import os
import re
import sys
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ...errors import InputError, listing, nearest
from ...support.files import PathLike
from . import limits

PACKED_SUFFIXES = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
_PACKERS = {b"\x1f\x8b": gzip, b"BZh91AY": bz2, b"\xfd7zXZ\0": lzma}
_BINARY = {
    b"\x93NUMPY": "npz",
    b"\0\0\x27\x0a": "shapefile",
    b"SQLite format 3": "gpkg",
    b"\xd0\xcf\x11\xe0": "xlsx",
}
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.|readme|licen[cs]e)|(/|\.pdf|\.html?|\.md)$", re.IGNORECASE)


@dataclass(frozen=True)
class Content:
    """The bytes of a file. `kind` names the format if it is one that is not text.

    `part` is the sheet or layer that was asked for, and `beside` reads the file of the same name with
    another extension, if there is one.
    """

    name: str
    data: bytes
    kind: str | None
    part: str | None
    beside: Callable[[str], bytes | None]


def content_of(path: PathLike) -> Content:
    """What a file holds, unpacked. ``FILE/NAME`` is a member of an archive, a sheet or a layer."""
    name, part = "standard input" if path == "-" else os.fspath(path), None
    if file := next((folder for folder in Path(name).parents if os.path.isfile(folder)), None):
        path, name, part = file, str(file), Path(name).relative_to(file).as_posix()

    def beside(suffix: str) -> bytes | None:
        others = (Path(name).with_suffix(spelling) for spelling in (suffix, suffix.upper()))
        return next((_bytes(other, str(other)) for other in others if other.is_file()), None)

    data = _unpack(name, _bytes(path, name))
    found = (
        _from_zip(name, data, part)
        if data.startswith(b"PK\x03\x04")
        else Content(name, data, _kind(data), part, beside)
    )
    if found.part is not None and found.kind not in ("xlsx", "gpkg", "npz"):
        raise InputError(f"{name} is one file, with no {part!r} inside it")
    return found


def choose(name: str, parts: Sequence[str], wanted: str | None, what: str) -> str:
    """The one of a file's `parts` that is wanted, or its only one."""
    if wanted in parts or (wanted is None and len(parts) == 1):
        return wanted or parts[0]
    if not parts:
        raise InputError(f"{name}: there is no {what} with data in it")
    fault = f"{len(parts)} {what}s" if wanted is None else f"no {what} {wanted!r}, only"
    raise InputError(f"{name} has {fault} {listing(parts, 20)}; name one, as in {name}/{parts[0]}")


def _kind(data: bytes) -> str | None:
    return next((kind for magic, kind in _BINARY.items() if data.startswith(magic)), None)


def _from_zip(name: str, data: bytes, part: str | None) -> Content:
    """Workbooks and NumPy's files are archives too, and stay whole."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except Exception as error:  # Damage shows as errors of many classes.
        raise InputError(
            f"{name}: a damaged zip archive or workbook ({error}); save the sheet as CSV"
        ) from None
    size, members = sum(item.file_size for item in archive.infolist()), archive.namelist()
    _require_small(name, size)
    if size > max(limits.FREE_EXPANSION, limits.MAX_EXPANSION * len(data)):
        raise _bomb(name)
    if {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.intersection(members):
        return Content(name, data, "xlsx", part, lambda _: None)
    if members and all(member.endswith(".npy") for member in members):
        return Content(name, data, "npz", part, lambda _: None)
    stems = tuple(member[:-3] for member in members if member.lower().endswith(".shp"))
    files = [
        m
        for m in members
        if not _CLUTTER.search(m) and (not m.startswith(stems) or m.lower().endswith(".shp"))
    ]
    member = choose(name, files, part, "file")

    def beside(suffix: str) -> bytes | None:
        wanted = (os.path.splitext(member)[0] + suffix).lower()
        try:
            return next((archive.read(other) for other in members if other.lower() == wanted), None)
        except Exception as error:  # Damage, a password, or a method of compression that Python lacks.
            raise InputError(f"{name}: cannot unpack {member} ({error})") from None

    inner = beside(os.path.splitext(member)[1]) or b""
    return Content(f"{name}/{member}", inner, _kind(inner), None, beside)


def _bytes(path: PathLike, name: str) -> bytes:
    try:
        if path == "-":
            return _drain(name, sys.stdin.buffer)
        with open(path, "rb") as stream:
            _require_small(name, os.fstat(stream.fileno()).st_size)
            return _drain(name, stream)
    except FileNotFoundError:
        folder = Path(path).parent
        others = os.listdir(folder) if folder.is_dir() and os.access(folder, os.R_OK) else []
        raise InputError(f"{name}: no such file{nearest(Path(path).name, others)}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None


def _drain(name: str, stream: IO[bytes], packed: io.BytesIO | None = None) -> bytes:
    """All of a stream, a piece at a time, so that an endless one or a bomb is stopped early."""
    content = io.BytesIO()
    while piece := stream.read(2**20):
        content.write(piece)
        size = content.tell()
        _require_small(name, size)
        if packed and size > max(limits.FREE_EXPANSION, limits.MAX_EXPANSION * packed.tell()):
            raise _bomb(name)
    return content.getvalue()


def _bomb(name: str) -> InputError:
    return InputError(
        f"{name}: it unpacks to more than {limits.MAX_EXPANSION} times its size, which is the limit; "
        "if it is a real graph, unpack it first"
    )


def _require_small(name: str, size: int) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"{name}: larger than the limit of {limits.MAX_BYTES // 2**20} MiB")


def _unpack(name: str, data: bytes) -> bytes:
    magic = re.sub(rb"^BZh\d", b"BZh9", data[:8])
    packer = next((module for start, module in _PACKERS.items() if magic.startswith(start)), None)
    if packer is None:
        return data
    packed = io.BytesIO(data)
    try:
        with packer.open(packed) as stream:
            return _drain(name, stream, packed)
    except InputError:
        raise
    except Exception as error:  # Each of the three libraries has error classes of its own.
        raise InputError(f"{name}: the {packer.__name__} data is damaged or cut short ({error})") from None
