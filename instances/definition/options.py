"""A problem's options, declared once on its dataclass.

The command line, certificates and falsify all read these declarations, so none of them names a problem.
"""

from collections.abc import Callable
from dataclasses import MISSING, Field, dataclass, field
from typing import Any, Literal, TypeVar

from ..errors import InputError, nearest
from ..numbers import Number, NumberLike, exact, show

T = TypeVar("T")

Kind = Literal["value", "node", "node-pair", "attribute"]


@dataclass(frozen=True)
class Option:
    """`converter` validates a value, or its text. `against` marks what a bicriteria algorithm relaxes."""

    name: str
    flag: str
    help: str
    metavar: str
    kind: Kind
    converter: Callable[[Any], Any]
    default: object
    against: bool

    @property
    def required(self) -> bool:
        return self.default is MISSING

    def convert(self, value: object) -> Any:
        """The validated value. None passes where it is the default, and for an attribute."""
        if value is None and (self.default is None or self.kind == "attribute"):
            return None
        try:
            return self.converter(value)
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None


def option(
    *,
    converter: Callable[[Any], T],
    help: str,
    default: Any = MISSING,
    flag: str | None = None,
    metavar: str = "X",
    kind: Kind = "value",
    against: bool = False,
    kw_only: bool = True,
) -> T:
    """Declare an option as a dataclass field. Its flag defaults to ``--its-name``."""

    def declare(name: str) -> Option:
        spelling = flag or "--" + name.replace("_", "-")
        return Option(name, spelling, help, metavar, kind, converter, default, against)

    return field(default=default, kw_only=kw_only, metadata={"option": declare})


def is_option(item: object) -> bool:
    """Whether `option` made it."""
    return isinstance(item, Field) and "option" in item.metadata


def positive_integer(value: int | str) -> int:
    number = None if isinstance(value, bool) else exact(value)
    if not isinstance(number, int) or number < 1:
        raise InputError(f"must be a whole number of at least 1, not {value}")
    return number


def non_negative(value: NumberLike) -> Number:
    number = exact(value)
    if number < 0:
        raise InputError(f"must not be negative, but is {show(number)}")
    return number


def at_least_one(value: NumberLike) -> Number:
    number = exact(value)
    if number < 1:
        raise InputError(f"must be at least 1, but is {show(number)}")
    return number


def one_of(*choices: str) -> Callable[[str], str]:
    def choose(value: str) -> str:
        if value not in choices:
            raise InputError(f"must be one of {', '.join(choices)}, not {value!r}{nearest(value, choices)}")
        return value

    return choose


def attribute(value: str | None) -> str | None:
    if type(value) is not str:
        raise InputError(f"must be the name of an attribute, or None, not {value!r:.60}")
    return value


def optional(converter: Callable[[Any], T]) -> Callable[[Any], T | None]:
    return lambda value: None if value is None else converter(value)


def unchanged(value: Any) -> Any:
    """For nodes, which are looked up once the graph is read."""
    return value
