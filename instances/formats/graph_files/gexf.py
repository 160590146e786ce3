"""GEXF, Gephi's format, through networkx."""

import io
import re
from collections.abc import Iterator
from typing import Any

import networkx

from ..settings import Settings
from ..text.source import Source
from ..text.values import declared_labels, value
from .draft import Data, Draft, attribute_name
from .graphml import tree_of

nx: Any = networkx

_NAMESPACE = re.compile(r"https?://(?:www\.)?gexf\.net/1\.\d(?:draft)?")


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    tree_of(source)  # Refuses entities and deep nesting, and gives the line of a syntax error.
    text = _NAMESPACE.sub("http://www.gexf.net/1.2draft", source.text.lstrip())  # The version that all know.
    try:
        graph = nx.read_gexf(io.StringIO(text))
    except (nx.NetworkXError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise source.error(None, f"not GEXF that networkx can read ({error}); save it as GraphML") from None
    draft, label = Draft(source, directed=graph.is_directed()), declared_labels(list(graph))
    for node, data in graph.nodes(data=True):
        place = data.pop("viz", {}).get("position")
        drawn = {"pos": (place["x"], place["y"])} if place else {}
        draft.declare(label[node], _exact(graph.graph.get("node_default", {}) | data) | drawn, None)
    for u, v, data in graph.edges(data=True):
        data.pop("networkx_key", None)
        draft.edges.append((label[u], label[v], _exact(graph.graph.get("edge_default", {}) | data), None))
    draft.may_repeat = False
    yield draft


def _exact(data: Data) -> Data:
    return {
        attribute_name(k): value(repr(x)) if type(x) is float else x for k, x in data.items() if x is not None
    }
