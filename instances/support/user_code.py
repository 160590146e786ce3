"""Users' own code: importing it by name, naming it for others, and finding their line in an error."""

import importlib
import inspect
import sys
import sysconfig
import traceback
from collections.abc import Callable, Generator, Mapping
from contextlib import contextmanager, suppress
from functools import reduce
from pathlib import Path
from types import CodeType
from typing import Any

from ..errors import DefinitionError, InputError, OptiproofError, nearest
from ..numbers import Number, exact

_OURS = tuple(
    Path(__file__).parents[2] / layer for layer in ("cli", "verify", "models", "heuristics", "instances")
)

_files: dict[str, str] = {}
"""For each module that was asked for as ``file.py``, that path."""


def imported(reference: str, folder: str) -> Any:
    """The object that ``module:name`` or ``file.py:name`` refers to. Never pass it text from a file."""
    place, _, name = reference.rpartition(":")
    if place.endswith(".py"):
        file = Path(folder, place)
        _files[file.stem] = place
        folder, place = str(file.parent), file.stem
    if folder not in sys.path[:1]:
        sys.path.insert(0, folder)
    importlib.invalidate_caches()
    try:
        module = importlib.import_module(place)
    except (Exception, SystemExit) as error:
        why = describe(error) if _users(_frames(error)) else f"{type(error).__name__}: {error}"
        raise InputError(f"cannot import {place!r} from {folder}: {why}") from None
    try:
        return reduce(getattr, name.split("."), module)
    except AttributeError:
        raise InputError(f"{place} has no {name!r}{nearest(name, vars(module))}") from None


def reference_of(thing: object) -> str | None:
    """The text for which `imported` gives this function or class, if there is any."""
    home = getattr(thing, "__module__", None) or ""
    module = sys.modules.get(home)
    place = getattr(module, "__file__", None) if home == "__main__" else _files.get(home, home)
    aliases = dir(module) if isinstance(thing, type) else []  # As after ``mine = define(...)(function)``.
    for name in [getattr(thing, "__qualname__", ""), *aliases] if module and place else ():
        with suppress(AttributeError):
            found = reduce(getattr, name.split("."), module)
            if found is thing or (inspect.ismethod(found) and found == thing):
                return f"{place}:{name}"
    return None


def named_options(function: Callable[..., object], options: Mapping[str, Any]) -> dict[str, Any]:
    """Those options that the function's signature names after its first parameter."""
    try:
        names = list(inspect.signature(function).parameters)[1:] if options else []
    except ValueError:  # Compiled code may have no signature.
        names = []
    return {name: options[name] for name in names if name in options}


def describe(error: BaseException) -> str:
    """The error and where it arose: the user's last line, or else the last line of a library, or of ours."""
    frames = _frames(error)
    frame = (_users(frames) or [f for f in frames if not _lies_in(f, *_OURS)] or frames or [None])[-1]
    place = "" if frame is None else f" (at {Path(frame.filename).name}:{frame.lineno})"
    return f"{type(error).__name__}: {str(error)[:2000]}{place}"


def blame(what: str, error: BaseException, occasion: str = "") -> DefinitionError:
    """The error for code that judges, and has raised. It quotes the user's line."""
    source = [f"\n    {frame.line}" for frame in _users(_frames(error))[-1:] if frame.line]
    return DefinitionError(f"{what} raised {describe(error)}{''.join(source)}\n{occasion}".rstrip())


def returned_number(function: Callable[..., object], value: object) -> Number:
    """What a user's function returned, exactly. Text, truth values and infinity are its fault."""
    if type(value) is int:
        return value
    if not isinstance(value, str | bool):
        with suppress(InputError):
            return exact(value)
    inner = inspect.unwrap(function)
    code: CodeType | None = getattr(inner, "__code__", None)
    place = f" (at {Path(_file(code, inner.__globals__)).name}:{code.co_firstlineno})" if code else ""
    name = getattr(function, "__qualname__", "the function")
    raise DefinitionError(f"{name}{place} must return a finite number, but returned {value!r:.60}")


@contextmanager
def blaming(what: str) -> Generator[None]:
    """Turn an error that passed through a user's code into a `DefinitionError`. Ours go on as they are."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OptiproofError) or not _users(_frames(error)):
            raise
        raise blame(what, error) from error


def _frames(error: BaseException) -> list[traceback.FrameSummary]:
    """Without the import machinery and networkx's generated wrappers."""
    places = [
        (_file(frame.f_code, frame.f_globals), line) for frame, line in traceback.walk_tb(error.__traceback__)
    ]
    return [
        traceback.FrameSummary(file, line, "")
        for file, line in places
        if not file.startswith(("<frozen", "<class"))
    ]


def _file(code: CodeType, namespace: Mapping[str, Any]) -> str:
    """Code that cloudpickle has sent has lost its file's name, but its module's is kept."""
    return (
        namespace.get("__file__", code.co_filename)
        if code.co_filename.startswith(("<dynamic", "<string"))
        else code.co_filename
    )


def _users(frames: list[traceback.FrameSummary]) -> list[traceback.FrameSummary]:
    foreign = (*_OURS, Path(sysconfig.get_path("stdlib")))
    installed = {"site-packages", "dist-packages"}
    return [f for f in frames if not _lies_in(f, *foreign) and installed.isdisjoint(Path(f.filename).parts)]


def _lies_in(frame: traceback.FrameSummary, *folders: Path) -> bool:
    return any(map(Path(frame.filename).is_relative_to, folders))
