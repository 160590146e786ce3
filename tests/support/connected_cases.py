"""Instances for the tests of connected partitions."""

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


def path(*weights, **options):
    graph = nx.path_graph(len(weights))
    nx.set_node_attributes(graph, dict(enumerate(weights)), "weight")
    return ConnectedPartition(graph, **options)


def verdict(result):
    return result.status, result.value
