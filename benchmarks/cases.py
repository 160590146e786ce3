"""How a benchmark is declared."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from optiproof.models.backends.base import Backend, Formulation


@dataclass(frozen=True)
class Cli:
    """``optiproof WORDS --json`` in a scratch folder, timed end to end. ``$DATA`` is the data folder."""

    words: str


@dataclass(frozen=True)
class Textbook:
    """`Cli` for a ``solve``, by a plain formulation on ``cpsat`` or ``highs``, with no warm start."""

    words: str
    build: Callable[[Any, Backend], Formulation]
    solver: str


@dataclass(frozen=True)
class Call:
    """A function of the data folder, in a process of its own.

    It returns any of ``status``, ``value``, ``bound`` and ``note``, and ``seconds`` if only a part is timed.
    `reads` names the files that it needs, as ``$DATA/...``, unless the arguments of a `partial` do.
    """

    function: Callable[[Path], Mapping[str, Any]]
    reads: str = ""


Contender = Cli | Textbook | Call


@dataclass(frozen=True, kw_only=True)
class Case:
    """One row of results.

    limit: the seconds after which `ours` is stopped.
    expect: the known value, where there is one.
    prepare: writes generated inputs into the scratch folder, untimed.
    quick: part of the quick set.
    """

    name: str
    ours: Contender
    baselines: Mapping[str, Contender] = field(default_factory=dict[str, Contender])
    limit: float = 60
    expect: int | str | None = None
    prepare: Callable[[Path], object] | None = None
    quick: bool = False

    def missing(self, data: Path) -> list[str]:
        """The files that it names as ``$DATA/...`` and that the data folder lacks."""
        named = dict.fromkeys(re.findall(r"\$DATA/([\w./-]+)", repr(self.ours)))
        return [file for file in named if not (data / file).exists()]


def against_textbook(
    name: str, words: str, build: Callable[[Any, Backend], Formulation], **more: Any
) -> Case:
    """``solve WORDS`` by ``auto``, beside a textbook model on both solvers."""
    command = f"solve {words}"
    plain = {
        f"textbook, {label}": Textbook(command, build, label.lower().replace("-", ""))
        for label in ("CP-SAT", "HiGHS")
    }
    return Case(name=name, ours=Cli(command), baselines=plain, **more)
