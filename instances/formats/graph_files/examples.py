"""``example:NAME``: real graphs that networkx ships, so that there is something to try without a file."""

from collections.abc import Iterator
from typing import Any

import networkx as nx

from ...errors import InputError, nearest
from ..settings import Settings
from ..text.source import Source
from .draft import Draft

EXAMPLES = {
    "karate": "karate_club_graph",
    "karate-weighted": "karate_club_graph",
    "lesmis": "les_miserables_graph",
    "florentine": "florentine_families_graph",
    "davis": "davis_southern_women_graph",
    "petersen": "petersen_graph",
    "dodecahedron": "dodecahedral_graph",
}


def parse(source: Source, settings: Settings) -> Iterator[Draft]:
    name = source.text.lower()
    if name not in EXAMPLES:
        hint = nearest(name, EXAMPLES) or f"; there are {', '.join(EXAMPLES)}"
        raise InputError(f"there is no example {source.text!r}{hint}")
    graph: Any = getattr(nx, EXAMPLES[name])()
    draft = Draft(source, nodes=dict(graph.nodes(data=True)))
    draft.edges = [(u, v, {} if name == "karate" else data, None) for u, v, data in graph.edges(data=True)]
    yield draft
