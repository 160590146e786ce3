"""What the part of an outerplanar block that a path avoids costs, in constant time.

The pocket behind an edge of a face is everything on the far side of that edge, without the edge's ends.
"""

from collections.abc import Sequence
from typing import TypeAlias

Pocket: TypeAlias = tuple[int, int, int, int]
"""A pocket's weight, and its weighted distance to the edge's first end, to the nearer end and to the last."""

EMPTY: Pocket = (0, 0, 0, 0)


class Rim:
    """Nodes 0, 1, 2, ... in a row along a face, with pocket j behind the edge from node j to node j + 1."""

    __slots__ = ("_from_left", "_from_right", "_mass", "_tie", "weights")

    def __init__(self, weights: Sequence[int], pockets: Sequence[Pocket]) -> None:
        self.weights = weights
        mass, left, right = [0], [0], [0]
        tie: list[int] = []
        for j, (hidden, to_first, to_nearer, to_last) in enumerate(pockets):
            both = weights[j] + hidden
            mass.append(mass[j] + both)
            left.append(left[j] + j * both + to_first)
            right.append(right[j] + j * both + hidden - to_last)
            tie.append(to_nearer - to_last - weights[j])
        self._mass, self._from_left, self._from_right, self._tie = mass, left, right, tie

    def gap(self, i: int, k: int, di: int, dk: int) -> int:
        """The cost of all that lies strictly between nodes i < k, if they are di, dk ≤ 1 from the path.

        It is as if the path held the points a = i - di and b = k + dk. All before their midpoint walks to a
        and all after it to b; if the midpoint falls on an edge, that pocket may use either end.
        """
        a, b = i - di, k + dk
        middle, on_edge = divmod(a + b, 2)
        mass, left, right = self._mass, self._from_left, self._from_right
        to_a = left[middle] - left[i] - a * (mass[middle] - mass[i]) - di * self.weights[i]
        to_b = b * (mass[k] - mass[middle]) - (right[k] - right[middle])
        return to_a + to_b + self._tie[middle] if on_edge else to_a + to_b

    def pocket(self, i: int, k: int) -> Pocket:
        """All that lies strictly between nodes i and k, as the pocket behind an edge that joins them."""
        weight = self._mass[k] - self._mass[i] - self.weights[i]
        return weight, self.gap(i, k, 0, 1), self.gap(i, k, 0, 0), self.gap(i, k, 1, 0)
