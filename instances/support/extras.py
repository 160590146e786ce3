"""Importing a package that only an extra installs."""

from importlib import import_module
from typing import Any

from ..errors import NotApplicable


def optional(module: str, extra: str, purpose: str) -> Any:
    """The module, or an error that says how to get it."""
    try:
        return import_module(module)
    except ImportError:
        raise NotApplicable(
            f"{purpose} needs the package {module}: pip install 'optiproof[{extra}]'"
        ) from None
