"""`Domain`: the graphs and the options over which one problem is searched."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from ...instances.errors import InputError, nearest
from ...instances.network import Network
from ...instances.numbers import Number, show
from ...instances.options import Option
from ...instances.problem import Problem
from ...instances.problems import companion, problem_type
from .draws import Draw, Replay, Seeded, every
from .graphs import SMALL, UNIT, Graphs


@dataclass(frozen=True)
class Recipe:
    """How to make instances of one problem out of graphs.

    options: given the options that the user fixed, it draws the rest and returns those. Its ranges should be
        short, since an exhaustive search tries them all, and it draws nothing for a fixed option. A tuple
        under ``node_size`` gives each node a size. Options that the problem rejects are outside the domain.
    varies: for each option that `options` draws, its range in words, for the report of what was covered.
    node_weights, edge_weights: the values in a weighted domain; None if the problem ignores them.
    always_weighted: which of ``node`` and ``edge`` are weighted even by default.
    takes_directed: whether the problem tells the directions of an edge apart.
    order_matters: whether the value of a solution can depend on the node order.
    """

    options: Callable[[Draw, Network, Mapping[str, Any]], dict[str, Any]]
    varies: Mapping[str, str]
    family: str = "connected"
    min_nodes: int = 1
    node_weights: Sequence[Number] | None = SMALL
    edge_weights: Sequence[Number] | None = SMALL
    always_weighted: tuple[str, ...] = ()
    takes_directed: bool = False
    order_matters: bool = False

    def graphs(self, family: str | None = None, *, weighted: bool | None = None, **more: Any) -> Graphs:
        """The problem's usual graphs."""

        def values(kind: str, given: Sequence[Number] | None) -> Sequence[Number]:
            return (
                given if given and (kind in self.always_weighted if weighted is None else weighted) else UNIT
            )

        usual: dict[str, Any] = {
            "node_weights": values("node", self.node_weights),
            "edge_weights": values("edge", self.edge_weights),
        }
        return Graphs(family or self.family, **{**usual, **more})


@cache
def recipe(problem: str) -> Recipe:
    return companion(__name__.rpartition(".")[0], problem_type(problem).name).RECIPE


@dataclass(frozen=True)
class Case:
    """An instance in a form that is easy to alter: its graph, and the choices that give its options."""

    network: Network
    choices: tuple[int, ...]


@dataclass(frozen=True)
class Domain:
    problem: str
    graphs: Graphs
    fixed: Mapping[str, Any] = field(default_factory=dict[str, Any])

    @classmethod
    def of(cls, problem: str, graphs: Graphs, fixed: Mapping[str, Any]) -> "Domain":
        """A domain with its options validated, and without weights that the problem would ignore."""
        rules = recipe(problem)
        if graphs.directed and not rules.takes_directed:
            raise InputError(f"{problem} ignores the direction of edges: use undirected graphs")
        if graphs.max_nodes < rules.min_nodes:
            raise InputError(f"instances of {problem} are drawn with at least {rules.min_nodes} nodes")
        graphs = replace(
            graphs,
            min_nodes=max(graphs.min_nodes, rules.min_nodes),
            node_weights=graphs.node_weights if rules.node_weights else UNIT,
            edge_weights=graphs.edge_weights if rules.edge_weights else UNIT,
        )
        return cls(problem, graphs, convert_options(problem, fixed))

    def draw(self, draw: Seeded) -> tuple[Case, Problem[Any]]:
        """A random case and its problem. `InputError` if the problem rejects it."""
        network = self.graphs.draw(draw)
        draw.made.clear()
        problem = build(self.problem, network, draw, self.fixed)
        return Case(network, tuple(draw.made)), problem

    def build(self, case: Case) -> Problem[Any]:
        return build(self.problem, case.network, Replay(case.choices), self.fixed)

    def settle(self, network: Network, choices: Sequence[int]) -> Case:
        """The case whose choices are the given ones, cut down to what this graph allows."""
        draw = Replay(choices)
        recipe(self.problem).options(draw, network, self.fixed)
        return Case(network, tuple(draw.made))

    def cases_on(self, network: Network) -> Iterator[Case]:
        options = recipe(self.problem).options

        def one(draw: Replay) -> Case:
            options(draw, network, self.fixed)
            return Case(network, tuple(draw.made))

        return every(one)

    def __str__(self) -> str:
        fixed = [f"{name}={_spell(value)}" for name, value in self.fixed.items()]
        varied = [
            f"{name} {span}" for name, span in recipe(self.problem).varies.items() if name not in self.fixed
        ]
        return "; ".join([str(self.graphs), *fixed, *varied])


DOMAIN_MARK = "optiproof_domain"


def domain_of(strategy: object) -> Domain | Graphs | None:
    """What a strategy ranges over, if it is one of ours and unchanged."""
    return getattr(strategy, "__dict__", {}).get(DOMAIN_MARK)


def require_options(problem: str, names: Iterable[str]) -> dict[str, Option]:
    """The problem's options by name, once it is known that they include the given ones."""
    declared = {item.name: item for item in problem_type(problem).declared_options()}
    for name in names:
        if name not in declared:
            raise InputError(f"{problem} has no option {name!r}{nearest(name, declared)}")
    return declared


def convert_options(problem: str, given: Mapping[str, Any]) -> dict[str, Any]:
    declared = require_options(problem, given)
    return {name: declared[name].convert(value) for name, value in given.items()}


def build(problem: str, network: Network, draw: Draw, fixed: Mapping[str, Any]) -> Problem[Any]:
    options = {**recipe(problem).options(draw, network, fixed)}
    if isinstance(sizes := options.get("node_size"), tuple):
        network, options["node_size"] = replace(network, node_sizes=sizes), "size"
    return problem_type(problem)(network, **{**options, **fixed})


def _spell(value: Any) -> str:
    return show(value) if isinstance(value, Number) else str(value)
