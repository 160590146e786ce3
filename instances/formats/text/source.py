"""From a path to text: standard input, compression, encodings and line ends are all settled here."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO

from ...errors import InputError, nearest
from ...support.files import PathLike
from . import limits

_PACKERS = {b"\x1f\x8b": gzip, b"BZh91AY": bz2, b"\xfd7zXZ\0": lzma}
PACKED_SUFFIXES = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]{1,40})""")
_FENCED = re.compile(r"```\w*(\n.*\n)```", re.DOTALL)
_CONTROL = re.compile("[\0-\x08\x0e-\x1a]")


@dataclass
class Source:
    """The text of a file, with a line feed at each line end, and the notes made while reading it.

    `guesses` end every error message, since a wrong guess may be the real cause.
    """

    name: str
    text: str
    notes: list[str] = field(default_factory=list[str])
    guesses: list[str] = field(default_factory=list[str])

    @classmethod
    def of(cls, name: str, text: str) -> "Source":
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        text = text.replace("\n\ufeff", "\n").lstrip("\ufeff").rstrip("\x1a")
        if text.startswith("```") and (fenced := _FENCED.fullmatch(text.rstrip())):
            text = fenced[1]
        return cls(name, text)

    @cached_property
    def lines(self) -> list[str]:
        return self.text.removesuffix("\n").split("\n")

    @property
    def suffix(self) -> str:
        return suffix_of(self.name)

    def place(self, line: int | None) -> str:
        return f"{self.name}, line {line}" if line else self.name

    def error(self, line: int | None, message: str) -> InputError:
        return InputError(f"{self.place(line)}: {message}" + "".join(f" ({guess})" for guess in self.guesses))

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def whole(self, line: int | None, word: str, what: str) -> int:
        """A count or an index."""
        if not (word.isascii() and word.isdigit()):
            raise self.error(line, f"{what} must be a whole number without a sign, not {word!r:.40}")
        if len(word) > 100:
            raise self.error(line, f"{what} has {len(word)} digits, which is beyond every limit")
        return int(word)

    def node(self, line: int | None, word: str, n: int) -> int:
        """A node of a format that counts from 1 to `n`."""
        number = self.whole(line, word, "a node")
        if number == 0:
            raise self.error(line, "there is a node 0, but this format counts from 1; add 1 to every node")
        if number > n:
            raise self.error(
                line, f"there is a node {number}, but only {n} are declared; mend one of the two"
            )
        return number

    def require_size(self, line: int | None, nodes: int, edges: int = 0) -> None:
        """Refuse declared counts that are beyond the limits."""
        most = min(limits.MAX_NODES, max(limits.FREE_NODES, len(self.text)))
        if nodes > most:
            raise self.error(
                line, f"{nodes:,} nodes are beyond the limit of {most:,} for a file of this size"
            )
        if edges > limits.MAX_EDGES:
            raise self.error(line, f"{edges:,} edges are beyond the limit of {limits.MAX_EDGES:,}")


def suffix_of(name: str) -> str:
    """The extension in lower case, looking past that of a compressor."""
    stem, suffix = os.path.splitext(name.lower())
    return os.path.splitext(stem)[1] if suffix in PACKED_SUFFIXES else suffix


def load(path: PathLike, encoding: str | None = None) -> Source:
    """The text of a file, or of standard input for ``-``."""
    if not isinstance(path, str | os.PathLike):  # pyright: ignore[reportUnnecessaryIsInstance]
        raise InputError(f"expected the path of a file, got {type(path).__name__}")
    name = "standard input" if path == "-" else os.fspath(path)
    text, notes = _decode(name, _unpack(name, _bytes(path, name)), encoding)
    source = Source.of(name, text)
    source.notes += notes
    source.guesses += notes
    if control := _CONTROL.search(source.text):
        line = source.text.count("\n", 0, control.start()) + 1
        raise source.error(line, f"this is not text: it holds the control character {control[0]!r}")
    if not source.text or source.text.isspace():
        raise source.error(None, "the file is empty")
    return source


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
            raise InputError(
                f"{name}: it unpacks to more than {limits.MAX_EXPANSION} times its size, which is the limit; "
                "if it is a real graph, unpack it first"
            )
    return content.getvalue()


def _require_small(name: str, size: int) -> None:
    if size > limits.MAX_BYTES:
        raise InputError(f"{name}: larger than the limit of {limits.MAX_BYTES // 2**20} MiB")


def _unpack(name: str, data: bytes) -> bytes:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{name}: a zip archive or a workbook; unpack it, or save the sheet as CSV")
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


def _decode(name: str, data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Bytes that are not UTF-8, in a file that names no other encoding, are taken for Windows-1252."""
    chosen = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if not chosen and not data.startswith(codecs.BOM_UTF8):
        chosen = encoding or _announced(data)
    try:
        return data.decode(chosen or "utf-8"), []
    except LookupError:
        raise InputError(f"{name}: unknown encoding {chosen!r}; try --encoding utf-8 or cp1252") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if chosen:
        raise InputError(f"{name}, line {line}: not {chosen} text; name its encoding with --encoding")
    windows = {
        0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
    }
    note = f"{name} is not UTF-8 (line {line}), so it was read as Windows-1252; --encoding names another"
    return data.decode(errors="surrogateescape").translate(windows), [note]


def _announced(data: bytes) -> str | None:
    """The encoding that shows without a byte-order mark: by zero bytes, or in an XML declaration."""
    head = data[:200]
    for codec, zeros, others in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if zeros.count(0) > len(zeros) // 3 and others.count(0) <= len(others) // 10:
            return codec
    declared = _XML_ENCODING.match(head)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return None
