"""The open branches of one search, which any number of threads take and give back."""

import threading
from collections import Counter
from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from ...instances.support.clock import checkpoint
from ...instances.support.memory import memory_limit
from .arrays import Stack
from .relaxation import Relaxation, Rounding

_MOST_QUEUED = 5000
_MEMORY_SHARE = 16
"""The queue may fill this fraction of the memory limit, and the stack as much again."""


class Task(NamedTuple):
    """An open branch of one of the graphs. Tasks sort by graph, and then by bound."""

    graph: int
    bound: int
    serial: int
    relaxation: Relaxation
    branch: Stack


class Frontier:
    """Searches one graph after another, each with a set of edges contracted.

    Within a graph it hands out the branch with the least bound, or the latest one while the queue is full. A
    branch that is handed out stays open until `replace` says what is left of it, so a worker that never
    answers can hold the search up, but cannot close anything.

    worth: what a partition must pay to cut one of the sets (see `decomposition`).
    """

    def __init__(
        self, rounding: Rounding, contractions: Sequence[Sequence[int]], worth: int, *, depth_first: bool
    ) -> None:
        self._rounding, self._contractions, self._worth = rounding, contractions, worth
        size = 5 * rounding.instance.k * (len(rounding.weight) + len(rounding.half))
        self._room = min(_MOST_QUEUED, 1 + memory_limit() // (_MEMORY_SHARE * size))
        self._depth_first = depth_first
        self._queue: list[Task] = []
        self._stack: list[Task] = []
        self._taken: dict[int, Task] = {}
        self._open = Counter[int]()
        self._begun = self._closed = 0
        self._serials = count()
        self._changed = threading.Condition()
        self.stopped = False

    def take(self) -> Task | None:
        """The next branch, as soon as there is one. None once all are closed, or after `stop`."""
        with self._changed:
            while not self.stopped:
                checkpoint()
                if self._stack or self._queue:
                    task = self._stack.pop() if self._stack else heappop(self._queue)
                    self._taken[task.serial] = task
                    return task
                if self._begun < len(self._contractions):
                    relaxation = Relaxation(self._rounding, self._contractions[self._begun])
                    self._add(self._begun, relaxation, [relaxation.root()])
                    self._begun += 1
                elif self._taken:
                    self._changed.wait(0.05)
                else:
                    break
            return None

    def replace(self, task: Task, branches: Sequence[Stack]) -> None:
        """These branches are all that is left open of a task."""
        with self._changed:
            self._add(task.graph, task.relaxation, branches)
            del self._taken[task.serial]
            self._open[task.graph] -= 1
            self._closed += not self._open[task.graph]
            self._changed.notify_all()

    def _add(self, graph: int, relaxation: Relaxation, branches: Sequence[Stack]) -> None:
        self._open[graph] += len(branches)
        for branch in branches:
            kept = branch if len(self._stack) <= self._room else branch.cold()
            self._stack.append(Task(graph, int(branch.bound[0]), -next(self._serials), relaxation, kept))
        while self._stack and len(self._queue) < self._room and not self._depth_first:
            heappush(self._queue, self._stack.pop())

    def stop(self) -> None:
        with self._changed:
            self.stopped = True
            self._changed.notify_all()

    @property
    def bound(self) -> int:
        """A lower bound for the partitions that beat every `best` which a branch was closed against."""
        with self._changed:
            if len(self._contractions) > 1 or self._closed:
                return self._closed * self._worth
            tasks = [*self._queue[:1], *self._stack, *self._taken.values()]
            return self._rounding.back(min((task.bound for task in tasks), default=0))
