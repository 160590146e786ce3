"""Working through a frontier: on this thread, on more threads, or on an executor such as a Dask cluster."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, wait
from contextvars import copy_context
from functools import partial
from time import monotonic
from typing import Any, TypeAlias

from ...instances.support.clock import checkpoint
from ...instances.support.native import NATIVE_THREAD
from ..run import Run
from .arrays import Guide, Stack
from .frontier import Frontier, Task
from .relaxation import Dive, Relaxation

_DIVES_ALONE = 10
"""A search gets help after this many dives. Shorter ones are not worth a thread, and so are repeatable."""
_TASK_SECONDS = 1.0
_OVERDUE_SECONDS = 60.0
"""A task that has not come back by now is lost. A worker's first one includes compiling the kernels."""

_Diver: TypeAlias = Callable[[Task, int], Dive]


class Workers:
    """The threads of one run. With an executor, all but the first send their branches there."""

    def __init__(self, run: Run[Any]) -> None:
        self._run, self._executor = run, run.settings.executor
        self._slots = 2 * run.settings.workers
        """Tasks on the executor at once: one at work and one waiting, for each of its workers."""
        self._dives = self._losses_in_a_row = 0
        self._lock = threading.Lock()

    def work(self, frontier: Frontier, best: Callable[[], int], report: Callable[[Dive], object]) -> None:
        """Dive below `best()` until the frontier is empty or stopped.

        `report` hears of each dive before the frontier does, so no partition is known too late.
        """
        helpers: list[threading.Thread] = []
        faults: list[BaseException] = []

        def step(diver: _Diver) -> bool:
            if (task := frontier.take()) is None:
                return False
            dive = diver(task, best())
            report(dive)
            frontier.replace(task, dive.branches)
            return True

        def assist(diver: _Diver) -> None:
            try:
                while step(diver):
                    pass
            except BaseException as fault:
                faults.append(fault)
                frontier.stop()

        try:
            while step(_dive_here):
                self._dives += 1
                if self._dives >= _DIVES_ALONE and not helpers:
                    for diver in self._divers(frontier):
                        context = copy_context()
                        helper = threading.Thread(
                            None, context.run, NATIVE_THREAD, (assist, diver), daemon=True
                        )
                        helper.start()
                        helpers.append(helper)
        finally:
            frontier.stop()
            for helper in helpers:
                helper.join()
        if faults:
            raise faults[0]

    def _divers(self, frontier: Frontier) -> list[_Diver]:
        if self._executor is None:
            return [_dive_here] * (self._run.settings.workers - 1)
        return [partial(self._dive_elsewhere, self._executor, frontier)] * self._slots

    def _dive_elsewhere(self, executor: Executor, frontier: Frontier, task: Task, best: int) -> Dive:
        """Whatever goes wrong, the branch comes back as open as it went."""
        untouched = Dive([task.branch], 0, None)
        if self._executor is None:
            return _dive_here(task, best)
        try:
            future = executor.submit(partial(dive_for, _TASK_SECONDS, task.relaxation, task.branch, best))
            try:
                overdue = monotonic() + _OVERDUE_SECONDS
                while not wait([future], 0.05).done and monotonic() < overdue:
                    checkpoint()
                    if frontier.stopped:
                        return untouched
                dive, task.relaxation.guide = future.result(0)
            finally:
                future.cancel()
        except Exception as error:
            self._count("lost_tasks", error)
            return untouched
        self._count("remote_tasks")
        return dive

    def _count(self, key: str, error: Exception | None = None) -> None:
        """Give up on an executor that has lost a task in every slot, with none done in between."""
        with self._lock:
            details: dict[str, Any] = self._run.details
            details[key] = details.get(key, 0) + 1
            self._losses_in_a_row = 0 if error is None else self._losses_in_a_row + 1
            if self._losses_in_a_row >= self._slots:
                self._executor = None
                self._run.reason = (
                    f"the cluster kept losing tasks ({error!r}), so the search went on without it"
                )


def _dive_here(task: Task, best: int) -> Dive:
    return task.relaxation.dive(task.branch, best)


def dive_for(seconds: float, relaxation: Relaxation, branch: Stack, best: int) -> tuple[Dive, Guide]:
    """A long dive, for a worker that is far away, and the pseudocosts that it has learnt."""
    branches, visits, part_of = relaxation.dive(branch, best)
    end = monotonic() + seconds
    while branches and part_of is None and monotonic() < end:
        children, more, part_of = relaxation.dive(branches.pop(), best)
        branches += children
        visits += more
    return Dive(branches, visits, part_of), relaxation.guide
