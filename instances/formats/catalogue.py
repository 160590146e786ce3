"""The formats: their names, extensions and modules."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..deferred import Deferred
from ..errors import InputError, nearest


@dataclass(frozen=True)
class Format:
    """`reader` and `writer` are ``module:function``. `takes` are the options that not every format has."""

    name: str
    extensions: tuple[str, ...]
    reader: str
    writer: str | None = None
    takes: tuple[str, ...] = ()


_TABLE = ("directed", "columns", "header_line")
_ZEROS = ("directed", "zeros_as_absent", "keep_zeros")

FORMATS: Mapping[str, Format] = {
    item.name: item
    for item in (
        Format("metis", (".graph", ".metis", ".mgraph"), "metis:parse", "metis:render"),
        Format("chaco", (".chaco",), "metis:parse_chaco"),
        Format("dimacs", (".gr", ".dimacs", ".clq"), "dimacs:parse", "dimacs:render"),
        Format("col", (".col",), "dimacs:parse", "dimacs:render_col"),
        Format("mtx", (".mtx", ".mm"), "matrix_market:parse", "matrix_market:render", _ZEROS),
        Format("gml", (".gml",), "gml:parse", "gml:render"),
        Format("graphml", (".graphml", ".xml"), "graphml:parse", "graphml:render"),
        Format("pajek", (".net", ".paj", ".pajek"), "pajek:parse", "pajek:render"),
        Format("graph6", (".g6", ".graph6"), "graph6:parse", "graph6:render"),
        Format("sparse6", (".s6", ".sparse6"), "graph6:parse", "graph6:render_sparse"),
        Format("json", (".json", ".jsonl"), "node_link:parse", "node_link:render", ("directed",)),
        Format("adjacency", (".json",), "node_link:parse", "node_link:render_adjacency", ("directed",)),
        Format("edgelist", (".edgelist", ".edges", ".el"), "edge_table:parse", "edge_table:render", _TABLE),
        Format("csv", (".csv",), "edge_table:parse", "edge_table:render_csv", _TABLE),
        Format("matrix", (".matrix",), "matrix:parse", None, _ZEROS),
        Format("tsplib", (".tsp", ".atsp"), "tsplib:parse", None, _ZEROS),
        Format("tntp", (".tntp",), "tntp:parse"),
    )
}

_ALIASES = {
    "pace": "dimacs",
    "snap": "edgelist",
    "edge-list": "edgelist",
    "tsv": "csv",
    "matrix-market": "mtx",
    "matrixmarket": "mtx",
    "node-link": "json",
}

WRITABLE: Mapping[str, str] = {name: item.extensions[0] for name, item in FORMATS.items() if item.writer}
"""The formats that can be written, each with its usual extension."""


def by_extension(suffix: str) -> Format | None:
    return next((item for item in FORMATS.values() if suffix in item.extensions), None)


def by_name(name: str) -> Format:
    """The format with this name, alias or extension."""
    key = str(name).lower().lstrip(".")
    found = FORMATS.get(_ALIASES.get(key, key)) or by_extension(f".{key}")
    if found is None:
        raise InputError(f"unknown format {name!r}{nearest(key, FORMATS) or '; use ' + ', '.join(FORMATS)}")
    return found


def function(target: str) -> Deferred:
    return Deferred(__name__.rpartition(".")[0], target)
