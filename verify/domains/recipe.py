"""`Recipe`: how a problem's options vary."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...instances.graphs.network import Network
from ...instances.numbers import Number
from . import families
from .draws import Draw
from .families import Family
from .graphs import SMALL, UNIT, Graphs


@dataclass(frozen=True)
class Recipe:
    """How to make instances of one problem out of graphs.

    options: given the options that the user fixed, it draws the rest and returns those. Its ranges should be
        short, since an exhaustive search tries them all, and it draws nothing for a fixed option. A tuple
        under ``node_size`` gives each node a size. Options that the problem rejects are outside the domain.
    varies: for each option that `options` draws, its range in words, for the report of what was covered.
    settled_by: options that leave another no choice once they are fixed, each with that other.
    node_weights, edge_weights: the values in a weighted domain; None if the problem ignores them.
    always_weighted: which of ``node`` and ``edge`` are weighted even by default.
    takes_directed: whether the problem tells the directions of an edge apart.
    order_matters: whether the value of a solution can depend on the node order.
    family, directed, max_nodes: the default graphs; their largest size is told from the other two.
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
    directed: bool = False
    max_nodes: Callable[[Family, bool], int] = lambda family, directed: 8
    settled_by: tuple[tuple[str, str], ...] = ()

    def graphs(self, family: str | None = None, *, weighted: bool | None = None, **more: Any) -> Graphs:
        """The problem's usual graphs, but for those of `more` that are not None."""

        def values(kind: str, given: Sequence[Number] | None) -> Sequence[Number]:
            return (
                given if given and (kind in self.always_weighted if weighted is None else weighted) else UNIT
            )

        given = {key: item for key, item in more.items() if item is not None}
        name, directed = family or self.family, given.get("directed", self.directed)
        usual: dict[str, Any] = {
            "directed": directed,
            "max_nodes": max(self.max_nodes(families.family(name), directed), given.get("min_nodes", 1)),
            "node_weights": values("node", self.node_weights),
            "edge_weights": values("edge", self.edge_weights),
        }
        return Graphs(name, **{**usual, **given})
