"""What a problem says about an answer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from ..graphs.labels import Json, Label
from ..graphs.network import Network
from ..numbers import Number, exact


class Solution(Protocol):
    """An immutable answer in the graph's own labels. `str` gives it for people."""

    def to_json(self, network: Network) -> dict[str, Json]: ...


class Invalid(Exception):
    """Raised by a definition: the answer breaks a constraint. `nodes` are those that witness it."""

    def __init__(self, message: object = "the definition rejects it", nodes: Iterable[Label] = ()) -> None:
        super().__init__(message)
        self.nodes = tuple(nodes)


@dataclass(frozen=True)
class Violation:
    """A broken constraint: a stable `kind`, a message for people, and the nodes that witness it."""

    kind: str
    message: str
    witness: tuple[Label, ...] = ()

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True)
class Evaluation:
    """The exact value of a solution (None if it is too broken to have one) and every violation."""

    value: Number | None
    violations: tuple[Violation, ...] = ()

    def __post_init__(self) -> None:
        if self.value is not None and type(self.value) is not int:
            object.__setattr__(self, "value", exact(self.value))

    @property
    def valid(self) -> bool:
        return not self.violations


@dataclass(frozen=True)
class Remarks:
    """What is worth knowing about a solution beyond its value: sentences, and extra JSON keys."""

    notes: tuple[str, ...] = ()
    data: Mapping[str, Json] = field(default_factory=dict[str, Json])
