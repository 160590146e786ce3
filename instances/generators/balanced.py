"""Trees on which balanced partitioning is hard, each built from a 3-Partition instance.

Below, the instance has k triples of weight s. Each tree consists of blocks, which the node attribute
``block`` numbers: block i holds the nodes that stand for the i-th weight. A solution of the instance gives
a partition that cuts just the edges between blocks.

Feldmann and Foschini, "Balanced partitions of trees and applications", Theorems 2, 5 and 8.
"""

from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from typing import Any, cast

import networkx as nx

from ..definition.options import positive_integer
from ..errors import InputError
from ..problems.balanced import BalancedPartition
from ..solutions.partition import Partition
from .base import Generator, Reduction
from .three_partition import ThreePartition

__all__ = ["degree_five_tree", "degree_seven_tree", "diameter_four_tree"]

_MOST_NODES = 1_000_000


def diameter_four_tree(weights: Sequence[int], *, gap: int | None = None) -> Reduction:
    """Theorem 2: a star on `gap` times each weight nodes, with the first centre joined to the others.

    Into k parts, it costs at most 3k - 1 if the instance has a solution, and else at least `gap`. The gap
    is the paper's m = 3k·n^c. It is at least 3k, which is the default.

    >>> reduction = diameter_four_tree([4, 4, 4, 4, 5, 5])
    >>> reduction.problem.network.n, reduction.threshold
    (156, 5)
    """
    source = ThreePartition.of(weights)
    scale = 3 * source.m if gap is None else positive_integer(gap)
    if scale < 3 * source.m:
        raise InputError(f"the gap must be at least the number of weights, {3 * source.m}, not {scale}")
    tree = _empty_tree(scale * sum(source.weights))
    for block, weight in enumerate(source.weights):
        centre, *leaves = _new_nodes(tree, scale * weight, block)
        tree.add_edges_from((centre, leaf) for leaf in leaves)
        if block:
            tree.add_edge(0, centre)
    return _reduction(source, tree, source.m, 3 * source.m - 1)


def degree_seven_tree(weights: Sequence[int]) -> Reduction:
    """Theorem 5: for each weight a path on a spider of s nodes. The spiders' centres form a path.

    Into 4k parts, it costs 6k - 1 if the instance has a solution. If at most t disjoint triples weigh s,
    it costs at least (k - t)/4 more. The weights are first multiplied by the least factor that makes s a
    multiple of 4 above 20, which is all that the proof needs of the paper's factor 12.

    >>> reduction = degree_seven_tree([7, 8, 9])
    >>> reduction.problem.network.n, reduction.problem.k, reduction.threshold
    (96, 4, 5)
    """
    return _spiders(ThreePartition.of(weights), above=20, joined_at_centres=True)


def degree_five_tree(weights: Sequence[int]) -> Reduction:
    """Theorem 8: the spiders of Theorem 5, but a path joins the tips of their shortest legs.

    Into 4k parts, it costs 6k - 1 if the instance has a solution, and else more. The weights are first
    multiplied by the least factor that makes s a multiple of 4.

    >>> degree_five_tree([4, 4, 4]).problem.network.n
    48
    """
    return _spiders(ThreePartition.of(weights), above=4, joined_at_centres=False)


def _spiders(source: ThreePartition, *, above: int, joined_at_centres: bool) -> Reduction:
    scale = next(x for x in count(1) if x * source.bound % 4 == 0 and x * source.bound > above)
    size = scale * source.bound
    tree = _empty_tree(4 * source.m * size)
    joints: list[int] = []
    for block, weight in enumerate(source.weights):
        centre, *others = _new_nodes(tree, size, len(source.weights) + block)
        legs = [others[start : start + size // 4] for start in range(0, size, size // 4)]
        for path in (*legs, _new_nodes(tree, scale * weight, block)):
            tree.add_edges_from(pairwise([centre, *path]))
        joints.append(centre if joined_at_centres else legs[-1][-1])
    tree.add_edges_from(pairwise(joints))
    return _reduction(source, tree, 4 * source.m, 6 * source.m - 1)


def _empty_tree(planned_nodes: int) -> Any:
    if planned_nodes > _MOST_NODES:
        raise InputError(f"this tree would have {planned_nodes} nodes, above the limit of {_MOST_NODES}")
    return cast(Any, nx.Graph())


def _new_nodes(tree: Any, how_many: int, block: int) -> range:
    nodes = range(len(tree), len(tree) + how_many)
    tree.add_nodes_from(nodes, block=block)
    return nodes


def _reduction(source: ThreePartition, tree: Any, parts: int, threshold: int) -> Reduction:
    problem = BalancedPartition(tree, k=parts)

    def witness(triples: Iterable[Iterable[int]]) -> Partition:
        leader = {block: triple[0] for triple in source.check(triples) for block in triple}
        blocks = (data["block"] for data in problem.network.node_data)
        return Partition.of(problem.network, (leader.get(block, block) for block in blocks))

    return Reduction(problem, threshold, witness)


GENERATORS = (
    Generator(
        "balanced-theorem-2",
        diameter_four_tree,
        "3-Partition as a balanced partition of a tree of diameter 4.",
    ),
    Generator(
        "balanced-theorem-5",
        degree_seven_tree,
        "3-Partition with a gap, on a tree of degree 7.",
    ),
    Generator(
        "balanced-theorem-8",
        degree_five_tree,
        "3-Partition as a balanced partition of a tree of degree 5.",
    ),
)
