"""Instances of balanced partitioning with every kind of weight and limit, for the cross-checks."""

import random
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

from optiproof.instances import BalancedPartition, NotApplicable
from optiproof.models import solve

WEIGHTS = {
    "unit": [1],
    "small": [0, 1, 2, 3, 4],
    "wide": range(1, 60),
    "fractions": [Fraction(top, bottom) for top in range(7) for bottom in (1, 2, 3)],
    "near ties": [10**17 * high + low for high in (1, 2) for low in range(3)],
    "lopsided": [1, 2, 3, 10**30],
}


def random_problem(seed, nodes, parts, *, degree=None, node_weights=WEIGHTS, edge_weights=WEIGHTS):
    """A graph that may be disconnected, with weights of the named kinds, and limits that may be too tight."""
    rng = random.Random(seed)
    n, k = rng.choice(nodes), rng.choice(parts)
    graph = nx.gnp_random_graph(n, (degree or rng.choice([1.5, 3, 5, n])) / n, seed=seed)
    for items, kinds in ((graph.nodes, node_weights), (graph.edges, edge_weights)):
        values = WEIGHTS[rng.choice(list(kinds))]
        for item in items:
            items[item]["weight"] = rng.choice(values)
    share = Fraction(sum(weight for _, weight in graph.nodes(data="weight")), k)
    return BalancedPartition(
        graph,
        k,
        epsilon=rng.choice([0, 0, "0.1", "0.3", 1]),
        min_weight=share * Fraction(rng.choice([0, 0, 0, 0, 1, 5, 8, 10]), 10),
    )


def random_problems(nodes, parts, **more):
    return st.integers(0, 2**32).map(lambda seed: random_problem(seed, nodes, parts, **more))


def verdict(problem, method="auto", **options):
    """The status and value. Every bound that is reported on the way must hold too."""
    bounds = []
    result = solve(problem, method=method, progress=lambda now: bounds.append(now.bound), **options)
    assert result.status in ("optimal", "infeasible")
    assert result.value is None or max(bounds) == result.value
    return result.status, result.value


def agrees(problem, method, expected, **options):
    """Only `pieces` may refuse, for finely graded node weights under tight limits."""
    try:
        return verdict(problem, method, **options) == expected
    except NotApplicable as refusal:
        return method == "pieces" and "finely graded" in str(refusal)


def runner_up(problem, rng):
    """A valid partition that one swap makes of an optimal one, and as little worse as can be found; or None.

    A bound that is too high by a hair shows only when the search starts that close to the optimum.
    """
    best = solve(problem)
    if best.solution is None:
        return None
    part_of, _ = best.solution.locate(problem.network)
    worse = []
    for _ in range(60):
        u, v = rng.randrange(len(part_of)), rng.randrange(len(part_of))
        swapped = list(part_of)
        swapped[u], swapped[v] = part_of[v], part_of[u]
        found = problem.evaluate(swapped)
        if found.valid and found.value > best.value:
            worse.append((found.value, swapped))
    return min(worse)[1] if worse else None
