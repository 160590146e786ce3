"""Getting the tallies of shards, in order: from the journal, from this process, or from an executor."""

import math
import signal
import uuid
import warnings
from collections import deque
from collections.abc import Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from pickle import PicklingError

from ...instances.errors import InputError, InternalError
from ...instances.support.clock import remaining
from . import shards
from .harness import Harness
from .journal import Journal
from .sandbox import CONTEXT, end_with_parent
from .shards import Shard, Tally, run_elsewhere, run_shard

_LATE = 2.0
"""Seconds past the deadline and a timeout for which a worker's unfinished tally is still awaited."""


class Dispatcher:
    """Results are handed over in the order of the shards, so they do not depend on the number of workers."""

    def __init__(self, harness: Harness, journal: Journal, executor: Executor | None, jobs: int) -> None:
        self.harness, self.journal = harness, journal
        self._token = uuid.uuid4().hex
        self._window = 2 * jobs if jobs > 1 else 32
        self._executor, self._pool = executor, None
        if executor is None and jobs > 1:
            shards.inherited[self._token] = harness.rules
            self._executor = self._pool = ProcessPoolExecutor(
                jobs, mp_context=CONTEXT, initializer=_serve_parent
            )

    def tallies(self, plan: Iterator[Shard]) -> Generator[tuple[Shard, Tally]]:
        """Each shard with its tally. It ends early, with tallies that are not complete, when time is up."""
        pending: deque[tuple[Shard, Future[Tally] | None]] = deque()
        try:
            while True:
                while len(pending) < (self._window if self._executor else 1) and remaining() > 0:
                    shard = next(plan, None)
                    if shard is None:
                        break
                    pending.append(
                        (shard, None if shard.name in self.journal.tallies else self._submit(shard))
                    )
                if not pending:
                    return
                shard, future = pending.popleft()
                tally = self.journal.tallies.get(shard.name) or self._await(shard, future)
                if tally.complete:
                    self.journal.record(shard.name, tally)
                yield shard, tally
                if not tally.complete and remaining() <= 0:
                    return
        finally:
            for _, future in pending:
                if future is not None:
                    future.cancel()

    def _submit(self, shard: Shard) -> Future[Tally] | None:
        if self._executor is None:
            return None
        rules = None if self._pool and CONTEXT.get_start_method() == "fork" else self.harness.rules
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # Forking beside NumPy's idle threads.
            return self._executor.submit(run_elsewhere, self._token, rules, shard, remaining())

    def _await(self, shard: Shard, future: Future[Tally] | None) -> Tally:
        if future is None:
            return run_shard(self.harness, shard)
        left = remaining()
        if not wait([future], None if left == math.inf else left + self.harness.rules.timeout + _LATE).done:
            future.cancel()
            return Tally()
        try:
            return future.result()
        except BrokenExecutor as error:
            raise InternalError(
                f"a worker was lost ({error}); a sweep with a journal can be resumed"
            ) from None
        except (PicklingError, AttributeError) as error:
            if "pickle" not in str(error).lower():
                raise
            raise InputError(
                f"the executor cannot send the function ({error}): name it as 'module:function'"
            ) from None

    def close(self) -> None:
        if self._pool is not None:
            workers = list(vars(self._pool)["_processes"].values())
            self._pool.shutdown(wait=False, cancel_futures=True)
            for worker in workers:
                worker.terminate()
            del shards.inherited[self._token]


def _serve_parent() -> None:
    """A local worker leaves Ctrl-C to the sweep, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    end_with_parent()
