"""``--scheduler``: reaching a Dask cluster."""

from collections.abc import Generator
from concurrent.futures import Executor
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NamedTuple

from ...instances.errors import InputError


class Cluster(NamedTuple):
    """An executor, if there is one, and how many threads its workers have at the start."""

    executor: Executor | None = None
    threads: int = 0


@contextmanager
def cluster_at(address: str | None) -> Generator[Cluster]:
    if address is None:
        yield Cluster()
        return
    try:
        distributed: Any = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask: install Optiproof with its dask extra") from None
    try:
        client = distributed.Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield Cluster(client.get_executor(pure=False), sum(client.nthreads().values()))
