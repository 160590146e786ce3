"""The reductions from 3-Partition to arc-flags on trees. All edges have length 1, and the root is ``r``.

Each element gets a *limb*, and a solution of 3-Partition gives one cell for the limbs of each triple.
Reference: Bauer, Baum, Rutter and Wagner, "On the Complexity of Partitioning Graphs for Arc-Flags".
"""

from collections.abc import Iterable, Sequence
from math import comb
from typing import Any

import networkx

from ..errors import InputError
from ..problems.arcflags import ArcFlags
from ..solutions.partition import Partition
from .base import Generator, Reduction
from .three_partition import ThreePartition

__all__ = [
    "arcflags_theorem_1",
    "arcflags_theorem_2",
    "arcflags_theorem_3",
    "arcflags_theorem_4",
    "arcflags_theorem_11",
    "arcflags_theorem_12",
]

nx: Any = networkx


_MOST_NODES = 2_000_000


def arcflags_theorem_1(weights: Sequence[int]) -> Reduction:
    """The worst case on a directed tree of height 2. The threshold is B + 1.

    >>> reduction = arcflags_theorem_1([3, 3, 5, 3, 4, 4])
    >>> cells = reduction.witness([(0, 1, 2), (3, 4, 5)])
    >>> reduction.threshold, reduction.problem.evaluate(cells).value
    (12, 12)
    """
    source = ThreePartition.of(weights)
    return _shallow(source, source.weights).reduction("worst", source.bound + 1, directed=True)


def arcflags_theorem_2(weights: Sequence[int]) -> Reduction:
    """The worst case on an undirected tree of height 2. The threshold is B + 3."""
    source = ThreePartition.of(weights)
    return _shallow(source, source.weights).reduction("worst", source.bound + 3, directed=False)


def arcflags_theorem_3(weights: Sequence[int]) -> Reduction:
    """The worst case on a directed tree of degree 3. The threshold is 24m²B + 12mB + 12m."""
    source = ThreePartition.of(weights)
    m, bound = source.m, source.bound
    tree = _Tree(source)
    for p, (leaf, weight) in enumerate(zip(tree.binary("r", "r", 3 * m), source.weights, strict=False)):
        tree.chain(leaf, f"s{p}", 12 * m * weight, limb=p)
    tree.edges.append((tree.chain(None, "z", 24 * m * m * bound), "r"))
    return tree.reduction("worst", 24 * m * m * bound + 12 * m * bound + 12 * m, directed=True)


def arcflags_theorem_4(weights: Sequence[int]) -> Reduction:
    """The worst case on an undirected tree of degree 3, with the shortest chains that the proof allows."""
    source = ThreePartition.of(weights)
    m, bound = source.m, source.bound
    tree = _Tree(source)
    leaves, height = tree.binary("r", "r", 3 * m), (bound // 2 - 1).bit_length()
    rest = 2 * len(leaves) + 6 * 2**height + height + 12 * m * (bound + 1)
    x = rest + 1
    for p, (leaf, weight) in enumerate(zip(leaves, source.weights, strict=False)):
        tree.limb_of[leaf] = p
        top = tree.chain(leaf, f"s{p}", x - 1, limb=p)
        for q, end in enumerate(tree.binary(top, f"t{p}", bound // 2, limb=p)[:weight]):
            tree.chain(end, f"w{p}.{q}", 12 * m, limb=p)
    return tree.reduction("worst", 4 * x + rest, directed=False)


def arcflags_theorem_11(weights: Sequence[int]) -> Reduction:
    """The total on an undirected tree of height 2, with the root first in node order.

    >>> arcflags_theorem_11([3, 3, 5, 3, 4, 4]).threshold
    3983
    """
    source = ThreePartition.of(weights)
    root, element, leaf = row_totals(source.m, source.bound)
    threshold = root + 3 * source.m * element + source.m * (source.bound - 3) * leaf
    return _shallow(source, source.weights).reduction("total", threshold, directed=False)


def arcflags_theorem_12(weights: Sequence[int], *, padding: int | None = None) -> Reduction:
    """The total on a directed tree of height 2, with `padding` added to each weight.

    The default, 24m + 5, is the least for which the threshold is proved to need a solution of 3-Partition.

    >>> arcflags_theorem_12([3, 3, 5, 3, 4, 4], padding=0).threshold
    814
    """
    source = ThreePartition.of(weights)
    m = source.m
    padding = 24 * m + 5 if padding is None else padding
    if type(padding) is not int or padding < 0:
        raise InputError(f"the padding must be a whole number of at least 0, not {padding!r}")
    sizes, bound = [weight + padding for weight in source.weights], source.bound + 3 * padding
    from_elements = (
        m * bound**2 - sum(comb(size, 2) for size in sizes) + 3 * m * (m * bound - bound + 1) + bound - 3
    )
    threshold = row_totals(m, bound)[0] + from_elements + m * (bound - 3) * (m * bound + 1)
    return _shallow(source, sizes).reduction("total", threshold, directed=True)


def row_totals(m: int, bound: int) -> tuple[int, int, int]:
    """γ1, γ2 and γ3 of Theorem 11: all queries from the root, an element or a leaf, with a cell a triple."""
    n, cell = m * bound + 1, comb(bound + 1, 2)
    others = (m - 1) * cell
    return n + m * cell, 2 * n - 1 + others + comb(bound, 2), 3 * n - 3 + others + comb(bound - 1, 2)


def _shallow(source: ThreePartition, sizes: Sequence[int]) -> "_Tree":
    """The root, below it a node for each element, and below that leaves up to the element's size."""
    tree = _Tree(source)
    for p, size in enumerate(sizes):
        element = tree.add("r", f"s{p}", p)
        for q in range(1, size):
            tree.add(element, f"w{p}.{q}", p)
    return tree


class _Tree:
    def __init__(self, source: ThreePartition) -> None:
        self.source = source
        self.limb_of: dict[str, int | None] = {"r": None}
        self.edges: list[tuple[str, str]] = []

    def add(self, parent: str | None, name: str, limb: int | None) -> str:
        if len(self.limb_of) >= _MOST_NODES:
            raise InputError(f"the tree would have more than {_MOST_NODES:,} nodes: use smaller weights")
        self.limb_of[name] = limb
        if parent is not None:
            self.edges.append((parent, name))
        return name

    def chain(self, parent: str | None, name: str, length: int, limb: int | None = None) -> str:
        """Hang a path below the parent, and give its last node."""
        end = self.add(parent, f"{name}.1", limb)
        for q in range(2, length + 1):
            end = self.add(end, f"{name}.{q}", limb)
        return end

    def binary(self, root: str, name: str, least: int, limb: int | None = None) -> list[str]:
        """Hang the smallest full binary tree with so many leaves below the root, and give the leaves."""
        level = [root]
        while len(level) < least:
            width = 2 * len(level)
            level = [self.add(level[i // 2], f"{name}.{width + i}", limb) for i in range(width)]
        return level

    def reduction(self, objective: str, threshold: int, *, directed: bool) -> Reduction:
        graph: Any = nx.empty_graph(self.limb_of, nx.DiGraph if directed else nx.Graph)
        graph.add_edges_from(self.edges)
        problem = ArcFlags(graph, k=self.source.m, objective=objective)

        def witness(triples: Iterable[Iterable[int]]) -> Partition:
            cell: dict[int | None, int] = {
                p: c for c, triple in enumerate(self.source.check(triples)) for p in triple
            }
            return Partition.of(problem.network, (cell.get(limb, 0) for limb in self.limb_of.values()))

        return Reduction(problem, threshold, witness)


GENERATORS = (
    Generator(
        "arcflags-theorem-1",
        arcflags_theorem_1,
        "3-Partition as the worst case on a directed tree of height 2.",
    ),
    Generator(
        "arcflags-theorem-2", arcflags_theorem_2, "3-Partition as the worst case on a tree of height 2."
    ),
    Generator(
        "arcflags-theorem-3",
        arcflags_theorem_3,
        "3-Partition as the worst case on a directed tree of degree 3.",
    ),
    Generator(
        "arcflags-theorem-4", arcflags_theorem_4, "3-Partition as the worst case on a tree of degree 3."
    ),
    Generator("arcflags-theorem-11", arcflags_theorem_11, "3-Partition as the total on a tree of height 2."),
    Generator(
        "arcflags-theorem-12", arcflags_theorem_12, "3-Partition as the total on a directed tree of height 2."
    ),
)
