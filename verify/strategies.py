"""Hypothesis strategies for graphs and for problems.

Graphs are networkx graphs on 0..n-1 in any node order, with ``weight`` on nodes and edges. Every graph
strategy takes the same keywords:

min_nodes, max_nodes: 1 and 8 by default. For a problem of your own, the default suits its kind of answer.
weighted: draw node and edge weights from 1 to 9. Otherwise all are 1.
node_weights, edge_weights: the values to draw from instead, as a sequence, a range or a strategy.
directed: stars, paths and trees point away from a root, cycles around, complete graphs both ways; in other
    graphs each edge points either way or both.

A problem strategy takes `graphs`, any strategy of networkx graphs, and the problem's options, each a value,
a range or a strategy. Options left out vary over a short range or keep their default.

`falsify` can enumerate and shard a problem strategy that is built from these functions and plain values.
Any other strategy it hands to Hypothesis.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, Protocol, TypeAlias, cast

from hypothesis import reject
from hypothesis import strategies as st

from ..instances.definition.options import non_negative
from ..instances.definition.problem import Problem, ProblemType
from ..instances.errors import DefinitionError, InputError
from ..instances.graphs.network import Network, NxGraph
from ..instances.graphs.snapshot import DEFAULT, Reading, snapshot
from ..instances.numbers import Number, NumberLike
from ..instances.problems import find_problem
from .domains.catalogue import recipe
from .domains.domain import DOMAIN_MARK, Domain, build, convert_options, domain_of, fixed_options
from .domains.draws import Draw
from .domains.graphs import SMALL, UNIT, Graphs, weight_values

__all__ = [
    "arcflags_problems",
    "balanced_problems",
    "cacti",
    "complete_graphs",
    "connected_graphs",
    "connected_problems",
    "cycles",
    "graphs",
    "median_path_problems",
    "outerplanar_graphs",
    "paths",
    "problems",
    "spd_problems",
    "stars",
    "trees",
]

Weights: TypeAlias = Iterable[NumberLike] | st.SearchStrategy[Any] | None


class _Usual(int):
    """A default that can be told from the same number given by the caller."""


_USUAL_NODES = _Usual(8)


class _Drawn(Draw):
    def __init__(self, draw: st.DrawFn) -> None:
        self._draw = draw

    def integer(self, low: int, high: int) -> int:
        return low if low == high else self._draw(st.integers(low, high))


class _GraphStrategy(Protocol):
    def __call__(
        self,
        *,
        min_nodes: int = 1,
        max_nodes: int = 8,
        weighted: bool = False,
        node_weights: Weights = None,
        edge_weights: Weights = None,
        directed: bool = False,
    ) -> st.SearchStrategy[NxGraph]: ...


class _ProblemStrategy(Protocol):
    def __call__(
        self, *, graphs: st.SearchStrategy[NxGraph] | None = None, **options: Any
    ) -> st.SearchStrategy[Any]: ...


def _strategy(make: Callable[[st.DrawFn], Any], domain: Domain | Graphs | None) -> st.SearchStrategy[Any]:
    strategy = st.composite(make)()
    vars(strategy)[DOMAIN_MARK] = domain
    return strategy


def _values(name: str, given: Weights, weighted: bool) -> Sequence[Number]:
    if given is None or isinstance(given, st.SearchStrategy):
        return SMALL if weighted and given is None else UNIT
    return weight_values(name, given)


def _graphs_of(family: str, doc: str) -> _GraphStrategy:
    def strategy(
        *,
        min_nodes: int = 1,
        max_nodes: int = _USUAL_NODES,
        weighted: bool = False,
        node_weights: Weights = None,
        edge_weights: Weights = None,
        directed: bool = False,
    ) -> st.SearchStrategy[NxGraph]:
        values = (
            _values("node_weights", node_weights, weighted),
            _values("edge_weights", edge_weights, weighted),
        )
        sized = max_nodes is not _USUAL_NODES
        domain = Graphs(family, min_nodes, max_nodes if sized else int(max_nodes), *values, directed, sized)
        given: dict[str, Any] = {"node_weights": node_weights, "edge_weights": edge_weights}
        own: dict[str, Any] = {
            name: item for name, item in given.items() if isinstance(item, st.SearchStrategy)
        }

        def graph(draw: st.DrawFn) -> NxGraph:
            network = domain.draw_reducible(_Drawn(draw))
            drawn: dict[str, Any] = {
                name: tuple(non_negative(draw(item)) for _ in getattr(network, name))
                for name, item in own.items()
            }
            return replace(network, **drawn).to_networkx()

        return _strategy(graph, None if own else domain)

    strategy.__doc__ = f"{doc}\n\nThe keywords are described at the top of this module."
    return strategy


paths = _graphs_of("paths", "Paths.")
stars = _graphs_of("stars", "Stars.")
cycles = _graphs_of("cycles", "Cycles, which have at least 3 nodes.")
trees = _graphs_of("trees", "Trees, deep and bushy.")
cacti = _graphs_of("cacti", "Connected graphs in which no edge lies on two cycles.")
outerplanar_graphs = _graphs_of("outerplanar", "Connected outerplanar graphs.")
connected_graphs = _graphs_of("connected", "Connected graphs, sparse and dense.")
complete_graphs = _graphs_of("complete", "Complete graphs.")
graphs = _graphs_of("any", "Any graphs, disconnected ones too.")


def problems(
    name: ProblemType | str, *, graphs: st.SearchStrategy[NxGraph] | None = None, **options: Any
) -> st.SearchStrategy[Problem[Any]]:
    """Instances of a problem: a class, such as `define` makes, a built-in name, or ``"module:name"``."""
    kind = find_problem(name)
    source = recipe(kind).graphs() if graphs is None else domain_of(graphs)
    if graphs is not None and not isinstance(cast(object, graphs), st.SearchStrategy):
        raise InputError(f"graphs must be a strategy, such as trees(max_nodes=8), not {graphs!r:.60}")
    drawn: dict[str, Any] = {
        key: item for key, item in options.items() if isinstance(item, st.SearchStrategy)
    }
    fixed = fixed_options(kind, {key: item for key, item in options.items() if key not in drawn}, drawn)
    domain = Domain.of(kind, source, fixed, drawn) if isinstance(source, Graphs) else None

    def problem(draw: st.DrawFn) -> Problem[Any]:
        chosen = {**fixed, **convert_options(kind, {key: draw(item) for key, item in drawn.items()})}
        if domain is None:
            network = _network(kind, draw(cast(st.SearchStrategy[NxGraph], graphs)), chosen)
        else:
            network = domain.graphs.draw_reducible(_Drawn(draw))
        try:
            return build(kind, network, _Drawn(draw), chosen)
        except DefinitionError:
            raise
        except InputError:
            reject()

    return _strategy(problem, None if drawn else domain)


def _network(kind: ProblemType, graph: NxGraph, options: dict[str, Any]) -> Network:
    """Someone else's graph as a network, for a recipe to choose options on."""
    rules = recipe(kind)
    node = options.get("node_weight", DEFAULT) if rules.node_weights else None
    edge = options.get("edge_weight", DEFAULT) if rules.edge_weights else None
    if cast(Any, graph).is_multigraph():
        raise InputError("a problem strategy takes simple graphs, not multigraphs")
    if len(graph) < rules.min_nodes:
        reject()
    if edge is not None:
        options.pop("edge_weight", None)
    return snapshot(graph, Reading(node, edge, "sum", rules.takes_directed)).network


def _problems_of(name: str) -> _ProblemStrategy:
    def strategy(
        *, graphs: st.SearchStrategy[NxGraph] | None = None, **options: Any
    ) -> st.SearchStrategy[Any]:
        return problems(name, graphs=graphs, **options)

    strategy.__doc__ = f"Instances of ``{name}``.\n\nThe keywords are described at the top of this module."
    return strategy


balanced_problems = _problems_of("balanced")
arcflags_problems = _problems_of("arcflags")
spd_problems = _problems_of("spd")
connected_problems = _problems_of("connected")
median_path_problems = _problems_of("median-path")
