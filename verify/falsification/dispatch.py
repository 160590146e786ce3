"""Getting the tallies of shards, in order: from the journal, from this process, or from an executor."""

import math
import pickle
import sys
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import Any

from ...instances.errors import InputError, InternalError
from ...instances.support.clock import Deadline, remaining
from .child import pickled_by_value
from .harness import Harness, Rules
from .journal import Journal
from .pool import Pool
from .shards import Shard, Tally, run_shard

_LATE = 2.0
"""Seconds past the deadline, and the two timeouts that confirm a hang, for which workers are awaited."""


class Dispatcher:
    """Results are handed over in the order of the shards, so they do not depend on the number of workers."""

    def __init__(self, harness: Harness, journal: Journal, executor: Executor | None, jobs: int) -> None:
        self.harness, self.journal = harness, journal
        self._token = uuid.uuid4().hex
        self._window = 2 * jobs if jobs > 1 else 32
        self._executor, self._pool = executor, None
        self._clocks_agree = True
        if executor is None and jobs > 1:
            rules = harness.rules
            setup = partial(_take_up, self._token, rules)
            self._executor = self._pool = Pool(jobs, setup, rules.subject, isolated=rules.isolate)

    def tallies(self, plan: Iterator[Shard]) -> Generator[tuple[Shard, Tally]]:
        """Each shard with its tally. When time is up, those under way are handed over as far as they got."""
        pending: deque[tuple[Shard, Future[Tally] | None]] = deque()
        last_moment = time.monotonic() + remaining() + 2 * self.harness.rules.timeout + _LATE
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
                tally = self.journal.tallies.get(shard.name) or self._await(shard, future, last_moment)
                if tally.complete:
                    self.journal.record(shard.name, tally)
                yield shard, tally
        finally:
            for _, future in pending:
                if future is not None:
                    future.cancel()

    def _submit(self, shard: Shard) -> Future[Tally] | None:
        if self._executor is None:
            return None
        rules = self.harness.rules
        pack = self._pool.pack if self._pool else _pickled_for_anyone
        task = _Task(None if self._pool else rules, shard, rules.subject.folder, pack)
        sent = time.time() if self._clocks_agree else math.inf
        return self._executor.submit(_run_elsewhere, self._token, task, remaining(), sent)

    def _await(self, shard: Shard, future: Future[Tally] | None, last_moment: float) -> Tally:
        if future is None:
            return run_shard(self.harness, shard)
        if not wait([future], None if last_moment == math.inf else last_moment - time.monotonic()).done:
            future.cancel()
            return Tally()
        tally = _result(future)
        if not (tally.complete or tally.halted) and remaining() > _LATE:  # That worker's clock is ahead.
            self._clocks_agree = False
            return self._await(shard, self._submit(shard), last_moment)
        return tally

    def close(self) -> None:
        if self._pool is not None:
            self._pool.close()


@dataclass(frozen=True)
class _Task:
    """A shard for a worker, and the rules unless it has them. It is packed only if it leaves this process."""

    rules: Rules | None
    shard: Shard
    folder: str
    pack: Callable[[object], bytes]

    def __reduce__(self) -> tuple[Any, ...]:
        return _Packed, (self.folder, self.pack((self.rules, self.shard)))

    def opened(self) -> tuple[Rules | None, Shard]:
        return self.rules, self.shard


@dataclass(frozen=True)
class _Packed:
    """A task on its way. It stays shut on a scheduler, which may lack the user's code."""

    folder: str
    content: bytes

    def opened(self) -> tuple[Rules | None, Shard]:
        if self.folder not in sys.path:  # The user's problem class may be defined there.
            sys.path.append(self.folder)
        return pickle.loads(self.content)


def _pickled_for_anyone(item: object) -> bytes:
    """What cannot go by value may still be known to the workers by name."""
    try:
        return pickled_by_value(item)
    except InputError:
        return pickle.dumps(item)


def _result(future: Future[Tally]) -> Tally:
    try:
        return future.result()
    except BrokenExecutor as error:
        raise InternalError(f"a worker was lost ({error}); a sweep with a journal can be resumed") from None
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        if "pickle" not in str(error).lower():
            raise
        raise InputError(
            f"the executor cannot send the function ({error}): name it as 'module:function'"
        ) from None


# The worker's side.

_worker = threading.local()


def _take_up(token: str, rules: Rules) -> None:
    """Shards get a new thread: HiGHS ties its pool to the calling one, and a fork has lost that pool."""
    _worker.token, _worker.harness, _worker.thread = token, Harness(rules), ThreadPoolExecutor(1)


def _run_elsewhere(token: str, task: _Task | _Packed, seconds: float, sent: float) -> Tally:
    """`run_shard` on an executor, in the `seconds` that were left at the time `sent`."""
    rules, shard = task.opened()
    if rules is not None and getattr(_worker, "token", None) != token:
        _take_up(token, rules)
    harness: Harness = _worker.harness

    def run() -> Tally:
        with Deadline(seconds - max(0.0, time.time() - sent)).enforced():
            return run_shard(harness, shard) if remaining() > 0 else Tally()

    return _worker.thread.submit(run).result()
