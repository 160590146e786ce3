"""Reading: large files, and files that must be refused at once."""

import gzip
from collections.abc import Callable, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from optiproof.instances import InputError, read, write
from optiproof.instances.generators.families import grid

from ..cases import Call, Case, Cli

SIDE = 708
"""A square grid of this side has just over a million edges. Halving it cuts `SIDE` of them."""


def _grid_files(name: str) -> Callable[[Path], None]:
    def prepare(folder: Path) -> None:
        write(grid(SIDE, SIDE), folder / name)
        half = SIDE * SIDE // 2
        (folder / "grid.part").write_text("0\n" * half + "1\n" * half)

    return prepare


def _refusals(_: Path) -> Mapping[str, Any]:
    """The slowest refusal among files that are beyond a limit."""
    files = {
        "nodes.graph": b"1000000000000 1\n2\n1\n",
        "exponent.edges": b"1 2 1e999999999\n",
        "deep.json": b"[" * 10**6,
        "entities.graphml": b'<!DOCTYPE g [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>',
        "bomb.gz": gzip.compress(b"1 2\n" * 2**18) * 4096,
    }
    seconds: list[float] = []
    with TemporaryDirectory() as folder:
        for name, content in files.items():
            Path(folder, name).write_bytes(content)
            began = perf_counter()
            try:
                read(Path(folder, name))
            except InputError:
                seconds.append(perf_counter() - began)
    return {"status": "refused", "value": len(seconds), "seconds": max(seconds)}


CASES = [
    Case(
        name="certify --no-solve, uk.graph",
        ours=Cli(
            "certify balanced $DATA/partitioning/uk.graph "
            "$DATA/partitioning/uk-OUT-BEST.2.ptn -k 2 --no-solve"
        ),
        expect=20,
        quick=True,
    ),
    Case(
        name="certify --no-solve, METIS, a million edges",
        ours=Cli("certify balanced grid.graph grid.part -k 2 --no-solve"),
        prepare=_grid_files("grid.graph"),
        expect=SIDE,
    ),
    Case(
        name="certify --no-solve, CSV, a million edges",
        ours=Cli("certify balanced grid.csv grid.part -k 2 --no-solve"),
        prepare=_grid_files("grid.csv"),
        expect=SIDE,
    ),
    Case(name="the slowest of five refusals", ours=Call(_refusals), expect=5, quick=True),
]
