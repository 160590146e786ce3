"""The prover: a script that refutes a formula with CaDiCaL. Nothing here is trusted.

It runs in a process of its own, since CaDiCaL cannot be interrupted, and imports nothing of Optiproof's, so
that it starts at once. Standard input is DIMACS. The arguments are the most conflicts to spend, and the
seconds after which it ends itself in case its parent was killed. The first line of the output is
``satisfiable``, ``undecided`` or ``refuted``; after the last comes the proof, as DRAT.

CaDiCaL is asked for LRAT, which names the clauses behind each step. That allows the steps that the refutation
does not need to be dropped, and each clause to be deleted after its last use, which makes checking much
faster.
"""

import faulthandler
import mmap
import os
import sys
from collections.abc import Iterator, Sequence
from importlib import import_module
from itertools import count
from typing import Any


def main() -> None:
    faulthandler.dump_traceback_later(float(sys.argv[2]), exit=True)
    clauses = sys.stdin.buffer.read().splitlines()[1:]
    os.environ.update(CADICAL_LRAT="1", CADICAL_BINARY="0")
    solver: Any = import_module("pysat.solvers").Cadical195(with_proof=True)
    for clause in clauses:
        solver.add_clause([int(word) for word in clause.split()[:-1]])
    solver.conf_budget(int(sys.argv[1]))
    satisfiable = solver.solve_limited()
    print({True: "satisfiable", None: "undecided", False: "refuted"}[satisfiable], flush=True)
    if satisfiable is False:
        log = os.dup(solver.prfile.fileno())
        solver.delete()  # This flushes the log, and closes the solver's own handle on it.
        with mmap.mmap(log, 0, access=mmap.ACCESS_READ) as lrat:
            sys.stdout.buffer.writelines(line + b"\n" for line in trimmed(clauses, lrat))


def trimmed(clauses: Sequence[bytes], lrat: mmap.mmap) -> Iterator[bytes]:
    """The lines of DRAT for the steps that lead to the empty clause."""
    derived: set[bytes] = set()
    needed: set[bytes] = set()
    steps: list[tuple[bytes, list[bytes]]] = []
    text: dict[bytes, bytes] = {}
    for line in _backwards(lrat):
        name, _, rest = line.partition(b" ")
        if rest.startswith(b"d"):
            continue
        derived.add(name)
        if name in needed or (rest.startswith(b"0") and not steps):
            words = rest.split()
            end = words.index(b"0") + 1
            last_used = [hint for hint in words[end:-1] if hint not in needed]
            needed.update(last_used)
            text[name] = b" ".join(words[:end])
            steps.append((name, last_used))
    if not steps:
        sys.exit("its log has no refutation; the temporary folder may be full, or python-sat too old")
    # Deleting the formula's own clauses speeds checking up, but would dwarf a very short proof.
    if 100 * len(steps) > len(clauses):
        # They bear, in order, the numbers that no step took.
        names = (name for name in (b"%d" % number for number in count(1)) if name not in derived)
        for clause, name in zip(clauses, names, strict=False):
            text[name] = clause
            if name not in needed:
                yield from _deletion(clause)
    for name, last_used in steps[:0:-1]:
        yield text[name]
        for hint in last_used:
            yield from _deletion(text.get(hint, b""))
    yield b"0"


def _deletion(clause: bytes) -> Iterator[bytes]:
    """Only for two literals or more: checkers ignore the deletion of a unit clause, and some warn of it."""
    if clause.count(b" ") > 1:
        yield b"d " + clause


def _backwards(log: mmap.mmap) -> Iterator[bytes]:
    end = len(log) - 1
    while end > 0:
        start = log.rfind(b"\n", 0, end)
        yield log[start + 1 : end]
        end = start


if __name__ == "__main__":
    main()
