"""From a path to text: encodings and line ends are settled here."""

import codecs
import os
import re
from dataclasses import dataclass, field
from functools import cached_property

from ...errors import InputError
from ...support.files import PathLike
from . import limits
from .unpacking import PACKED_SUFFIXES, Content, content_of
from .unread import unread
from .workbook import sheet_as_csv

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

    `guesses` end every error message, since a wrong guess may be the real cause. A file that is not text has
    its `content` instead. A workbook has both: its sheet is read as CSV.
    """

    name: str
    text: str
    notes: list[str] = field(default_factory=list[str])
    guesses: list[str] = field(default_factory=list[str])
    content: Content | None = None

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
        return ".csv" if self.content and self.text else suffix_of(self.name)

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
        most = min(
            limits.MAX_NODES, max(limits.FREE_NODES, len(self.content.data if self.content else self.text))
        )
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


def load(path: PathLike, encoding: str | None = None, *, binary: bool = False) -> Source:
    """The text of a file, or of standard input for ``-``. With `binary`, it need not be text."""
    if not isinstance(path, str | os.PathLike):  # pyright: ignore[reportUnnecessaryIsInstance]
        raise InputError(f"expected the path of a file, got {type(path).__name__}")
    content = content_of(path)
    name = content.name
    if content.kind == "xlsx":
        return Source(name, sheet_as_csv(content), content=content)
    if content.kind and not binary:
        raise InputError(f"{name}: expected a table or text, but this is of the format {content.kind}")
    if content.kind:
        return Source(name, "", content=content)
    text, notes = _decode(name, content.data, encoding)
    source = Source.of(name, text)
    source.notes += notes
    source.guesses += notes
    if control := _CONTROL.search(source.text):
        line = source.text.count("\n", 0, control.start()) + 1
        raise unread(name, source.suffix) or source.error(
            line, f"this is not text: it holds the control character {control[0]!r}"
        )
    if not source.text or source.text.isspace():
        raise source.error(None, "the file is empty")
    return source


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
