"""Recognising a format: by a signature in the text, else by the extension, else by the shape of the rows."""

import re

from . import graph_files
from .catalogue import by_extension
from .settings import Settings
from .text.source import Source

_HEAD = 2**16
_TSPLIB_KEY = r"(?:DIMENSION[ \t]*:|EDGE_WEIGHT_TYPE\b|EDGE_WEIGHT_SECTION|NODE_COORD_SECTION)"
_SIGNATURES = (
    ("mtx", r"\A\s*%%?MatrixMarket"),
    ("json", r"""\A\s*(?:\{\s*["'}/]|\[\s*(?:[\[{]|\]\s*\Z))"""),
    ("tntp", r"^[ \t]*<(?:NUMBER OF (?:NODES|LINKS|ZONES)|END OF METADATA)>"),
    ("graphml", r"\A\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|gexf|html)"),
    ("pajek", r"^[ \t]*\*vertices\b"),
    ("gml", r"^[ \t]*graph\s*\["),
    ("tsplib", rf"^[ \t]*{_TSPLIB_KEY}"),
    ("graph6", r"\A\s*>>(?:di)?graph6<<"),
    ("sparse6", r"\A\s*>>sparse6<<"),
)
_DIMACS = re.compile(r"^[ \t]*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$", re.IGNORECASE | re.MULTILINE)
_NOT_COMMENT = re.compile(r"^[ \t]*[^c\s%#]", re.IGNORECASE | re.MULTILINE)
_GRAPH6 = re.compile(r"\s*+[:&]?[?-~]++[ \t]*+(?:\n\s*+[:&]?[?-~]++[ \t]*+(?:\n|\Z)|\s*+\Z)")
_TABLE_HEADER = re.compile(r"(?:source[,;]target|from[,;]to)\b", re.IGNORECASE)
_DOT = re.compile(r"\s*(?:strict\s+)?(?:di)?graph\b[^\n{]{0,100}\{")


def detect(source: Source, settings: Settings) -> str:
    """The name of the format."""
    head = source.text[:_HEAD]
    for name, signature in _SIGNATURES:
        if re.search(signature, head, re.IGNORECASE | re.MULTILINE):
            return name
    first = _NOT_COMMENT.search(head)
    if first and _DIMACS.match(head, first.start()):
        return "dimacs"
    if _DOT.match(head):
        raise source.error(None, "Graphviz DOT is not read; save the graph as GML, GraphML or an edge list")
    named = by_extension(source.suffix)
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
    if graph_files.metis.fits(source):
        source.guesses.append("it looks like METIS; if it is not, give --format")
        return "metis"
    if graph_files.matrix.fits(source, settings):
        source.guesses.append("it looks like a matrix; if it is not, give --format")
        return "matrix"
    return "csv" if table else "edgelist"
