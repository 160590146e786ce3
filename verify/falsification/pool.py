"""`Pool`: local worker processes that hold a user's code, and may start sandboxes of their own."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import redirect_stdout
from typing import TYPE_CHECKING, Any, TypeVar

from ...instances.errors import InputError
from . import sandbox
from .child import parent_lives, pickled_for_fork, starting_processes

if TYPE_CHECKING:
    from .parcel import Parcel

T = TypeVar("T")


class Pool(ProcessPoolExecutor):
    """Each worker calls `setup` once. `pack` pickles anything more that they are sent.

    `isolated` says that the user's code, which messages call `name`, runs in a sandbox.
    """

    def __init__(self, jobs: int, setup: Callable[[], object], name: object, *, isolated: bool) -> None:
        parcel = _parcel(setup, name, isolated)
        self._fresh, self.pack = parcel is not None, parcel.pack if parcel else pickled_for_fork
        context = multiprocessing.get_context("spawn" if parcel else "fork")
        super().__init__(jobs, context, _serve_parent, (parcel.packed if parcel else setup,))

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        with starting_processes(fresh=self._fresh):
            return super().submit(fn, *args, **kwargs)

    def close(self) -> None:
        """End the workers now, whatever they are doing."""
        workers = list(vars(self)["_processes"].values())
        self.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.terminate()


def _parcel(setup: object, name: object, isolated: bool) -> "Parcel | None":
    """None where the workers are forks. Without isolation, no sandbox would notice their lost threads."""
    if sandbox.CONTEXT.get_start_method() == "fork" and (isolated or threading.active_count() == 1):
        return None
    from .parcel import Parcel

    try:
        return Parcel(setup)
    except InputError as error:
        if hasattr(os, "fork"):
            return None
        raise InputError(f"cannot run {name} in workers: {error}") from None


def _serve_parent(setup: Callable[[], object] | bytes) -> None:
    """A worker leaves Ctrl-C to its parent, and does not outlive it."""

    def watch() -> None:
        while parent_lives():
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
    # The top of the user's script may run again. It may keep the stream, so that stays open.
    with redirect_stdout(open(os.devnull, "w")):
        (pickle.loads(setup) if isinstance(setup, bytes) else setup)()
