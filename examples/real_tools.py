"""Well-known tools, wrapped so that `falsify` can test them. From this folder, for instance:

optiproof falsify balanced real_tools:metis_bisection -k 2 --min-nodes 4
"""

from typing import Any

import networkx as nx

from optiproof.instances import BalancedPartition, ConnectedPartition, NotApplicable


def kernighan_lin(problem: BalancedPartition) -> Any:
    return nx.community.kernighan_lin_bisection(problem.graph, seed=0)


def metis_bisection(problem: BalancedPartition) -> Any:
    import pymetis

    graph = problem.graph
    return list(pymetis.part_graph(problem.k, adjacency=[sorted(graph[v]) for v in graph])[1])


def lukes(problem: ConnectedPartition) -> Any:
    if problem.upper is None or problem.lower:
        raise NotApplicable("Lukes' algorithm takes an upper bound and nothing else")
    return nx.community.lukes_partitioning(problem.graph, problem.upper, "weight", "weight")
