"""Writing the steps of a tree proof, packed as they come."""

import zlib
from collections.abc import Sequence
from copy import copy

import numpy as np

from ....instances.errors import NotApplicable
from ..proof import MAX_BYTES, Proof
from .checker import MOST_BYTES, MOST_STEPS, VERSION, Array, Case


def chosen(case: Case, edges: Sequence[int]) -> Array:
    """For each edge of the case, whether it is one of these."""
    flags = np.zeros(len(case.edges), bool)
    flags[edges] = True
    return flags


def edge_set(case: Case, edges: Sequence[int]) -> bytes:
    return np.packbits(chosen(case, edges)).tobytes()


class Writer:
    def __init__(self) -> None:
        self._packer = zlib.compressobj(4, wbits=31, memLevel=6, strategy=zlib.Z_RLE)
        self._packed = bytearray()
        self._steps = self._bytes = 0

    def step(self, word: str, *numbers: int, data: bytes = b"") -> None:
        text = " ".join([word, *map(str, numbers)]).encode() + b"\n" + data
        self._packed += self._packer.compress(text)
        self._steps, self._bytes = self._steps + 1, self._bytes + len(text)
        if len(self._packed) > MAX_BYTES or self._steps > MOST_STEPS or self._bytes > MOST_BYTES:
            raise NotApplicable(f"the proof grew beyond {MAX_BYTES >> 20} MB, or {MOST_STEPS:,} steps")

    def fork(self) -> "Writer":
        """A copy, for an attempt that may be given up."""
        other = copy(self)
        other._packer, other._packed = self._packer.copy(), self._packed.copy()
        return other

    def finish(self, encoding: str) -> Proof:
        return Proof(encoding, VERSION, bytes(self._packed + self._packer.flush()), "tree")
