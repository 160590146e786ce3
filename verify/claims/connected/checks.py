"""How each statement is tried. The truth comes from the exact models, or from listing every partition."""

from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from itertools import accumulate, compress, pairwise, product
from typing import Any, TypeAlias

from hypothesis import strategies as st

from ....instances.graphs.network import Network
from ....instances.numbers import show
from ....instances.problems.connected import ConnectedPartition
from ..claim import Finding, optimum_of
from . import printed
from .printed import Entry, PartitionSet, Rules, limits, merged, partition_sets

Check: TypeAlias = Callable[[ConnectedPartition], Finding | bool | None]
Reading: TypeAlias = Callable[[ConnectedPartition], Any]
"""The optimum that the paper's rules arrive at, or None where they find no partition."""


def _if_every_node_fits(check: Check) -> Check:
    """The paper assumes throughout that no node is heavier than u."""

    @wraps(check)
    def guarded(problem: ConnectedPartition) -> Finding | bool | None:
        fits = problem.weigh == "edges" or max(problem.network.node_weights) <= limits(problem)[1]
        return check(problem) if fits else None

    return guarded


def optimal(*readings: Reading) -> Check:
    """Each reading gives the optimum, or None exactly if there is no partition."""

    @_if_every_node_fits
    def check(problem: ConnectedPartition) -> Finding:
        truth = optimum_of(problem).value
        wrong = [value for value in (reading(problem) for reading in readings) if value != truth]
        return Finding(
            not wrong, note=f"it gives {show(wrong[0])}, but the optimum is {show(truth)}" if wrong else ""
        )

    return check


def value_of(algorithm: Callable[[ConnectedPartition], object]) -> Reading:
    """The value of the partition that one of our algorithms returns; -1 if that is not valid."""

    def reading(problem: ConnectedPartition) -> Any:
        if (partition := algorithm(problem)) is None:
            return None
        evaluation = problem.evaluate(partition)
        return evaluation.value if evaluation.valid else -1

    return reading


def _accepted(problem: ConnectedPartition, rules: Rules, high: int = 0) -> list[Entry]:
    """The entries of S(r) with the right count whose root part can stand. `high` is where its weight ends."""
    lower, upper, _ = limits(problem)
    entries = partition_sets(problem, rules)[-1].entries
    return [e for e in entries if e[0] <= upper and lower <= e[high] and problem.parts in (None, e[-1])]


def count_by(rules: Callable[[ConnectedPartition], Rules], high: int = 0) -> Reading:
    """The fewest or the most parts among the accepted entries."""
    return lambda problem: (max if problem.maximise else min)(
        (entry[-1] for entry in _accepted(problem, rules(problem), high)), default=None
    )


def least_y_by(rules: Callable[[ConnectedPartition], Rules]) -> Reading:
    return lambda problem: min((entry[1] for entry in _accepted(problem, rules(problem))), default=None)


def size_by(**slips: Any) -> Reading:
    """The best size limit under which section 5.2's decision procedure says yes."""

    def reading(problem: ConnectedPartition) -> int | None:
        total = int(sum(problem.network.node_sizes or problem.network.node_weights))
        options: dict[str, Any] = {"keep": max if problem.maximise else min, **slips}
        for limit in range(total, -1, -1) if problem.maximise else range(total + 1):
            least, most = (limit, total) if problem.maximise else (0, limit)
            entries = _accepted(problem, printed.size_rules(problem, least, most, **options))
            if any(least <= y <= most for _, y, _ in entries):
                return limit
        return None

    return reading


def cycle_partitions() -> Iterator[tuple[int, list[list[int]]]]:
    """Each cycle's length with each of its connected partitions."""
    for m in range(3, 9):
        edges = list(pairwise([*range(m), 0]))
        for kept in product((True, False), repeat=m):
            yield m, Network.of(m, compress(edges, kept)).pieces()


def lies_in_a_configuration(case: tuple[int, list[list[int]]]) -> bool:
    m, parts = case
    edges = list(pairwise([*range(m), 0]))
    paths = (Network.of(m, edges[:j] + edges[j + 1 :]) for j in range(m - 1))
    return any(ConnectedPartition(path).evaluate(parts).valid for path in paths)


def _extendable(problem: ConnectedPartition, subgraph: PartitionSet) -> set[Entry]:
    """Equation 1: (x, k) for every extendable partition of the subgraph, by trying every set of edges."""
    lower, upper, p = limits(problem)
    network, edges = problem.network, list(subgraph.edges)
    nodes = {subgraph.root, *(v for edge in edges for v in edge)}
    found: set[Entry] = set()
    for kept in product((True, False), repeat=len(edges)):
        parts = [part for part in Network.of(network.n, compress(edges, kept)).pieces() if part[0] in nodes]
        weights = [(subgraph.root in part, sum(network.node_weights[v] for v in part)) for part in parts]
        if len(parts) <= p and all(x <= upper and (is_open or lower <= x) for is_open, x in weights):
            found.add((max(weights)[1], len(parts)))
    return found


@_if_every_node_fits
def sets_are_the_extendable_partitions(problem: ConnectedPartition) -> bool:
    return all(
        s.entries == _extendable(problem, s) for s in partition_sets(problem, printed.simple_rules(problem))
    )


def for_each_set(holds: Callable[[set[Entry], set[Entry], Any, Any], bool]) -> Check:
    """A statement about each S, the I that Algorithm 3 computes for the same subgraph, l and u."""

    @_if_every_node_fits
    def check(problem: ConnectedPartition) -> Finding:
        simple = partition_sets(problem, printed.simple_rules(problem))
        intervals = partition_sets(problem, printed.interval_rules(problem))
        for s, i in zip(simple, intervals, strict=True):
            if not holds(s.entries, i.entries, *limits(problem)[:2]):
                return Finding(
                    False, note=f"at node {s.root}, S is {sorted(s.entries)} and I is {sorted(i.entries)}"
                )
        return Finding(True)

    return check


def _runs(points: Iterable[Entry], d: Any) -> set[Entry]:
    """I(S)."""
    return merged(((x, x, k) for x, k in points), d)


def covers(points: set[Entry], intervals: set[Entry], lower: Any, upper: Any) -> bool:
    return all(any(a <= x <= b and k == count for a, b, count in intervals) for x, k in points)


def are_runs(points: set[Entry], intervals: set[Entry], lower: Any, upper: Any) -> bool:
    return all(
        _runs(((x, k) for x, k in points if a <= x <= b and k == count), upper - lower) == {(a, b, count)}
        for a, b, count in intervals
    )


def are_the_maximal_runs(points: set[Entry], intervals: set[Entry], lower: Any, upper: Any) -> bool:
    return intervals == _runs(points, upper - lower)


def extend_alike(points: set[Entry], intervals: set[Entry], lower: Any, upper: Any) -> bool:
    return {(a, k) for a, _, k in intervals} <= points and all(
        {k for x, k in points if lower <= x + more <= upper}
        == {k for a, b, k in intervals if a + more <= upper and lower <= b + more}
        for more in range(upper + 1)
    )


def _at_most_k(intervals: set[Entry]) -> bool:
    counts = [k for _, _, k in intervals]
    return all(counts.count(k) <= k for k in counts)


def are_few(points: set[Entry], intervals: set[Entry], lower: Any, upper: Any) -> bool:
    return _at_most_k(_runs(points, upper - lower)) and _at_most_k(intervals)


def are_few_by_edges(problem: ConnectedPartition) -> bool:
    lower, upper, _ = limits(problem)
    sets = partition_sets(problem, printed.simple_rules(problem))
    return all(_at_most_k(_runs(s.entries, upper - lower)) for s in sets)


def root_decides(problem: ConnectedPartition) -> Any:
    """The count p if an interval of I(S(r)) with that count meets [l, u]."""
    lower, upper, p = limits(problem)
    runs = _runs(partition_sets(problem, printed.simple_rules(problem))[-1].entries, upper - lower)
    return p if any(k == p and a <= upper and lower <= b for a, b, k in runs) else None


Families: TypeAlias = tuple[int, int, list[tuple[int, int]], list[tuple[int, int]]]


@st.composite
def interfering_families(draw: st.DrawFn) -> Families:
    """l, u, and two sets of intervals that each merge into one."""
    d = draw(st.integers(0, 4))

    def family() -> list[tuple[int, int]]:
        steps = draw(st.lists(st.tuples(st.integers(0, d), st.integers(0, 2 * d)), min_size=1, max_size=4))
        ends = list(accumulate((x for step in steps for x in step), initial=draw(st.integers(0, 5))))
        return [
            (max(ends[1], a - draw(st.integers(0, d))), b)
            for a, b in zip(ends[1::2], ends[2::2], strict=True)
        ]

    first, second = family(), family()
    lower = draw(st.integers(max(0, first[0][0] + second[0][0] - d), first[-1][1] + second[-1][1]))
    return lower, lower + d, first, second


def narrowing_goes_on(case: Families) -> bool:
    lower, upper, first, second = case

    def meets(one: tuple[int, int], other: tuple[int, int]) -> bool:
        return one[0] + other[0] <= upper and lower <= one[1] + other[1]

    whole = second[0][0], second[-1][1]
    return all(any(meets(one, other) for other in second) for one in first if meets(one, whole))
