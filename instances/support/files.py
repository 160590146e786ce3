"""Writing a file so that a crash or a full disk never leaves half of one."""

import os
import secrets
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from ..errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


def check_writable(path: PathLike) -> None:
    """Fail now, and not after a long solve, if `path` cannot be written."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


def require_distinct(output: PathLike, inputs: Iterable[PathLike]) -> None:
    """Refuse to write over a file that is being read, as a whole or in part."""
    files = (file for given in inputs for file in (given, *Path(given).parents) if os.path.isfile(file))
    if os.path.isfile(output) and any(os.path.samefile(output, file) for file in files):
        raise InputError(f"{output} is an input of this command, and would be overwritten")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace the file at `path` in one step. A device or pipe, which cannot be replaced, is written to."""
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    check_writable(path)
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)
            return
        try:
            with scratch.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
