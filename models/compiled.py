"""Compiling a kernel with Numba."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])


def kernel(*signature: Any, **options: Any) -> Callable[[F], F]:
    """``numba.njit`` without the GIL. The result is kept on disk if there is a folder that can be written."""

    def compiled(function: F) -> F:
        njit: Any = import_module("numba").njit
        try:
            return njit(*signature, cache=True, nogil=True, **options)(function)
        except RuntimeError:  # Numba found no such folder.
            return njit(*signature, nogil=True, **options)(function)

    return compiled
