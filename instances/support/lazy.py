"""Naming a function without importing it, so that start-up pays for no solver or compiler.

A package lists its modules or public names in ``__init__.pyi``, as plain imports that a reader and the type
checker can follow. `attach_stub` carries each out on first use.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypeAlias, TypeVar, cast

import lazy_loader

P = ParamSpec("P")
T = TypeVar("T")


_Hooks: TypeAlias = tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]

attach_stub: Callable[[str, str], _Hooks] = cast(Any, lazy_loader).attach_stub
"""From a package's name and file to its ``__getattr__``, ``__dir__`` and ``__all__``."""


def attach_names(package: str, file: str) -> _Hooks:
    """`attach_stub` for a public package whose stub also lists modules. Those stay out of ``__all__``."""
    find, names, listed = attach_stub(package, file)
    return find, names, [name for name in listed if not Path(file).with_name(f"{name}.py").exists()]


def lazily(find: Callable[[], Callable[P, T]]) -> Callable[P, T]:
    """The function that `find` gives, looked up when it is called: ``lazily(lambda: balanced.ilp.solve)``."""

    def call(*args: P.args, **kwargs: P.kwargs) -> T:
        return find()(*args, **kwargs)

    return call
