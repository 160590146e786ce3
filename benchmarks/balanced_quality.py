"""The table in docs/balanced-algorithms.md: each algorithm's cut and heaviest part, beside the optimum.

Usage: ``python -m benchmarks.balanced_quality DATA``, where DATA is the folder of real instances.
"""

import argparse
import csv
from collections.abc import Iterator
from pathlib import Path

from optiproof.instances import BalancedPartition, NotApplicable, read
from optiproof.models import solve

COLUMNS = (
    ("metis", "0"),
    ("kahip", "0"),
    ("kernighan-lin", "0"),
    ("local-search", "0"),
    ("racke", "1/4"),
    ("greedy", "1"),
)
"""Each algorithm with its epsilon."""


def known_optima(data: Path) -> Iterator[tuple[Path, int, int]]:
    """The file, k and optimum of each instance whose optimum has been proved."""
    with (data / "optima.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            if row["problem"] == "balanced" and row["source"].startswith(("computed", "known")):
                yield data / row["file"], int(row["options"].removeprefix("-k")), int(row["optimum"])


def cell(problem: BalancedPartition, method: str) -> str:
    try:
        result = solve(problem, method=method)
    except NotApplicable:
        return "not run"
    if result.solution is None:
        return "no answer"
    invalid = ", invalid" if result.status == "invalid" else ""
    return f"{result.value} ({max(map(len, result.solution))}{invalid})"


def rows(data: Path) -> Iterator[list[object]]:
    yield ["graph", "k", "ceil(n/k)", "optimum", *(f"`{method}`, ε={epsilon}" for method, epsilon in COLUMNS)]
    yield ["---"] * (4 + len(COLUMNS))
    for path, k, optimum in known_optima(data):
        problem = BalancedPartition(read(path), k=k)
        cells = (cell(problem.replace(epsilon=epsilon), method) for method, epsilon in COLUMNS)
        yield [path.stem, k, problem.part_limit, optimum, *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds optima.csv")
    data = parser.parse_args().data
    if not (data / "optima.csv").is_file():
        parser.error(f"{data} holds no optima.csv")
    for row in rows(data):
        print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
