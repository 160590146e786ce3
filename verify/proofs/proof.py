"""`Proof`: a refutation as a certificate stores it."""

import base64
import zlib
from dataclasses import dataclass, field
from typing import Any, cast

from ...instances.errors import InputError
from ...instances.graphs.labels import Json
from ...instances.support.clock import checkpoint

FORMATS = {"drat": "drat+zlib+base64", "tree": "tree+gzip+base64"}
"""How each kind of proof is stored."""

MAX_BYTES = 128 << 20
MAX_STEPS = 5_000_000
"""The largest DRAT text that is stored or unpacked. This bounds the memory that a check takes."""

_CHUNK = 1 << 20


@dataclass(frozen=True)
class Proof:
    """A refutation of some `kind` for the problem named by `encoding`. It holds neither instance nor claim.

    Each kind counts its own versions for each problem.
    """

    encoding: str
    version: int
    packed: bytes = field(repr=False)
    kind: str = "drat"

    @classmethod
    def of(cls, encoding: str, version: int, drat: bytes) -> "Proof":
        packer = zlib.compressobj()
        pieces: list[bytes] = []
        for start in range(0, len(drat), _CHUNK):
            checkpoint()
            pieces.append(packer.compress(drat[start : start + _CHUNK]))
        return cls(encoding, version, b"".join([*pieces, packer.flush()]))

    def drat(self) -> bytes:
        """The proof as DRAT text. `InputError` if it cannot be unpacked, or is too long."""
        unpacker = zlib.decompressobj()
        try:
            text = unpacker.decompress(self.packed, MAX_BYTES + 1)
        except zlib.error:
            raise InputError("the proof's data is damaged") from None
        if len(text) > MAX_BYTES or text.count(b"\n") > MAX_STEPS:
            raise InputError(f"the proof is beyond the limit of {MAX_BYTES >> 20} MB and {MAX_STEPS:,} steps")
        if not unpacker.eof or unpacker.unused_data:
            raise InputError("the proof's data is cut short or has something appended")
        return text

    def to_json(self) -> dict[str, Json]:
        data = base64.b64encode(self.packed).decode()
        return {
            "encoding": self.encoding,
            "version": self.version,
            "format": FORMATS[self.kind],
            "data": data,
        }

    @classmethod
    def from_json(cls, document: object) -> "Proof":
        """The inverse of `to_json`. The data is unpacked only when the proof is checked or exported."""
        if not isinstance(document, dict):
            raise InputError(f"the proof must be an object, not {document!r:.40}")
        given = cast(dict[str, Any], document)
        for key, kind in (("encoding", str), ("version", int), ("format", str), ("data", str)):
            if type(given.get(key)) is not kind:
                raise InputError(f"the proof's {key!r} must be {'text' if kind is str else 'a whole number'}")
        if given["version"] < 1:
            raise InputError("the proof's 'version' must be at least 1")
        kinds = {stored: kind for kind, stored in FORMATS.items()}
        if given["format"] not in kinds:
            known = " and ".join(map(repr, kinds))
            raise InputError(f"the proof has the format {given['format']!r:.40}; only {known} are known")
        try:
            packed = base64.b64decode(given["data"], validate=True)
        except ValueError:
            raise InputError("the proof's 'data' is not base64") from None
        return cls(given["encoding"], given["version"], packed, kinds[given["format"]])
