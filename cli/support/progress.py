"""A status line on standard error for long runs, when that is a terminal."""

import math
import sys
import threading
from collections.abc import Callable, Generator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from ...instances.errors import counted
from ...instances.numbers import show

_QUIET_SECONDS = 1.0


@contextmanager
def status_line(describe: Callable[[Any], str]) -> Generator[Callable[[Any], None] | None]:
    """Gives a callback whose latest argument is shown through `describe`, beside the time."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began, latest, over = monotonic(), dict[str, Any](), threading.Event()

    def render() -> Text:
        state = describe(latest["state"]) if latest else "starting"
        return Text(f"{monotonic() - began:5.0f} s  {state}", no_wrap=True, overflow="ellipsis")

    def display() -> None:
        if not over.wait(_QUIET_SECONDS):
            options = {
                "transient": True,
                "auto_refresh": False,
                "redirect_stdout": False,
                "redirect_stderr": True,
            }
            with Live(console=Console(stderr=True), **dict[str, Any](options)) as live:
                while not over.wait(0.2):
                    live.update(render(), refresh=True)

    thread = threading.Thread(target=display, daemon=True)
    thread.start()
    try:
        yield lambda state: latest.update(state=state)
    finally:
        over.set()
        thread.join()


def describe_solve(state: Any) -> str:
    return f"{state.method}  best {show(state.value)}  bound {show(state.bound)}  (Ctrl-C keeps the best)"


def describe_sweep(state: Any) -> str:
    worst = "" if state.worst_ratio is None else f"  worst ratio {float(state.worst_ratio):.4g}"
    left = "" if state.seconds_left == math.inf else f"  about {state.seconds_left:.0f} s left"
    return f"{counted(state.cases, 'case')}{worst}{left}"
