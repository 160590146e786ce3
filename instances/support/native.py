"""Native code: compiling a kernel with Numba, and calling one or a solver under time limits and Ctrl-C."""

import atexit
import pickle
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from time import monotonic
from typing import Any, TypeVar

from .clock import TimeUp, checkpoint

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")

_GRACE = 0.4
"""Seconds that native code gets to wind up before it is left behind."""

NATIVE_THREAD = "optiproof-native"


def kernel(signature: Any = None, **options: Any) -> Callable[[F], F]:
    """``numba.njit`` without the GIL. The result is kept on disk, as far as the disk allows."""

    def compiled(function: F) -> F:
        dispatcher: Any = import_module("numba").njit(nogil=True, **options)(function)
        if dispatcher is function:  # Numba is switched off.
            return function
        with suppress(RuntimeError, OSError):  # There is no folder that can be written.
            dispatcher.enable_caching()
            cache = dispatcher._cache
            cache.load_overload, cache.save_overload = map(
                _if_possible, (cache.load_overload, cache.save_overload)
            )
        if signature is not None:
            dispatcher.compile(signature)
            dispatcher.disable_compile()
        return dispatcher

    return compiled


def _if_possible(access: Callable[..., Any]) -> Callable[..., Any]:
    """A full disk or a damaged file in the cache only means compiling again."""

    def tolerant(*arguments: Any) -> Any:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return access(*arguments)
        return None

    return tolerant


@atexit.register
def _await_native_threads() -> None:
    """A solver that is still winding up would abort the interpreter's shutdown."""
    for thread in threading.enumerate():
        if thread.name == NATIVE_THREAD:
            thread.join(30)


def run_native(work: Callable[[], T], stop: Callable[[], object]) -> T:
    """Call code that releases the GIL and cannot call `checkpoint`, under time limits and Ctrl-C.

    `work` runs in a thread. `stop` is called, again and again, once it should end. If it ends promptly its
    result is returned, so that the last bound can be read. Otherwise it is left behind, with `TimeUp`.
    """
    checkpoint()
    outcome: dict[str, Any] = {}
    done = threading.Event()

    def guarded() -> None:
        try:
            outcome["result"] = work()
        except BaseException as error:
            outcome["error"] = error
        finally:
            done.set()

    try:
        threading.Thread(target=guarded, name=NATIVE_THREAD, daemon=True).start()
        while not done.wait(0.02):
            checkpoint()
    except BaseException as cause:
        give_up = monotonic() + _GRACE
        while not done.is_set() and monotonic() < give_up:
            stop()
            done.wait(0.01)
        if not (done.is_set() and isinstance(cause, TimeUp)):
            raise
    if "error" in outcome:
        raise outcome["error"]
    return outcome["result"]
