"""What an online algorithm returns."""

from dataclasses import dataclass, field

from ...instances.errors import InputError
from ...instances.graphs.labels import Label
from ...instances.problems.length_oracle import Length, LengthOracle
from ...instances.solutions.edge_set import EdgeSet


@dataclass(frozen=True)
class Round:
    """A round of `bidirectional`: the two nodes that it took, the queries so far and the two bounds."""

    forward: Label
    backward: Label
    queries: int
    lower: Length
    upper: Length


@dataclass(frozen=True, kw_only=True)
class Discovery(EdgeSet):
    """All edges that were uncovered, a `path` and its `length`, and a `lower` bound on the distance.

    If the target cannot be reached, the path is empty and both numbers are infinite.
    """

    length: Length
    lower: Length
    rounds: tuple[Round, ...] = field(default=(), repr=False)

    @property
    def queries(self) -> int:
        return len(self.edges)

    def __repr__(self) -> str:
        return (
            f"Discovery(path={self.path!r}, length={self.length}, lower={self.lower}, queries={self.queries})"
        )


def require_oracle(given: object) -> None:
    if not isinstance(given, LengthOracle):
        raise InputError(f"expected problem.oracle() or another LengthOracle, got {type(given).__name__}")
