"""Recognising a format: by a signature in the text, else by the extension, else by the shape of the rows."""

import re

from . import graph_files
from .catalogue import by_extension
from .settings import Settings
from .text.source import Source
from .text.unread import unread

_HEAD = 2**16
_TSPLIB_KEY = r"(?:DIMENSION[ \t]*:|EDGE_WEIGHT_TYPE\b|EDGE_WEIGHT_SECTION|NODE_COORD_SECTION)"
_GEODA = r"\A0 \d+ [^\n]*\S [a-z_]\S*[ \t]*\n[ \t]*"
_SIGNATURES = (
    ("mtx", r"\A\s*%%?MatrixMarket"),
    ("geojson", r"""\A\s*\{(?=[^\[]*"features"\s*:\s*\[\s*\{|[^\[]*"FeatureCollection")"""),
    ("json", r"""\A\s*(?:\{\s*["'}/]|\[\s*(?:[\[{]|\]\s*\Z))"""),
    ("tntp", r"^[ \t]*<(?:NUMBER OF (?:NODES|LINKS|ZONES)|END OF METADATA)>"),
    ("gexf", r"\A\s*(?:<[?!][^>]*>\s*)*<gexf\b"),
    ("graphml", r"\A\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|html)"),
    ("pajek", r"^[ \t]*\*vertices\b"),
    ("gml", r"^[ \t]*graph\s*\["),
    ("tsplib", rf"^[ \t]*{_TSPLIB_KEY}"),
    ("scotch", r"\A0\s*\n\s*\d+[ \t]+\d+\s*\n\s*[01][ \t]+[01]{3}\s*$"),
    ("gal", rf"{_GEODA}\S+[ \t]+\d+[ \t]*$"),
    ("gwt", rf"{_GEODA}\S+[ \t]+\S+[ \t]+[\d.e+-]+[ \t]*$"),
    ("graph6", r"\A\s*>>(?:di)?graph6<<"),
    ("sparse6", r"\A\s*>>sparse6<<"),
)
_GENERIC = ("json", "graphml")
"""Their signatures are only those of JSON and XML, which formats that we do not read have too."""
_DIMACS = re.compile(r"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$", re.IGNORECASE | re.MULTILINE)
_NOT_COMMENT = re.compile(r"^[ \t]*[^c\s%#]", re.IGNORECASE | re.MULTILINE)
_GRAPH6 = re.compile(r"\s*+[:&]?[?-~]++[ \t]*+(?:\n\s*+[:&]?[?-~]++[ \t]*+(?:\n|\Z)|\s*+\Z)")
_TABLE_HEADER = re.compile(r"(?:source[,;]target|from[,;]to)\b", re.IGNORECASE)
_DOT = re.compile(r"\s*(?:strict\s+)?(?:di)?graph\b[^\n{]{0,100}\{")


def detect(source: Source, settings: Settings) -> str:
    """The name of the format."""
    if source.content and not source.text:
        return str(source.content.kind)
    head = source.text[:_HEAD]
    refusal = unread(source.name, ".dot" if _DOT.match(head) else source.suffix)
    if source.suffix == ".geojson" and '"coordinates"' in head:
        return "geojson"
    for name, signature in _SIGNATURES:
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE) and not (refusal and name in _GENERIC):
            return name
    first = _NOT_COMMENT.search(head)
    if first and _DIMACS.match(head, first.start()):
        return "dimacs"
    if refusal:
        raise refusal
    named = by_extension(source.suffix)
    if named and named.name in ("hmetis", "adjlist", "gal", "gwt", "scotch"):
        return named.name
    if settings.columns is not None or settings.header_line is not None or _TABLE_HEADER.match(head):
        return "edgelist" if named and named.name == "edgelist" else "csv"
    if named is None or named.name == "csv":
        return _by_shape(source, settings)
    if named.name in ("metis", "chaco", "edgelist", "matrix") or not graph_files.metis.is_sound(source):
        return named.name
    return "metis"


def _by_shape(source: Source, settings: Settings) -> str:
    table = source.suffix in (".csv", ".tsv")
    if not table and _GRAPH6.match(source.text) and graph_files.graph6.fits(source):
        return "sparse6" if source.text.lstrip().startswith(":") else "graph6"
    if not source.content and graph_files.metis.fits(source):
        source.guesses.append("it looks like METIS; if it is not, give --format")
        return "metis"
    if graph_files.matrix.fits(source, settings):
        source.guesses.append("it looks like a matrix; if it is not, give --format")
        return "matrix"
    return "csv" if table else "edgelist"
