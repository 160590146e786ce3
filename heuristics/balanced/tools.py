"""METIS and KaHIP as algorithms, whose answers are passed on as they are, and as starts for our search."""

import ctypes
import json
import math
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from time import monotonic
from typing import Any

from ...instances.errors import NotApplicable
from ...instances.graphs.rows import Rows
from ...instances.numbers import Number, as_integers
from ...instances.problems.balanced import BalancedPartition, require_uniform
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
from ..algorithm import Outcome
from .refinement import is_large, local_search

_MOST_TOTAL = 2**29
"""The tools may add weights up in 32 bits."""
_MOST_FOR_KAHIP = 2**22
"""The total of its arc weights: it slows down in proportion to them."""

_KAHIP_STRONG = 2
_TIMEOUT, _TIMEOUT_PER_ITEM = 10.0, 0.01
"""Seconds, in all and for each node and arc, after which KaHIP counts as hanging."""

_METIS_STARTS, _MOST_METIS_SIZE, _MOST_KAHIP_SIZE = 16, 2_000_000, 500_000
"""For `multistart`: the runs of METIS, their nodes and arcs in all, and KaHIP's nodes and arcs times k."""

_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class _Input:
    """A problem in compressed rows with small whole weights. `limit` is in the units of `node_weights`."""

    starts: list[int]
    heads: list[int]
    node_weights: list[int]
    arc_weights: list[int]
    parts: int
    limit: Fraction
    note: str | None

    @classmethod
    def of(cls, problem: BalancedPartition, arc_total: int) -> "_Input":
        network = problem.network
        rows = Rows.of(network, network.edge_weights)
        node_weights, unit, nodes_rounded = _fitted(network.node_weights, _MOST_TOTAL)
        arc_weights, _, arcs_rounded = _fitted(
            list(map(network.edge_weights.__getitem__, rows.edge.tolist())), arc_total
        )
        note = "the tool saw weights that were scaled down and rounded; the exact ones judge its answer"
        return cls(
            rows.start.tolist(),
            rows.head.tolist(),
            node_weights,
            arc_weights,
            min(problem.k, network.n),
            min(Fraction(problem.part_limit, unit), Fraction(sum(node_weights))),
            note if nodes_rounded or arcs_rounded else None,
        )

    @property
    def trivial(self) -> bool:
        return self.parts == 1 or not any(self.node_weights)


def metis(problem: BalancedPartition, *, seed: int = 0) -> Outcome:
    """The answer of pymetis with its defaults: recursive bisection up to 8 parts, k-way above.

    METIS aims at parts of at most (1 + ufactor/1000)·W/k, and does not promise them. It gets the largest
    ufactor that stays within the part limit, but at least 1.

    Karypis and Kumar, "A fast and high quality multilevel scheme for partitioning irregular graphs".
    """
    _require("pymetis", "metis")
    require_uniform(problem, "metis")
    given = _Input.of(problem, _MOST_TOTAL)
    if given.trivial:
        return Outcome([0] * problem.network.n)
    return Outcome(Partition.of(problem.network, _run_metis(given, seed)), reason=given.note)


def _run_metis(given: _Input, seed: int) -> Sequence[int]:
    pymetis: Any = import_module("pymetis")
    excess = given.limit * given.parts / sum(given.node_weights) - 1
    with _silenced():
        _, part_of = pymetis.part_graph(
            given.parts,
            pymetis.CSRAdjacency(given.starts, given.heads),
            vweights=given.node_weights,
            eweights=given.arc_weights,
            options=pymetis.Options(seed=seed, ufactor=max(1, math.floor(1000 * excess))),
        )
    return part_of


def kahip(problem: BalancedPartition, *, seed: int = 0) -> Outcome:
    """The answer of KaHIP's ``kaffpa`` in its strong mode, or the reason that it gave none.

    KaHIP aims at parts of at most (1 + imbalance)·ceil(W/k), and gets the imbalance that makes this the
    part limit.

    Sanders and Schulz, "Think locally, act globally: highly balanced graph partitioning".
    """
    _require("kahip", "kahip")
    require_uniform(problem, "kahip")
    given = _Input.of(problem, _MOST_FOR_KAHIP)
    if given.trivial:
        return Outcome([0] * problem.network.n)
    share, limit = -(-sum(given.node_weights) // given.parts), math.floor(given.limit)
    # The half keeps KaHIP's floating-point product from falling just below the limit.
    imbalance = (limit + 0.5) / share - 1 if limit > share else 0.0
    graph = [given.node_weights, given.starts, given.arc_weights, given.heads]
    timeout = _TIMEOUT + _TIMEOUT_PER_ITEM * (len(given.starts) + len(given.heads))
    code, output = _run_kaffpa([*graph, given.parts, imbalance, True, seed, _KAHIP_STRONG], timeout)
    if code is None:
        return Outcome(None, reason=f"KaHIP gave no answer in {timeout:.0f} s, and was stopped")
    if code or not output:
        return Outcome(None, reason=f"KaHIP crashed with exit status {code}")
    return Outcome(Partition.of(problem.network, json.loads(output)), reason=given.note)


def multistart(problem: BalancedPartition, *, seed: int = 0) -> Partition | None:
    """`local_search`, which on a large graph also starts from METIS and KaHIP where they are installed."""
    return local_search(problem, seed=seed, starts=_starts(problem, seed))


def _starts(problem: BalancedPartition, seed: int) -> Iterator[Sequence[int]]:
    network = problem.network
    if not (problem.uniform and is_large(problem)):
        return
    size = network.n + 2 * network.m
    if find_spec("pymetis") is not None and not (given := _Input.of(problem, _MOST_TOTAL)).trivial:
        for run in range(min(_METIS_STARTS, 1 + _MOST_METIS_SIZE // size)):
            checkpoint()
            yield _run_metis(given, (seed + run) % 2**31)
    # KaHIP may hang on uneven node weights, and its strong mode is slow on huge graphs.
    if size * min(problem.k, network.n) <= _MOST_KAHIP_SIZE and len(set(network.node_weights)) == 1:
        with suppress(NotApplicable):
            if isinstance(found := kahip(problem, seed=seed).solution, Partition):
                yield found.locate(network)[0]


def _require(module: str, extra: str) -> None:
    if find_spec(module) is None:
        raise NotApplicable(f"{extra} needs the package {module}: pip install 'optiproof[{extra}]'")


def _fitted(values: Sequence[Number], total: int) -> tuple[list[int], Number, bool]:
    """Whole numbers with a sum of about `total` at most, their unit, and whether they were rounded up."""
    whole, unit = as_integers(values)
    divisor = max(1, -(-sum(whole) // total))
    return [-(-value // divisor) for value in whole], unit * divisor, divisor > 1


def _run_kaffpa(arguments: list[object], timeout: float) -> tuple[int | None, bytes]:
    """The exit status and the output of the script; no status after a timeout."""
    command = [sys.executable, "-P", str(Path(__file__).with_name("kaffpa.py"))]
    give_up = monotonic() + timeout
    with tempfile.TemporaryFile() as request:
        request.write(json.dumps(arguments).encode())
        request.seek(0)
        with subprocess.Popen(
            command, stdin=request, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as child:
            try:
                while monotonic() < give_up:
                    checkpoint()
                    with suppress(subprocess.TimeoutExpired):
                        output = child.communicate(timeout=0.1)[0]
                        return child.returncode, output
            finally:
                child.kill()
    return None, b""


@contextmanager
def _silenced() -> Generator[None]:
    """Discard what C code prints to standard output."""
    with _ONE_AT_A_TIME, open(os.devnull, "wb") as nowhere:
        _flush_c_streams()
        original = os.dup(1)
        try:
            os.dup2(nowhere.fileno(), 1)
            yield
        finally:
            _flush_c_streams()
            os.dup2(original, 1)
            os.close(original)


def _flush_c_streams() -> None:
    ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
