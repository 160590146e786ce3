"""What every problem offers. All generic code is written against this class alone."""

from abc import ABC
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property
from itertools import islice
from typing import (
    TYPE_CHECKING,
    Any,
    ClassVar,
    Generic,
    Literal,
    Self,
    TypeAlias,
    TypedDict,
    TypeVar,
    cast,
    dataclass_transform,
)

from ..errors import DefinitionError, InputError, nearest
from ..graphs.frozen import frozen_graph
from ..graphs.labels import Label
from ..graphs.network import Network, NxGraph
from ..graphs.snapshot import DEFAULT, Reading, Snapshot, snapshot_of
from ..numbers import Number, NumberLike
from ..solutions.shapes import SHAPES, Shape
from ..support.user_code import blame, returned_number
from .evaluation import Evaluation as Evaluation
from .evaluation import Invalid, Solution
from .evaluation import Remarks as Remarks
from .evaluation import Violation as Violation
from .options import Option, attribute, is_option, option, show_option

S = TypeVar("S", bound=Solution)

Fact: TypeAlias = Number | tuple[Number, ...] | Mapping[str, tuple[Number, ...]]


class DefaultDomain(TypedDict, total=False):
    """The graphs on which a problem is searched unless its user says otherwise."""

    graphs: str
    max_nodes: int
    node_weights: Iterable[NumberLike]
    edge_weights: Iterable[NumberLike]
    directed: bool


class _GraphField:
    """The argument `graph` takes any source of a graph. The attribute is a networkx copy, built on demand."""

    def __set__(self, problem: "Problem[Any]", source: NxGraph | Network | Snapshot) -> None:
        object.__setattr__(problem, "_source", source)

    def __get__(self, problem: "Problem[Any] | None", owner: type) -> NxGraph:
        if problem is None:
            raise AttributeError("graph")  # So `dataclass` learns that the field has no default.
        return problem._copy  # pyright: ignore[reportPrivateUsage]


def namesake(kind: type) -> type | None:
    """The class from which this one has its `name`."""
    return next((ancestor for ancestor in kind.__mro__ if "name" in vars(ancestor)), None)


def _redefines(kind: type, parent: type) -> bool:
    """Whether a subclass adds an option, or overrides what may bear on validity or value."""
    harmless = ("_abc_impl", "default_domain", "facts", "notes", "remarks", "trial", "validate")
    return any(
        is_option(member) or (hasattr(parent, key) and key not in harmless and not key.startswith("__"))
        for ancestor in kind.__mro__
        if ancestor not in parent.__mro__
        for key, member in vars(ancestor).items()
    )


@dataclass_transform(frozen_default=True, field_specifiers=(option, _GraphField))
class _Declarative(ABC):
    """A subclass that declares options becomes a frozen dataclass, with the options as its arguments."""

    name: ClassVar[str]
    """What reports and files call the problem; by default the name of the class.

    A name that was given passes to a subclass that leaves the definition as it is.
    """

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        named = namesake(cls)
        if named is None or (named is not cls and (named.__name__ == cls.name or _redefines(cls, named))):
            cls.name = cls.__name__
        if any(map(is_option, vars(cls).values())):
            dataclass(frozen=True, eq=False, repr=False)(cls)


class Problem(_Declarative, Generic[S]):
    """An instance: a graph and options, validated and frozen.

    The graph is copied into `network`, and only that is ever judged. `graph` is a networkx copy for your
    own code, with the weights in use under ``weight``; changing it does not change the problem.
    `node_weight` and `edge_weight` name the attributes to read, or are None for unit weights.

    A subclass whose `shape` is one of the five of `define` needs only `score`. For any other kind of answer
    it also has `interpret` and `candidates`.
    """

    shape: ClassVar[str] = "answer"
    """The main key of a solution in JSON."""
    parallel_edges: ClassVar[Literal["sum", "min"]] = "sum"
    default_domain: ClassVar[DefaultDomain] = {}
    condition: ClassVar[str | None] = None
    """What `validate` asks of an instance, in a few words, for the report of a search."""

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

    def reading(self) -> Reading:
        """Which weights the problem uses, and how. Options are converted, but there is no network yet."""
        return Reading(
            self.node_weight, self.edge_weight, self.parallel_edges, keeps_direction=True, signed=True
        )

    def validate(self) -> None:
        """Raise `InputError` for options that do not go together or do not suit the network."""
        return

    def interpret(self, answer: object) -> S:
        """An answer in any accepted form as a solution, valid or not. `InputError` if it has no such form.

        The solution itself and its JSON must be among the forms.
        """
        return self._shape("interpret").interpret(self.network, answer)

    def score(self, answer: Any) -> object:
        """The value of an answer as `define` hands it over, or else of a solution. It may raise `Invalid`."""
        raise NotImplementedError("a problem must have a method score or evaluate")

    def evaluate(self, solution: object) -> Evaluation:
        """The definition of the problem: the exact value of an answer, and every violation."""
        shape, answer = SHAPES.get(self.shape), self.interpret(solution)
        if shape is not None and (faults := shape.faults(answer, self.network)):
            return Evaluation(None, tuple(faults))
        try:
            value = self.score(answer if shape is None else shape.plain(answer, self.network))
        except Invalid as reason:
            return Evaluation(None, (Violation("constraint", str(reason), reason.nodes),))
        except DefinitionError:
            raise
        except (Exception, SystemExit) as error:
            raise blame(f"the definition of {self.name}", error, f"on {self!r}, given {answer}") from error
        return Evaluation(returned_number(self.score, value))

    def candidates(self) -> Iterator[S]:
        """Solutions, valid or not, among which is an optimal one if any is valid. For brute force."""
        return self._shape("candidates").every(self.network)

    def candidate_count(self) -> int:
        """Roughly how many candidates there are. Quick on any graph: above 10**18 any such number will do.

        By default a problem's own candidates are counted, and a million stands for too many.
        """
        if type(self).candidates is Problem.candidates:  # pyright: ignore[reportUnknownMemberType]
            return self._shape("candidates").count(self.network)
        count = sum(1 for _ in islice(self.candidates(), 10**6))
        return count if count < 10**6 else 10**19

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
        declared = [o for o in self.declared_options() if not (o.sparse and getattr(self, o.name) is None)]
        for item in declared:
            object.__setattr__(self, item.name, item.convert(getattr(self, item.name)))
        object.__setattr__(self, "_snapshot", snapshot_of(self._source, self.reading()))
        object.__delattr__(self, "_source")
        for item in declared:
            if item.names_nodes(given := getattr(self, item.name)):
                object.__setattr__(self, item.name, item.resolve(given, self.network))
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

    def relabelled(self, labels: Sequence[Label]) -> Self:
        """The same instance with other labels, which are given in node order."""
        index = self.network.index
        options = {
            item.name: item.relabel(getattr(self, item.name), lambda node: labels[index[node]])
            for item in self.declared_options()
        }
        network = replace(self.network, nodes=tuple(labels))
        return replace(self, graph=replace(self._snapshot, network=network), **options)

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

    @cached_property
    def frozen_graph(self) -> NxGraph:
        """For `score`: a networkx graph with the weights alone which, unlike `graph`, nobody can change."""
        return frozen_graph(self.network)

    def _shape(self, method: str) -> Shape:
        if self.shape not in SHAPES:
            raise DefinitionError(
                f"{self.name} needs a method {method}, or a shape among {', '.join(SHAPES)}"
            )
        return SHAPES[self.shape]

    def __getstate__(self) -> dict[str, Any]:
        """Without the networkx copies, of which one may have been changed."""
        return {key: value for key, value in vars(self).items() if key not in ("_copy", "frozen_graph")}

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        twin = cast(Self, other)
        return self.network == twin.network and self.options == twin.options

    def __hash__(self) -> int:
        return hash((self.name, self.network, *self.options.values()))

    def __repr__(self) -> str:
        options = "".join(
            f", {key}={show_option(item)}" for key, item in self.options.items() if item is not None
        )
        return f"{type(self).__name__}(<{self.network.summary()}>{options})"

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
