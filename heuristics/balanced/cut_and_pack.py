"""The two-phase baseline: cut the graph into light pieces, then pack them."""

from collections.abc import Sequence
from heapq import heappop, heappush, heapreplace
from math import inf, log

from ...instances.graphs.network import Network
from ...instances.numbers import as_integers
from ...instances.problems.balanced import BalancedPartition
from ...instances.solutions.partition import Partition
from ...instances.support.clock import checkpoint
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
    """Merge, while any fit, the two pieces with the most edge weight for each pair of their nodes.

    Each link waits in the heap of its busier end, under a key that leaves out that end's size. So a hub can
    grow without reordering its links.
    """
    members = {v: [v] for v in range(network.n)}
    weight = list(weights)
    links: list[dict[int, int]] = [{} for _ in weight]
    waiting: list[list[tuple[float, int]]] = [[] for _ in weight]

    def key(a: int, b: int) -> float:
        return log(len(members[b])) - log(links[a][b])

    def best_rank(a: int) -> tuple[float, int, int]:
        """Bring a's best link that still fits to the top of its heap. Ties go by the numbers of its ends."""
        while heap := waiting[a]:
            queued, b = heap[0]
            if b not in members or weight[a] + weight[b] > capacity:
                heappop(heap)
            elif key(a, b) > queued:  # It has grown since.
                heapreplace(heap, (key(a, b), b))
            else:
                return log(len(members[a])) + queued, min(a, b), max(a, b)
        return inf, a, a

    for (u, v), w in zip(network.edges, as_integers(network.edge_weights)[0], strict=True):
        if w:
            links[u][v] = links[v][u] = w
            a, b = (u, v) if len(network.neighbours[u]) >= len(network.neighbours[v]) else (v, u)
            heappush(waiting[a], (key(a, b), b))
    queue = sorted((best_rank(a), a, 1) for a in members)  # Rank, piece, and its size at the time.
    while queue and queue[0][0][0] < inf:
        checkpoint()
        queued, a, size = heappop(queue)
        if len(members.get(a, ())) != size:
            continue
        if best_rank(a) <= queued:
            b = waiting[a][0][1]
            if len(links[a]) < len(links[b]):
                a, b = b, a
            members[a] += members.pop(b)
            weight[a] += weight[b]
            del links[a][b], links[b][a]
            for c, w in links[b].items():
                del links[c][b]
                links[a][c] = links[c][a] = links[a].get(c, 0) + w
                heappush(waiting[a], (key(a, c), c))
        heappush(queue, (best_rank(a), a, len(members[a])))
    return list(members.values())
