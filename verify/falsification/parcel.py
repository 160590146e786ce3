"""Sending the code under test to a freshly started interpreter, which has none of our memory.

What that interpreter can import goes by name. Lambdas, closures and notebook cells go by value, through
cloudpickle. A script is run again only up to its main guard, and one without a guard is never run again.
"""

import ast
import io
import pickle
import sys
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
from traceback import walk_stack
from types import FunctionType, ModuleType
from typing import Any, cast

import cloudpickle

from ...instances.errors import InputError

_RERUN = "__mp_main__"
"""What multiprocessing calls a script that it runs again, so that the guarded part is left out."""

_GUARDS = ("__name__ == '__main__'", "'__main__' == __name__")
_cloud: Any = cloudpickle
_packing = threading.RLock()  # cloudpickle's list of modules that go by value is global.


@dataclass(frozen=True)
class _Deferred:
    """Stands for ``function(*arguments)``, which is called when this is unpickled."""

    function: Callable[..., object]
    arguments: tuple[object, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return self.function, self.arguments


class Parcel:
    """`content` as the bytes `packed`, which `pickle.loads` opens. `InputError` if it cannot be packed."""

    def __init__(self, content: object) -> None:
        self._by_name: dict[int, str] = {}
        self._needs_script = False
        main = sys.modules["__main__"]
        script = _guarded_script(main)
        variables = {} if script is None else self._share(script, vars(main))
        self._needs_script = False
        self.packed = self.pack(content)
        if self._needs_script:
            restored = self.pack(variables), self.packed
            self.packed = pickle.dumps(_Deferred(_rerun, (main.__file__, main.__package__, *restored)))
        else:
            self._by_name.clear()

    def _share(self, script: ast.Module, namespace: Mapping[str, object]) -> dict[str, object]:
        """The variables that the script's functions use, as they are now. The rest must go by name."""
        defined = [part.name for part in script.body if isinstance(part, ast.FunctionDef | ast.ClassDef)]
        self._by_name = {id(namespace[name]): name for name in defined if name in namespace}
        functions = (part for part in ast.walk(script) if isinstance(part, ast.FunctionDef | ast.Lambda))
        used = {word.id for part in functions for word in ast.walk(part) if isinstance(word, ast.Name)}
        variables: dict[str, object] = {}
        for name in sorted(used & namespace.keys() - {*defined, "__name__"}):
            try:
                self.pack(namespace[name])
                variables[name] = namespace[name]
            except InputError:
                self._by_name[id(namespace[name])] = name
        return variables

    def pack(self, item: object) -> bytes:
        """Something more for an interpreter that has opened this parcel."""
        packed, used_a_name = pack(item, self._by_name)
        self._needs_script |= used_a_name
        return packed


def pack(item: object, by_name: Mapping[int, str]) -> tuple[bytes, bool]:
    """The item pickled, and whether it needs one of the script's names, which are given by object id."""
    file = io.BytesIO()
    with _packing, ExitStack() as undo:
        pickler = _Pickler(file, by_name, undo)
        try:
            cast(Any, pickler).dump(item)
        except Exception as error:
            raise InputError(f"it cannot be sent to another process: {error}") from None
    return file.getvalue(), pickler.used_a_name


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO, by_name: Mapping[int, str], undo: ExitStack) -> None:
        cast(Any, super()).__init__(file)
        self.used_a_name = False
        self._by_name, self._undo = by_name, undo
        self._seen = {"__main__", "optiproof", *_cloud.list_registry_pickle_by_value()}

    def reducer_override(self, obj: Any) -> Any:
        if id(obj) in self._by_name:
            self.used_a_name = True
            return _from_script, (self._by_name[id(obj)],)
        if type(obj) is ThreadPoolExecutor:  # Its threads cannot travel, but a new pool serves as well.
            settings = ("_max_workers", "_thread_name_prefix", "_initializer", "_initargs")
            return ThreadPoolExecutor, tuple(vars(obj)[key] for key in settings if key in vars(obj))
        if isinstance(obj, FunctionType | type):
            self._by_value_unless_importable(str(obj.__module__))
        elif isinstance(obj, ModuleType):
            self._by_value_unless_importable(obj.__name__)
        return cast(Any, super()).reducer_override(obj)

    def _by_value_unless_importable(self, name: str) -> None:
        """A module that was loaded from a path, as pytest may load a test, cannot be found by its name."""
        top = name.partition(".")[0]
        if top in self._seen or name in self._seen or name not in sys.modules:
            return
        self._seen.add(name)
        if not any(finder.find_spec(top, None) for finder in sys.meta_path):
            with suppress(ValueError):
                _cloud.register_pickle_by_value(sys.modules[name])
                self._undo.callback(_cloud.unregister_pickle_by_value, sys.modules[name])


def _guarded_script(main: ModuleType) -> ast.Module | None:
    """The running script, if we were called from under its main guard."""
    try:
        script = ast.parse(Path(main.__file__ or "").read_bytes())
    except (AttributeError, OSError, SyntaxError, ValueError):
        return None
    guards = [part for part in script.body if isinstance(part, ast.If) and ast.unparse(part.test) in _GUARDS]
    innermost = sys._current_frames().get(threading.main_thread().ident or 0)  # pyright: ignore[reportPrivateUsage]
    lines = [line for frame, line in walk_stack(innermost) if frame.f_globals is vars(main)]
    under_guard = any(part.lineno <= line <= (part.end_lineno or 0) for part in guards for line in lines[-1:])
    return script if under_guard or main.__name__ == _RERUN else None


def _rerun(file: str, package: str | None, variables: bytes, content: bytes) -> object:
    script = sys.modules["__main__"] = sys.modules[_RERUN] = ModuleType(_RERUN)
    script.__file__, script.__package__ = file, package
    exec(compile(Path(file).read_bytes(), file, "exec"), vars(script))
    vars(script).update(pickle.loads(variables))
    return pickle.loads(content)


def _from_script(name: str) -> object:
    return getattr(sys.modules["__main__"], name)
