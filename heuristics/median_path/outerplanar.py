"""The exact algorithm for connected outerplanar graphs with unit edges."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ...instances.errors import NotApplicable
from ...instances.graphs.network import Network
from ...instances.graphs.outerplanar import Block, embed
from ...instances.numbers import as_integers, show
from ...instances.problems.median_path import MedianPath
from ...instances.solutions.path import NodePath
from ...instances.support.clock import checkpoint
from .crossing import Crossings


def outerplanar_median_path(problem: MedianPath) -> NodePath:
    """An optimal path in a connected outerplanar graph whose edges all have the same length.

    The blocks form a tree. A path enters and leaves a block at cut vertices, and every other node of the
    block stands for all the weight behind it, so the cost is a sum over blocks. One pass up the tree finds
    what a path can save below each cut vertex; one pass down prices each node or block as the path's top.

    Time: O(n) for fixed ends. For free ends O(n log L), where L is the length of the longest face.

    Reference: A. Scozzari, "Locating median paths on connected outerplanar graphs", which takes O(kn) for
    k blocks and bridges by rooting the tree at each in turn.

    >>> import networkx as nx
    >>> outerplanar_median_path(MedianPath(nx.cycle_graph(5), ends=(0, 2))).nodes
    (0, 4, 3, 2)
    """
    network, ends = problem.network, problem.terminals
    blocks = _embedding(network, ends[0] if ends else 0)
    hanging = as_integers(network.node_weights)[0]
    for block in blocks:
        hanging[block.cycle[0]] += sum(hanging[v] for v in block.cycle[1:])
    path = _between(blocks, hanging, ends[1]) if ends else _anywhere(blocks, hanging)
    return NodePath.of(network, path)


def _embedding(network: Network, root: int) -> list[Block]:
    lengths = network.edge_weights
    if len(set(lengths)) > 1:
        raise NotApplicable(
            f"outerplanar needs edges of one length, but they run from {show(min(lengths))} to "
            f"{show(max(lengths))}; --unweighted ignores all weights"
        )
    try:
        blocks = embed(network, root)
    except NotApplicable as refusal:
        raise NotApplicable(f"the graph is not outerplanar: {refusal}") from None
    if (pieces := network.n - sum(len(block.cycle) - 1 for block in blocks)) > 1:
        raise NotApplicable(f"outerplanar needs a connected graph, but this one has {pieces} components")
    return blocks


def _weights(block: Block, hanging: list[int], total: int) -> list[int]:
    """The weight behind each node of a block. Behind its top lies all that is not below the block."""
    below = [hanging[v] for v in block.cycle[1:]]
    return [total - sum(below), *below]


def _between(blocks: Sequence[Block], hanging: list[int], end: int) -> list[int]:
    """Cross each block on the way from `end` up to the root."""
    path, total = [end], max(hanging)
    for block in blocks:
        if path[-1] in block.cycle[1:]:
            entry = {block.cycle.index(path[-1]): 0}
            _, route = Crossings(block.faces, _weights(block, hanging, total), entry).from_top()
            path += (block.cycle[i] for i in route[1:])
    return path[::-1]


@dataclass(frozen=True, order=True, slots=True)
class _Stretch:
    """A path within one block. With the best legs below its free ends, it saves this much over the top."""

    saving: int
    nodes: Sequence[int] = field(compare=False)


def _anywhere(blocks: Sequence[Block], hanging: list[int]) -> list[int]:
    legs: dict[int, list[_Stretch]] = {}  # The two best stretches down from each cut vertex.
    turns: list[tuple[int, _Stretch]] = []  # A block's top, and its best stretch with two free ends.
    moves: list[tuple[int, int, int]] = []  # A block's top, a cut vertex, and what the latter costs more.
    for block in blocks:
        checkpoint()
        cycle, top = block.cycle, block.cycle[0]
        gains = {i: legs[v][0].saving for i, v in enumerate(cycle) if i and v in legs}
        ends = _with_last_block_ends(gains, len(cycle))
        crossings = Crossings(block.faces, _weights(block, hanging, hanging[0]), ends)
        untouched = crossings.cost_of_top()
        cost, route = crossings.from_top()
        leg = _Stretch(untouched - cost, [cycle[i] for i in reversed(route)])
        legs[top] = sorted([*legs.get(top, ()), leg], reverse=True)[:2]
        if gains:
            alone, turn = crossings.turn_round()
            moves += ((top, cycle[i], alone[i] - untouched) for i in gains)
            if turn is not None:
                turns.append((top, _Stretch(untouched - turn[0], [cycle[i] for i in turn[1]])))

    price = {0: 0}  # The cost of each cut vertex as a path of its own, less that of the root.
    for top, v, more in reversed(moves):
        price[v] = price[top] + more
    for v, best in legs.items():
        other = best[1].nodes[:0:-1] if len(best) > 1 else ()
        turns.append((v, _Stretch(sum(leg.saving for leg in best), [*other, *best[0].nodes])))
    if not turns:
        return [0]
    top, middle = min(turns, key=lambda turn: price[turn[0]] - turn[1].saving)
    first, last = (_descent(legs, v) if v != top else [] for v in (middle.nodes[0], middle.nodes[-1]))
    return [*reversed(first), *middle.nodes, *last]


def _with_last_block_ends(gains: dict[int, int], size: int) -> dict[int, int]:
    """Add the ends of paths that stop in this block and so cover it whole: each is next to the other end."""
    richest = max(gains, key=gains.__getitem__, default=1)
    beside = richest - 1 if richest > 1 else min(2, size - 1)
    return {1: 0, beside: 0, **gains}


def _descent(legs: dict[int, list[_Stretch]], v: int) -> list[int]:
    """The nodes after v on the best way down from it."""
    path: list[int] = []
    while v in legs:
        path += legs[v][0].nodes[1:]
        v = path[-1]
    return path
