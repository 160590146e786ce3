"""The two tables of query ratios in docs/spd.md: ``python -m benchmarks.query_ratios DATA``."""

import argparse
import random
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from statistics import mean

from optiproof.heuristics.spd.catalogue import ALGORITHMS
from optiproof.instances import ShortestPathDiscovery, read
from optiproof.verify import compare, falsify, strategies

NAMES = [algorithm.name for algorithm in ALGORITHMS]
MATRICES = [
    *(
        f"{name}.tsp"
        for name in ("gr17", "gr24", "fri26", "bays29", "dantzig42", "gr48", "brazil58", "gr120")
    ),
    "PlanetLabData_1_first100",
    "SeattleData_1",
]
PAIRS = 10


def real_matrices(data: Path) -> Iterator[list[str]]:
    """For each matrix and algorithm, the mean and the worst ratio over random pairs of ends."""
    yield ["matrix", *NAMES]
    for file in MATRICES:
        if not (path := data / "matrices" / file).is_file():
            print(f"skipped {file}: {path} is missing", file=sys.stderr)
            continue
        graph, rng = read(path, zeros_as_absent=file.startswith("Seattle")), random.Random(0)
        problems = [ShortestPathDiscovery(graph, *rng.sample(list(graph), 2)) for _ in range(PAIRS)]
        found = compare(NAMES, problems, time_limit=None)
        ratios = ([float(row.ratio) for row in found.rows_of(name)] for name in NAMES)
        title = file.removesuffix(".tsp").partition("Data")[0]
        yield [title, *(f"{mean(column):.2f} ({max(column):.2f})" for column in ratios)]


def worst_found() -> Iterator[list[str]]:
    """The worst ratio that a hill climb finds on 7 nodes."""
    yield ["graphs, alpha", *NAMES]
    shape = {"min_nodes": 7, "max_nodes": 7, "edge_weights": (1, 2, 3, 5, 10, 30, 100)}
    for title, graphs, alpha in (
        ("complete, 1", strategies.complete_graphs(**shape), 1),
        ("complete, 1.5", strategies.complete_graphs(**shape), Fraction(3, 2)),
        ("complete, 4", strategies.complete_graphs(**shape), 4),
        ("complete directed, 1", strategies.complete_graphs(**shape, directed=True), 1),
        ("connected, 1", strategies.connected_graphs(**shape), 1),
    ):
        problems = strategies.spd_problems(graphs=graphs, alpha=alpha)
        reports = (falsify(name, problems, search="climb", ratio=100, cases=2000) for name in NAMES)
        yield [title, *(f"{float(report.worst.ratio):.2f}" for report in reports)]


def _print(rows: Iterator[list[str]]) -> None:
    for number, row in enumerate(rows):
        print(f"| {' | '.join(row)} |" + ("\n|" + "---|" * len(row)) * (number == 0), flush=True)
    print()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real instances")
    _print(real_matrices(parser.parse_args().data))
    _print(worst_found())
