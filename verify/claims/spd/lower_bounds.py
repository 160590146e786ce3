"""Beyond the paper: the query ratios that our two adversaries force on every deterministic algorithm."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from ....heuristics.spd import Discovery, HiddenEdgeAdversary, StarAdversary
from ....heuristics.spd.catalogue import ONLINE
from ....instances.numbers import Number
from ....instances.problems.length_oracle import LengthOracle
from ....instances.solutions.edge_set import EdgeSet
from ....instances.support.clock import checkpoint
from ..claim import Claim, Finding, optimum_of

_Adversary = StarAdversary | HiddenEdgeAdversary
_Queries = Sequence[tuple[int, int]]


@dataclass(frozen=True)
class Game:
    """An adversary against one algorithm or, with None, against every order of queries."""

    adversary: type[_Adversary]
    n: int
    alpha: Number
    algorithm: Callable[[LengthOracle], Discovery] | None = None

    def after(self, queries: _Queries) -> _Adversary:
        adversary = self.adversary(self.n, alpha=self.alpha)
        for u, v in queries:
            adversary(u, v)
        return adversary

    def endings(self) -> Iterator[_Adversary]:
        """The adversary when the answers first hold a certificate. Orders with equal answers count once."""
        if self.algorithm is not None:
            self.algorithm(adversary := self.after(()))
            yield adversary
            return
        edges, seen = list(combinations(range(self.n), 2)), set[object]()
        pending: list[_Queries] = [()]
        while pending:
            checkpoint()
            adversary = self.after(asked := pending.pop())
            if (answers := frozenset(adversary.known.items())) in seen:
                continue
            seen.add(answers)
            if adversary.instance().evaluate(EdgeSet(adversary.uncovered)).valid:
                yield adversary
            else:
                pending += [(*asked, edge) for edge in edges if edge not in asked]

    def forces(self, queries: int, minimum: int) -> Finding:
        """Whether every ending has honest answers and a query ratio of at least `queries` to `minimum`."""
        for adversary in self.endings():
            instance = adversary.instance()
            lengths = instance.oracle()
            if any(lengths(*edge) != answer for edge, answer in adversary.known.items()):
                return Finding(False, note=f"the instance contradicts the answers to {adversary.uncovered}")
            least = optimum_of(instance).value or 0
            if least > minimum or adversary.queries * minimum < queries * least:
                return Finding(False, note=f"{adversary.uncovered} end it, and the minimum is {least}")
        return Finding(True)


def _games(adversary: type[_Adversary], fewest_nodes: int, alphas: Sequence[Number]) -> Iterator[Game]:
    for n in range(fewest_nodes, 10):
        for alpha in alphas:
            if n <= 4 or (n, alpha) == (5, alphas[0]):
                yield Game(adversary, n, alpha)
            else:
                yield from (Game(adversary, n, alpha, algorithm) for algorithm in ONLINE)


CLAIMS = (
    Claim(
        id="spd/star-adversary",
        statement="Beyond the paper: every deterministic algorithm can be made to ask 2n - 3 edges where "
        "n - 1 suffice, so Algorithm 2 is optimal at alpha = 1.",
        domain="alpha 1 and 10: every order of queries on 2 to 4 nodes, and on 5 at alpha 1; beyond that "
        "our six algorithms, up to 9 nodes",
        cases=lambda: _games(StarAdversary, 2, (1, 10)),
        check=lambda game: game.forces(2 * game.n - 3, game.n - 1),
    ),
    Claim(
        id="spd/hidden-edge-adversary",
        statement="Beyond the paper: for alpha > 1, every deterministic algorithm has a query ratio of at "
        "least floor((n + 1)²/4)/(n + 1), which is above n/4.",
        domain="alpha 1.01 and 10: every order of queries on 3 and 4 nodes, and on 5 at alpha 1.01; beyond "
        "that our six algorithms, up to 9 nodes",
        cases=lambda: _games(HiddenEdgeAdversary, 3, (Fraction(101, 100), 10)),
        check=lambda game: game.forces((game.n + 1) ** 2 // 4, game.n + 1),
    ),
)
