"""`read` and `read_all`: a path in, networkx graphs out."""

import gc
from collections.abc import Collection, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from typing import cast

from ..errors import InputError, nearest
from ..graphs.matrices import Matrix, is_matrix
from ..graphs.network import NxGraph
from ..support.files import PathLike
from . import graph_files
from .catalogue import BINARY, FORMATS, Format, by_name
from .detection import detect
from .graph_files.selection import select
from .settings import READ_OPTIONS, Settings
from .text.source import Source, load

EXAMPLE = "example:"


def read(
    source: PathLike | Matrix,
    *,
    format: str | None = None,
    nodes: PathLike | None = None,
    directed: bool = False,
    symmetrize: bool = False,
    zeros_as_absent: bool = False,
    keep_zeros: bool = False,
    columns: str | None = None,
    header_line: int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    edge_filter: str | None = None,
    drop_nodes: str | Iterable[object] | None = None,
    node_key: str | None = None,
    node_order: str | None = None,
    corners: bool = False,
    avoid_zones: bool = False,
    terminals: Collection[object] = (),
) -> NxGraph:
    """The graph in a file, on standard input (``-``), built in (``example:karate``), or in a square array.

    The format is recognised from content and name unless `format` gives it. `nodes` is a table of node
    attributes. `directed`, `columns` (``"FROM,TO"``) and `header_line` (0 for none) say how to read an edge
    table, `decimal` (``"point"`` or ``"comma"``) its numbers, and `zeros_as_absent` or `keep_zeros` a matrix.
    `symmetrize` makes opposite arcs one edge of their mean weight. With `corners`, polygons that share
    only a point are neighbours. `avoid_zones` leaves out a TNTP network's zones, but for the `terminals`.

    In any format, `edge_filter` (``"in_service=True"``) keeps some edges, `drop_nodes` leaves out nodes,
    `node_key` labels them by an attribute, and `node_order` is ``"sorted"`` or ``"appearance"``.

    Nodes come in node order and numbers are exact. The result is a multigraph only if it has parallel
    edges. ``graph.graph["reader_notes"]`` lists what the reader assumed.

    >>> read("example:karate").number_of_edges()
    78
    """
    options = dict(locals())
    found = graphs(options.pop("source"), Settings(**options))
    first = next(found)
    if next(found, None) is not None:
        raise InputError(
            f"{source} holds several graphs; solve and info take it as a batch, read_all gives each in turn, "
            "and convert --index N picks one"
        )
    return first


def read_all(source: PathLike, **options: object) -> Iterator[NxGraph]:
    """Each graph of a file that may hold many, such as graph6. The options are those of `read`."""
    return graphs(source, settings_from(options))


def settings_from(options: dict[str, object]) -> Settings:
    known = [item.name for item in fields(Settings)]
    for name in options.keys() - known:
        raise InputError(f"read has no option {name!r}{nearest(name, known)}")
    return Settings(**options)  # pyright: ignore[reportArgumentType]


def graphs(path: PathLike | Matrix, settings: Settings) -> Iterator[NxGraph]:
    """At least one graph, or an `InputError`."""
    if settings.zeros_as_absent and settings.keep_zeros:
        raise InputError("--zeros-as-absent and --keep-zeros contradict each other; give one")
    source, chosen = _open(path, settings)
    _require_applicable(source, chosen, settings)
    table = None if settings.nodes is None else load(settings.nodes, settings.encoding)
    drafts = chosen.reader()(source, settings)
    count = 0
    while True:
        with _without_collection():
            draft = next(drafts, None)
            if draft is None:
                break
            if table is not None:
                graph_files.node_table.attach(draft, table, settings)
            select(draft, settings)
            if settings.symmetrize:
                draft.symmetrize()
            graph = draft.finish("xlsx" if source.content and source.text else chosen.name)
            draft.edges.clear()
        count += 1
        yield graph
    if not count:
        raise source.error(None, f"there is no graph in it, read as {chosen.name}")


def _open(path: PathLike | Matrix, settings: Settings) -> tuple[Source, Format]:
    if is_matrix(path):
        parse = partial(graph_files.arrays.parse_array, path)
        return Source("the array", ""), replace(FORMATS["npz"], name="array", reader=lambda: parse)
    if isinstance(path, str) and path.startswith(EXAMPLE):
        return Source(path, path.removeprefix(EXAMPLE)), Format(
            "example", (), lambda: graph_files.examples.parse
        )
    source = load(cast(PathLike, path), settings.encoding, binary=True)
    with _without_collection():
        chosen = by_name(settings.format) if settings.format else FORMATS[detect(source, settings)]
    found = source.content.kind if source.content and not source.text else "text"
    if found != (chosen.name if chosen.name in BINARY else "text"):
        raise source.error(None, f"it is {found}, and cannot be read as {chosen.name}")
    return source, chosen


def _require_applicable(source: Source, chosen: Format, settings: Settings) -> None:
    special = {name for item in FORMATS.values() for name in item.takes}.difference(chosen.takes)
    for option in READ_OPTIONS:
        given = getattr(settings, option.name)
        if option.name in special and given is not None and given is not False:
            raise source.error(
                None, f"{option.flag} does not apply to the format {chosen.name}; leave it out"
            )


@contextmanager
def _without_collection() -> Generator[None]:
    """Pause the cycle collector, which would spend half the time rescanning a large graph as it grows."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
