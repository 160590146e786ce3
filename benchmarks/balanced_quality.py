"""The table in docs/balanced-algorithms.md: each algorithm's cut and heaviest part, beside the optimum.

Usage: ``python -m benchmarks.balanced_quality DATA``, where DATA is the folder that ``make data`` fills.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

from optiproof.instances import BalancedPartition, read
from optiproof.instances.generators.families import grid
from optiproof.verify import compare
from optiproof.verify.comparing.table import Row

PARTS = {"karate": (2, 3, 4, 8), "chesapeake": (2,), "dolphins": (2,), "lesmis": (2, 4), "polbooks": (2,)}
ALGORITHMS = {"0": ("metis", "kahip", "kernighan-lin", "local-search"), "1/4": ("racke",), "1": ("greedy",)}
"""By the epsilon at which they run."""


def instances(data: Path) -> Iterator[tuple[str, BalancedPartition]]:
    for name, counts in PARTS.items():
        path = data / "partitioning" / f"{name}.graph"
        if path.is_file():
            yield from ((name, BalancedPartition(read(path), k=k)) for k in counts)
        else:
            print(f"skipped {name}: {path} is missing", file=sys.stderr)
    yield "grid20x20", BalancedPartition(grid(20, 20), k=2)


def cell(row: Row) -> str:
    if row.value is None:
        return row.verdict
    return f"{row.value} ({max(map(len, row.solution))}{'' if row.valid else ', invalid'})"


def rows(data: Path) -> Iterator[list[object]]:
    titles = [f"`{name}`, ε={epsilon}" for epsilon, names in ALGORITHMS.items() for name in names]
    yield ["graph", "k", "ceil(n/k)", "optimum", *titles]
    yield ["---"] * (4 + len(titles))
    for name, problem in instances(data):
        found: list[Row] = []
        for epsilon, names in ALGORITHMS.items():  # The table shows only the first optimum, that at ε=0.
            found += compare(names, [problem.replace(epsilon=epsilon)], time_limit=0 if found else 60).rows
        optimum = f"at least {found[0].bound}" if found[0].optimum is None else found[0].optimum
        yield [name, problem.k, problem.part_limit, optimum, *map(cell, found)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real instances")
    for line in rows(parser.parse_args().data):
        print("|", " | ".join(map(str, line)), "|", flush=True)
