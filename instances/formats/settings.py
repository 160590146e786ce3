"""The options of `read`, declared once for the library and the command line."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass

from ..support.files import PathLike


@dataclass(frozen=True)
class ReadOption:
    """A keyword of `read` and its flag. A `bool` defaults to False, anything else to None."""

    name: str
    flag: str
    help: str
    type: type[bool] | type[str] | type[int]


READ_OPTIONS = (
    ReadOption("format", "--format", "Format of the input, where its content and name do not tell.", str),
    ReadOption("nodes", "--nodes", "A table with a row for each node and a column for each attribute.", str),
    ReadOption("directed", "--directed", "Read each row of an edge list or table as an arc.", bool),
    ReadOption("symmetrize", "--symmetrize", "Make opposite arcs one edge of their mean weight.", bool),
    ReadOption("zeros_as_absent", "--zeros-as-absent", "Zeros and blanks in a matrix are no edges.", bool),
    ReadOption("keep_zeros", "--keep-zeros", "Zeros in a matrix are edges of weight 0.", bool),
    ReadOption("columns", "--columns", "The two columns of an edge table that hold the ends: FROM,TO.", str),
    ReadOption(
        "header_line", "--header-line", "The line that names an edge table's columns; 0 for none.", int
    ),
    ReadOption(
        "edge_filter", "--edge-filter", "Keep the edges for which this holds: in_service=True, 'km>0'.", str
    ),
    ReadOption("drop_nodes", "--drop-nodes", "Leave out these nodes and their edges: A,B.", str),
    ReadOption("node_key", "--node-key", "Name the nodes by this attribute, such as GEOID.", str),
    ReadOption(
        "node_order", "--node-order", "'sorted', or 'appearance' as igraph and networkx have it.", str
    ),
    ReadOption("corners", "--corners", "Polygons that meet only at a corner are neighbours too.", bool),
    ReadOption("avoid_zones", "--avoid-zones", "Keep paths out of a TNTP network's zones.", bool),
    ReadOption("decimal", "--decimal", "The decimal mark in tables: 'point' or 'comma'.", str),
    ReadOption("encoding", "--encoding", "Text encoding, such as cp1250, of files that are not UTF-8.", str),
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The values of `READ_OPTIONS`, and two that the command line supplies itself.

    `terminals` are the nodes at which a problem's paths end. With `describing`, a doubt that only a problem
    must settle is a note.
    """

    format: str | None = None
    nodes: PathLike | None = None
    directed: bool = False
    symmetrize: bool = False
    zeros_as_absent: bool = False
    keep_zeros: bool = False
    columns: str | None = None
    header_line: int | None = None
    decimal: str | None = None
    encoding: str | None = None
    edge_filter: str | None = None
    drop_nodes: str | Iterable[object] | None = None
    node_key: str | None = None
    node_order: str | None = None
    corners: bool = False
    avoid_zones: bool = False
    terminals: Collection[object] = ()
    describing: bool = False
