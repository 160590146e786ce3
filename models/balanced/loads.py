"""The weights of pieces and parts on a scale so coarse that every way to fill a part can be listed."""

from collections.abc import Iterable
from itertools import accumulate

from ...instances.errors import NotApplicable
from .scaling import ScaledInstance, coarser

TOO_FINE = "the node weights are too finely graded for limits as tight as these"
_FEW_STEPS = 64
_MOST_STEPS = 256


class Loads:
    """A set's size is its weight in `weights`, rounded down by `shift` bits.

    Each valid part weighs at most `limit`, and the sizes of its pieces add up to a load from `low` to `high`.
    With small whole weights nothing is rounded, and the converse holds too.
    """

    def __init__(self, scaled: ScaledInstance) -> None:
        fine = coarser(scaled, 2**40)
        total = sum(fine.weights)
        self.k, self.weights, self.limit = scaled.k, fine.weights, fine.high
        self.most_nodes = sum(load <= fine.high for load in accumulate(sorted(fine.weights)))
        play = min(fine.high - total // fine.k, total // fine.k - fine.low)
        self.shift = min((fine.high // _FEW_STEPS).bit_length(), max(0, play.bit_length() - 2))
        self.high = fine.high >> self.shift
        if self.high > _MOST_STEPS:
            raise NotApplicable(TOO_FINE)
        lost = self.most_nodes * ((1 << self.shift) - 1)
        self.low = max(0, -(lost - fine.low >> self.shift))

    def size(self, piece: Iterable[int]) -> int:
        return sum(self.weights[v] for v in piece) >> self.shift

    def steps(self, sizes: Iterable[int]) -> list[tuple[int, int]]:
        """The steps (load, size) by which pieces of these sizes, the largest first, can fill a part."""
        steps: list[tuple[int, int]] = []
        reached = {0}
        for size in sorted(set(sizes) - {0}, reverse=True):
            for load in range(self.high - size + 1):
                if load in reached:
                    steps.append((load, size))
                    reached.add(load + size)
        hopeful = set(range(self.low, self.high + 1))
        useful: list[tuple[int, int]] = []
        for load, size in reversed(steps):
            if load + size in hopeful:
                useful.append((load, size))
                hopeful.add(load)
        return sorted(useful)
