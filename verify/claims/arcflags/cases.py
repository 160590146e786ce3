"""Instances and measures that the arc-flags claims share."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import networkx
from hypothesis import strategies as st

from ....instances.graphs.network import Network
from ....instances.numbers import Number
from ....instances.problems.arcflags import ArcFlags
from ... import strategies
from ...domains.graphs import Graphs
from ..claim import Finding, optimum_of

nx: Any = networkx


BOTH = (False, True)
OBJECTIVES = ("worst", "total")


def listed(
    family: str,
    most: int,
    *,
    directed: Sequence[bool] = BOTH,
    objectives: Sequence[str] = ("worst",),
    least_k: int = 1,
) -> Callable[[], Iterator[ArcFlags]]:
    """Every unit-length member of a family up to `most` nodes, smallest first, with each k up to 4."""

    def cases() -> Iterator[ArcFlags]:
        for n in Graphs(family, max_nodes=most).sizes:
            for graphs in (Graphs(family, directed=way) for way in directed):
                for edges in graphs.family.members(n) or ():
                    for network in graphs.variants(n, edges, every_order=False):
                        for k in range(least_k, min(n, 4) + 1):
                            yield from (ArcFlags(network, k=k, objective=goal) for goal in objectives)

    return cases


def drawn(
    graphs: Callable[..., Any],
    *,
    directed: Sequence[bool] = BOTH,
    objectives: Sequence[str] = ("worst",),
    most: int = 10,
) -> Any:
    """Members of a family in any node order, with lengths from 1 to 9 and k from 1 to 5."""
    shapes = st.one_of([graphs(max_nodes=most, weighted=True, directed=way) for way in directed])
    return strategies.arcflags_problems(
        graphs=shapes, k=st.integers(1, 5), objective=st.sampled_from(objectives)
    )


def cycle(*lengths: int) -> Network:
    n = len(lengths)
    return Network.of(n, [(v, (v + 1) % n) for v in range(n)], edge_weights=lengths)


def value(problem: ArcFlags, answer: object) -> Number:
    """The value of an answer that must be valid."""
    found = problem.evaluate(answer)
    if found.violations or found.value is None:
        raise AssertionError(f"an invalid partition for {problem!r}: {found.violations[0]}")
    return found.value


def optimum(problem: ArcFlags) -> Number:
    """The optimum of an instance that has one."""
    return value(problem, optimum_of(problem).solution)


def is_optimal(problem: ArcFlags, answer: object) -> Finding:
    found, best = value(problem, answer), optimum(problem)
    return Finding(found == best, note=f"the value is {found} and the optimum {best}")


def path_sizes(problem: ArcFlags) -> dict[tuple[Any, Any], int]:
    """For each pair that has one, the number of nodes on a shortest path."""
    paths: Any = nx.all_pairs_dijkstra_path(problem.graph)
    return {(s, t): len(path) for s, found in paths for t, path in found.items()}


def longest_path(problem: ArcFlags) -> int:
    """The paper's Δ or L: the most nodes on a shortest path."""
    return max(path_sizes(problem).values())
