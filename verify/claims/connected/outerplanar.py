"""Beyond the paper: (l,u)-partitions of outerplanar graphs."""

import random
from collections import Counter
from collections.abc import Iterator
from typing import Any

from ....heuristics.connected.dynamic import optimum
from ....heuristics.connected.intervals import Intervals
from ....heuristics.connected.outerplanar import ArcTraversal, outer_cycles, outerplanar_dp
from ....heuristics.connected.traversal import Step
from ....instances.errors import counted
from ....instances.generators.families import outerplanar
from ....instances.problems.connected import ConnectedPartition
from ..claim import Claim, Finding
from .checks import optimal, value_of


def _instances(
    sizes: range, max_node_weight: int, objectives: tuple[str, ...]
) -> Iterator[ConnectedPartition]:
    """A block with trees hanging from it, and bounds so near an equal share that the chords matter."""
    draw = random.Random(0)
    for n in sizes:
        for seed in range(40):
            block = draw.randint(max(4, n - 3), n)
            graph: Any = outerplanar(block, max_weight=5, max_node_weight=max_node_weight, seed=seed)
            for v in range(block, n):
                graph.add_node(v, weight=draw.randint(1, max_node_weight))
                graph.add_edge(v, draw.randrange(v), weight=draw.randint(1, 5))
            parts = draw.randint(2, n // 2)
            share = sum(graph.nodes[v]["weight"] for v in graph) // parts
            lower, upper = (share + sign * draw.randint(0, max_node_weight // 2) for sign in (-1, 1))
            fixed = draw.choice([parts, None])
            yield ConnectedPartition(
                graph, lower=max(0, lower), upper=upper, parts=fixed, objective=draw.choice(objectives)
            )


def _tables_are_small(problem: ConnectedPartition) -> Finding:
    surplus = [0]

    class Counting(ArcTraversal):
        def union(self, steps: Any) -> Step[Any]:
            step = super().union(steps)
            runs = Counter((count, abs(score)) for count, score, _, _ in step.table)
            surplus.extend(found - (max(closed) + 1) for closed, found in runs.items())
            return step

    optimum(
        problem, Intervals, lambda algebra: Counting(algebra, problem.network), outer_cycles(problem.network)
    )
    return Finding(max(surplus) <= 0, note=f"a table has {counted(max(surplus), 'interval')} too many")


CLAIMS = (
    Claim(
        id="cactus/outerplanar",
        statement="Beyond the paper: the DP over arcs finds an (l,u)-partition of an outerplanar graph with "
        "a given number of parts, the fewest, the most, or the cheapest cut.",
        domain="outerplanar graphs of 4 to 11 nodes with weights from 1 to 6 and narrow bounds",
        cases=lambda: _instances(range(4, 12), 6, ("min-parts", "max-parts", "min-cost")),
        untested="the running time",
        check=optimal(value_of(outerplanar_dp)),
    ),
    Claim(
        id="cactus/outerplanar-intervals",
        statement="Beyond the paper: a table of the DP over arcs has at most k + 1 intervals with k "
        "closed parts.",
        domain="outerplanar graphs of 18 or 19 nodes with weights up to 10^9 and narrow bounds",
        cases=lambda: _instances(range(18, 20), 10**9, ("min-parts", "max-parts")),
        check=_tables_are_small,
    ),
)
