"""The balance constraint in whole numbers, which is how every algorithm here sees it."""

from dataclasses import dataclass

from ...instances.errors import NotApplicable
from ...instances.numbers import Number, as_integers
from ...instances.problems.balanced import BalancedPartition, require_uniform


@dataclass(frozen=True)
class Sizes:
    """Each of `parts` parts weighs from `least` to `limit`. All weights are multiples of `unit`."""

    weights: list[int]
    parts: int
    least: int
    limit: int
    unit: Number

    @classmethod
    def of(cls, problem: BalancedPartition) -> "Sizes":
        require_uniform(problem, "this algorithm")
        weights, unit = as_integers(problem.network.node_weights)
        # Parts beyond the n-th stay empty: one of them is enough to break a minimum weight.
        parts = min(problem.k, len(weights) + (problem.min_weight > 0))
        return cls(weights, parts, -(-problem.min_weight // unit), problem.part_limit // unit, unit)

    @property
    def hopeless(self) -> bool:
        """Whether the heaviest node or the total weight already rules out every partition."""
        fits = self.parts * self.least <= sum(self.weights) <= self.parts * self.limit
        return max(self.weights) > self.limit or not fits


def refuse_min_weight(problem: BalancedPartition, algorithm: str) -> None:
    if problem.min_weight > 0:
        raise NotApplicable(f"{algorithm} bounds parts from above only, so it takes no minimum weight")
