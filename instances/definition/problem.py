"""What every problem offers. All generic code is written against this class alone."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cache, cached_property
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Literal,
    Protocol,
    Self,
    TypeAlias,
    TypeVar,
    cast,
    dataclass_transform,
)

from ..errors import InputError, nearest
from ..graphs.labels import Json, Label
from ..graphs.network import Network, NxGraph
from ..graphs.snapshot import DEFAULT, Reading, Snapshot, snapshot
from ..numbers import Number
from .options import NodeMap, Option, attribute, is_option, option


class Solution(Protocol):
    """An immutable answer in the graph's own labels. `str` gives it for people."""

    def to_json(self, network: Network) -> dict[str, Json]: ...


S = TypeVar("S", bound=Solution)

Fact: TypeAlias = Number | tuple[Number, ...] | Mapping[str, tuple[Number, ...]]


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

    @property
    def valid(self) -> bool:
        return not self.violations


@dataclass(frozen=True)
class Remarks:
    """What is worth knowing about a solution beyond its value: sentences, and extra JSON keys."""

    notes: tuple[str, ...] = ()
    data: Mapping[str, Json] = field(default_factory=dict[str, Json])


class _GraphField:
    """The argument `graph` takes any source of a graph. The attribute is a networkx copy, built on demand."""

    def __set__(self, problem: "Problem[Any]", source: NxGraph | Network | Snapshot) -> None:
        object.__setattr__(problem, "_source", source)

    def __get__(self, problem: "Problem[Any] | None", owner: type) -> NxGraph:
        if problem is None:
            raise AttributeError("graph")  # So `dataclass` learns that the field has no default.
        return problem._copy  # pyright: ignore[reportPrivateUsage]


@dataclass_transform(frozen_default=True, field_specifiers=(option, _GraphField))
class _Declarative(ABC):  # noqa: B024
    """A subclass that declares options becomes a frozen dataclass, with the options as its arguments."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if any(map(is_option, vars(cls).values())):
            dataclass(frozen=True, eq=False, repr=False)(cls)


class Problem(_Declarative, Generic[S]):
    """An instance: a graph and options, validated and frozen.

    The graph is copied into `network`, and only that is ever judged. `graph` is a networkx copy for your
    own code, with the weights in use under ``weight``; changing it does not change the problem.
    `node_weight` and `edge_weight` name the attributes to read, or are None for unit weights.
    """

    name: ClassVar[str]
    shape: ClassVar[Literal["parts", "edges", "path"]]
    """The main key of a solution in JSON."""

    graph: _GraphField = _GraphField()
    node_weight: str | None = option(
        converter=attribute,
        default=DEFAULT,
        kind="attribute",
        metavar="NAME",
        help="Node attribute to weigh by.",
    )
    edge_weight: str | None = option(
        converter=attribute,
        default=DEFAULT,
        kind="attribute",
        metavar="NAME",
        help="Edge attribute to weigh by.",
    )

    if TYPE_CHECKING:  # No fields: they are set while the problem is made.
        _source: ClassVar[object]
        _snapshot: ClassVar[Snapshot]

    # What a problem defines.

    @abstractmethod
    def reading(self) -> Reading:
        """Which weights the problem uses, and how. Options are converted, but there is no network yet."""

    def validate(self) -> None:
        """Raise `InputError` for options that do not go together or do not suit the network."""
        return

    @abstractmethod
    def interpret(self, answer: object) -> S:
        """An answer in any accepted form as a solution, valid or not. `InputError` if it has no such form."""

    @abstractmethod
    def evaluate(self, solution: object) -> Evaluation:
        """The definition of the problem: the exact value of an answer, and every violation."""

    @abstractmethod
    def candidates(self) -> Iterator[S]:
        """Solutions, valid or not, among which is an optimal one if any is valid. For brute force."""

    @abstractmethod
    def candidate_count(self) -> int:
        """Roughly how many candidates there are. Quick on any graph: above 10**18 any such number will do."""

    @property
    def maximise(self) -> bool:
        return False

    def obstacle(self) -> str | None:
        """A simple reason, if there is one, that no valid solution exists. It counts as a proof."""
        return None

    def facts(self) -> Mapping[str, Fact]:
        """What follows from the options and is stated in every report, by its JSON key."""
        return {}

    def remarks(self, solution: S) -> Remarks:
        """What a report adds about a solution that has a value."""
        return Remarks()

    def trial(self, function: Callable[[Any], object]) -> object:
        """Call a function under test with what it may see, and give its answer in a form for `evaluate`."""
        return function(self.replace())

    # What every problem inherits.

    def __post_init__(self) -> None:
        declared = self.declared_options()
        for item in declared:
            object.__setattr__(self, item.name, item.convert(getattr(self, item.name)))
        object.__setattr__(self, "_snapshot", _take(self._source, self.reading()))
        object.__delattr__(self, "_source")
        for item in declared:
            if (
                item.kind in ("node", "node-pair", "node-map")
                and (given := getattr(self, item.name)) is not None
            ):
                object.__setattr__(self, item.name, _resolve(item, given, self.network))
        self.validate()

    @property
    def network(self) -> Network:
        return self._snapshot.network

    @property
    def notes(self) -> tuple[str, ...]:
        """What was tidied in reading the graph: loops, parallel edges, missing attributes."""
        return self._snapshot.notes

    @property
    def weight_sources(self) -> Mapping[str, str | None]:
        """The attribute that the ``node`` and ``edge`` weights came from; None where all are 1."""
        return self._snapshot.sources

    @classmethod
    def declared_options(cls) -> tuple[Option, ...]:
        return _declared(cls)

    @property
    def options(self) -> dict[str, Any]:
        """The options by name, without those that only name an attribute."""
        return {
            o.name: value
            for o in self.declared_options()
            if o.kind != "attribute" and ((value := getattr(self, o.name)) is not None or not o.sparse)
        }

    def replace(self, /, **changes: Any) -> Self:
        """The same graph and weights under other options."""
        known = [item.name for item in self.declared_options() if item.kind != "attribute"]
        if unknown := changes.keys() - known:
            name = min(unknown)
            raise InputError(f"{self.name} has no option {name!r} to change{nearest(name, known)}")
        if changes:
            return replace(self, graph=self._snapshot, **changes)
        return copy(self)

    def better(self, value: Number, than: Number) -> bool:
        """Whether `value` is strictly better under this problem's objective."""
        return value > than if self.maximise else value < than

    @cached_property
    def _copy(self) -> NxGraph:
        graph: Any = self.network.to_networkx()
        if self.edge_weight not in (None, DEFAULT):
            for _, _, data in graph.edges(data=True):
                data[self.edge_weight] = data[DEFAULT]
        return graph

    def __getstate__(self) -> dict[str, Any]:
        """Without the networkx copy, which its user may have changed."""
        return {key: value for key, value in vars(self).items() if key != "_copy"}

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        twin = cast(Self, other)
        return self.network == twin.network and self.options == twin.options

    def __hash__(self) -> int:
        return hash((self.name, self.network, *self.options.values()))

    def __repr__(self) -> str:
        net = self.network
        if net.n > 20 or net.m > 60:
            graph = f"{net.n} nodes, {net.m} edges"
        else:
            link = "->" if net.directed else "-"
            nodes = (f"{x}{_suffix(w)}" for x, w in zip(net.nodes, net.node_weights, strict=True))
            edges = (f"{net.nodes[u]}{link}{net.nodes[v]}{_suffix(w)}" for u, v, w in net.weighted_edges)
            graph = f"nodes {' '.join(nodes)}; edges {' '.join(edges) or 'none'}"
            if net.node_sizes is not None:
                graph += f"; sizes {' '.join(map(str, net.node_sizes))}"
            graph += "".join(f"; {name} {' '.join(map(str, column))}" for name, column in net.node_loads)
        options = "".join(f", {key}={value}" for key, value in self.options.items() if value is not None)
        return f"{type(self).__name__}(<{graph}>{options})"

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


ProblemType: TypeAlias = type[Problem[Any]]


def require_problem(given: object) -> None:
    if not isinstance(given, Problem):
        raise InputError(
            f"expected a problem such as BalancedPartition(graph, k=2), got {type(given).__name__}"
        )


@cache
def _declared(cls: type[Problem[Any]]) -> tuple[Option, ...]:
    found: list[Option] = [f.metadata["option"](f.name) for f in fields(cls) if is_option(f)]
    return tuple(sorted(found, key=lambda item: item.kind == "attribute"))


def _suffix(weight: Number) -> str:
    return "" if weight == 1 else f":{weight}"


def _take(source: object, reading: Reading) -> Snapshot:
    """The snapshot for a problem. A ready network is used as it is, if it fits."""
    if isinstance(source, Snapshot):
        for error, idle in ((source.edge_error, reading.edges_idle), (source.node_error, reading.nodes_idle)):
            if error and not idle:
                raise InputError(error)
        return source
    if not isinstance(source, Network):
        return snapshot(source, reading)
    sources = {
        "node": DEFAULT if source.node_weights.count(1) < source.n else None,
        "edge": DEFAULT if source.edge_weights.count(1) < source.m else None,
    }
    fits = (
        source.n > 0
        and reading.node_weight in (DEFAULT, sources["node"], *reading.node_loads)
        and reading.edge_weight in (DEFAULT, sources["edge"])
        and reading.node_size == (None if source.node_sizes is None else "size")
        and reading.node_loads == tuple(name for name, _ in source.node_loads)
        and (reading.keeps_direction or not source.directed)
    )
    return Snapshot(source, sources) if fits else snapshot(source.to_networkx(), reading)


def _resolve(item: Option, given: object, network: Network) -> object:
    try:
        if item.kind == "node":
            return network.find(given)
        if item.kind == "node-map":
            pairs = [(network.find(node), number) for node, number in cast(NodeMap, given).items()]
            return item.convert(sorted(pairs, key=lambda pair: network.index[pair[0]]))
        if not isinstance(given, list | tuple) or len(pair := cast(Sequence[object], given)) != 2:
            raise InputError(f"must be two nodes, not {given!r:.60}")
        return tuple(network.find(node) for node in pair)
    except InputError as error:
        raise InputError(f"{item.name}: {error}") from None
