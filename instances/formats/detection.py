"""Recognising a format: by a signature in the text, else by the extension, else by the shape of the rows."""

import re

from .catalogue import by_extension, function
from .settings import Settings
from .source import Source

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
_GRAPH6 = re.compile(r"\s*[:&]?[?-~]++[ \t]*(?:\n\s*[:&]?[?-~]++[ \t]*(?:\n|\Z)|\s*\Z)")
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
    if named and named.name != "csv":
        return named.name
    if settings.columns is not None or settings.header_line is not None:
        return "csv"
    if not named and _GRAPH6.match(head) and function("graph6:fits")(source):
        return "sparse6" if head.lstrip().startswith(":") else "graph6"
    if function("metis:fits")(source):
        return "metis"
    if function("matrix:fits")(source, settings):
        return "matrix"
    return "csv" if named or source.suffix == ".tsv" else "edgelist"
