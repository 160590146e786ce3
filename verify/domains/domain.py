"""`Domain`: the graphs and the options over which one problem is searched."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...instances.definition.options import Option, show_option
from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import DefinitionError, InputError, nearest
from ...instances.graphs.network import Network
from ...instances.numbers import Number, show
from .catalogue import recipe
from .draws import Draw, Replay, Seeded, every
from .graphs import UNIT, Graphs


@dataclass(frozen=True)
class Case:
    """An instance in a form that is easy to alter: its graph, and the choices that give its options."""

    network: Network
    choices: tuple[int, ...]


@dataclass(frozen=True)
class Domain:
    kind: ProblemType
    graphs: Graphs
    fixed: Mapping[str, Any] = field(default_factory=dict[str, Any])
    from_one: bool = False
    """Whether instances label their nodes from 1, as outside programs do."""

    @classmethod
    def of(
        cls, kind: ProblemType, graphs: Graphs, fixed: Mapping[str, Any], drawn: Iterable[str] = ()
    ) -> "Domain":
        """A domain with its options validated, and without weights that the problem would ignore.

        A `range` in `fixed` is tried in full. `drawn` names options that the caller will supply.
        """
        rules = recipe(kind)
        if graphs.directed and not rules.takes_directed:
            raise InputError(f"{kind.name} ignores the direction of edges: use undirected graphs")
        if not graphs.sized:
            usual = rules.max_nodes(graphs.family, graphs.directed)
            graphs = replace(graphs, max_nodes=max(usual, graphs.sizes[0]), sized=True)
        if graphs.max_nodes < rules.min_nodes:
            raise InputError(f"instances of {kind.name} are drawn with at least {rules.min_nodes} nodes")
        graphs = replace(
            graphs,
            min_nodes=max(graphs.min_nodes, rules.min_nodes),
            node_weights=graphs.node_weights if rules.node_weights else UNIT,
            edge_weights=graphs.edge_weights if rules.edge_weights else UNIT,
        )
        return cls(kind, graphs, fixed_options(kind, fixed, drawn))

    @property
    def orders_to(self) -> int:
        """The size up to which graphs are listed in every node order: any, if instances depend on it."""
        fixed = ((item, self.fixed.get(item.name)) for item in self.kind.declared_options())
        names_a_node = any(value is not None and item.names_nodes(value) for item, value in fixed)
        return (
            self.graphs.max_nodes
            if names_a_node or recipe(self.kind).order_matters
            else self.graphs.orders_to
        )

    def draw(self, draw: Seeded) -> tuple[Case, Problem[Any]]:
        """A random case and its problem. `InputError` if the problem rejects it."""
        network = self.graphs.draw(draw)
        draw.made.clear()
        problem = build(self.kind, self._labelled(network), draw, self.fixed)
        return Case(network, tuple(draw.made)), problem

    def build(self, case: Case) -> Problem[Any]:
        return build(self.kind, self._labelled(case.network), Replay(case.choices), self.fixed)

    def _labelled(self, network: Network) -> Network:
        return replace(network, nodes=tuple(range(1, network.n + 1))) if self.from_one else network

    def instance(self, case: Case) -> Problem[Any] | None:
        """`build`, or None where the problem rejects the case."""
        try:
            return self.build(case)
        except DefinitionError:
            raise
        except InputError:
            return None

    def settle(self, network: Network, choices: Sequence[int]) -> Case:
        """The case whose choices are the given ones, cut down to what this graph allows."""
        draw = Replay(choices)
        _options(self.kind, network, draw, self.fixed)
        return Case(network, tuple(draw.made))

    def cases_on(self, network: Network) -> Iterator[Case]:
        def one(draw: Replay) -> Case:
            _options(self.kind, network, draw, self.fixed)
            return Case(network, tuple(draw.made))

        return every(one)

    def __str__(self) -> str:
        fixed = [_spell(name, value) for name, value in self.fixed.items()]
        settled = {*self.fixed, *(name for by, name in recipe(self.kind).settled_by if self.fixed.get(by))}
        varied = [f"{name} {span}" for name, span in recipe(self.kind).varies.items() if name not in settled]
        condition = [f"only those that meet {self.kind.condition}"] * bool(self.kind.condition)
        return "; ".join([str(self.graphs), *fixed, *varied, *condition])


DOMAIN_MARK = "optiproof_domain"


def domain_of(strategy: object) -> Domain | Graphs | None:
    """What a strategy ranges over, if it is one of ours and unchanged."""
    return getattr(strategy, "__dict__", {}).get(DOMAIN_MARK)


def require_options(kind: ProblemType, names: Iterable[str]) -> dict[str, Option]:
    """The problem's options by name, once it is known that they include the given ones."""
    declared = {item.name: item for item in kind.declared_options()}
    for name in names:
        if name not in declared:
            raise InputError(f"{kind.name} has no option {name!r}{nearest(name, declared)}")
    return declared


def convert_options(kind: ProblemType, given: Mapping[str, Any]) -> dict[str, Any]:
    declared = require_options(kind, given)
    return {name: declared[name].convert(value) for name, value in given.items()}


def fixed_options(kind: ProblemType, given: Mapping[str, Any], drawn: Iterable[str] = ()) -> dict[str, Any]:
    """`convert_options`, which leaves a range of numbers as it is, and sees that no option lacks a value."""
    supplied = {*given, *drawn}
    declared = require_options(kind, supplied)
    for name, item in declared.items():
        if item.required and name not in supplied and name not in recipe(kind).varies:
            raise InputError(
                f"a search of {kind.name} needs a value or a range for {name}: give --option {name}=2 or "
                f"{name}=1..3, in Python {name}=range(1, 4), or `ranges` in its definition"
            )
    ranges = {k: v for k, v in given.items() if isinstance(v, range) and declared[k].kind == "value"}
    for name, values in ranges.items():
        if not values:
            raise InputError(f"{name}: the range is empty")
        declared[name].convert(values[0])
    return convert_options(kind, {k: v for k, v in given.items() if k not in ranges}) | ranges


def _options(
    kind: ProblemType, network: Network, draw: Draw, fixed: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The user's options, with a value drawn from each range, and those that the recipe adds."""
    chosen = {name: draw.pick(value) if isinstance(value, range) else value for name, value in fixed.items()}
    return chosen, {**recipe(kind).options(draw, network, chosen)}


def build(kind: ProblemType, network: Network, draw: Draw, fixed: Mapping[str, Any]) -> Problem[Any]:
    chosen, options = _options(kind, network, draw, fixed)
    if isinstance(sizes := options.get("node_size"), tuple):
        network, options["node_size"] = replace(network, node_sizes=sizes), "size"
    if "node_loads" in options:
        network = replace(network, node_loads=options.pop("node_loads"))
    return kind(network, **{**options, **chosen})


def _spell(name: str, value: Any) -> str:
    if isinstance(value, range):
        return f"{name} from {value[0]} to {value[-1]}" + f" in steps of {value.step}" * (value.step != 1)
    return f"{name}={show(value) if isinstance(value, Number) else show_option(value)}"
