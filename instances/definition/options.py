"""A problem's options, declared once on its dataclass.

The command line, certificates and falsify all read these declarations, so none of them names a problem.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Set
from dataclasses import MISSING, Field, dataclass, field
from fractions import Fraction
from typing import Any, Literal, NoReturn, TypeAlias, TypeVar, cast

from ..errors import InputError, listing, nearest
from ..graphs.labels import Label, label_from_json
from ..graphs.network import Network, NxGraph
from ..numbers import Number, NumberLike, exact, show, simplest

T = TypeVar("T")

Kind = Literal["value", "node", "node-pair", "node-set", "node-map", "attribute"]

Node: TypeAlias = Hashable
"""The annotation that makes an option of a definition a node."""

Values: TypeAlias = Iterable[Any] | Callable[[NxGraph], Iterable[Any]]
"""What a search tries for an option, simplest first, or a function from a graph to that."""


def unchanged(value: Any) -> Any:
    """For nodes, which are looked up once the graph is read."""
    return value


@dataclass(frozen=True)
class Option:
    """`converter` validates a value, or its text. `against` marks what a bicriteria algorithm relaxes.

    A `sparse` option is left out of files and reports while it is None. An option that is added to a released
    problem must be one, since the digests in saved certificates cover the options.
    """

    name: str
    flag: str
    help: str
    metavar: str
    kind: Kind
    converter: Callable[[Any], Any]
    default: object
    against: bool
    sparse: bool = False
    values: Values | None = None

    @property
    def required(self) -> bool:
        return isinstance(self.default, type(MISSING))  # Pickling copies the marker.

    def convert(self, value: object) -> Any:
        """The validated value. None passes where it is the default, and for an attribute."""
        if value is None and (self.default is None or self.kind == "attribute"):
            return None
        try:
            return self.converter(value)
        except (ValueError, TypeError) as error:
            raise InputError(f"{self.name}: {error}") from None

    def names_nodes(self, value: object) -> bool:
        """Whether this converted value is made of nodes. A set always is."""
        if self.kind in ("value", "attribute"):
            return isinstance(value, frozenset)
        return value is not None or self.required

    def relabel(self, value: Any, rename: Callable[[Any], Label]) -> Any:
        """The value with each node in it renamed."""
        if not self.names_nodes(value):
            return value
        if self.kind == "node":
            return rename(value)
        if self.kind == "node-map":
            return [(rename(node), number) for node, number in value.items()]
        return (tuple if self.kind == "node-pair" else frozenset)(map(rename, value))

    def resolve(self, given: Any, network: Network) -> Any:
        """A value that names nodes, with each looked up in the network."""
        try:
            if self.kind == "node-pair" and not (
                isinstance(given, list | tuple) and len(cast(Any, given)) == 2
            ):
                raise InputError(f"must be two nodes, not {given!r:.60}")
            found = self.relabel(given, network.find)
            if self.kind == "node-map":
                return self.converter(sorted(found, key=lambda pair: network.index[pair[0]]))
            return found
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None


def option(
    *,
    converter: Callable[[Any], T] = unchanged,
    help: str = "",
    default: Any = MISSING,
    flag: str | None = None,
    metavar: str = "X",
    kind: Kind = "value",
    against: bool = False,
    sparse: bool = False,
    values: Values | None = None,
    kw_only: bool = True,
) -> T:
    """Declare an option as a dataclass field. Its flag defaults to ``--its-name``.

    converter: validates a value, its JSON or its text from the command line.
    kind: ``node`` and ``node-set`` values are looked up in the graph.
    values: what a search tries, or a function from a graph to that.
    """
    convert = node_set if kind == "node-set" else converter
    tried = values if values is None or callable(values) or isinstance(values, range) else tuple(values)

    def declare(name: str) -> Option:
        spelling = flag or "--" + name.replace("_", "-")
        return Option(name, spelling, help, metavar, kind, convert, default, against, sparse, tried)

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


def proportion(value: NumberLike) -> Number:
    """A number that is not negative, which may be written as a percentage: ``3%`` is 0.03."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        return simplest(Fraction(non_negative(value.rstrip()[:-1]), 100))
    return non_negative(value)


def several(converter: Callable[[Any], T]) -> Callable[[Iterable[Any] | str | None], tuple[T, ...] | None]:
    """A sequence of values, or their text with commas between."""

    def convert(given: object) -> tuple[T, ...] | None:
        if given is None:
            return None
        if isinstance(given, Mapping | Set) or not isinstance(given, Iterable):
            raise InputError(f"must be a list, not {given!r:.60}")
        items = map(str.strip, given.split(",")) if isinstance(given, str) else cast(Iterable[Any], given)
        if not (values := tuple(map(converter, items))):
            raise InputError("must not be empty")
        return values

    return convert


class NodeMap(dict[Any, int]):
    """The value of a ``node-map`` option: a whole number for some of the nodes. It cannot be changed."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("a problem's options cannot be changed: use problem.replace(...)")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse  # pyright: ignore

    def __hash__(self) -> int:  # pyright: ignore[reportIncompatibleVariableOverride]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return NodeMap, (dict(self),)


def node_map(given: Mapping[Any, int] | Iterable[tuple[Any, int]] | None) -> Mapping[Any, int] | None:
    """From a mapping, or from pairs of a node and its number. The nodes are looked up with the graph."""
    source: Any = given
    if source is None:
        return None
    try:
        pairs = [(label_from_json(x), n) for x, n in (source.items() if hasattr(source, "items") else source)]
    except (TypeError, ValueError):
        raise InputError(
            f"must map nodes to numbers, as {{'a': 0, 'b': 1}} does, not {given!r:.60}"
        ) from None
    numbers: dict[Any, int] = {}
    for node, text in pairs:
        number = None if isinstance(text, bool) else exact(text)
        if not isinstance(number, int) or number < 0:
            raise InputError(f"node {node!r} must have a whole number from 0, not {text}")
        if numbers.setdefault(node, number) != number:
            raise InputError(f"node {node!r} has both {numbers[node]} and {number}")
    return NodeMap(numbers) or None


def node_set(given: object) -> frozenset[Label]:
    """From a collection of nodes, or their text with commas between. They are looked up with the graph."""
    if isinstance(given, str):
        return frozenset(filter(None, map(str.strip, given.strip("{}").split(","))))
    if not isinstance(given, Iterable):
        raise InputError(f"must be a set of nodes, not {given!r:.60}")
    return frozenset(map(label_from_json, cast(Iterable[object], given)))


def show_option(value: Any) -> str:
    if not isinstance(value, frozenset):
        return str(value)
    texts = sorted(map(str, cast(frozenset[Label], value)), key=lambda text: text.rjust(20))
    return listing(texts, 20)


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
