"""Awkward instances of shortest path discovery."""

from fractions import Fraction
from itertools import combinations, permutations

from hypothesis import strategies as st

from optiproof.instances import ShortestPathDiscovery
from optiproof.instances.graphs.network import Network

LENGTHS = [
    lambda rng: rng.randint(0, 3),
    lambda rng: rng.randint(1, 9),
    lambda rng: rng.randint(1, 10) ** 3,
    lambda rng: Fraction(rng.randint(0, 9), rng.randint(1, 7)),
    lambda rng: rng.randint(1, 4) + Fraction(rng.randint(0, 3), 10**17),
    lambda rng: Fraction(rng.randint(1, 10**12) ** 2, 10**17),
]


def instance(rng, n, densities=(1, 1, 0.9, 0.6, 0.4)):
    directed, density, length = rng.random() < 0.35, rng.choice(densities), rng.choice(LENGTHS)
    edges = [e for e in (permutations if directed else combinations)(range(n), 2) if rng.random() < density]
    network = Network.of(n, edges, edge_weights=[length(rng) for _ in edges], directed=directed)
    source, target = rng.sample(range(n), 2) if n > 1 else (0, 0)
    return ShortestPathDiscovery(network, source, target, alpha=rng.choice([1, 1, "1.1", "1.5", 2, 5]))


def instances(min_nodes, max_nodes, **more):
    """Directed or not, sparse or complete, with zeros, ties, fractions and 17 digits, at several alphas."""
    sizes = st.integers(min_nodes, max_nodes)
    return st.builds(lambda rng, n: instance(rng, n, **more), st.randoms(use_true_random=True), sizes)
