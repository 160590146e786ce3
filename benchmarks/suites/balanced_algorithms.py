"""The algorithms for balanced partitioning: the tree PTAS, its extension to graphs and the exact tree DP."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from ..cases import Case, Cli


def _random(n: int, heaviest: int = 100) -> nx.Graph:
    tree, rng = nx.random_labeled_tree(n, seed=n), random.Random(n)
    nx.set_edge_attributes(tree, {edge: rng.randint(1, heaviest) for edge in tree.edges}, "weight")
    return tree


def _spider(n: int) -> nx.Graph:
    """Legs of which no two share a part at k=8 and epsilon=1/4, so the cheapest cuts do not pack."""
    leg = n * 2 // 25
    return nx.Graph((0 if v % leg == 0 else v, v + 1, {"weight": 1}) for v in range(n - 1))


def _chained_stars(n: int, stars: int) -> nx.Graph:
    """Stars of equal size whose centres form a path. With 3k/2 of them, no two share a part."""
    return nx.Graph((v - 1 if v < stars else v % stars, v, {"weight": 1}) for v in range(1, n))


TREES: dict[str, Callable[[int, int], nx.Graph]] = {
    "random tree": lambda n, k: _random(n),
    "unweighted random tree": lambda n, k: _random(n, 1),
    "spider": lambda n, k: _spider(n),
    "chained stars": lambda n, k: _chained_stars(n, 3 * k // 2),
}


def _write(shape: str, n: int, k: int, folder: Path) -> None:
    rows = (f"{u},{v},{weight}\n" for u, v, weight in TREES[shape](n, k).edges(data="weight"))
    (folder / "tree.csv").write_text("source,target,weight\n" + "".join(rows))


def _on_tree(method: str, shape: str, n: int, k: int, epsilon: str, step: str = "", **more: Any) -> Case:
    """With `tree-dp`, CP-SAT solves the same instance for comparison. `step` is what settles a `ptas`."""
    words = f"solve balanced tree.csv -k {k} --epsilon {epsilon} --method"
    return Case(
        name=f"{method}{f' ({step})' if step else ''}, {shape} of {n} nodes, k={k}, ε={epsilon}",
        ours=Cli(f"{words} {method}"),
        baselines={"cpsat": Cli(f"{words} cpsat")} if method == "tree-dp" else {},
        prepare=partial(_write, shape, n, k),
        **more,
    )


def _racke(graph: str, **more: Any) -> Case:
    words = f"solve balanced $DATA/partitioning/{graph}.graph -k 4 --epsilon 1/2 --method racke"
    return Case(name=f"racke, {graph}, k=4, ε=1/2", ours=Cli(words), **more)


CHEAPEST, PRICED, LOCAL, TABLES = "cheapest cut", "priced cut", "local search", "signature tables"

CASES = [
    _on_tree("ptas", "random tree", 10_000, 8, "1/4", CHEAPEST, quick=True),
    _on_tree("ptas", "unweighted random tree", 1000, 16, "1/10", PRICED),
    _on_tree("ptas", "spider", 200, 8, "1/4", LOCAL),
    _on_tree("ptas", "chained stars", 200, 4, "1/4", TABLES, quick=True),
    _on_tree("ptas", "chained stars", 200, 4, "1/10", TABLES),
    _on_tree("ptas", "chained stars", 200, 8, "1/4", TABLES),
    _on_tree("ptas", "chained stars", 1000, 4, "1/4", TABLES),
    _racke("karate", quick=True),
    _racke("dolphins"),
    _on_tree("tree-dp", "random tree", 10_000, 2, "0", quick=True),
    _on_tree("tree-dp", "random tree", 200, 4, "0"),
]
