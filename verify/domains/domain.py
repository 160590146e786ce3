"""`Domain`: the graphs and the options over which one problem is searched."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ...instances.definition.options import Option
from ...instances.definition.problem import Problem, ProblemType
from ...instances.errors import InputError, nearest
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

    @classmethod
    def of(cls, kind: ProblemType, graphs: Graphs, fixed: Mapping[str, Any]) -> "Domain":
        """A domain with its options validated, and without weights that the problem would ignore."""
        rules = recipe(kind)
        if graphs.directed and not rules.takes_directed:
            raise InputError(f"{kind.name} ignores the direction of edges: use undirected graphs")
        if graphs.max_nodes < rules.min_nodes:
            raise InputError(f"instances of {kind.name} are drawn with at least {rules.min_nodes} nodes")
        graphs = replace(
            graphs,
            min_nodes=max(graphs.min_nodes, rules.min_nodes),
            node_weights=graphs.node_weights if rules.node_weights else UNIT,
            edge_weights=graphs.edge_weights if rules.edge_weights else UNIT,
        )
        return cls(kind, graphs, convert_options(kind, fixed))

    def draw(self, draw: Seeded) -> tuple[Case, Problem[Any]]:
        """A random case and its problem. `InputError` if the problem rejects it."""
        network = self.graphs.draw(draw)
        draw.made.clear()
        problem = build(self.kind, network, draw, self.fixed)
        return Case(network, tuple(draw.made)), problem

    def build(self, case: Case) -> Problem[Any]:
        return build(self.kind, case.network, Replay(case.choices), self.fixed)

    def settle(self, network: Network, choices: Sequence[int]) -> Case:
        """The case whose choices are the given ones, cut down to what this graph allows."""
        draw = Replay(choices)
        recipe(self.kind).options(draw, network, self.fixed)
        return Case(network, tuple(draw.made))

    def cases_on(self, network: Network) -> Iterator[Case]:
        options = recipe(self.kind).options

        def one(draw: Replay) -> Case:
            options(draw, network, self.fixed)
            return Case(network, tuple(draw.made))

        return every(one)

    def __str__(self) -> str:
        fixed = [f"{name}={_spell(value)}" for name, value in self.fixed.items()]
        varied = [
            f"{name} {span}" for name, span in recipe(self.kind).varies.items() if name not in self.fixed
        ]
        return "; ".join([str(self.graphs), *fixed, *varied])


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


def build(kind: ProblemType, network: Network, draw: Draw, fixed: Mapping[str, Any]) -> Problem[Any]:
    options = {**recipe(kind).options(draw, network, fixed)}
    if isinstance(sizes := options.get("node_size"), tuple):
        network, options["node_size"] = replace(network, node_sizes=sizes), "size"
    if "node_loads" in options:
        network = replace(network, node_loads=options.pop("node_loads"))
    return kind(network, **{**options, **fixed})


def _spell(value: Any) -> str:
    return show(value) if isinstance(value, Number) else str(value)
