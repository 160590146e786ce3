"""Balanced partitioning as CNF.

Every node is in one of min(k, n) parts, which are numbered as in `NumberedParts`. Each part weighs at most
the part limit. Each also weighs at least `min_weight`, and at least what is left when all the others are
full. The edges whose ends are not together weigh less than the value to beat.
"""

from ....instances.numbers import Number
from ....instances.problems.balanced import BalancedPartition, require_uniform
from .formula import Formula
from .graphs import close_order, edges_along
from .parts import NumberedParts
from .sums import at_least, at_most


def encode(formula: Formula, problem: BalancedPartition, value: Number | None) -> None:
    require_uniform(problem, "the encoding for proofs")
    network = problem.network
    count = min(problem.k, network.n)
    total = sum(network.node_weights)
    least = max(problem.min_weight, total - (count - 1) * problem.part_limit)
    if (count < problem.k and problem.min_weight > 0) or count * least > total:
        formula.add()
        return
    order = close_order(formula, network)
    parts = NumberedParts(formula, order, count)
    for part in parts.holds:
        weight = [(network.node_weights[v], part[v]) for v in order]
        at_most(formula, weight, problem.part_limit)
        at_least(formula, weight, least)
    if value is not None:
        cut = [(w, -parts.together(u, v)) for u, v, w in edges_along(order, network)]
        at_most(formula, cut, value, strict=True)


ENCODINGS = {1: encode}
