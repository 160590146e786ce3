"""The formats: their names, extensions and modules."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from ..errors import InputError, nearest
from . import graph_files as files
from .graph_files.draft import Draft
from .graph_files.outgoing import Outgoing
from .settings import Settings
from .text.source import Source


@dataclass(frozen=True)
class Format:
    """`reader` and `writer` import their function. `takes` are the options that not every format has."""

    name: str
    extensions: tuple[str, ...]
    reader: Callable[[], Callable[[Source, Settings], Iterator[Draft]]]
    writer: Callable[[], Callable[[Outgoing], str]] | None = None
    takes: tuple[str, ...] = ()


_TABLE = ("directed", "columns", "header_line")
_ZEROS = ("directed", "zeros_as_absent", "keep_zeros")

FORMATS: Mapping[str, Format] = {
    item.name: item
    for item in (
        Format(
            "metis", (".graph", ".metis", ".mgraph"), lambda: files.metis.parse, lambda: files.metis.render
        ),
        Format("chaco", (".chaco",), lambda: files.metis.parse_chaco),
        Format("dimacs", (".gr", ".dimacs", ".clq"), lambda: files.dimacs.parse, lambda: files.dimacs.render),
        Format("col", (".col",), lambda: files.dimacs.parse, lambda: files.dimacs.render_col),
        Format("hmetis", (".hgr", ".hmetis"), lambda: files.hmetis.parse),
        Format("scotch", (".grf",), lambda: files.scotch.parse),
        Format(
            "mtx",
            (".mtx", ".mm"),
            lambda: files.matrix_market.parse,
            lambda: files.matrix_market.render,
            _ZEROS,
        ),
        Format("gml", (".gml",), lambda: files.gml.parse, lambda: files.gml.render),
        Format("graphml", (".graphml", ".xml"), lambda: files.graphml.parse, lambda: files.graphml.render),
        Format("gexf", (".gexf",), lambda: files.gexf.parse),
        Format("pajek", (".net", ".paj", ".pajek"), lambda: files.pajek.parse, lambda: files.pajek.render),
        Format("graph6", (".g6", ".graph6"), lambda: files.graph6.parse, lambda: files.graph6.render),
        Format(
            "sparse6", (".s6", ".sparse6"), lambda: files.graph6.parse, lambda: files.graph6.render_sparse
        ),
        Format(
            "json",
            (".json", ".jsonl"),
            lambda: files.node_link.parse,
            lambda: files.node_link.render,
            ("directed",),
        ),
        Format(
            "adjacency",
            (".json",),
            lambda: files.node_link.parse,
            lambda: files.node_link.render_adjacency,
            ("directed",),
        ),
        Format(
            "edgelist",
            (".edgelist", ".edges", ".el", ".ncol"),
            lambda: files.edge_table.parse,
            lambda: files.edge_table.render,
            _TABLE,
        ),
        Format("csv", (".csv",), lambda: files.edge_table.parse, lambda: files.edge_table.render_csv, _TABLE),
        Format("adjlist", (".adjlist",), lambda: files.neighbours.parse, None, ("directed", "header_line")),
        Format("npz", (".npz", ".npy"), lambda: files.arrays.parse, None, _ZEROS),
        Format("matrix", (".matrix",), lambda: files.matrix.parse, None, _ZEROS),
        Format("tsplib", (".tsp", ".atsp"), lambda: files.tsplib.parse, None, _ZEROS),
        Format("tntp", (".tntp",), lambda: files.tntp.parse, None, ("avoid_zones",)),
        Format("geojson", (".geojson",), lambda: files.maps.parse_geojson, None, ("corners",)),
        Format("shapefile", (".shp",), lambda: files.maps.parse_layer, None, ("corners",)),
        Format("gpkg", (".gpkg",), lambda: files.maps.parse_layer, None, ("corners",)),
        Format("gal", (".gal",), lambda: files.spatial_weights.parse_gal),
        Format("gwt", (".gwt", ".kwt"), lambda: files.spatial_weights.parse_gwt),
    )
}

BINARY = ("npz", "shapefile", "gpkg")

_ALIASES = {
    "pace": "dimacs",
    "snap": "edgelist",
    "edge-list": "edgelist",
    "tsv": "csv",
    "xlsx": "csv",
    "geopackage": "gpkg",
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
