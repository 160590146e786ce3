"""The paper's partition sets as printed, configurations and all, so that its statements can be tried as they
stand. It shares nothing with our own DP but the list of blocks.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any, NamedTuple, TypeAlias

from ....instances.graphs.cactus import cactus_forest
from ....instances.problems.connected import ConnectedPartition

Entry: TypeAlias = tuple[Any, ...]
Combine: TypeAlias = Callable[[Entry, Entry, Any], Any]


@dataclass(frozen=True)
class Rules:
    """One variant of the DP.

    cut, merge: ⊕ and ⊗ on an entry of the parent, one of the child and the edge's weight; false if forbidden.
    keep: the min-operation, or M.
    bare: the start of a node that lies on one cycle and has nothing else attached, if that differs.
    enter: an entry as a configuration starts, given the opened edge's weight at its ends and 0 elsewhere.
    leave: an entry of the cycle's first node as a configuration ends, given that weight.
    uncut: whether each configuration is also run with merges alone, and without `enter`.
    """

    start: Callable[[int], Entry]
    cut: Combine
    merge: Combine
    keep: Callable[[set[Entry]], set[Entry]] = set
    bare: Callable[[int], Entry] | None = None
    enter: Callable[[Entry, Any], Entry] = lambda entry, _: entry
    leave: Callable[[Entry, Any], Entry] = lambda entry, _: entry
    uncut: bool = False


class PartitionSet(NamedTuple):
    """The entries for the subgraph that these edges form around `root`."""

    root: int
    edges: frozenset[tuple[int, int]]
    entries: set[Entry]


def partition_sets(problem: ConnectedPartition, rules: Rules) -> list[PartitionSet]:
    """Every set that Algorithm 2 computes on a cactus, those of the configurations included. S(r) is last."""
    weight = {(u, v): w for u, v, w in problem.network.arcs}
    cactus = cactus_forest(problem.network)
    computed: list[PartitionSet] = []
    below: dict[int, PartitionSet] = {}

    def combine(parent: PartitionSet, child: PartitionSet, operations: Sequence[Combine]) -> PartitionSet:
        edge = parent.root, child.root
        made = (f(a, b, weight[edge]) for f, a, b in product(operations, parent.entries, child.entries))
        entries = rules.keep({entry for entry in made if entry})
        computed.append(PartitionSet(parent.root, parent.edges | child.edges | {edge}, entries))
        return computed[-1]

    def configuration(cycle: list[PartitionSet], j: int, operations: Sequence[Combine]) -> set[Entry]:
        top = cycle[0]
        for branch in filter(None, (cycle[1:j][::-1], cycle[j:])):
            hanging = branch[0]
            for node in branch[1:]:
                hanging = combine(node, hanging, operations)
            top = combine(top, hanging, operations)
        return top.entries

    def cycle_partition(cycle: list[PartitionSet]) -> Iterator[Entry]:
        for j in range(1, len(cycle)):
            opened = weight[cycle[j - 1].root, cycle[j].root]
            entered = [
                node._replace(entries={rules.enter(e, opened * (i in (j - 1, j))) for e in node.entries})
                for i, node in enumerate(cycle)
            ]
            yield from (rules.leave(e, opened) for e in configuration(entered, j, (rules.cut, rules.merge)))
            yield from configuration(cycle, j, (rules.merge,)) if rules.uncut else ()

    def on_cycle(v: int) -> PartitionSet:
        return below[v] if cactus.blocks[v] or not rules.bare else below[v]._replace(entries={rules.bare(v)})

    for v in cactus.order:
        computed.append(current := PartitionSet(v, frozenset(), {rules.start(v)}))
        for block in cactus.blocks[v]:
            if len(block) == 1:
                current = combine(current, below[block[0]], (rules.cut, rules.merge))
                continue
            cycle = [current, *map(on_cycle, block)]
            edges = frozenset(pairwise([v, *block, v])).union(*(node.edges for node in cycle))
            computed.append(current := PartitionSet(v, edges, rules.keep(set(cycle_partition(cycle)))))
        below[v] = current
    return computed


def limits(problem: ConnectedPartition) -> tuple[Any, Any, int]:
    """The paper's l, u and p."""
    network = problem.network
    everything = problem.lower + sum(network.node_weights) + sum(network.edge_weights)
    return problem.lower, everything if problem.upper is None else problem.upper, problem.parts or network.n


def simple_rules(problem: ConnectedPartition) -> Rules:
    """Equation 2, on entries (x, k). With edge weights, a merge adds the edge."""
    lower, upper, p = limits(problem)
    by_edges = problem.weigh == "edges"

    def merge(a: Entry, b: Entry, c: Any) -> Any:
        x, k = a[0] + b[0] + c * by_edges, a[1] + b[1] - 1
        return x <= upper and k <= p and (x, k)

    return Rules(
        start=lambda v: (0 if by_edges else problem.network.node_weights[v], 1),
        cut=lambda a, b, _: lower <= b[0] and a[1] + b[1] <= p and (a[0], a[1] + b[1]),
        merge=merge,
    )


def merged(intervals: Iterable[Entry], d: Any) -> set[Entry]:
    """M, on entries (a, a', k)."""
    result: list[Entry] = []
    for a, b, k in sorted(intervals, key=lambda entry: (entry[2], entry)):
        if result and result[-1][2] == k and a - result[-1][1] <= d:
            result[-1] = (result[-1][0], max(b, result[-1][1]), k)
        else:
            result.append((a, b, k))
    return set(result)


def interval_rules(problem: ConnectedPartition) -> Rules:
    """Equation 5, on entries (a, a', k)."""
    lower, upper, p = limits(problem)
    weights = problem.network.node_weights

    def merge(a: Entry, b: Entry, _: Any) -> Any:
        return a[0] + b[0] <= upper and a[2] + b[2] - 1 <= p and (a[0] + b[0], a[1] + b[1], a[2] + b[2] - 1)

    return Rules(
        start=lambda v: (weights[v], weights[v], 1),
        cut=lambda a, b, _: b[0] <= upper and lower <= b[1] and a[2] + b[2] <= p and (*a[:2], a[2] + b[2]),
        merge=merge,
        keep=lambda entries: merged(entries, upper - lower),
    )


def _one_y_each(choose: Callable[[Any, Any], Any]) -> Callable[[set[Entry]], set[Entry]]:
    """The min-operation on entries (x, y, k), or its opposite."""

    def keep(entries: set[Entry]) -> set[Entry]:
        best: dict[Entry, Any] = {}
        for x, y, k in entries:
            best[x, k] = choose(y, best.get((x, k), y))
        return {(x, y, k) for (x, k), y in best.items()}

    return keep


def _one_cost_each(entries: set[Entry]) -> set[Entry]:
    """Section 5.1's min-operation to the letter. Of equal costs it keeps b = 0, which is never worse."""
    return set({entry[0]: entry for entry in sorted(entries, reverse=True)}.values())


def cost_rules(problem: ConnectedPartition, *, for_each_b: bool = True) -> Rules:
    """Section 5.1, on entries (x, cost, b). The paper keeps one least cost for each x, whatever b is."""
    lower, upper, _ = limits(problem)
    return Rules(
        start=lambda v: (problem.network.node_weights[v], 0, False),
        cut=lambda a, b, c: lower <= b[0] and (a[0], a[1] + b[1] + c, True),
        merge=lambda a, b, _: a[0] + b[0] <= upper and (a[0] + b[0], a[1] + b[1], a[2] or b[2]),
        keep=_one_y_each(min) if for_each_b else _one_cost_each,
        enter=lambda entry, _: (*entry[:2], False),
        leave=lambda entry, c: (entry[0], entry[1] + c * entry[2], False),
    )


def size_rules(
    problem: ConnectedPartition, least: Any = 0, most: Any = math.inf, *, shared: int = 1, keep: Any = min
) -> Rules:
    """Section 5.2 for sizes from `least` to `most`, on entries (x, y, k). The paper prints `shared` = 0."""
    lower, upper, p = limits(problem)
    weights = problem.network.node_weights
    sizes = problem.network.node_sizes or weights

    def merge(a: Entry, b: Entry, _: Any) -> Any:
        x, y, k = a[0] + b[0], a[1] + b[1], a[2] + b[2]
        return x <= upper and y <= most and k - 1 <= p and (x, y, k - shared)

    return Rules(
        start=lambda v: (weights[v], sizes[v], 1),
        cut=lambda a, b, _: (
            lower <= b[0] and least <= b[1] <= most and a[2] + b[2] <= p and (*a[:2], a[2] + b[2])
        ),
        merge=merge,
        keep=_one_y_each(keep),
    )


def heaviest_rules(problem: ConnectedPartition, *, shared: int = 1) -> Rules:
    """Section 5.2's special case, where y is the heaviest part. The paper prints `shared` = 0."""
    lower, upper, p = limits(problem)

    def merge(a: Entry, b: Entry, _: Any) -> Any:
        x, k = a[0] + b[0], a[2] + b[2]
        return x <= upper and k - 1 <= p and (x, max(a[1], b[1], x), k - shared)

    def cut(a: Entry, b: Entry, _: Any) -> Any:
        return lower <= b[0] and a[2] + b[2] <= p and (a[0], max(a[1], b[1]), a[2] + b[2])

    return replace(size_rules(problem), cut=cut, merge=merge)


def capacity_rules(problem: ConnectedPartition, *, count: int = 1, tests_parent: bool = True) -> Rules:
    """Section 5.3, on entries (x, y, k). The paper starts at `count` 0, and tests the child's y twice."""
    lower, upper, _ = limits(problem)
    capacity: Any = problem.capacity

    def cut(a: Entry, b: Entry, c: Any) -> Any:
        tested = a if tests_parent else b
        return lower <= b[0] and max(tested[1], b[1]) + c <= capacity and (a[0], a[1] + c, a[2] + b[2])

    def merge(a: Entry, b: Entry, _: Any) -> Any:
        x, y = a[0] + b[0], a[1] + b[1]
        return x <= upper and y <= capacity and (x, y, a[2] + b[2] - 1)

    return Rules(
        start=lambda v: (problem.network.node_weights[v], 0, count),
        cut=cut,
        merge=merge,
        keep=_one_y_each(min),
        enter=lambda entry, c: (entry[0], entry[1] + c, entry[2]),
        uncut=True,
    )
