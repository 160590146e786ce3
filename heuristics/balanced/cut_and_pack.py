"""The two-phase baseline: cut the graph into light pieces, then pack them."""

from collections.abc import Sequence
from heapq import heappop, heappush
from math import log

from ...instances.clock import checkpoint
from ...instances.network import Network
from ...instances.numbers import as_integers
from ...instances.partition import Partition
from ...instances.problems.balanced import BalancedPartition
from .packing import first_fit
from .sizes import Sizes, refuse_min_weight


def greedy(problem: BalancedPartition) -> Partition | None:
    """Grow pieces up to the part limit by greedy merging, and pack them by first fit. No bound on the cut.

    For epsilon >= 1 the pieces always fit: any two bins of first fit together exceed the limit, which is
    twice the average. Below that it tries ever smaller pieces, down to single nodes. So it gives None only
    where uneven node weights defeat first fit, or where no partition is valid.

    One attempt takes O(n·m·log m) steps at worst. The two phases are those in the introduction of Feldmann
    and Foschini, "Balanced partitions of trees and applications".

    >>> import networkx as nx
    >>> greedy(BalancedPartition(nx.barbell_graph(4, 0), k=4, epsilon=1)).parts
    ((0, 1, 2, 3), (4, 5, 6, 7))
    """
    refuse_min_weight(problem, "greedy")
    sizes = Sizes.of(problem)
    capacity = sizes.limit
    while not sizes.hopeless:
        pieces = _merged(problem.network, sizes.weights, capacity)
        bin_of = first_fit(
            [sum(sizes.weights[v] for v in piece) for piece in pieces], sizes.parts, sizes.limit
        )
        if bin_of is not None:
            part_of = {v: part for piece, part in zip(pieces, bin_of, strict=True) for v in piece}
            return Partition.of(problem.network, (part_of[v] for v in range(problem.network.n)))
        if len(pieces) == problem.network.n:
            break
        capacity = capacity * 3 // 4 if capacity else -1
    return None


def _merged(network: Network, weights: Sequence[int], capacity: int) -> list[list[int]]:
    """Merge, while any fit, the two pieces with the most edge weight for each pair of their nodes."""
    members = {v: [v] for v in range(network.n)}
    weight = list(weights)
    links: list[dict[int, int]] = [{} for _ in weight]
    queue: list[tuple[float, int, int]] = []

    def rank(a: int, b: int) -> float:
        return log(len(members[a]) * len(members[b])) - log(links[a][b])

    for (u, v), w in zip(network.edges, as_integers(network.edge_weights)[0], strict=True):
        if w:
            links[u][v] = links[v][u] = w
            heappush(queue, (rank(u, v), u, v))
    while queue:
        checkpoint()
        queued, a, b = heappop(queue)
        if a not in members or b not in members or weight[a] + weight[b] > capacity:
            continue
        if rank(a, b) > queued:  # One of the two has grown since.
            heappush(queue, (rank(a, b), a, b))
            continue
        if len(links[a]) < len(links[b]):
            a, b = b, a
        members[a] += members.pop(b)
        weight[a] += weight[b]
        del links[a][b], links[b][a]
        for c, w in links[b].items():
            del links[c][b]
            links[a][c] = links[c][a] = links[a].get(c, 0) + w
            heappush(queue, (rank(a, c), a, c))
    return list(members.values())
