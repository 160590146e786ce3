"""The command line."""

import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Annotated, NoReturn

import typer

from ..instances.errors import InputError, InternalError
from ..instances.support.lazy import lazily
from ..instances.support.native import NATIVE_THREAD
from . import commands
from .support.interrupts import interrupt_once
from .support.output import Exit, warn

_COMMANDS: Mapping[str, Callable[[typer.Typer], None]] = {
    "solve": lazily(lambda: commands.solve.register),
    "certify": lazily(lambda: commands.certify.register),
    "check": lazily(lambda: commands.check.register),
    "compare": lazily(lambda: commands.compare.register),
    "count": lazily(lambda: commands.count.register),
    "enumerate": lazily(lambda: commands.count.register_enumerate),
    "falsify": lazily(lambda: commands.falsify.register),
    "verify-model": lazily(lambda: commands.verify_model.register),
    "claims": lazily(lambda: commands.claims.register),
    "info": lazily(lambda: commands.info.register),
    "convert": lazily(lambda: commands.convert.register),
    "export": lazily(lambda: commands.export.register),
    "export-proof": lazily(lambda: commands.export_proof.register),
    "generate": lazily(lambda: commands.generate.register),
    "part-counts": lazily(lambda: commands.part_counts.register),
    "decompose": lazily(lambda: commands.decompose.register),
}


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
    for name in [name for name in _COMMANDS if name == only] or _COMMANDS:
        _COMMANDS[name](app)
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
    interrupt_once()
    status = run(sys.argv[1:])
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if any(thread.name == NATIVE_THREAD for thread in threading.enumerate()):
        # Do not wait for a solver that was left behind.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)
