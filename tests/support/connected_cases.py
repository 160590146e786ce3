"""Instances for the tests of connected partitions."""

import random
from fractions import Fraction

import networkx as nx
from hypothesis import strategies as st

from optiproof.instances import ConnectedPartition
from optiproof.instances.problems.connected import OBJECTIVES
from optiproof.verify.claims.connected.cases import near_a_partition

WEIGHTS = (
    (1,),
    (1, 0, 2, 3, 5),
    (1, Fraction(1, 2), Fraction(7, 3), 0),
    (10**17, 10**17 + 1, 2 * 10**17 + 3, 1),
)


def weighted(family, **sizes):
    """Graphs of a family with unit, small, fractional or 17-digit weights."""
    kinds = st.sampled_from(WEIGHTS)
    return st.tuples(kinds, kinds).flatmap(lambda w: family(node_weights=w[0], edge_weights=w[1], **sizes))


def every_variant(graphs, **features):
    drawn = {"objectives": OBJECTIVES, "counted": None, "capacity": None, "sized": None, "by_edges": None}
    return near_a_partition(graphs, **{**drawn, **features})


def tight(seed, n=8, chords=3):
    """A sparse weighted graph with a narrow window, where connectivity and each bound decide the optimum."""
    draw, graph = random.Random(seed), nx.random_labeled_tree(n, seed=seed)
    graph.add_edges_from(draw.sample(range(n), 2) for _ in range(chords))
    nx.set_node_attributes(graph, {v: draw.randint(1, 6) for v in graph}, "weight")
    nx.set_edge_attributes(graph, {e: draw.randint(1, 9) for e in graph.edges}, "weight")
    parts = draw.randint(2, n // 2 - 1)
    share = sum(weight for _, weight in graph.nodes(data="weight")) // parts
    lower, upper = max(0, share - draw.randint(0, 3)), share + draw.randint(1, 3)
    return ConnectedPartition(graph, lower=lower, upper=upper, parts=draw.choice([parts, None]))


def path(*weights, **options):
    graph = nx.path_graph(len(weights))
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    return ConnectedPartition(graph, **options)


def verdict(result):
    return result.status, result.value
