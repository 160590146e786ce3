"""Running the code under test in a process of its own.

Whatever it does there, be it a hang, a segfault, printing or changing its argument, the instance and the
judge stay untouched. This guards against bugs, not against malice: the process has the user's rights.
"""

import faulthandler
import multiprocessing
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from typing import Any

from ...instances.definition.problem import Problem
from ...instances.errors import InputError
from ...instances.support.clock import checkpoint, unlimited
from ..judging.trial import Answer
from .subject import Subject

CONTEXT: Any = multiprocessing.get_context("fork" if hasattr(os, "fork") else "spawn")
"""Forking lets lambdas and closures be tested. Without it the target must be importable."""

_IMPORT_SECONDS = 120
_FLUSH_SECONDS = 0.05
_SUSPECT_SECONDS = 0.25
_KEPT_OUTPUT = 4000


class Sandbox:
    """Asks a subject for its answers. With ``isolate=False`` it is called here, as a debugger needs."""

    def __init__(self, subject: Subject, *, isolate: bool = True) -> None:
        self.subject = subject
        self._ask = None if isolate else subject.load()
        self._child: _Child | None = None
        self._last_output = ""

    def answers(self, problems: Sequence[Problem[Any]], timeout: float) -> Generator[Answer]:
        """An answer for each problem, in order. A call gets `timeout` seconds."""
        done = 0
        while done < len(problems):
            checkpoint()
            if self._ask is not None:
                yield self._ask(problems[done])
                done += 1
                continue
            try:
                for answer in self._running().answers(problems[done:], timeout):
                    done += 1
                    yield answer
            except _Ended as ended:
                self.close()
                # Answers that the process had not yet sent went down with it.
                with unlimited():
                    again = list(self.answers(problems[done : done + ended.unsent], timeout))
                yield from again
                done += ended.unsent + 1
                self._last_output = ended.output
                yield ended.answer
            finally:
                if self._child is not None and self._child.busy:
                    self.close()

    def answer(self, problem: Problem[Any], timeout: float) -> tuple[Answer, str]:
        """One answer, and the end of what the call printed."""
        self._last_output = ""
        (answer,) = self.answers([problem], timeout)
        return answer, self._child.output() if self._child else self._last_output

    def _running(self) -> "_Child":
        if self._child is None:
            self._child = _Child(self.subject)
        return self._child

    def close(self) -> None:
        if self._child is not None:
            self._child.end()
            self._child = None


class _Ended(Exception):
    def __init__(self, answer: Answer, unsent: int, output: str) -> None:
        self.answer, self.unsent, self.output = answer, unsent, output


class _Child:
    def __init__(self, subject: Subject) -> None:
        self.busy = False
        handle, self._log = tempfile.mkstemp(prefix="optiproof-", suffix=".log")
        os.close(handle)
        self._pipe, far_end = CONTEXT.Pipe()
        self._state = CONTEXT.RawArray("d", 2)  # The position in the batch, and when that call began.
        self._process = CONTEXT.Process(
            target=_serve, args=(subject, far_end, self._state, self._log), daemon=True
        )
        multiprocessing.current_process().daemon = False  # A pool's worker may not otherwise have children.
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # About NumPy's idle threads.
            self._process.start()
        far_end.close()
        self.end = weakref.finalize(self, _kill, self._process, self._pipe, self._log, os.getpid())
        try:
            self._await_import(subject)
        except BaseException:
            self.end()
            raise

    def _await_import(self, subject: Subject) -> None:
        try:
            refusal = self._pipe.recv() if self._pipe.poll(_IMPORT_SECONDS) else f"importing {subject} hangs"
        except (EOFError, OSError):
            refusal = f"importing {subject} ended the process: {self.output()[-300:]}"
        if refusal is not None:
            raise InputError(refusal)

    def answers(self, problems: Sequence[Problem[Any]], timeout: float) -> Generator[Answer]:
        self._state[:] = 0, time.monotonic()
        self.busy, received = True, 0
        with suppress(OSError):
            self._pipe.send(problems)
        while self.busy:
            position, began = self._state[:]
            if time.monotonic() - began < _SUSPECT_SECONDS:  # A call that may be hanging gets its verdict.
                checkpoint()
            try:
                if self._pipe.poll(0.02):
                    batch: list[Answer] = self._pipe.recv()
                    received += len(batch)
                    self.busy = received < len(problems)
                    yield from batch
                    continue
                if not self._process.is_alive() and not self._pipe.poll():
                    raise EOFError
            except (EOFError, OSError):
                self._process.join(1)
                raise self._ended(Answer("died", message=_cause(self._process.exitcode)), received) from None
            if (
                time.monotonic() - began > timeout
                and self._state[:] == [position, began]
                and position >= received
            ):
                raise self._ended(Answer("timeout", message=f"no answer within {timeout:g} s"), received)

    def _ended(self, answer: Answer, received: int) -> _Ended:
        return _Ended(answer, max(0, int(self._state[0]) - received), self.output())

    def output(self) -> str:
        with open(self._log, "rb") as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - _KEPT_OUTPUT))
            return log.read().decode(errors="replace")


def _cause(code: int | None) -> str:
    if code is not None and code < 0:
        return f"the process was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"the process ended with status {code}"


def _kill(process: Any, pipe: Any, log: str, owner: int) -> None:
    if os.getpid() != owner:
        return
    with suppress(OSError, AttributeError):
        os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.join()
    pipe.close()
    with suppress(OSError):
        os.unlink(log)


def _serve(subject: Subject, pipe: Any, state: Any, log: str) -> None:
    """The child: answer batch after batch."""
    output = _detach(log)
    with unlimited():
        try:
            ask = subject.load()
        except InputError as error:
            pipe.send(str(error))
            return
        pipe.send(None)
        while True:
            problems: list[Problem[Any]] = pipe.recv()
            os.ftruncate(output, 0)
            ready: list[Answer] = []
            sent = time.monotonic()
            for position, problem in enumerate(problems):
                state[:] = position, time.monotonic()
                ready.append(ask(problem))
                if position == len(problems) - 1 or time.monotonic() - sent > _FLUSH_SECONDS:
                    sys.stdout.flush()
                    state[1] = float("inf")  # Waiting for the judge is not the subject's time.
                    pipe.send_bytes(_pickled(ready))
                    ready, sent = [], time.monotonic()


def _pickled(answers: list[Answer]) -> bytes:
    """An answer made of objects that cannot be sent is made of things that are no nodes."""
    try:
        return pickle.dumps(answers)
    except Exception as error:
        if len(answers) == 1:
            return pickle.dumps([Answer("unreadable", message=f"the answer holds foreign objects: {error}")])
        return pickle.dumps([pickle.loads(_pickled([answer]))[0] for answer in answers])


def _detach(log: str) -> int:
    """Leave the terminal and its Ctrl-C, print to the log, and end when the parent does."""
    multiprocessing.current_process().daemon = False
    with suppress(OSError, AttributeError):
        os.setsid()
    output = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    sys.stdout = sys.stderr = open(1, "w", buffering=1, errors="backslashreplace", closefd=False)  # noqa: SIM115
    faulthandler.disable()

    def tidy_up() -> None:
        with suppress(OSError, AttributeError):
            os.unlink(log)
            os.killpg(0, signal.SIGKILL)

    end_with_parent(tidy_up)
    return output


def end_with_parent(first: Callable[[], None] = lambda: None) -> None:
    """Once the parent process is gone, call `first` and end this process."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        first()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
