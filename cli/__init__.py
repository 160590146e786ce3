"""The command line. Each module here is one command, and adds itself through ``register(app)``."""

import gc
import os
import sys
import threading
import traceback
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated, NoReturn

import typer

from ..instances.errors import InputError, InternalError
from ..models.run import NATIVE_THREAD
from .support.output import Exit, warn

_FIRST = ("solve", "certify", "check", "falsify", "claims", "info")


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"optiproof {version('optiproof')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Exact optima, certificates and counterexamples for small graph optimisation problems."""


def application(only: str | None = None) -> typer.Typer:
    """The whole program or, for a quicker start, just the named command."""
    app = typer.Typer(
        name="optiproof",
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_options)
    names = [item.name for item in iter_modules(__path__) if not item.ispkg and not item.name.startswith("_")]
    names.sort(key=lambda name: _FIRST.index(name) if name in _FIRST else len(_FIRST))
    for name in [name for name in names if name.replace("_", "-") == only] or names:
        import_module(f".{name}", __name__).register(app)
    return app


def run(words: Sequence[str]) -> int:
    """Run a command line and give its exit status."""
    try:
        application(words[0] if words else None)(list(words), prog_name="optiproof")
    except SystemExit as stop:
        return Exit.UNDECIDED if stop.code == 130 else int(stop.code or 0)
    except InputError as error:
        warn(f"error: {error}")
        return Exit.BAD_INPUT
    except MemoryError:
        warn("error: out of memory: try a smaller instance, or another method")
        return Exit.BAD_INPUT
    except InternalError as error:
        warn(f"internal fault: {error}")
        return Exit.FAULT
    except KeyboardInterrupt:
        return Exit.UNDECIDED
    except Exception:
        warn(f"{traceback.format_exc()}internal fault: this is a bug in Optiproof")
        return Exit.FAULT
    return Exit.OK


def main() -> NoReturn:
    gc.set_threshold(100_000, 20, 100)  # Collecting takes a third of the time on large inputs otherwise.
    sys.set_int_max_str_digits(100_000)
    status = run(sys.argv[1:])
    if any(thread.name == NATIVE_THREAD for thread in threading.enumerate()):
        # Do not wait for a solver that was left behind.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
