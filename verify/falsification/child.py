"""`Child`: a process that calls the code under test, as its parent sees it and from the inside."""

import faulthandler
import gc
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
import time
import warnings
import weakref
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager, suppress
from itertools import takewhile
from traceback import walk_stack
from types import ModuleType
from typing import TYPE_CHECKING, Any

from ...instances.definition.problem import Problem
from ...instances.errors import InputError
from ...instances.support.clock import checkpoint, unlimited
from ..judging.trial import Answer
from .subject import Subject

if TYPE_CHECKING:
    from .parcel import Parcel

_IMPORT_SECONDS = 120
_FLUSH_SECONDS = 0.05
_POLL_SECONDS = 0.02
_SUSPECT_SECONDS = 0.25
_KEPT_OUTPUT = 4000
_POSITION, _PREPARING, _UNTIMED = range(3)
"""What the child shows in shared memory: its place in the batch, whether it is importing or compiling, and
whether it is at work of ours, which keeps its own time."""

_spawning = threading.Lock()


class Ended(Exception):
    """The child hung or died. The `unsent` answers before that call went down with it."""

    def __init__(self, answer: Answer, unsent: int) -> None:
        self.answer, self.unsent = answer, unsent


class Child:
    """A fork of this process or, given the subject as a parcel, a freshly started interpreter."""

    def __init__(self, subject: Subject, parcel: "Parcel | None") -> None:
        self.busy, self._pack = False, parcel.pack if parcel else pickled_for_fork
        context: Any = multiprocessing.get_context("spawn" if parcel else "fork")
        handle, self._log = tempfile.mkstemp(prefix="optiproof-", suffix=".log")
        os.close(handle)
        self._pipe, far_end = context.Pipe()
        self._state = context.RawArray("q", 3)
        settings = (
            sys.getrecursionlimit(),
            gc.get_threshold(),
            multiprocessing.get_start_method(allow_none=True),
        )
        self._process = context.Process(
            target=_serve,
            args=(None if parcel else subject, far_end, self._state, self._log, settings),
            daemon=True,
        )
        with starting_processes(fresh=parcel is not None):
            self._process.start()
        far_end.close()
        self.end = weakref.finalize(self, _kill, self._process, self._pipe, self._log, os.getpid())
        try:
            self._await_import(subject, parcel)
        except BaseException:
            self.end()
            raise

    def _await_import(self, subject: Subject, parcel: "Parcel | None") -> None:
        try:
            if parcel:
                self._pipe.send_bytes(parcel.packed)
            refusal = self._pipe.recv() if self._pipe.poll(_IMPORT_SECONDS) else f"importing {subject} hangs"
        except (EOFError, OSError):
            refusal = f"importing {subject} ended the process: {self.output()[-300:]}"
        if refusal is not None:
            raise InputError(refusal)

    def answers(self, problems: Sequence[Problem[Any]], timeout: float) -> Generator[Answer]:
        """An answer for each problem, in order, until a call hangs or dies: then `Ended` is raised."""
        packed = self._pack(problems)
        self._state[_POSITION], self.busy = 0, True
        with suppress(OSError):
            self._pipe.send_bytes(packed)
        received, watched, waited, charged = 0, 0, 0.0, 0.0
        while self.busy:
            if charged < _SUSPECT_SECONDS:  # A call that may be hanging gets its verdict.
                checkpoint()
            began = time.monotonic()
            batch = self._receive(received)
            position = self._state[_POSITION]
            if batch or position != watched or position < received:
                received, watched, waited, charged = received + len(batch), position, 0.0, 0.0
                self.busy = received < len(problems)
                yield from batch
                continue
            step = min(time.monotonic() - began, _SUSPECT_SECONDS)  # Longer, and we were suspended.
            waited, charged = waited + step, charged + step * (not self._state[_PREPARING])
            if self._state[_UNTIMED]:
                waited = charged = 0.0
            if charged > timeout or waited > timeout + _IMPORT_SECONDS:
                raise Ended(Answer("timeout", message=f"no answer within {timeout:g} s"), position - received)

    def _receive(self, received: int) -> list[Answer]:
        with suppress(EOFError, OSError):
            if self._pipe.poll(_POLL_SECONDS):
                return self._pipe.recv()
            if self._process.is_alive() or self._pipe.poll():
                return []
        self._process.join(1)
        answer = Answer("died", message=_cause(self._process.exitcode))
        raise Ended(answer, max(0, self._state[_POSITION] - received))

    def output(self) -> str:
        """The end of what was printed during the last batch."""
        with open(self._log, "rb") as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - _KEPT_OUTPUT))
            return log.read().decode(errors="replace")


@contextmanager
def starting_processes(*, fresh: bool) -> Generator[None]:
    """Start processes in this block. Multiprocessing would run the user's script again in a fresh one."""
    multiprocessing.current_process().daemon = False  # A pool's worker may not otherwise have children.
    if not fresh:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # About threads: see `Sandbox`.
            yield
        return
    with _spawning:
        main, method = sys.modules["__main__"], multiprocessing.get_start_method(allow_none=True)
        sys.modules["__main__"] = ModuleType("__main__")
        try:
            yield
        finally:
            sys.modules["__main__"] = main
            multiprocessing.set_start_method(method, force=True)


def _cause(code: int | None) -> str:
    if code is not None and code < 0:
        return f"the process was killed by signal {-code} ({signal.strsignal(-code)})"
    return f"the process ended with status {code}"


def _kill(process: Any, pipe: Any, log: str, owner: int) -> None:
    if os.getpid() != owner:
        return
    _kill_tree(process.pid)
    process.kill()
    process.join()
    pipe.close()
    with suppress(OSError):
        os.unlink(log)


def _kill_tree(pid: int) -> None:
    """End a child together with the programs that it started."""
    with suppress(OSError):
        if hasattr(os, "killpg"):
            os.killpg(pid, signal.SIGKILL)
        else:
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True, check=False)


def pickled_for_fork(item: object) -> bytes:
    """A fork knows our classes by name, but for those that were defined inside a function."""
    try:
        return pickle.dumps(item)
    except (pickle.PicklingError, AttributeError):
        return pickled_by_value(item)


def pickled_by_value(item: object) -> bytes:
    from .parcel import pack

    return pack(item, {})[0]


# The child's side.

_shown: list[Any] = [[0, 0, 0]]
"""In a child, the last of these is the memory that it shares with its parent."""


@contextmanager
def timed(counts: bool) -> Generator[None]:
    """Say whether the time of a block counts against the timeout of the code under test."""
    state = _shown[-1]
    before, state[_UNTIMED] = state[_UNTIMED], not counts
    try:
        yield
    finally:
        state[_UNTIMED] = before


def _serve(subject: Subject | None, pipe: Any, state: Any, log: str, settings: tuple[Any, ...]) -> None:
    """Answer batch after batch. Without a `subject`, its parcel comes first."""
    output = _detach(log, state)
    _shown.append(state)
    recursion_limit, gc_thresholds, start_method = settings
    sys.setrecursionlimit(recursion_limit)
    gc.set_threshold(*gc_thresholds)
    multiprocessing.set_start_method(start_method, force=True)
    with unlimited():
        try:
            ask = (subject or pipe.recv()).load()
        except Exception as error:
            pipe.send(str(error) if isinstance(error, InputError) else f"it cannot be loaded: {error!r}")
            return
        pipe.send(None)
        while True:
            problems: list[Problem[Any]] = pipe.recv()
            os.ftruncate(output, 0)
            ready: list[Answer] = []
            sent = time.monotonic()
            for position, problem in enumerate(problems):
                state[_POSITION] = position
                ready.append(ask(problem))
                if position == len(problems) - 1 or time.monotonic() - sent > _FLUSH_SECONDS:
                    sys.stdout.flush()
                    pipe.send_bytes(_pickled(ready, problems))
                    ready, sent = [], time.monotonic()


def _pickled(answers: list[Answer], problems: Sequence[Problem[Any]]) -> bytes:
    """An answer made of objects that cannot be sent as the nodes were is made of things that are no nodes."""
    with suppress(Exception):
        return pickle.dumps(answers)
    dumps: Callable[[object], bytes] = pickled_by_value
    with suppress(Exception):
        pickle.dumps([problem.network.nodes for problem in problems])
        dumps = pickle.dumps
    for place, answer in enumerate(answers):
        try:
            dumps(answer)
        except Exception as error:
            answers[place] = Answer("unreadable", message=f"the answer holds foreign objects: {error}")
    return dumps(answers)


def _detach(log: str, state: Any) -> int:
    """Leave the terminal and its Ctrl-C, print to the log, and end when the parent does."""
    multiprocessing.current_process().daemon = False
    if hasattr(os, "setsid"):
        os.setsid()
    else:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    output = os.open(log, os.O_WRONLY | os.O_APPEND)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(output, 1)
    os.dup2(output, 2)
    sys.stdout = sys.stderr = open(1, "w", buffering=1, errors="backslashreplace", closefd=False)  # noqa: SIM115
    faulthandler.disable()

    def watch() -> None:
        while parent_lives():
            state[_PREPARING] = _is_preparing()
            time.sleep(_FLUSH_SECONDS)
        with suppress(OSError):
            os.unlink(log)
        _kill_tree(os.getpid())
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    return output


def _is_preparing() -> bool:
    """Whether an import or Numba's compiler is at work. A new process pays for them, and that is no hang."""
    for innermost in sys._current_frames().values():  # pyright: ignore[reportPrivateUsage]
        frames = (frame for frame, _ in walk_stack(innermost))
        for frame in takewhile(lambda frame: frame.f_code is not _serve.__code__, frames):
            if frame.f_globals.get("__name__") in ("importlib._bootstrap", "numba.core.dispatcher"):
                return True
    return False


def parent_lives() -> bool:
    """Windows keeps the id of a dead parent, and a fork's siblings keep its pipe open, so both are asked."""
    parent = multiprocessing.parent_process()
    return parent is None or (parent.is_alive() and (sys.platform == "win32" or os.getppid() == parent.pid))
