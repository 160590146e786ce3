"""The paper's Algorithm 1, mended."""

from ...instances.errors import InputError
from ...instances.generators.spd import small_length, two_sides
from ...instances.numbers import Number, NumberLike
from ...instances.problems.length_oracle import LengthOracle
from ...instances.problems.spd import ShortestPathDiscovery


class Adversary(LengthOracle):
    """An oracle that makes up the lengths as it is asked, on the complete graph from source 0 to target n-1.

    A node takes the side, the source's or the target's, that first reaches it. The direct edge has length 1,
    other edges between the sides alpha, and the rest `epsilon`, which is 1/(2·alpha·n). Any correct algorithm
    asks at least 1 + 4/n - 8/n² times as many edges as the `instance` that results requires.

    When a node takes a side, so do all nodes joined to it by short edges. As printed, lines 7 and 13 omit
    that, and the queries (u,v), (s,u), (v,t) then open a path of length 3·epsilon.

    Brun, Doncel and Thraves Caro, "Shortest Path Discovery Problem, Revisited", Algorithm 1.

    >>> from optiproof.heuristics.spd import lazy_alternate
    >>> from optiproof.models import solve
    >>> adversary = Adversary(6)
    >>> lazy_alternate(adversary).queries, solve(adversary.instance()).value
    (13, 9)
    """

    def __init__(self, n: int, *, alpha: NumberLike = 1) -> None:
        if type(n) is not int or n < 2:
            raise InputError(f"the adversary needs a whole number of nodes, at least 2, not {n!r}")
        super().__init__(self._reply, n, 0, n - 1, alpha=alpha)
        self.epsilon = small_length(n, self.alpha)
        self._group = [[v] for v in range(n)]

    def _reply(self, u: int, v: int) -> Number:
        small, large = sorted((self._group[u], self._group[v]), key=len)
        sides = self._group[0], self._group[-1]
        if small is not large:
            if all(group is sides[0] or group is sides[1] for group in (small, large)):
                return 1 if {u, v} == {self.source, self.target} else self.alpha
            large += small
            for w in small:
                self._group[w] = large
        return self.epsilon

    def instance(self) -> ShortestPathDiscovery:
        """The instance that agrees with every answer so far. Nodes with no side yet take the target's."""
        return two_sides(len(self.nodes), set(self._group[0]), self.alpha)
