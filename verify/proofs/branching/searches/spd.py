"""The interval search of ``search``, depth first and with its cuts written down."""

from collections.abc import Iterator
from typing import Any

from .....instances.problems.spd import ShortestPathDiscovery
from .....models.run import Run
from .....models.spd.distance_search import is_dense
from .....models.spd.intervals import Box, IntervalSearch
from .....models.spd.lengths import Lengths


def steps(problem: ShortestPathDiscovery, target: int, run: Run[Any]) -> Iterator[list[Any]]:
    return (_Dense if is_dense(problem.network) else _Sparse)(Lengths(problem), run, target).steps()


class _Dense(IntervalSearch):
    def __init__(self, lengths: Lengths, run: Run[Any], target: int) -> None:
        super().__init__(lengths, run)
        self.target = target

    @property
    def best(self) -> int:
        return self.target

    def steps(self) -> Iterator[list[Any]]:
        waiting = [self._root()]
        while waiting:
            boxes = self._split(waiting.pop())
            if not boxes:
                yield ["close"]
            elif cut := boxes[0].cut:  # A box that was only lifted has none: the checker lifts it too.
                yield ["split", *cut]
            waiting += reversed(boxes)


class _Sparse(_Dense):
    """Equal heights say little where many edges are missing. So they are fixed from the lowest up."""

    def _box(self, low: Any, high: Any, extra: int) -> Box:
        return Box(low, high, None, int((self.arc & (high[:, None] < low[None, :])).sum()), extra)

    def _split(self, box: Box) -> list[Box]:
        if box.bound >= self.best:
            return []
        self._offer(box.high)
        return self._fix_lowest(box)
