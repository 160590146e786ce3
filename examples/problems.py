"""Seven classic problems, each defined by the value of an answer. From this folder, for instance:

optiproof solve problems:colouring example:petersen
"""

from itertools import combinations, permutations

import networkx as nx

from optiproof.instances import Invalid, define


def weight(graph, nodes):
    return sum(graph.nodes[v]["weight"] for v in nodes)


@define(answer="nodes")
def vertex_cover(graph, chosen):
    """The lightest set of nodes that touches every edge."""
    for u, v in graph.edges:
        if u not in chosen and v not in chosen:
            raise Invalid(f"edge {u}-{v} is uncovered")
    return weight(graph, chosen)


@define(answer="nodes")
def dominating_set(graph, chosen):
    """The lightest set that holds each node or one of its neighbours."""
    for v in graph:
        if v not in chosen and chosen.isdisjoint(graph[v]):
            raise Invalid(f"node {v} is not dominated")
    return weight(graph, chosen)


@define(answer="nodes", maximise=True)
def independent_set(graph, chosen):
    """The heaviest set of nodes without an edge between two of them."""
    for u, v in graph.edges:
        if u in chosen and v in chosen:
            raise Invalid(f"{u} and {v} are adjacent")
    return weight(graph, chosen)


@define(answer="nodes", maximise=True)
def max_cut(graph, side):
    """The set of nodes that the heaviest edges leave."""
    return sum(w for u, v, w in graph.edges(data="weight") if (u in side) != (v in side))


@define(answer="parts")
def colouring(graph, classes):
    """The fewest classes without an edge inside one."""
    for u, v in graph.edges:
        if any(u in nodes and v in nodes for nodes in classes):
            raise Invalid(f"{u} and {v} are adjacent and have one colour")
    return len(classes)


def two_or_more(graph):
    return [nodes for size in range(2, len(graph) + 1) for nodes in combinations(graph, size)]


@define(answer="edges", parallel="min", ranges={"terminals": two_or_more}, edge_weights=range(1, 10))
def steiner_tree(graph, edges, *, terminals: set):
    """The lightest set of edges that connects the terminals."""
    pieces = nx.utils.UnionFind()
    for u, v in edges:
        pieces.union(u, v)
    if len({pieces[v] for v in terminals}) > 1:
        raise Invalid("the terminals are not connected")
    return sum(graph.edges[edge]["weight"] for edge in edges)


def is_metric(graph):
    length = {(u, v): data["weight"] for u in graph for v, data in graph[u].items()}
    complete = len(length) == len(graph) * (len(graph) - 1) > 0
    return complete and all(length[u, w] <= length[u, v] + length[v, w] for u, v, w in permutations(graph, 3))


@define(answer="order", parallel="min", requires=is_metric, graphs="complete", edge_weights=range(2, 6))
def metric_tsp(graph, tour):
    """The shortest round trip through all nodes, where lengths meet the triangle inequality."""
    return sum(graph[u][v]["weight"] for u, v in nx.utils.pairwise(tour, cyclic=True))
