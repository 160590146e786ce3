"""Hunt for counterexamples in real tools, and print the table that docs/falsify.md shows."""

import shutil
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any

import real_tools

from optiproof.verify import Command, falsify, strategies


def hunts() -> Iterator[tuple[str, Any, Any]]:
    """Each tool that is installed, and the instances to try it on."""
    bisections = strategies.balanced_problems(graphs=strategies.connected_graphs(min_nodes=2), k=2)
    yield "networkx, Kernighan-Lin", real_tools.kernighan_lin, bisections
    if find_spec("pymetis"):
        yield "pymetis, k=2", real_tools.metis_bisection, bisections
    if shutil.which("gpmetis"):
        yield "`gpmetis`, k=2", Command("gpmetis {input} {k}"), bisections
        yield "`gpmetis -ptype=rb`, k=2", Command("gpmetis -ptype=rb {input} {k}"), bisections
    for name, weights in (("weights up to the bound", range(1, 6)), ("a node above the bound", [1, 9])):
        trees = strategies.trees(min_nodes=2, node_weights=weights, edge_weights=range(1, 4))
        yield (
            f"networkx, Lukes, {name}",
            real_tools.lukes,
            strategies.connected_problems(graphs=trees, upper=5),
        )


def main() -> None:
    print("| tool | verdict | nodes | edges | minimal | what went wrong |\n|---|---|---|---|---|---|")
    for name, tool, problems in hunts():
        report = falsify(tool, problems, cases=4000, timeout=60)
        found = report.counterexample
        if found is None:
            print(f"| {name} | held | | | | nothing in {report.cases:,} cases |")
        else:
            minimal = "yes" if report.minimal else "no"
            print(f"| {name} | {found.kind} | {found.nodes} | {found.edges} | {minimal} | {found.message} |")


if __name__ == "__main__":
    main()
