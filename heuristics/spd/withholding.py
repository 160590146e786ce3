"""Two adversaries that keep a short edge back until it is the last of its group to be asked.

They settle what Brun, Doncel and Thraves Caro, "Shortest Path Discovery Problem, Revisited", leave open: the
best query ratio of a deterministic algorithm is 2 - 1/(n-1) at alpha = 1, and linear in n above that, where
lengths are positive. The proofs are in docs/spd.md.
"""

from collections.abc import Iterable
from itertools import combinations, product

from ...instances.errors import InputError
from ...instances.generators.spd import small_length
from ...instances.graphs.network import Network
from ...instances.numbers import Number, NumberLike
from ...instances.problems.length_oracle import LengthOracle
from ...instances.problems.spd import ShortestPathDiscovery

Edge = tuple[int, int]


class _Withholding(LengthOracle):
    """On the complete graph from source 0 to target n-1, the edge that first completes one of the `_groups`
    has length `epsilon`. Every other edge has its `_usual` length. Edges are pairs u < v."""

    def __init__(self, n: int, alpha: NumberLike, fewest_nodes: int) -> None:
        if type(n) is not int or n < fewest_nodes:
            raise InputError(
                f"the adversary needs a whole number of nodes, at least {fewest_nodes}, not {n!r}"
            )
        super().__init__(self._reply, n, 0, n - 1, alpha=alpha)
        self.epsilon: Number = small_length(n, self.alpha)
        self._unasked = [set(group) for group in self._groups(n)]
        self._short: Edge | None = None

    def _groups(self, n: int) -> Iterable[Iterable[Edge]]:
        raise NotImplementedError

    def _usual(self, u: int, v: int) -> Number:
        raise NotImplementedError

    def _reply(self, u: int, v: int) -> Number:
        edge = min(u, v), max(u, v)
        for group in self._unasked:
            if self._short is None and group == {edge}:
                self._short = edge
            group.discard(edge)
        return self.epsilon if edge == self._short else self._usual(*edge)

    def instance(self) -> ShortestPathDiscovery:
        """An instance that agrees with every answer so far. It has the short edge, asked for or not."""
        n, short = len(self.nodes), self._short or max(self._unasked[0], default=None)
        edges = list(combinations(range(n), 2))
        lengths = [self.epsilon if edge == short else self._usual(*edge) for edge in edges]
        return ShortestPathDiscovery(Network.of(n, edges, edge_weights=lengths), 0, n - 1, alpha=self.alpha)


class StarAdversary(_Withholding):
    """An oracle against which any correct algorithm asks 2n - 3 edges, where n - 1 suffice, at every alpha.

    Edges at the source 0 or the target n-1 have length 1, and inner edges `epsilon`. So has the edge that
    first completes the star of either end, the direct edge aside. The other star is then the certificate.

    >>> from optiproof.heuristics.spd import bidirectional
    >>> from optiproof.models import solve
    >>> adversary = StarAdversary(8)
    >>> bidirectional(adversary).queries, solve(adversary.instance()).value
    (13, 7)
    """

    def __init__(self, n: int, *, alpha: NumberLike = 1) -> None:
        super().__init__(n, alpha, fewest_nodes=2)

    def _groups(self, n: int) -> Iterable[Iterable[Edge]]:
        inner = range(1, n - 1)
        return product([0], inner), product(inner, [n - 1])

    def _usual(self, u: int, v: int) -> Number:
        return 1 if u == self.source or v == self.target else self.epsilon


class HiddenEdgeAdversary(_Withholding):
    """An oracle that forces a query ratio above n/4 on any correct algorithm, for alpha > 1.

    The nodes 1 to (n-1)//2 lie at length 1 from the source 0, and the rest around the target n-1. Edges
    within either cluster have length `epsilon`, and all others 3·alpha, except the last to be asked of those
    between the clusters. A certificate needs only the source's star and the path over that edge.

    >>> from optiproof.heuristics.spd import lazy_forward
    >>> from optiproof.models import solve
    >>> adversary = HiddenEdgeAdversary(12, alpha=2)
    >>> lazy_forward(adversary).queries, solve(adversary.instance()).value
    (42, 13)
    """

    def __init__(self, n: int, *, alpha: NumberLike = 2) -> None:
        super().__init__(n, alpha, fewest_nodes=3)
        if self.alpha == 1:
            raise InputError("a hidden edge needs alpha above 1; at alpha = 1 use StarAdversary")
        self.epsilon *= min(self.alpha - 1, 1)

    @property
    def _first_far(self) -> int:
        return (len(self.nodes) + 1) // 2

    def _groups(self, n: int) -> Iterable[Iterable[Edge]]:
        return [product(range(1, self._first_far), range(self._first_far, n))]

    def _usual(self, u: int, v: int) -> Number:
        if u < self._first_far <= v:
            return 3 * self.alpha
        return 1 if u == self.source else self.epsilon
