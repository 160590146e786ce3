"""Naming a function without importing it, so that start-up pays for no solver or compiler."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any


@cache
def _module(package: str, name: str) -> Any:
    return import_module(f"{package}.{name}")


@dataclass(frozen=True)
class Deferred:
    """Stands for ``module:name`` inside `package`, and imports it when called."""

    package: str
    target: str

    def load(self) -> Any:
        module, _, name = self.target.partition(":")
        return getattr(_module(self.package, module), name)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return self.load()(*args, **kwargs)


def lazy_exports(package: str, modules: Mapping[str, str]) -> Callable[[str], Any]:
    """A module-level ``__getattr__`` that takes each name from its submodule on first use.

    An empty module name means that the name is the submodule itself. No other name may equal a submodule's.
    """

    def attribute(name: str) -> Any:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        if not modules[name]:
            return import_module(f"{package}.{name}")
        return Deferred(package, f"{modules[name]}:{name}").load()

    return attribute
