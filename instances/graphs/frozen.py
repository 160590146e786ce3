"""A networkx graph that cannot be changed, its weights included."""

from dataclasses import replace
from typing import Any, NoReturn, cast

import networkx as nx

from .network import Network, NxGraph


class _Attributes(dict[str, Any]):
    """Read-only. Its copies are ordinary dicts, so a copy of the graph can be changed."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise nx.NetworkXError("Frozen graph can't be modified")

    __setitem__ = __delitem__ = __ior__ = update = pop = popitem = clear = setdefault = _refuse  # pyright: ignore

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)


def frozen_graph(network: Network) -> NxGraph:
    """The network with no attribute but its weights, which is all of it that a certificate holds."""
    graph: Any = replace(network, node_data=()).to_networkx()
    graph._node.update({v: _Attributes(data) for v, data in graph._node.items()})
    into = graph._pred if network.directed else graph._adj
    for u, v in network.edge_index:
        graph._adj[u][v] = into[v][u] = _Attributes(graph._adj[u][v])
    return cast(Any, nx).freeze(graph)
