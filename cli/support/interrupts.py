"""Ctrl-C on the command line: the first stops the work, and an impatient second does not lose its results."""

import math
import signal
from time import monotonic

_WIND_UP_SECONDS = 15
"""After this long, Ctrl-C works again, in case winding up is stuck."""

_deaf_until = -math.inf


def wind_up() -> None:
    """Ignore Ctrl-C while results are printed and saved."""
    global _deaf_until
    _deaf_until = monotonic() + _WIND_UP_SECONDS


def _interrupt(*_: object) -> None:
    if monotonic() >= _deaf_until:
        wind_up()
        raise KeyboardInterrupt


def interrupt_once() -> None:
    """From now on Ctrl-C raises once, and then lets the program wind up. If it is ignored, it stays so."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
