"""The algorithms for balanced partitioning: the tree PTAS, its extension to graphs and the exact tree DP."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx

from ..cases import Case, Cli


def _random(n: int) -> nx.Graph:
    tree, rng = nx.random_labeled_tree(n, seed=n), random.Random(n)
    nx.set_edge_attributes(tree, {edge: rng.randint(1, 100) for edge in tree.edges}, "weight")
    return tree


def _spider(n: int) -> nx.Graph:
    """Legs of which no two share a part at k=8 and epsilon=1/4, so the cheapest cuts do not pack."""
    leg = n * 2 // 25
    return nx.Graph((0 if v % leg == 0 else v, v + 1, {"weight": 1}) for v in range(n - 1))


def _write(make: Callable[[int], nx.Graph], n: int, folder: Path) -> None:
    rows = (f"{u},{v},{weight}\n" for u, v, weight in make(n).edges(data="weight"))
    (folder / "tree.csv").write_text("source,target,weight\n" + "".join(rows))


def _on_tree(method: str, make: Callable[[int], nx.Graph], n: int, k: int, epsilon: str, **more: Any) -> Case:
    """With `tree-dp`, CP-SAT solves the same instance for comparison."""
    words = f"solve balanced tree.csv -k {k} --epsilon {epsilon} --method"
    return Case(
        name=f"{method}, {'spider' if make is _spider else 'random tree'} of {n} nodes, k={k}, ε={epsilon}",
        ours=Cli(f"{words} {method}"),
        baselines={"cpsat": Cli(f"{words} cpsat")} if method == "tree-dp" else {},
        prepare=partial(_write, make, n),
        **more,
    )


def _racke(graph: str, **more: Any) -> Case:
    words = f"solve balanced $DATA/partitioning/{graph}.graph -k 4 --epsilon 1/2 --method racke"
    return Case(name=f"racke, {graph}, k=4, ε=1/2", ours=Cli(words), **more)


CASES = [
    _on_tree("ptas", _random, 200, 4, "1/2", target=30, quick=True),
    _on_tree("ptas", _random, 1000, 4, "1/2", target=30, push=True),
    _on_tree("ptas", _random, 200, 8, "1/4", target=30, push=True),
    _on_tree("ptas", _spider, 200, 8, "1/4", target=30, push=True),
    _on_tree("ptas", _random, 10_000, 8, "1/4"),
    _racke("karate", target=60, quick=True),
    _racke("dolphins", target=60),
    _on_tree("tree-dp", _random, 10_000, 2, "0", target=10, quick=True),
    _on_tree("tree-dp", _random, 200, 4, "0"),
]
