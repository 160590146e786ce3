"""What one run of a cactus DP is asked, in whole numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...instances.numbers import as_integers
from ...instances.problems.connected import ConnectedPartition


@dataclass(frozen=True)
class Task:
    """Find a partition within the limits whose score is least.

    weights: of the nodes; all 0 where parts are weighed by their edges.
    edges: the weight of each edge, under both orders of its ends.
    total: the most that all parts together can weigh.
    upper: twice `total` where no part can exceed the problem's bound, which then tells no two weights apart.
    counted: whether partitions with different numbers of parts are kept apart.
    part_score: what each part adds to the score.
    priced: whether a cut edge adds its weight to the score at each of its ends.
    sizes: a second number for each node, whose sum over a part is at most `size_limit`. Negative sizes and
        a negative limit make that a bound from below.
    """

    weights: Sequence[int]
    edges: Mapping[tuple[int, int], int]
    weighs_edges: bool
    total: int
    lower: int
    upper: int
    parts: int | None
    counted: bool
    part_score: int
    priced: bool
    capacity: int | None
    sizes: Sequence[int] | None = None
    size_limit: int = 0

    @classmethod
    def of(cls, problem: ConnectedPartition) -> "Task":
        """The problem's constraints, and its objective where that is a sum."""
        network, by_edges = problem.network, problem.weigh == "edges"
        costs, cost_unit = as_integers(network.edge_weights)
        weights, unit = ([0] * network.n, cost_unit) if by_edges else as_integers(network.node_weights)
        edges = dict(zip(network.edges, costs, strict=True))
        total = sum(costs if by_edges else weights)
        upper = total if problem.upper is None else problem.upper // unit
        return cls(
            weights=weights,
            edges=edges | {(v, u): cost for (u, v), cost in edges.items()},
            weighs_edges=by_edges,
            total=total,
            lower=-(-problem.lower // unit),
            upper=upper if upper < total else 2 * total,
            parts=problem.parts,
            counted=problem.parts is not None,
            part_score=0 if problem.parts else {"min-parts": 1, "max-parts": -1}.get(problem.objective, 0),
            priced=problem.objective == "min-cost",
            capacity=None if problem.capacity is None else problem.capacity // cost_unit,
        )

    def narrowed(self) -> "Task":
        """The same task, with the bounds that the other parts leave to each part."""
        if self.parts is None or self.weighs_edges:
            return self
        others = self.parts - 1
        lower, upper = self.total - others * self.upper, self.total - others * self.lower
        return replace(self, lower=max(self.lower, lower), upper=min(self.upper, upper))

    def open_weights(self, closed: int, mass: int) -> tuple[int, int]:
        """The least and the most that the open part of a subgraph whose nodes weigh `mass` can weigh, if the
        parts still to be closed are to share it and all that lies outside."""
        if self.parts is None:
            return 0, self.upper
        left, outside = self.parts - closed, self.total - mass
        if left < 0:
            return 0, -1
        return left * self.lower - outside, self.upper if self.weighs_edges else left * self.upper - outside
