"""`Model`: what a user's function returns for an instance."""

import os
import sys
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, cast

from ...instances.errors import DefinitionError, InputError, counted
from ...instances.numbers import NumberLike
from .floats import read_number
from .reading import read_file, read_pulp

if TYPE_CHECKING:
    from .cpsat import SatModel
    from .linear import LinearModel

Link: TypeAlias = Literal["parts", "nodes", "edges", "variables"]


class Model:
    """An ILP or CP-SAT model of one instance, and the link from its variables to a solution.

    model: a `pulp.LpProblem` or a `cp_model.CpModel`, not solved, or the path of an LP or MPS file. It is
        copied at once, and never changed.
    parts, nodes, edges: ``x[node, part]`` (or ``x[node][part]``), ``{node: x}`` or ``{(u, v): x}``, where x
        is 1 if chosen and 0 if not. A key that is left out is not chosen. A path takes `edges`, with `nodes`
        as well if it may be a single node.
    variables, decode: any other encoding. `decode` takes ``{key: value}`` and returns an answer.
    scale: the model's objective over the problem's. It is 1, or -1 where their senses differ, unless given.

    A linear expression or a number may stand for a variable. For a file, variables are their names.

    >>> import networkx as nx, pulp
    >>> from optiproof.instances import BalancedPartition
    >>> from optiproof.models import solve
    >>> def halves(problem):
    ...     lp, graph = pulp.LpProblem("halves"), problem.graph
    ...     x = lp.add_variable_dict("x", list(graph), cat="Binary")
    ...     cut = lp.add_variable_dict("cut", list(range(len(graph.edges))), 0)
    ...     lp += pulp.lpSum(cut.values())
    ...     lp += pulp.lpSum(x.values()) == len(graph) // 2
    ...     for e, (u, v) in enumerate(graph.edges):
    ...         lp += cut[e] >= x[u] - x[v]
    ...         lp += cut[e] >= x[v] - x[u]
    ...     return Model(lp, parts={v: [x[v], 1 - x[v]] for v in graph})
    >>> solve(BalancedPartition(nx.petersen_graph(), k=2), model=halves).value
    5
    """

    def __init__(
        self,
        model: Any,
        *,
        parts: Any = None,
        nodes: Any = None,
        edges: Any = None,
        variables: Any = None,
        decode: Callable[[dict[Any, Any]], object] | None = None,
        scale: NumberLike | None = None,
    ) -> None:
        given: dict[Link, Any] = {"parts": parts, "nodes": nodes, "edges": edges, "variables": variables}
        self.links: list[Link] = [link for link, table in given.items() if table is not None]
        self.decode = decode
        self._source = model  # In PuLP 4, the variables that `decode` may look at die with their problem.
        try:
            if len(self.links) != 1 and self.links != ["nodes", "edges"]:
                raise InputError("link it to the solution by one of parts=, nodes=, edges= and variables=")
            if callable(decode) != (variables is not None):
                raise InputError("variables= and a function decode= go together")
            self.scale = None if scale is None else read_number(scale)
            if self.scale is not None and self.scale.value == 0:
                raise InputError("the scale cannot be 0")
            entries: list[tuple[Link, Any, Any]] = [
                (link, *entry) for link in self.links for entry in _entries(link, given[link])
            ]
            self.keys: list[tuple[Link, Any]] = [(link, key) for link, key, _ in entries]
            self.copy = _copy(model, [item for _, _, item in entries])
        except InputError as error:
            raise DefinitionError(f"Model: {error}") from None

    def __repr__(self) -> str:
        return f"<Model with {counted(len(self.keys), 'variable')} linked as {' and '.join(self.links)}>"


Builder: TypeAlias = Callable[[Any], Model | None]
"""A function from a problem to its model. None says that the instance has no solution."""


def require_model(model: object) -> Model | None:
    """What a `Builder` returned."""
    if model is not None and not isinstance(model, Model):
        raise DefinitionError(
            f"the function must return Model(lp, parts=x) or the like, not a {type(model).__name__}"
        )
    return model


def _entries(link: Link, table: Any) -> Iterator[tuple[Hashable, Any]]:
    """The keys and the variables of a table. Parts and edges may be tables of tables."""
    if not _is_table(table):
        raise InputError(f"{link}= takes a dict of variables, not {table!r:.60}")
    for key, item in _items(table):
        if link in ("parts", "edges") and _is_table(item):
            yield from (((key, inner), variable) for inner, variable in _items(item))
        elif link in ("parts", "edges") and not (isinstance(key, tuple) and len(cast(Any, key)) == 2):
            pair = "(node, part)" if link == "parts" else "(u, v)"
            raise InputError(f"the keys of {link}= are pairs {pair}, not {key!r:.60}")
        else:
            yield key, item


def _is_table(item: Any) -> bool:
    """An expression of PuLP 3 is a dict too, but has a constant."""
    listed = isinstance(item, Mapping | list | tuple) or getattr(item, "ndim", 0) > 0
    return listed and not hasattr(cast(Any, item), "constant")


def _items(table: Any) -> Iterator[tuple[Any, Any]]:
    return iter(table.items()) if hasattr(table, "items") else enumerate(list[Any](table))


def _copy(model: Any, linked: list[Any]) -> "LinearModel | SatModel":
    """A library that is not yet imported cannot have made the model, so no solver is imported in vain."""
    if isinstance(model, str | os.PathLike):
        return read_file(cast(Any, model), linked)
    if (pulp := sys.modules.get("pulp")) and isinstance(model, pulp.LpProblem):
        return read_pulp(model, linked)
    if (sat := sys.modules.get("ortools.sat.python.cp_model")) and isinstance(model, sat.CpModel):
        from .cpsat import SatModel

        return SatModel(model, linked)
    raise InputError(
        "expected a pulp.LpProblem, a cp_model.CpModel or the path of an LP or MPS file, "
        f"not a {type(model).__name__}"
    )
