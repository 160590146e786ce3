"""Balanced partitioning: at most k parts of bounded weight, with the lightest cut."""

import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property

from ..definition.options import non_negative, option, positive_integer
from ..definition.problem import Evaluation, Problem, Remarks, Violation
from ..errors import listing
from ..graphs.snapshot import Reading
from ..numbers import Number, show, simplest
from ..solutions.partition import Partition, all_partitions, count_partitions


class BalancedPartition(Problem[Partition]):
    """Split the nodes into at most k parts of bounded weight so that the cut edges weigh least.

    Parts may be empty or disconnected. A positive `min_weight` binds all k parts.

    >>> import networkx as nx
    >>> problem = BalancedPartition(nx.path_graph(3), k=2)
    >>> problem.evaluate([{0, 1}, {2}]).value
    1
    >>> print(*problem.evaluate([0, 0, 0]).violations)
    part 0 weighs 3, above 2
    """

    name = "balanced"
    shape = "parts"

    k: int = option(converter=positive_integer, flag="-k", metavar="K", kw_only=False, help="The most parts.")
    epsilon: Number = option(
        converter=non_negative, default=0, against=True, help="A part may weigh (1+epsilon) times ceil(W/k)."
    )
    min_weight: Number = option(
        converter=non_negative, default=0, help="The least that each of the k parts weighs."
    )

    def reading(self) -> Reading:
        return Reading(self.node_weight, self.edge_weight, parallel="sum")

    @cached_property
    def part_limit(self) -> Number:
        """The most that a part may weigh: floor((1+ε)·ceil(W/k)), or (1+ε)·W/k if weights are fractional."""
        weights = self.network.node_weights
        if all(weight.denominator == 1 for weight in weights):
            return math.floor((1 + self.epsilon) * -(-sum(weights) // self.k))
        return simplest((1 + self.epsilon) * Fraction(sum(weights), self.k))

    def interpret(self, answer: object) -> Partition:
        return Partition.interpret(self.network, answer)

    def evaluate(self, solution: object) -> Evaluation:
        network, partition = self.network, self.interpret(solution)
        part_of, violations = partition.locate(network)
        if violations:
            return Evaluation(None, tuple(violations))
        used = [(partition.name(i), part) for i, part in enumerate(partition.parts) if part]
        if len(used) > self.k:
            violations.append(Violation("too-many-parts", f"there are {len(used)} parts, above {self.k}"))
        if len(used) < self.k and self.min_weight > 0:
            message = (
                f"only {len(used)} of {self.k} parts are used, but each must weigh {show(self.min_weight)}"
            )
            violations.append(Violation("empty-part", message))
        weight_of = dict(zip(network.nodes, network.node_weights, strict=True))
        for name, part in used:
            weight = sum(map(weight_of.__getitem__, part))
            if weight > self.part_limit:
                message = f"part {name} weighs {show(weight)}, above {show(self.part_limit)}"
                violations.append(Violation("heavy-part", message, part))
            if weight < self.min_weight:
                message = f"part {name} weighs {show(weight)}, below {show(self.min_weight)}"
                violations.append(Violation("light-part", message, part))
        cut = sum([w for u, v, w in network.weighted_edges if part_of[u] != part_of[v]])
        return Evaluation(simplest(cut), tuple(violations))

    def candidates(self) -> Iterator[Partition]:
        return all_partitions(self.network, self.k)

    def candidate_count(self) -> int:
        return count_partitions(self.network.n, self.k)

    def obstacle(self) -> str | None:
        weights, limit = self.network.node_weights, self.part_limit
        if max(weights) > limit:
            label = self.network.nodes[weights.index(max(weights))]
            return f"node {label!r} weighs {show(max(weights))}, above the part limit {show(limit)}"
        if self.min_weight == 0:
            return None
        if self.min_weight * self.k > sum(weights):
            total = show(sum(weights))
            return f"{self.k} parts of at least {show(self.min_weight)} need more than the total {total}"
        if self.k > self.network.n:
            return f"{self.network.n} nodes cannot fill {self.k} parts"
        return None

    def facts(self) -> Mapping[str, Number]:
        return {"part_limit": self.part_limit}

    def remarks(self, solution: Partition) -> Remarks:
        part_of, _ = solution.locate(self.network)
        pieces: dict[int, list[list[int]]] = {}
        for piece in self.network.pieces(part_of):
            pieces.setdefault(part_of[piece[0]], []).append(piece)
        empty = max(0, self.k - len(pieces))
        notes = [f"{empty} of the {self.k} parts {'is' if empty == 1 else 'are'} empty"] if empty else []
        split = sorted(part for part, found in pieces.items() if len(found) > 1)
        for part in split[:20]:
            shown = [listing((self.network.nodes[v] for v in piece), 4) for piece in pieces[part][:3]]
            more = f" and {len(pieces[part]) - 3} more pieces" if len(pieces[part]) > 3 else ""
            notes.append(
                f"part {solution.name(part)} is disconnected: it falls into {' and '.join(shown)}{more}"
            )
        names = [str(name) if type(name := solution.name(part)) is not int else name for part in split]
        return Remarks(tuple(notes), {"empty_parts": empty, "disconnected_parts": names})
