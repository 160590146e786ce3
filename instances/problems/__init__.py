"""The problems, one module each. A module here that uses `register` is found by itself."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from ..errors import InputError, nearest
from ..problem import REGISTERED, Problem


@cache
def _import_all() -> None:
    for module in iter_modules(__path__):
        import_module(f".{module.name}", __name__)


def problem_types() -> dict[str, type[Problem[Any]]]:
    """Every problem class by its name."""
    _import_all()
    return dict(sorted(REGISTERED.items()))


def problem_type(name: str) -> type[Problem[Any]]:
    """The problem class of that name."""
    if name not in REGISTERED and name not in (known := problem_types()):
        raise InputError(
            f"unknown problem {name!r}{nearest(name, known) or '; there are ' + ', '.join(known)}"
        )
    return REGISTERED[name]


def companion(package: str, problem: str) -> Any:
    """The module in `package` that bears a problem's name: ``median_path`` for ``median-path``."""
    return import_module(f".{problem.replace('-', '_')}", package)
