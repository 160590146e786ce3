"""Awkward arc-flags instances, and S(s,t) straight from its definition."""

import math
from fractions import Fraction
from itertools import product

import networkx as nx
from hypothesis import strategies as st

from optiproof.instances import ArcFlags
from optiproof.verify import strategies

LENGTHS = [(1,), (1, 2, 3), range(1, 30), (0, 1), (1, 0, 2), (1, 10**17, 10**17 + 1, Fraction(1, 3))]
OBJECTIVES = ["worst", "total", "min-cells"]


@st.composite
def awkward_problems(draw, objective=None, min_nodes=1, max_nodes=6):
    """Any graph, directed or not, with ties, zeros or 17 digits, and labels of mixed types."""
    family = draw(st.sampled_from([strategies.connected_graphs, strategies.graphs]))
    lengths, directed = draw(st.sampled_from(LENGTHS)), draw(st.booleans())
    graph = draw(family(min_nodes=min_nodes, max_nodes=max_nodes, edge_weights=lengths, directed=directed))
    graph = nx.relabel_nodes(graph, {0: "z", 2: (1, "a")})
    objective = objective or draw(st.sampled_from(OBJECTIVES))
    if objective == "min-cells":
        return ArcFlags(
            graph, objective=objective, max_search=len(graph) - draw(st.integers(0, len(graph) // 2))
        )
    return ArcFlags(graph, k=draw(st.sampled_from([2, 3, 4, 1, 9])), objective=objective)


def cell_labels(problem):
    return st.lists(st.integers(0, 3), min_size=problem.network.n, max_size=problem.network.n)


def defined_sizes(problem, cell_of):
    """One query at a time, with Floyd and Warshall's distances and no heap."""
    nodes, arcs = range(problem.network.n), problem.network.arcs
    d = [[0 if u == v else math.inf for v in nodes] for u in nodes]
    for u, v, w in arcs:
        d[u][v] = w
    for via, u, v in product(nodes, repeat=3):
        d[u][v] = min(d[u][v], d[u][via] + d[via][v])

    def size(s, t):
        cell = [x for x in nodes if cell_of[x] == cell_of[t]]
        flagged = [(u, v, w) for u, v, w in arcs if any(d[u][x] == w + d[v][x] < math.inf for x in cell)]
        key, settled = {s: 0}, []
        while t not in settled and len(settled) < len(key):
            settled.append(min((key[v], v) for v in key if v not in settled)[1])
            for u, v, w in flagged:
                if u == settled[-1]:
                    key[v] = min(key.get(v, math.inf), key[u] + w)
        return len(settled)

    return [[size(s, t) for t in nodes] for s in nodes]


def weighted(edges, kind=nx.Graph):
    """A graph from (u, v, length) triples, with its nodes in sorted order."""
    graph = nx.empty_graph(sorted({end for u, v, _ in edges for end in (u, v)}), kind)
    graph.add_weighted_edges_from(edges)
    return graph


DETOUR = weighted([(0, 1, 3), (0, 2, 4), (0, 3, 2), (1, 2, 5), (1, 3, 3)])
